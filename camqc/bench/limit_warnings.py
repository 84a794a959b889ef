"""Settings of a part that are allowed, but are seldom what was meant."""

from camqc.inspection.error_curves import supported_cutoff_upr
from camqc.parts.part import Part


def limit_warnings(part: Part) -> list[str]:
    warnings = [
        f'The zone "{zone.name}" ends where it starts, so no cam can pass. Give it another end, or 0° and '
        "360° for the whole cam."
        for zone in part.zones
        if zone.ends_at_its_start
    ]
    step_deg, cutoff_upr = part.tolerance.widest_step_deg, part.tolerance.cutoff_upr
    if step_deg and cutoff_upr and cutoff_upr > supported_cutoff_upr(step_deg, part.tolerance.filter):
        warnings.append(
            f"A {step_deg:g}° step is too coarse for a cut-off of {cutoff_upr:g} UPR, so no cam can pass at "
            "the widest step. Make either smaller."
        )
    return warnings
