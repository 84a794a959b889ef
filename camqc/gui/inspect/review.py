"""Everything that Inspect draws for one set of readings. No Qt here: it is made off the window's thread."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from camqc.inspection.alignment import align
from camqc.inspection.evaluate import evaluate
from camqc.inspection.result import Deviation, Inspection
from camqc.inspection.shaft import Shaft
from camqc.kinematics.derive import METHODS
from camqc.kinematics.geometry import Follower
from camqc.kinematics.motion import Estimate, FloatArray, Motion
from camqc.parts.part import Part
from camqc.parts.reference import reference_for
from camqc.parts.tolerance import CheckKind
from camqc.readings.derivatives import derive_arc, derive_stations
from camqc.readings.trace import Trace
from camqc.readings.turn import fold

THEORY_DEG = np.linspace(0.0, 360.0, 721)
_ENOUGH_TO_ALIGN = 720
_GAP_STEPS = 1.75
_NOTHING = np.empty(0)


@dataclass(frozen=True, eq=False)
class Review:
    """A part alone, readings alone, a turn in progress, or a finished inspection."""

    part: Part | None = None
    theory: Motion | None = None  # at THEORY_DEG
    limits: Mapping[CheckKind, Deviation] = field(default_factory=dict)
    trace: Trace | None = None  # None until the turn has ended
    inspection: Inspection | None = None
    angle_deg: FloatArray = field(default_factory=lambda: _NOTHING)  # rising; the part's, if there is one
    lift_mm: FloatArray = field(default_factory=lambda: _NOTHING)
    lift_error_mm: FloatArray | None = None
    estimates: Mapping[str, Estimate] = field(default_factory=dict)
    phase_deg: float = 0.0
    missed_deg: FloatArray = field(default_factory=lambda: _NOTHING)  # passed by hand without a reading
    traces: Mapping[str, Trace] = field(default_factory=dict)  # every lobe of the file, by name
    lobe: str = ""  # the one shown
    shaft: Shaft | None = None  # where there are several
    from_history: bool = False  # a record that was reopened


@lru_cache(maxsize=4)
def review_part(part: Part | None) -> Review:
    """The limits are those that a perfect cam is held to, so that they show before any reading does."""
    if part is None:
        return Review()
    return Review(part, part.motion(THEORY_DEG), inspect_perfect_cam(part, THEORY_DEG[1]).deviations)


def inspect_perfect_cam(part: Part, step_deg: float) -> Inspection:
    angle_deg = np.linspace(0.0, 360.0, round(360 / step_deg), endpoint=False)
    return evaluate(Trace(angle_deg + (part.datum_deg or 0.0), part.motion(angle_deg).lift), part)


def review_inspection(inspection: Inspection) -> Review:
    return Review(
        inspection.part,
        inspection.part.motion(THEORY_DEG),
        inspection.deviations,
        inspection.trace,
        inspection,
        inspection.angle_deg,
        inspection.lift_mm,
        inspection.deviations[CheckKind.LIFT].error,
        _estimates(inspection.angle_deg, inspection.lift_mm),
        inspection.phase_deg,
    )


def review_trace(trace: Trace) -> Review:
    """Readings with no part to judge them by."""
    turn = fold(trace)
    estimates = _estimates(turn.angle_deg, turn.lift_mm)
    return Review(trace=trace, angle_deg=turn.angle_deg, lift_mm=turn.lift_mm, estimates=estimates)


def review_arc(
    angle_deg: FloatArray, lift_mm: FloatArray, part: Part | None, probe: Follower | None
) -> Review:
    """The last turn's worth of readings so far, laid on the part where they fit it best."""
    blank = review_part(part)
    if angle_deg.size == 0:
        return blank
    recent = np.abs(angle_deg - angle_deg[-1]) < 360 - 1e-6
    angle_deg, lift_mm = angle_deg[recent], lift_mm[recent]
    phase_deg, error_mm = 0.0, None
    if part is not None:
        some = slice(None, None, angle_deg.size // _ENOUGH_TO_ALIGN + 1)
        fit = align(angle_deg[some], lift_mm[some], part, probe)
        phase_deg, reference = fit.phase_deg, reference_for(part, probe)
        error_mm = lift_mm - fit.zero_mm - reference.probe_lift(angle_deg - phase_deg)[0]
        angle_deg = reference.to_follower(angle_deg - phase_deg)[0]
        lift_mm = part.motion(angle_deg).lift + error_mm
    rising = np.argsort(angle_deg % 360, kind="stable")
    estimates = {method: _reordered(derive_arc(angle_deg, lift_mm, method), rising) for method in METHODS}
    return replace(
        blank,
        angle_deg=angle_deg[rising] % 360,
        lift_mm=lift_mm[rising],
        lift_error_mm=None if error_mm is None else error_mm[rising],
        estimates=estimates,
        phase_deg=phase_deg,
    )


def as_line(angle_deg: FloatArray) -> tuple[FloatArray, Callable[[FloatArray], FloatArray]]:
    """Angles to draw a line through, and the way from values at the stations to values there.

    The line runs on across 0°, and is broken by NaN wherever no reading supports it.
    """
    if angle_deg.size < 3:
        return angle_deg, lambda values: values
    steps = np.diff(angle_deg, prepend=angle_deg[-1] - 360)
    usual = np.maximum(np.maximum(np.roll(steps, 1), np.roll(steps, -1)), np.median(steps))
    station = np.arange(-1, angle_deg.size + 1) % angle_deg.size
    gaps = np.flatnonzero((steps > _GAP_STEPS * usual)[station[1:]]) + 1
    round_deg = np.concatenate([angle_deg[-1:] - 360, angle_deg, angle_deg[:1] + 360])
    return np.insert(round_deg, gaps, round_deg[gaps]), lambda values: np.insert(
        values[station], gaps, np.nan
    )


def _estimates(angle_deg: FloatArray, lift_mm: FloatArray) -> dict[str, Estimate]:
    return {method: derive_stations(angle_deg, lift_mm, method) for method in METHODS}


def _reordered(motion: Estimate, order: np.ndarray) -> Estimate:
    return Estimate(
        motion.lift[order], motion.velocity[order], motion.acceleration[order], motion.jerk[order]
    )
