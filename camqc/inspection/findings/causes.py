"""Likely causes, where the shape of the error shows one. Nothing here alters a reading."""

import math
from collections.abc import Iterator

import numpy as np

from camqc.inspection.comparison import Comparison
from camqc.inspection.error_curves import ErrorCurves
from camqc.inspection.findings.hand import other_hand
from camqc.inspection.findings.typed import typed_at
from camqc.inspection.noise import standing_orders
from camqc.inspection.phase_search import least_misfit_mm
from camqc.inspection.result import Eccentricity, Finding, Spectrum
from camqc.kinematics.motion import FloatArray
from camqc.parts.drawing import Drawing
from camqc.parts.limits import tightest_lift_limit_mm
from camqc.parts.tolerance import CheckKind
from camqc.readings.typed import is_typed

_WRONG_SCALES = {
    1 / 25.4: "inches were read as millimetres. Read the file in inches (--unit in), or set the gauge's unit",
    25.4: "millimetres were read as inches. Read the file in mm (--unit mm), or set the gauge's unit",
    1e-3: "metres were read as millimetres. Read the file in metres (--unit m)",
    1e3: "micrometres were read as millimetres. Read the file in µm (--unit um)",
    0.1: "the decimal point is misplaced. Check the gauge's scale",
    10.0: "the decimal point is misplaced. Check the gauge's scale",
}
_BACKWARDS = "turned backwards. Turn the cam the other way, or swap it end for end"
_UPSIDE_DOWN = "read upside down. Reverse the gauge's counting direction"
_BOTH = "turned backwards and read upside down. Reverse both directions"
_EXPLAINS = 0.8  # share of the error's variance, noise aside, that a cause must account for
_SLIP_EXPLAINS = 0.97  # a wide dent on a flank comes close
_LOWEST_CHATTER_UPR = 6
_SPIKES_NAMED = 5
_FEWEST_TO_SHOW_A_SLIP = 10  # stations; two phases can be made to fit fewer


def set_up_mistake(comparison: Comparison) -> Finding | None:
    """Readings that fit the part far better backwards, upside down, in another unit or for the other hand."""
    if finding := other_hand(comparison):
        return finding
    turn, nominal_mm = comparison.turn, comparison.nominal.lift
    misfit_mm = comparison.alignment.misfit_mm
    if np.ptp(nominal_mm) == 0 or misfit_mm < max(3 * comparison.noise.lift_mm, 1e-3 * np.ptp(nominal_mm)):
        return None

    def misfit_if(direction: int, scale: float) -> float:
        return least_misfit_mm(direction * turn.angle_deg, turn.lift_mm / scale, comparison.reference)

    ratio = float(turn.lift_mm.std() / nominal_mm.std())
    for scale, cause in _WRONG_SCALES.items():
        if abs(ratio / scale - 1) < 0.25 and misfit_if(1, scale) < 0.3 * nominal_mm.std():
            size = f"{ratio:.4g} times" if ratio > 1 else f"1/{1 / ratio:.4g} of"
            return Finding("wrong_unit", f"The lift is {size} the nominal, as if {cause}.", blocks_pass=True)
    # As read: a fit that went on to remove eccentricity may have left more.
    mistake, misfit_mm = None, min(misfit_mm, misfit_if(1, 1.0))
    for code, direction, scale, cause in (
        ("backwards", -1, 1.0, _BACKWARDS),
        ("upside_down", 1, -1.0, _UPSIDE_DOWN),
        ("upside_down", -1, -1.0, _BOTH),
    ):
        if (better_mm := misfit_if(direction, scale)) < misfit_mm / 3 - 1e-6:
            misfit_mm = better_mm
            message = f"The cam seems to have been {cause}, and measure again."
            if direction < 0 and isinstance(comparison.part.profile, Drawing):
                message += " But first check rotation under [master]: the drawing may turn the other way."
            mistake = Finding(code, message, blocks_pass=True)
    return mistake


def likely_causes(curves: ErrorCurves) -> Iterator[Finding]:
    comparison = curves.comparison
    yield from _spikes(comparison)
    yield from _chatter(comparison, curves.spectrum)
    # What the rig alone may have made has no cause in the cam.
    least_mm = np.maximum(_worth_naming_mm(comparison), curves.by_kind[CheckKind.LIFT].uncertainty.to_pass)
    if (np.abs(comparison.deviation_mm) > least_mm).any():
        finding = (
            _off_centre(comparison, curves.budget.eccentricity)
            or _wrong_lift(comparison)
            or _slip(comparison)
        )
        if finding:
            yield finding


def typing_slips(comparison: Comparison) -> list[Finding]:
    """These are worth naming even in a turn that has another fault, since one is mended in a moment."""
    return [*_spikes(comparison)] if is_typed(comparison.trace.info) else []


def _worth_naming_mm(comparison: Comparison) -> float:
    return max((tightest_lift_limit_mm(comparison.part) or 0.0) / 4, 2 * comparison.noise.resolution_mm, 1e-3)


def _fit(comparison: Comparison, *shapes: FloatArray, share: float = _EXPLAINS) -> FloatArray | None:
    """How much of each shape the error holds, if together they explain it. Zero and phase stay free."""
    columns = np.column_stack([*shapes, comparison.slope_mm_per_deg, np.ones_like(shapes[0])])
    amounts = np.linalg.lstsq(columns, comparison.deviation_mm)[0]
    noise_variance = float(comparison.random_variance.mean())
    form_variance = float(comparison.deviation_mm.var()) - noise_variance
    explained = form_variance > noise_variance / 2 and (columns @ amounts).var() > share * form_variance
    return np.asarray(amounts[: len(shapes)]) if explained else None


