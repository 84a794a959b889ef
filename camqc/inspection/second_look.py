"""Which arcs to read again, or more finely, to settle a doubt that noise or the step has left."""

import math

import numpy as np

from camqc.inspection.advice import AT_A_BORDER, NO_STATION
from camqc.inspection.budget.turn_sources import SCATTER
from camqc.inspection.checks import COARSEST_STEP_FOR_LIFT_CHANGE_DEG
from camqc.inspection.error_curves import USUAL_CUTOFF_UPR
from camqc.inspection.evaluate import evaluate
from camqc.inspection.result import Check, Inspection, Outcome
from camqc.kinematics.motion import BoolArray, FloatArray, signed_angle_deg
from camqc.parts.part import Part
from camqc.parts.reference import GRID_DEG, reference_for
from camqc.parts.tolerance import CheckKind
from camqc.readings.trace import Trace
from camqc.readings.turn import fold

_MOST_PASSES = 8  # more gain little, since the runs are levelled on the first look
_MARGIN_STATIONS = 8  # either side of a doubt, to level a run on
_NOISE_SHARE = 0.5  # of U. Below it, more readings would hardly change U
_WIDER_U = 1.35  # the second look is judged at 99 %, so places that passed narrowly are read again too
_FINER_AT_A_BORDER = 12


def plan_second_look(
    trace: Trace, part: Part, most_readings: int, finest_deg: float = 0.0
) -> list[FloatArray]:
    """Runs of rising rig angles. There are none if the verdict is decided, or more readings would not help.

    The plan is fixed before any of it is read: looking until a cam passes would pass any at its limit.
    """
    if trace.info.second_look or (inspection := evaluate(trace, part)).verdict is not Outcome.INCONCLUSIVE:
        return []
    blocking = {finding.code for finding in inspection.findings if finding.blocks_pass}
    if blocking - {"coarse_step"}:
        return []
    turn = fold(trace)
    stations_deg, step_deg = turn.angle_deg, turn.step_deg
    follower_deg = reference_for(part, part.probe_of(trace.info)).to_follower(
        stations_deg - inspection.phase_deg
    )[0]
    open_checks = [check for check in inspection.checks if check.outcome is Outcome.INCONCLUSIVE]

    def near(doubts_deg: FloatArray, reach_deg: float) -> BoolArray:
        around_deg = np.sort(np.concatenate([doubts_deg % 360.0 + turns for turns in (-360.0, 0.0, 360.0)]))
        first, last = (
            np.searchsorted(around_deg, follower_deg % 360.0 + by) for by in (-reach_deg, reach_deg)
        )
        return np.asarray(last > first)

    splits = math.ceil(step_deg / _needed_step_deg(part, open_checks, bool(blocking), step_deg) - 0.02)
    most_splits = math.floor(step_deg / finest_deg + 1e-6) if finest_deg else math.inf
    finer: list[FloatArray] = []
    if splits > 1:
        finer = _runs(stations_deg, np.ones(stations_deg.size, bool), splits) if splits <= most_splits else []
        return finer if sum(run.size for run in finer) <= most_readings else []
    if any(check.advice in (AT_A_BORDER, NO_STATION) for check in open_checks) and most_splits > 1:
        borders_deg = np.array([[zone.start_deg, zone.end_deg] for zone in part.limit_zones]).ravel()
        finer = _runs(
            stations_deg, near(borders_deg, 2 * step_deg), int(min(_FINER_AT_A_BORDER, most_splits))
        )

    again = np.zeros(stations_deg.size, bool)
    if any(_is_noise(check) for check in open_checks):
        for kind in {check.kind for check in inspection.checks}:
            reach_deg = max(_MARGIN_STATIONS * step_deg, kind.is_filtered * 360 / inspection.cutoff_upr)
            again |= near(_doubts_deg(inspection, kind), reach_deg)
    runs = _runs(stations_deg, again, 1)
    left = most_readings - sum(run.size for run in finer)
    passes = min(_MOST_PASSES, left // max(1, sum(run.size for run in runs)))
    return finer + [run for run in runs for _ in range(passes)] if left >= 0 else []


def _needed_step_deg(part: Part, open_checks: list[Check], is_too_coarse: bool, step_deg: float) -> float:
    tolerance, needed_deg = part.tolerance, [step_deg]
    kinds = {check.kind for check in open_checks}
    if is_too_coarse or CheckKind.JUMP_SPEED in kinds:
        cutoff_upr = tolerance.cutoff_upr or USUAL_CUTOFF_UPR
        needed_deg += [
            tolerance.widest_step_deg or step_deg,
            360 / tolerance.filter.stations_per_wave / cutoff_upr,
        ]
    if CheckKind.LIFT_CHANGE in kinds and step_deg > COARSEST_STEP_FOR_LIFT_CHANGE_DEG:
        needed_deg.append(1.0)
    if CheckKind.WAVINESS in kinds:
        needed_deg.append(45 / tolerance.waviness_from_upr)
    return min(needed_deg)


def _is_noise(check: Check) -> bool:
    return any(
        line.source == SCATTER and line.uncertainty >= _NOISE_SHARE * check.uncertainty
        for line in check.budget
    )


def _doubts_deg(inspection: Inspection, kind: CheckKind) -> FloatArray:
    """On the part."""
    if curve := inspection.deviations.get(kind):
        reach = _WIDER_U * curve.uncertainty
        return curve.angle_deg[(curve.error + reach > curve.upper) | (curve.error - reach < curve.lower)]
    (check,) = (each for each in inspection.checks if each.kind is kind)
    if (
        math.isnan(check.error)
        or min(check.limit.upper - check.error, check.error - check.limit.lower)
        > _WIDER_U * check.uncertainty
    ):
        return np.empty(0)
    if kind is CheckKind.RUNOUT:
        return GRID_DEG[reference_for(inspection.part).on_base_circle(GRID_DEG)]
    return GRID_DEG if check.angle_deg is None else np.array([check.angle_deg])


def _runs(stations_deg: FloatArray, chosen: BoolArray, splits: int) -> list[FloatArray]:
    """Each arc of chosen stations, with every step split into so many."""
    if chosen.all():
        arcs = [np.append(np.arange(chosen.size), 0)]
    else:
        around = np.roll(np.arange(chosen.size), -int(np.argmin(chosen)))
        arcs = [
            arc[chosen[arc]] for arc in np.split(around, np.flatnonzero(~chosen[around])) if chosen[arc].any()
        ]
    runs = []
    for arc in arcs:
        rising_deg = stations_deg[arc[0]] + np.append(
            0.0, np.cumsum(signed_angle_deg(np.diff(stations_deg[arc])))
        )
        run = np.interp(np.arange((arc.size - 1) * splits + 1) / splits, np.arange(arc.size), rising_deg)
        runs.append(run[:-1] if chosen.all() else run)
    return runs
