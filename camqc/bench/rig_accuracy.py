"""What is known of a rig's errors as it is set up: typical figures, its calibration, what it proves."""

from dataclasses import replace
from typing import Any

from camqc.bench.part_step import step_within
from camqc.inspection.capability import what_it_can_prove
from camqc.kinematics.follower import Follower
from camqc.parts.part import Part
from camqc.readings.accuracy import Accuracy, Calibration
from camqc.readings.trace import TraceInfo
from camqc.rig.config import RigCheck, RigConfig
from camqc.rig.simulator.benches import BENCHES, draw_bench

_USUAL_STEP_DEG = 1.0
_HALF_A_DIVISION_DEG = 0.5


def typical_accuracies() -> dict[str, Accuracy]:
    """By kind of bench. They are the simulated benches' bounds, and no maker's."""
    stated = {name: accuracy for name in BENCHES if (accuracy := draw_bench(name, 0).accuracy)}
    wheel = replace(stated["hand"], angle_deg=_HALF_A_DIVISION_DEG)
    return {BENCHES[name].capitalize(): each for name, each in stated.items()} | {"Degree wheel": wheel}


def edited(rig: RigConfig, **changes: Any) -> RigConfig:
    """A tip of another size or place meets the cam elsewhere, so the calibration lapses with that too."""
    new = rig.revised(**changes)
    if new.calibration and new.probe != rig.probe:
        return replace(new, calibration=replace(new.calibration, lapsed=True))
    return new


def calibration_state(calibration: Calibration | None) -> str:
    if calibration is None:
        return "Not calibrated."
    made = f"Calibrated on {calibration.made_at:%Y-%m-%d}, from {calibration.turns} turns"
    made += f' of "{calibration.part}".' if calibration.part else "."
    if calibration.lapsed:
        return f"{made} It has lapsed, and is not applied. Calibrate again."
    checked = calibration.checked_at
    return f"{made} It held when last checked, on {checked:%Y-%m-%d}." if checked else made


def proof(
    part: Part,
    accuracy: Accuracy | None,
    calibration: Calibration | None,
    *,
    has_zero: bool,
    probe: Follower | None,
    check: RigCheck | None,
) -> str:
    """Takes some tens of milliseconds."""
    info = TraceInfo(
        accuracy=accuracy,
        calibration=calibration,
        angle_zero="rig" if has_zero else "start",
        probe=probe,
        step_deg=step_within(part, _USUAL_STEP_DEG),
        rig_noise_mm=check.noise_mm if check else None,
        rig_runout_mm=check.runout_mm if check else None,
    )
    return what_it_can_prove(part, info)
