"""The correction for a grinder's table: the cams' mean error, turned into feed at the grinder's own angle."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace

import numpy as np

from camqc.errors import InputError
from camqc.inspection.alignment import Start
from camqc.inspection.assumed_probe import with_assumed_probe
from camqc.inspection.budget.fit_sources import PHASE
from camqc.inspection.budget.turn_sources import ANGLE_SCATTER, CLOSURE, SCATTER, WANDER
from camqc.inspection.budget.whole import whole_budget
from camqc.inspection.comparison import compare
from camqc.inspection.decision import coverage_factor
from camqc.inspection.error_curves import USUAL_CUTOFF_UPR, ErrorCurves, supported_cutoff_upr
from camqc.inspection.grinding.cautions import cautions, size_note, timing_note
from camqc.inspection.grinding.evidence import GROSS_MM, Evidence, distinct, without_odd_ones
from camqc.inspection.grinding.path import WORK_DEG, NominalPath, nominal_path, refuse_unlike_nominals
from camqc.inspection.record import Record
from camqc.inspection.result import Inspection
from camqc.kinematics.lowpass import Filter, filtered_derivative, through
from camqc.kinematics.motion import FloatArray
from camqc.parts.part import Part
from camqc.parts.tolerance import Rule
from camqc.readings.turn import fold

FILTER = Filter.BUTTERWORTH
FINEST_STEP_DEG, WIDEST_STEP_DEG = 0.05, 10.0
_LEAST_USUAL_WHEEL_MM, _LARGEST_WHEEL_MM = 10.0, 2000.0
_STUDENT_T = {1: 12.71, 2: 4.30, 3: 3.18}  # at so few degrees of freedom, `coverage_factor` falls short
_NOISE, _DRIFT = (SCATTER, ANGLE_SCATTER), (WANDER, CLOSURE)  # lines of the budget
_POOLED_UPR = 12.0
_LEAST_RADIUS_MM = 0.1  # a nominal that is sharper has a corner already


@dataclass(frozen=True)
class Grinder:
    """The machine, and the table that it takes."""

    wheel_radius_mm: float
    _: KW_ONLY
    step_deg: float = 1.0
    cutoff_upr: float | None = None  # else the part's, or as much of it as the steps support
    share: float = 1.0  # of the error, that is corrected
    origin_deg: float = 0.0  # the work angle of the part's 0°
    reverse: bool = False  # the work angle falls as the part's rises

    def __post_init__(self) -> None:
        if not 0 < self.wheel_radius_mm <= _LARGEST_WHEEL_MM:
            raise InputError("The wheel's radius must be above zero and under 2 m. Check its unit.")
        rows = 360 / self.step_deg if FINEST_STEP_DEG <= self.step_deg <= WIDEST_STEP_DEG else 0.5
        if abs(rows - round(rows)) > 1e-6:
            raise InputError(
                f"A table cannot step by {self.step_deg:g}°. Use a step from {FINEST_STEP_DEG:g}° to "
                f"{WIDEST_STEP_DEG:g}° that divides 360°, such as 0.5 or 1."
            )
        if self.cutoff_upr is not None and not self.cutoff_upr >= 1:
            raise InputError(f"The cut-off must be 1 UPR or more; {USUAL_CUTOFF_UPR} is usual.")
        if not 0 < self.share <= 1:
            raise InputError("The share must be above 0 and at most 1, which corrects the whole error.")


@dataclass(frozen=True, eq=False)
class Correction:
    """Arrays have one value a row of the table. Distances run from the shaft to the wheel's centre."""

    part: Part
    grinder: Grinder
    cutoff_upr: float
    used: tuple[Inspection, ...]
    work_deg: FloatArray
    nominal_mm: FloatArray
    correction_mm: FloatArray  # positive leaves more stock
    doubt_mm: FloatArray  # 95 %
    each_mm: FloatArray  # what each cam alone would give, one a row
    nose_deg: float | None  # the work angle of the greatest distance, where there is one such place
    size_note: str  # what the fitted zero hides from the table
    timing_note: str  # and the fitted phase
    warnings: tuple[str, ...]
    records: tuple[Record, ...] = ()  # that were given, where the cams were judged

    @property
    def corrected_mm(self) -> FloatArray:
        return self.nominal_mm + self.correction_mm