def _spikes(comparison: Comparison) -> Iterator[Finding]:
    error_mm = comparison.deviation_mm
    before, after = error_mm - np.roll(error_mm, 1), error_mm - np.roll(error_mm, -1)
    height_mm = np.where(before * after > 0, np.minimum(np.abs(before), np.abs(after)), 0.0)
    around_mm = np.maximum(np.abs(np.roll(before, 1)), np.abs(np.roll(after, -1)))
    least_mm = np.maximum(
        6 * np.sqrt(comparison.random_variance + comparison.master_variance), _worth_naming_mm(comparison)
    )
    # Fine chatter is all peaks.
    least_mm = np.maximum(least_mm, 2 * np.quantile(height_mm, 0.9, method="lower"))
    spikes = np.flatnonzero((height_mm > least_mm) & (height_mm > 2.5 * around_mm))
    for at in spikes[np.argsort(-height_mm[spikes])][:_SPIKES_NAMED]:
        at_deg, size = (
            float(comparison.angle_deg[at]),
            comparison.part.length_text(abs(before[at] + after[at]) / 2),
        )
        side, cause = ("above", "a speck") if before[at] > 0 else ("below", "a pit or a misreading")
        cause += ", or a flaw in the master" if comparison.part.master else ""
        if station := typed_at(comparison.trace, comparison.rig_deg[at]):
            message = (
                f"The reading typed at {station} ({at_deg:.1f}° on the part) lies {size} {side} its "
                "neighbours. It may be a typing slip: read the dial there again, and correct it only if it "
                "differs. It was judged with the rest."
            )
        else:
            message = (
                f"One reading at {at_deg:.1f}° lies {size} {side} its neighbours, as from {cause}. "
                "It was judged with the rest. Clean the cam and measure again to be sure."
            )
        yield Finding("spike", message, at_deg)


def _chatter(comparison: Comparison, spectrum: Spectrum) -> Iterator[Finding]:
    amplitude_mm = np.append(0.0, spectrum.amplitude_mm)
    variance = comparison.random_variance.mean() + comparison.master_variance
    least_mm = max(5 * math.sqrt(2 * variance / comparison.angle_deg.size), 5e-4)
    for order in standing_orders(amplitude_mm, _LOWEST_CHATTER_UPR):
        if amplitude_mm[order] > max(least_mm, comparison.noise.stairs_mm):
            yield Finding(
                "chatter",
                f"Chatter of order {order}, amplitude {comparison.part.length_text(amplitude_mm[order])}. "
                f"Look for something in the grinder that repeats {order} times a turn.",
            )


def _off_centre(comparison: Comparison, found: Eccentricity | None) -> Finding | None:
    if (
        found is None
        or found.removed
        or comparison.part.is_round
        or found.amount_mm < 1.5 * found.uncertainty_mm
    ):
        return None
    if (offset_mm := _fit(comparison, *comparison.offset_waves)) is None:
        return None
    # A lobe that is too tall or too wide is much like one wave too, but leaves the base circle round.
    if abs(math.hypot(*offset_mm) - found.amount_mm) > found.amount_mm / 2 + found.uncertainty_mm:
        return None
    return Finding(
        "off_centre",
        "The error is mostly one wave a turn, as if the cam were mounted "
        f"{comparison.part.length_text(found.amount_mm)} "
        f"off centre towards {found.angle_deg:.0f}°. Remount it, or choose to remove eccentricity.",
        found.angle_deg,
    )


def _wrong_lift(comparison: Comparison) -> Finding | None:
    if np.ptp(comparison.nominal.lift) == 0 or (amounts := _fit(comparison, comparison.nominal.lift)) is None:
        return None
    share = float(amounts[0])
    side, cause = ("high", "the wrong part") if share > 0 else ("low", "a worn lobe, the wrong part")
    return Finding(
        "wrong_lift", f"The whole lobe is {abs(share) * 100:.2g} % {side}, as from {cause} or a tilted gauge."
    )


def _slip(comparison: Comparison) -> Finding | None:
    """One phase fits the turn up to some station, and another fits the rest."""
    taken = comparison.in_order_taken
    slope, error_mm = comparison.slope_mm_per_deg[taken], comparison.deviation_mm[taken]
    pull, leverage = np.cumsum(slope * error_mm), np.cumsum(slope**2)
    splits = np.flatnonzero((leverage > 0.05 * leverage[-1]) & (leverage < 0.95 * leverage[-1]))
    if splits.size < _FEWEST_TO_SHOW_A_SLIP:
        return None
    early_deg, late_deg = (
        pull[splits] / leverage[splits],
        (pull[-1] - pull[splits]) / (leverage[-1] - leverage[splits]),
    )
    explained = early_deg * pull[splits] + late_deg * (pull[-1] - pull[splits])
    best = int(np.argmax(explained))
    after_the_slip = np.argsort(taken) > splits[best]
    if _fit(comparison, comparison.slope_mm_per_deg * after_the_slip, share=_SLIP_EXPLAINS) is None:
        return None
    at_deg = float(comparison.angle_deg[taken[splits[best]]])
    return Finding(
        "slip",
        f"The rest of the turn is shifted by {abs(late_deg[best] - early_deg[best]):.2f}° from about "
        f"{at_deg:.0f}° on, as if the drive slipped. Tighten it and measure again; if the shift stays, "
        "a flank is misplaced or worn.",
        at_deg,
    )
