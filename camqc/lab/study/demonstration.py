"""One simulated turn through every method, to show what noise and step do to each."""

import math
from dataclasses import dataclass

import numpy as np

from camqc.kinematics.derive import METHODS, derive
from camqc.kinematics.motion import Estimate, FloatArray, Motion
from camqc.lab.study.steps import Progress
from camqc.lab.trials import Errors, Gauge, TrueCam, check_trials, stations_deg
from camqc.lab.wording import percent_text
from camqc.parts.part import Part
from camqc.parts.segment import Segment

LIFT_MM = 10.0

_RUNS = 200
_IN_BALANCE = 2.5  # each part goes with the square of the step or more, so the valley is narrow
_THEORY_DEG = np.linspace(0.0, 360.0, 1441)


@dataclass(frozen=True)
class Setting:
    part: Part
    step_deg: float
    noise_mm: float
    resolution_mm: float = 0.0
    seed: int = 0

    @property
    def gauge(self) -> Gauge:
        return Gauge(self.noise_mm, self.resolution_mm)


@dataclass(frozen=True, eq=False)
class SimulatedTurn:
    """Derivatives are per radian. `truth` is at the stations, and `theory` is the same, drawn finely."""

    angle_deg: FloatArray
    truth: Motion
    found: dict[str, Estimate]
    theory_deg: FloatArray
    theory: Motion


def law_cam(law: str) -> Part:
    """A cam of 10 mm with flanks of 90°, and dwells wherever the law ends at rest."""
    rise, fall = Segment("rise", 90, LIFT_MM, law), Segment("fall", 90, LIFT_MM, law)
    dwell = Segment("dwell", 90)
    if law == "harmonic":
        return Part(law, (Segment("rise", 180, LIFT_MM, law), Segment("fall", 180, LIFT_MM, law)))
    return Part(law, (dwell, rise, fall, dwell) if law == "polynomial-p1p2" else (rise, dwell, fall, dwell))


def balance_text(errors: Errors) -> str:
    """Which part of adjustment calculus's error is the larger, and so which way to move the step."""
    error = errors["adjusted", "acceleration"]
    if math.isnan(error.rms):
        return "At constant velocity the acceleration is all in the corners, where it has no bound."
    if error.random > _IN_BALANCE * error.systematic:
        advice = "Most of that is noise: try a coarser step."
    elif error.systematic > _IN_BALANCE * error.random:
        advice = "Most of that is lost detail: try a finer step."
    else:
        advice = "Noise and lost detail are near balance."
    return f"Adjusted acceleration is out by {percent_text(error.rms)}\xa0% in all. {advice}"


def simulate_turn(setting: Setting) -> SimulatedTurn:
    check_trials(METHODS, _RUNS, setting.seed)
    cam, angle_deg = TrueCam(setting.part), stations_deg(setting.step_deg)
    truth = cam.motion(angle_deg)
    readings = setting.gauge.read(truth.lift, 1, np.random.default_rng(setting.seed))[0]
    found = {method: derive(readings, math.radians(setting.step_deg), method) for method in METHODS}
    return SimulatedTurn(angle_deg, truth, found, _THEORY_DEG, cam.motion(_THEORY_DEG))


def split_errors(
    setting: Setting, methods: tuple[str, ...] = METHODS, progress: Progress | None = None
) -> Errors:
    """One turn cannot tell systematic from random, so this takes many. `progress` may raise to cancel."""
    check_trials(methods, _RUNS, setting.seed)
    return TrueCam(setting.part).errors(
        setting.step_deg, setting.gauge, methods, _RUNS, setting.seed, lambda _: progress and progress(0.0)
    )
