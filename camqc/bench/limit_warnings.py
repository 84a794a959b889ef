"""Settings of a part that are allowed, but are seldom what was meant."""

from collections.abc import Iterator

from camqc.analysis.design_warnings import first_of, of_each_lobe
from camqc.inspection.error_curves import supported_cutoff_upr
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart, Shaft
from camqc.parts.tolerance import CheckKind, Limit
from camqc.units import Quantity

_LOOSEST = {Quantity.LENGTH: 2.0, Quantity.ANGLE: 15.0, Quantity.CRANK_ANGLE: 30.0}  # that anyone means


def limit_warnings(part: AnyPart, *, on_a_shaft: bool = False) -> list[str]:
    """The part of a lobe `on_a_shaft` may leave its limits to the shaft."""
    if isinstance(part, Shaft):
        return [
            *(part.master.doubts if part.master else ()),
            *of_each_lobe(part, lambda lobe: _of_a_lobe(lobe, part)),
            *_of_angles(part),
            *_of_journals(part),
        ]
    unlimited = [] if on_a_shaft or _is_limited(part) else ["No limit is set, so no cam can pass."]
    return [*_of_settings(part), *unlimited]


def _is_limited(part: Part) -> bool:
    in_zones = any(zone.limits.limits_the_curve for zone in part.limit_zones)
    return part.tolerance.any_set or in_zones or bool(part.service and part.service.least_jump_rpm)


def _too_loose(part: AnyPart, limits: dict[CheckKind, Limit | None]) -> Iterator[str]:
    for kind, limit in limits.items():
        if limit and (size := max(-limit.lower, limit.upper)) > _LOOSEST[kind.quantity]:
            yield (
                f"{kind.label} may be out by {part.display_units.text(size, kind.quantity)}. A limit is the "
                "error that is allowed, not the figure itself."
            )


def _of_settings(part: Part) -> Iterator[str]:
    limits = part.tolerance
    yield from _too_loose(
        part,
        {
            CheckKind.PEAK_LIFT: limits.peak_lift_mm,
            CheckKind.DURATION: limits.duration_deg,
            CheckKind.BASE_RADIUS: limits.base_radius_mm,
        },
    )
    for zone in part.zones:
        if zone.ends_at_its_start:
            yield (
                f'The zone "{zone.name}" ends where it starts, so no cam can pass. Give it another end, or '
                "0° and 360° for the whole cam."
            )
    step_deg, cutoff_upr = part.tolerance.widest_step_deg, part.tolerance.cutoff_upr
    if step_deg and cutoff_upr and cutoff_upr > supported_cutoff_upr(step_deg, part.tolerance.filter):
        yield (
            f"A {step_deg:g}° step is too coarse for a cut-off of {cutoff_upr:g} UPR, so no cam can pass at "
            "the widest step. Make either smaller."
        )


def _of_a_lobe(part: Part, shaft: Shaft) -> Iterator[str]:
    yield from _of_settings(part)
    if part.is_sketch:
        if not part.tolerance.peak_lift_mm:
            yield "Peak lift has no limit, so a worn nose could pass."
        if not (part.tolerance.duration_deg or shaft.limits.events_deg):
            yield "Duration has no limit, so another grind could pass."
    elif not _is_limited(part):
        yield "No limit is set on the lobe itself, so no shaft can pass. Set one on lift."


def _of_angles(shaft: Shaft) -> Iterator[str]:
    limits = shaft.limits
    yield from _too_loose(
        shaft,
        {
            CheckKind.LOBE_ANGLE: limits.lobe_angle_deg,
            CheckKind.SEPARATION: limits.separation_deg,
            CheckKind.CENTRELINE: limits.centreline_deg,
        },
    )
    if unplaced := [name for name, lobe in shaft.lobes.items() if lobe.angle_deg is None]:
        yield f"With no angle, {first_of(unplaced)} may lie anywhere."
    if not limits.places_lobes and (len(shaft.lobes) > 1 or shaft.datum_deg is not None):
        yield "Lobe angles have no limit, so only a gross error would be noticed."


def _of_journals(shaft: Shaft) -> Iterator[str]:
    limits = shaft.limits
    yield from _too_loose(shaft, {CheckKind.DIAMETER: limits.diameter_mm})
    if shaft.journals and not (
        limits.journal_runout_mm or limits.roundness_mm or limits.bend_mm or limits.diameter_mm
    ):
        yield "The journals have no limit, so only a gross runout would be noticed."
    unplaced = [name for name in shaft.parts if shaft.position_mm(name) is None]
    if unplaced and shaft.datum_journals:
        yield (
            f"With no position for {first_of(unplaced)}, the journals' runout is taken out less surely, "
            "which adds uncertainty."
        )
