"""What a cam card takes on trust, and why a figure is absent from it."""

from collections.abc import Iterator

from camqc.analysis.cam_card import CamCard
from camqc.analysis.dead_centre import DeadCentres
from camqc.inspection.record import listed
from camqc.parts.card import CardAngle
from camqc.parts.engine import VALVES
from camqc.reports.lobe_figures import height_text
from camqc.units import DisplayUnits, Quantity

_EVEN_SHARE = 0.97


def card_warnings(card: CamCard, units: DisplayUnits) -> list[str]:
    """What is wrong with the readings. These go before the figures."""
    lobes = card.lobes.values()
    named = {
        "There are no readings of {}.": card.empty,
        "The readings of {} show no whole lobe: it is round, or a flank is missing.": card.shapeless,
        "The angle zero was lost before {}, so no angle is given from there to another lobe.": [
            lobe.name for lobe in lobes if not lobe.is_placed and len(lobes) > 1
        ],
    }
    for height_mm in card.request.heights_mm:
        low = [lobe.name for lobe in lobes if lobe.curve.timing(height_mm) is None]
        named[f"The checking height of {height_text(height_mm, units)} is above the lift of {{}}."] = low
    said = [
        text.format(listed([name or "the cam" for name in names])) for text, names in named.items() if names
    ]
    said += uneven_lifts(card, units)
    if card.is_backwards:
        said.insert(
            0,
            "The lobes come in reverse order, as if the shaft was turned backwards or intake and exhaust "
            "were swapped. So there are no events: turn it the other way, and measure again.",
        )
    return said


def uneven_lifts(card: CamCard, units: DisplayUnits) -> list[str]:
    """Where the mean of like lobes describes none of them."""
    said = []
    for valve in VALVES:
        lobes = sorted(card.of_valve(valve), key=lambda lobe: lobe.figures.lift_mm)
        if lobes and (low_mm := lobes[0].figures.lift_mm) < _EVEN_SHARE * lobes[-1].figures.lift_mm:
            less = units.text(lobes[-1].figures.lift_mm - low_mm, Quantity.LENGTH)
            said.append(f"The {valve} lobes differ: {lobes[0].name} lifts {less} less than {lobes[-1].name}.")
    return said


def card_notes(card: CamCard, units: DisplayUnits) -> list[str]:
    return list(_notes(card, units)) if card.lobes else []


def dead_centre_note(card: CamCard) -> str:
    """Empty where there are no events."""
    if (found := card.dead_centres) is None:
        return ""
    if found.stated is None:
        return "Top dead centre comes from the keyway."
    angle, deg = found.stated
    whose = (
        "the cam"
        if len(card.cylinders) < 2
        else f"cylinder {found.cylinder}"
        if found.cylinder
        else "each cylinder"
    )
    if found.basis == "straight_up":
        return f"A bench has no top dead centre, so the events are for {whose} installed straight up."
    figure = f"{deg:g}° of advance" if angle is CardAngle.ADVANCE else f"an {angle} of {deg:g}°"
    source = "as stated" if found.basis == "stated" else "from the part's card"
    return f"The events are for {figure} on {whose}, {source}; that was not measured."


def _notes(card: CamCard, units: DisplayUnits) -> Iterator[str]:
    if found := card.dead_centres:
        yield dead_centre_note(card)
        yield from _spacing(card, found)
    elif not card.by_role and len(card.lobes) > 1:
        yield "For events and separation, name the lobes like CYL1-INT1 and CYL1-EXH1, or intake and exhaust."
    elif (
        card.by_role
        and not card.is_backwards
        and all(lobe.centreline_deg(card.height_mm) is not None for lobe in card.lobes.values())
    ):
        yield "The events need an intake lobe with its centreline stated, or both lobes of a cylinder."
    if card.by_role or len(card.lobes) > 1:
        height = height_text(card.height_mm, units)
        yield f"Centrelines lie midway between opening and closing at {height}, and not at peak lift."
    if any(lobe.has_lever for lobe in card.lobes.values()):
        yield "Valve figures come from the part's [valve], whose ratio varies. The one given is that at rest."
    if len(card.lobes) > 1 and any(lobe.info.shaft_zero_doubt_deg is None for lobe in card.lobes.values()):
        yield "All lobes are taken to count from one angle zero."


def _spacing(card: CamCard, found: DeadCentres) -> Iterator[str]:
    if len(found.at_deg) > 1 and not card.meant_spacing_deg and (found.cylinder or found.stated is None):
        first_deg = next(iter(found.at_deg.values()))
        angles = ", ".join(f"{round(deg - first_deg, 1) % 360:g}" for deg in found.at_deg.values())
        yield f"The cylinders are taken to fire as if spaced at exactly {angles} cam degrees."