def correct(inspections: Sequence[Inspection], grinder: Grinder) -> Correction:
    """From cams that were ground with one table. The result is added to that table."""
    unique, warnings = distinct([each.trace for each in inspections])
    part = inspections[0].part
    path = nominal_path(part, grinder.wheel_radius_mm)
    refuse_unlike_nominals(inspections)
    cams = [Evidence(inspections[at]) for at in unique]
    cutoff_upr = _cutoff_upr(cams, grinder)
    raw_mm = np.array([_feed_mm(each, path) for each in cams])
    feed_mm = np.array([filtered_derivative(each, 0, cutoff_upr) for each in raw_mm])
    kept, odd = without_odd_ones(feed_mm, [each.name for each in cams], part)
    cams, raw_mm, feed_mm = [cams[at] for at in kept], raw_mm[kept], grinder.share * feed_mm[kept]
    mean_mm, doubt_mm = feed_mm.mean(axis=0), _doubt_mm(cams, feed_mm, path, cutoff_upr, grinder.share)
    used = tuple(each.inspection for each in cams)
    warnings += [*odd, *(said for each in cams for said in each.warnings()), *cautions(used, cutoff_upr)]

    direction = -1 if grinder.reverse else 1

    def on_grinder(own_deg: float) -> float:
        return round(grinder.origin_deg + direction * own_deg, 1) % 360.0

    if (sharp_deg := _sharpened_deg(path, mean_mm, cutoff_upr)) is not None:
        warnings.append(
            f"Near work angle {on_grinder(sharp_deg):.0f}° the corrected path bends more tightly than the "
            "wheel, which would cut a corner there. Use a lower cut-off or share."
        )
    if grinder.wheel_radius_mm < _LEAST_USUAL_WHEEL_MM:
        warnings.append(
            f"A radius of {part.length_text(grinder.wheel_radius_mm)} is small for a wheel. Check its unit."
        )
    if _may_be_chance(mean_mm, doubt_mm):
        warnings.append(
            "The correction hardly stands out from its doubt. Keep the table, or measure more cams."
        )
    work_deg = np.linspace(0.0, 360.0, round(360 / grinder.step_deg), endpoint=False)
    own_deg = direction * (work_deg - grinder.origin_deg) % 360.0
    each_mm = np.array([np.interp(own_deg, WORK_DEG, each, period=360.0) for each in feed_mm])
    return Correction(
        part=part,
        grinder=grinder,
        cutoff_upr=cutoff_upr,
        used=used,
        work_deg=work_deg,
        nominal_mm=np.interp(own_deg, WORK_DEG, path.distance_mm, period=360.0),
        correction_mm=each_mm.mean(axis=0),
        doubt_mm=np.interp(own_deg, WORK_DEG, doubt_mm, period=360.0),
        each_mm=each_mm,
        nose_deg=None if path.nose_deg is None else on_grinder(path.nose_deg),
        size_note=size_note(used),
        timing_note=timing_note(used),
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _cutoff_upr(cams: Sequence[Evidence], grinder: Grinder) -> float:
    read_deg = max(fold(each.inspection.trace).widest_step_deg for each in cams)
    most_upr = math.floor(supported_cutoff_upr(max(read_deg, grinder.step_deg), FILTER))
    if grinder.cutoff_upr is None:
        return min(cams[0].inspection.part.tolerance.cutoff_upr or USUAL_CUTOFF_UPR, most_upr)
    if grinder.cutoff_upr > most_upr:
        whose = f"readings' step of {read_deg:.3g}" if read_deg > grinder.step_deg else ""
        whose = whose or f"table's step of {grinder.step_deg:g}"
        raise InputError(
            f"The {whose}° is too coarse for a cut-off of {grinder.cutoff_upr:g} UPR. "
            f"Use {most_upr} UPR or less, or a finer step."
        )
    return grinder.cutoff_upr


def _feed_mm(cam: Evidence, path: NominalPath) -> FloatArray:
    """That would take out the whole of its error, unfiltered."""
    error_mm = cam.error_mm(path.part_deg)
    if (worst_mm := float(np.abs(error_mm).max())) > GROSS_MM:
        raise InputError(
            f"{cam.name} is out by {cam.inspection.part.length_text(worst_mm)}, which is too much to be the "
            "grinder's form error. Check that the part, the probe and the grinder's table are the right ones."
        )
    return -error_mm * path.feed_per_lift


def _doubt_mm(
    cams: Sequence[Evidence], feed_mm: FloatArray, path: NominalPath, cutoff_upr: float, share: float
) -> FloatArray:
    """The rig's errors stay whole in a mean. What differs from turn to turn shrinks, and shows as scatter."""
    count = len(cams)
    squares = np.mean([_doubt_squares(each.inspection, path, cutoff_upr) for each in cams], axis=0)
    rig, noise, drift = squares * (share * path.feed_per_lift) ** 2
    if count == 1:
        return np.asarray(np.sqrt(rig + noise + drift))
    student_t = _STUDENT_T.get(count - 1) or coverage_factor(count - 1)
    # A few cams may happen to agree at one angle, so their scatter is pooled with that beside it.
    variance = through(feed_mm.var(axis=0, ddof=1), Filter.GAUSSIAN.response(WORK_DEG.size, 0, _POOLED_UPR))
    return np.asarray(np.sqrt(rig + np.maximum(noise, student_t**2 * variance) / count))


def _doubt_squares(inspection: Inspection, path: NominalPath, cutoff_upr: float) -> FloatArray:
    """U² of its filtered lift error, in three rows: the rig's, the readings' noise, and their drift."""
    part = inspection.part
    trace, _ = with_assumed_probe(inspection.trace, part)
    guarded = replace(part, tolerance=replace(part.tolerance, rule=Rule.GUARDED))  # the simple rule has no U
    comparison = compare(trace, fold(trace), guarded, Start(inspection.phase_deg))
    curve = ErrorCurves(whole_budget(comparison, ~comparison.sound)).filtered(0, cutoff_upr, FILTER)
    squares = np.zeros((3, curve.angle_deg.size))
    for (name, _), square in zip(curve.uncertainty.sources, curve.uncertainty.to_pass_squares, strict=True):
        if name != PHASE:  # the table leaves the timing alone
            squares[1 if name in _NOISE else 2 if name in _DRIFT else 0] += square
    return np.array([np.interp(path.part_deg, curve.angle_deg, each, period=360.0) for each in squares])


def _may_be_chance(feed_mm: FloatArray, doubt_mm: FloatArray) -> bool:
    """Noise alone is half its doubt as a rule, and somewhere round the turn nearly twice it."""
    times = np.abs(feed_mm) / (doubt_mm + 1e-6)
    return bool(np.sqrt(np.mean(times**2)) < 0.8 and times.max() < 2.5)


def _sharpened_deg(path: NominalPath, feed_mm: FloatArray, cutoff_upr: float) -> float | None:
    """Where the wheel's centre would have to turn on less than the wheel's radius."""
    bend = -filtered_derivative(feed_mm, 2, 4 * cutoff_upr) / path.distance_mm**2
    over = (path.curvature_per_mm + bend) * path.wheel_radius_mm - 1
    over[path.curvature_per_mm > 1 / (path.wheel_radius_mm + _LEAST_RADIUS_MM)] = 0.0
    return float(WORK_DEG[over.argmax()]) if over.max() > 0 else None
