"""What a correction cannot know, and what in the readings may not be the grinder's doing."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from camqc.inspection.grinding.evidence import name_of
from camqc.inspection.record import listed
from camqc.inspection.result import Inspection
from camqc.kinematics.lowpass import Filter
from camqc.parts.drawing import Drawing
from camqc.parts.reference import GRID_DEG, reference_for
from camqc.parts.tolerance import CheckKind

_LEAST_MM = 0.002  # worth a warning
_MOST_LIKE_LOBES = 12


def size_note(used: Sequence[Inspection]) -> str:
    why = "Not corrected, since the gauge's zero is fitted to the base circle."
    if (error_mm := _mean_error(used, CheckKind.BASE_RADIUS)) is None:
        return f"{why} Measure the cam, and set its size on the grinder."
    size, side = used[0].part.length_text(abs(error_mm)), "large" if error_mm > 0 else "small"
    return f"{why} The base radius is {size} too {side}{_on_average(used)}: cure that on the grinder."


def timing_note(used: Sequence[Inspection]) -> str:
    if all(each.part.tolerance.form_at_datum for each in used):
        return "Corrected with the form, since the errors count from the part's datum."
    why = "Not corrected, since the phase is fitted."
    for kind, against in ((CheckKind.TIMING, "its datum"), (CheckKind.LOBE_ANGLE, "the rest of its shaft")):
        if (late_deg := _mean_error(used, kind)) is not None:
            late = f"{abs(late_deg):.2f}° {'late' if late_deg > 0 else 'early'}"
            return f"{why} The cam is {late} against {against}{_on_average(used)}: cure that on the grinder."
    return f"{why} An error that looks like a turned cam stays, so check the cam against its keyway."


def _on_average(used: Sequence[Inspection]) -> str:
    return ", on average" * (len(used) > 1)


def cautions(used: Sequence[Inspection], cutoff_upr: float) -> Iterator[str]:
    part = used[0].part
    if isinstance(part.profile, Drawing):
        yield from part.profile.rests_on(part.follower)
    if unprobed := [name_of(each.trace) for each in used if each.trace.info.probe is None]:
        yield (
            f"No probe is recorded for {listed(unprobed)}. If it was not like the follower, this table would "
            "grind the difference into the next cam: state the probe."
        )
    if off_centre := [each for each in used if _seems_off_centre(each)]:
        amount_mm = max(each.eccentricity.amount_mm for each in off_centre if each.eccentricity)
        yield (
            f"{listed([name_of(each.trace) for each in off_centre])} ran up to {part.length_text(amount_mm)} "
            "off centre. If that came from the bench's mounting, this table would grind it into the next "
            "cam: remount, or judge with eccentricity removed."
        )
    if any(each.eccentricity and each.eccentricity.removed for each in used):
        yield "Eccentricity was put down to the mounting, so any that the grinder makes is not corrected."
    if part.datum_deg is None and (count := _like_lobes(used[0])) > 1:
        yield (
            f"The nominal repeats {count} times a turn, so the fit cannot tell its lobes apart. The one "
            "nearest the rig's 0° was taken as the first: see that it is the grinder's first too."
        )
    yield from _waves_left(used, cutoff_upr)
    if len(used) == 1:
        yield "From one cam, flaws of its own are taken for the grinder's. The mean of several is safer."


def _mean_error(used: Sequence[Inspection], kind: CheckKind) -> float | None:
    checks = (check for each in used for check in each.checks if check.kind is kind)
    errors = [check.error for check in checks if math.isfinite(check.error)]
    return float(np.mean(errors)) if errors else None


def _seems_off_centre(inspection: Inspection) -> bool:
    """On a short base circle, waves of other orders look eccentric too. The whole turn must agree."""
    found = inspection.eccentricity
    if found is None or found.removed or found.amount_mm < max(found.uncertainty_mm, _LEAST_MM):
        return False
    amplitude_mm = inspection.spectrum.amplitude_mm
    is_one_wave = 0.5 < amplitude_mm[0] / found.amount_mm < 2 and amplitude_mm[0] > amplitude_mm[1:].max() / 2
    return bool(is_one_wave) or any(each.code == "off_centre" for each in inspection.findings)


def _like_lobes(inspection: Inspection) -> int:
    lift_mm = reference_for(inspection.part).motion.lift
    for count in range(_MOST_LIKE_LOBES, 1, -1):
        turned_mm = np.interp(GRID_DEG + 360 / count, GRID_DEG, lift_mm, period=360.0)
        if np.abs(turned_mm - lift_mm).max() < 0.005 * np.ptp(lift_mm):
            return count
    return 1


def _waves_left(used: Sequence[Inspection], cutoff_upr: float) -> Iterator[str]:
    count = min(each.spectrum.order_upr.size for each in used)
    order_upr = used[0].spectrum.order_upr[:count]
    amplitude_mm = np.mean([each.spectrum.amplitude_mm[:count] for each in used], axis=0)
    left_mm = amplitude_mm * (1 - Filter.BUTTERWORTH.transmission(order_upr, cutoff_upr))
    if left_mm[at := int(left_mm.argmax())] > _LEAST_MM:
        yield (
            f"A wave of {used[0].part.length_text(amplitude_mm[at])} at {order_upr[at]:.0f} UPR is too "
            "fine for the cut-off, and is not wholly corrected. If it is chatter, cure it in the machine."
        )
