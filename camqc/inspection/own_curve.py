"""A cam card gives no curve. The lobe's own stands in, smoothed, to find its noise and its figures by."""

from dataclasses import KW_ONLY, dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from camqc.analysis.lobe_figures import timing_on_grid, with_true_base_circle
from camqc.inspection.error_curves import ErrorCurves
from camqc.inspection.result import Finding
from camqc.kinematics.geometry import outline
from camqc.kinematics.lowpass import filtered_derivative
from camqc.kinematics.motion import FloatArray, Motion
from camqc.kinematics.ride import follower_lift
from camqc.parts.card import SKETCH_NOSE_DEG
from camqc.parts.part import Part
from camqc.parts.reference import GRID_DEG, probe_differs, reference_for
from camqc.parts.tolerance import CheckKind
from camqc.readings.trace import Trace
from camqc.readings.turn import fold

_CUTOFF_UPR = 40.0
_STATIONS_PER_WAVE = 5  # at the cut-off; with fewer, the curve would follow the noise and hide it
_UNLIKE = 2.0  # times the card's lift, or its inverse
_DEEPEST_DIP_SHARE = 0.02  # of the lift, as is the next
_DEEPEST_DENT_SHARE = 0.01
_FAIR_UPR = 18.0  # the usual laws, and a real VW lobe, lie within 0.7 % of their lift of so smooth a curve


@dataclass(frozen=True)
class _Traced(Part):
    _: KW_ONLY
    sketch: Part
    curve: Motion  # on GRID_DEG

    @property
    def stated(self) -> Part:
        return self.sketch

    def motion(self, angle_deg: ArrayLike) -> Motion:
        at, along = np.divmod(np.asarray(angle_deg, dtype=np.float64) / GRID_DEG[1], 1.0)
        before = at.astype(np.intp) % GRID_DEG.size
        after = (before + 1) % GRID_DEG.size
        rows = (self.curve.lift, self.curve.velocity, self.curve.acceleration, self.curve.jerk)
        return Motion(*(row[before] + along * (row[after] - row[before]) for row in rows))


def with_own_curve(sketch: Part, trace: Trace) -> Part:
    """The sketch itself for readings nothing like it, so that a wrong unit or a dead gauge is named."""
    turn, probe = fold(trace.measured_only()), sketch.probe_of(trace.info)
    cutoff_upr = min(_CUTOFF_UPR, 360 / turn.widest_step_deg / _STATIONS_PER_WAVE)
    lift_mm = np.zeros_like(GRID_DEG)
    for _ in range(2):  # the second round restores what the chords between stations cut off
        left_mm = turn.lift_mm - np.interp(turn.angle_deg, GRID_DEG, lift_mm, period=360.0)
        lift_mm += filtered_derivative(
            np.interp(GRID_DEG, turn.angle_deg, left_mm, period=360.0), 0, cutoff_upr
        )
    sketched_mm = reference_for(sketch).motion.lift
    is_upside_down = _mean_share(lift_mm) > max(0.5, _mean_share(sketched_mm) + 0.25)
    if is_upside_down or not 1 / _UNLIKE < np.ptp(lift_mm) / sketched_mm.max() < _UNLIKE:
        return sketch
    lift_mm = with_true_base_circle(lift_mm)
    if probe and sketch.follower and sketch.base_radius_mm and probe_differs(sketch, probe):
        surface = outline(GRID_DEG, _motion(lift_mm), sketch.base_radius_mm, probe)
        lift_mm = (
            follower_lift(surface, sketch.base_radius_mm, sketch.follower, GRID_DEG).round(9).clip(min=0.0)
        )
    timing = timing_on_grid(lift_mm, sketch.height_mm or 0.0) or timing_on_grid(lift_mm, lift_mm.max() / 2)
    assert timing
    lift_mm = np.roll(lift_mm, round((SKETCH_NOSE_DEG - timing.centreline_deg) / GRID_DEG[1]))
    return _Traced(
        **{each.name: getattr(sketch, each.name) for each in fields(Part)},
        sketch=sketch,
        curve=_motion(lift_mm),
    )


def shape_findings(curves: ErrorCurves) -> list[Finding]:
    """A card's figures describe a lobe that rises once and falls once, smoothly."""
    return [*filter(None, [_dent(curves) or _second_hump(curves)])]


def _dent(curves: ErrorCurves) -> Finding | None:
    comparison, lift_mm = curves.comparison, curves.smooth_lift_mm
    fair_mm = np.interp(
        comparison.angle_deg, GRID_DEG, filtered_derivative(lift_mm, 0, _FAIR_UPR), period=360.0
    )
    off_mm = np.abs(comparison.nominal.lift + comparison.deviation_mm - fair_mm)
    beyond_mm = off_mm - curves.by_kind[CheckKind.LIFT].uncertainty.to_fail
    at = int(np.argmax(beyond_mm * (fair_mm > _DEEPEST_DIP_SHARE * np.ptp(lift_mm))))
    if comparison.part is comparison.part.stated or beyond_mm[at] <= _DEEPEST_DENT_SHARE * np.ptp(lift_mm):
        return None
    return _not_one_lobe(comparison.part, "a dent or a ridge", off_mm[at], comparison.angle_deg[at])


def _second_hump(curves: ErrorCurves) -> Finding | None:
    peak = int(np.argmax(curves.smooth_lift_mm))
    lift_mm = np.roll(curves.smooth_lift_mm, -peak)
    low = int(np.argmin(lift_mm))
    floor_mm = np.append(
        np.minimum.accumulate(lift_mm[:low]), np.minimum.accumulate(lift_mm[low:][::-1])[::-1]
    )
    hump = int(np.argmax(lift_mm - floor_mm))
    if (hump_mm := float(lift_mm[hump] - floor_mm[hump])) <= _DEEPEST_DIP_SHARE * np.ptp(lift_mm):
        return None
    at_deg = GRID_DEG[(peak + hump) % GRID_DEG.size]
    return _not_one_lobe(curves.comparison.part, "a second hump or a hollow", hump_mm, at_deg)


def _not_one_lobe(part: Part, what: str, size_mm: float, at_deg: float) -> Finding:
    message = (
        f"The lobe has {what} of {part.length_text(size_mm)} or more near {at_deg:.0f}°, which a card cannot "
        "judge. Look at the lobe, or judge it against a master."
    )
    return Finding("not_one_lobe", message, float(at_deg), blocks_pass=True)


def _mean_share(lift_mm: FloatArray) -> float:
    return float((lift_mm.mean() - lift_mm.min()) / (np.ptp(lift_mm) or 1.0))


def _motion(lift_mm: FloatArray) -> Motion:
    rows = [lift_mm]
    for _ in range(3):
        rows.append((np.roll(rows[-1], -1) - np.roll(rows[-1], 1)) / np.radians(2 * GRID_DEG[1]))
    return Motion(*rows)
