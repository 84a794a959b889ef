"""The numbers behind every figure: of a part alone, readings alone, a turn in progress or an inspection."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from camqc.inspection.alignment import align
from camqc.inspection.result import Inspection
from camqc.kinematics.derive import METHODS
from camqc.kinematics.follower import Follower
from camqc.kinematics.motion import BoolArray, Estimate, FloatArray, Motion
from camqc.parts.limits import limit_band
from camqc.parts.part import Part
from camqc.parts.reference import reference_for
from camqc.parts.tolerance import CheckKind
from camqc.readings.derivatives import derive_arc, derive_stations
from camqc.readings.trace import Trace
from camqc.readings.turn import fold
from camqc.reports.surface import line_breaks

THEORY_DEG = np.linspace(0.0, 360.0, 721)
_WHOLE_TURN_DEG = (0.0, 360.0)
_ENOUGH_TO_ALIGN = 720
_WIDEST_SHEET_DEG = 270.0


@dataclass(frozen=True, eq=False)
class Curves:
    part: Part | None = None
    theory: Motion | None = None  # at THEORY_DEG; a cam card gives none
    limits: Mapping[str, FloatArray] = field(default_factory=dict)  # by kind: rows of angle, lower and upper
    trace: Trace | None = None  # None until the turn has ended
    inspection: Inspection | None = None
    angle_deg: FloatArray = field(default_factory=lambda: np.empty(0))  # rising; the part's, if there is one
    step_deg: float = 0.0
    lift_error_mm: FloatArray | None = None
    estimates: Mapping[str, Estimate] = field(default_factory=dict)  # by method; "raw" has the lift as read
    phase_deg: float = 0.0
    missed_deg: FloatArray = field(default_factory=lambda: np.empty(0))  # passed by hand without a reading

    @property
    def is_card(self) -> bool:
        return bool(self.part and self.part.is_sketch)

    @cached_property
    def breaks(self) -> BoolArray:
        return line_breaks(self.angle_deg, self.step_deg)

    @cached_property
    def span_deg(self) -> tuple[float, float]:
        """The arc to plot: the whole turn, or a lobe that was read without the rest."""
        if self.trace is None or not (self.trace.info.complete or self.trace.info.filled_deg):
            return _WHOLE_TURN_DEG
        if self.inspection:
            return _about_the_nose_deg(self.angle_deg, self.inspection.lift_mm)
        turn = fold(self.trace.measured_only())
        return _about_the_nose_deg(turn.angle_deg, turn.lift_mm)

    def line(self, angle_deg: FloatArray) -> tuple[FloatArray, Callable[[FloatArray], FloatArray]]:
        """Angles to draw a line through, and the way there from values at these rising angles.

        The line runs on across 0°, and is broken wherever no reading supports it.
        """
        if self.angle_deg.size < 3:
            return angle_deg, lambda values: values
        line_deg = np.concatenate([angle_deg[-1:] - 360, angle_deg, angle_deg[:1] + 360])
        if not self.breaks.any():
            return line_deg, lambda values: np.concatenate([values[-1:], values, values[:1]])
        stations_deg, breaks = np.add.outer((-360, 0, 360), self.angle_deg).ravel(), np.tile(self.breaks, 3)
        gaps_deg = ((stations_deg[:-1] + stations_deg[1:]) / 2)[breaks[:-1]]
        gaps_deg = gaps_deg[(line_deg[0] < gaps_deg) & (gaps_deg < line_deg[-1])]
        at = np.searchsorted(line_deg, gaps_deg)
        line_deg, taken = (
            np.insert(line_deg, at, gaps_deg),
            np.insert(np.arange(-1, angle_deg.size + 1), at, 0),
        )
        before = np.searchsorted(stations_deg, line_deg + 1e-6) - 1
        in_gap = breaks[before] & (np.abs(line_deg - stations_deg[before]) > 1e-6)
        return line_deg, lambda values: np.where(in_gap, np.nan, values.take(taken, mode="wrap"))


def _about_the_nose_deg(angle_deg: FloatArray, lift_mm: FloatArray) -> tuple[float, float]:
    """Other gaps stay in view, since they are readings that were lost."""
    first = (int(np.argmax(np.diff(angle_deg, append=angle_deg[0] + 360.0))) + 1) % angle_deg.size
    along_deg = (angle_deg - angle_deg[first]) % 360.0
    width_deg, top_deg = along_deg.max(), along_deg[lift_mm >= lift_mm.max() - 0.01 * np.ptp(lift_mm)]
    nose_deg = (top_deg.min() + top_deg.max()) / 2
    if angle_deg.size < 5 or width_deg > _WIDEST_SHEET_DEG or not 0.3 < nose_deg / width_deg < 0.7:
        return _WHOLE_TURN_DEG
    middle_deg = (round(angle_deg[first] + nose_deg) + 15) % 360 - 15
    reach_deg = min(180, round(1.05 * max(nose_deg, width_deg - nose_deg) + 1))
    return float(middle_deg - reach_deg), float(middle_deg + reach_deg)


@lru_cache(maxsize=4)
def part_curves(part: Part | None) -> Curves:
    if part is None:
        return Curves()
    if part.is_sketch:
        return Curves(part)
    limits: dict[str, FloatArray] = {
        kind: np.array([THEORY_DEG, *limit_band(part, kind, THEORY_DEG, part.tolerance.cutoff_upr or 30.0)])
        for kind in (CheckKind.LIFT, CheckKind.VELOCITY, CheckKind.ACCELERATION)
    }
    return Curves(part, part.motion(THEORY_DEG), limits)


def inspection_curves(inspection: Inspection) -> Curves:
    limits: dict[str, FloatArray] = {}
    for kind, deviation in inspection.deviations.items():
        band = np.array([deviation.angle_deg, deviation.lower, deviation.upper])
        band = band[:, np.argsort(band[0])]
        if band[0].size < THEORY_DEG.size - 1:  # a band through coarse stations would cut the corners
            band = np.array([THEORY_DEG, *band[1:, np.searchsorted(band[0], THEORY_DEG, side="right") - 1]])
        limits[kind] = band
    curves = Curves(
        inspection.part,
        inspection.part.motion(THEORY_DEG),
        limits,
        inspection.trace,
        inspection,
        inspection.angle_deg,
        inspection.step_deg,
        inspection.deviations[CheckKind.LIFT].error,
        {method: derive_stations(inspection.angle_deg, inspection.lift_mm, method) for method in METHODS},
        inspection.phase_deg,
    )
    return replace(curves, theory=None, limits={}, lift_error_mm=None) if curves.is_card else curves


def trace_curves(trace: Trace) -> Curves:
    turn = fold(trace)
    estimates = {method: derive_stations(turn.angle_deg, turn.lift_mm, method) for method in METHODS}
    return Curves(trace=trace, angle_deg=turn.angle_deg, step_deg=turn.step_deg, estimates=estimates)


def arc_curves(
    angle_deg: FloatArray, lift_mm: FloatArray, part: Part | None, probe: Follower | None
) -> Curves:
    """The last turn's worth of readings so far, laid on the part where they fit it best."""
    if angle_deg.size == 0:
        return part_curves(part)
    recent = np.abs(angle_deg - angle_deg[-1]) < 360 - 1e-6
    angle_deg, lift_mm = angle_deg[recent], lift_mm[recent]
    step_deg = float(np.median(np.abs(np.diff(angle_deg)))) if angle_deg.size > 1 else 0.0
    phase_deg, error_mm = 0.0, None
    if part is not None:
        some, probe = slice(None, None, angle_deg.size // _ENOUGH_TO_ALIGN + 1), part.gauge(probe)
        fit = align(angle_deg[some], lift_mm[some], part, probe)
        phase_deg, reference = fit.phase_deg, reference_for(part, probe)
        error_mm = lift_mm - fit.zero_mm - reference.probe_lift(angle_deg - phase_deg)[0]
        angle_deg = reference.to_follower(angle_deg - phase_deg)[0]
        lift_mm = part.motion(angle_deg).lift + error_mm
    rising = np.argsort(angle_deg % 360, kind="stable")
    return replace(
        part_curves(part),
        angle_deg=angle_deg[rising] % 360,
        step_deg=step_deg,
        lift_error_mm=None if error_mm is None or (part and part.is_sketch) else error_mm[rising],
        estimates={method: _reordered(derive_arc(angle_deg, lift_mm, method), rising) for method in METHODS},
        phase_deg=phase_deg,
    )


def _reordered(motion: Estimate, order: np.ndarray) -> Estimate:
    return Estimate(
        motion.lift[order], motion.velocity[order], motion.acceleration[order], motion.jerk[order]
    )
