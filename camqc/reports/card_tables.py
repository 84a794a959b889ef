"""The figures of a cam card as text, the same in the window, the terminal and the PDF."""

from collections.abc import Callable, Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

from camqc.analysis.cam_card import CamCard
from camqc.analysis.card_lobe import CardLobe, ValveMotion
from camqc.parts.card import CardAngle
from camqc.parts.engine import VALVES, Valve
from camqc.reports.lobe_figures import height_text, per_cam_degree
from camqc.units import CRANK_PER_CAM, DisplayUnits, Quantity

COUNTED_FROM = {
    CardAngle.INTAKE_OPENS: "BTDC",
    CardAngle.INTAKE_CLOSES: "ABDC",
    CardAngle.EXHAUST_OPENS: "BBDC",
    CardAngle.EXHAUST_CLOSES: "ATDC",
    CardAngle.INTAKE_CENTRELINE: "ATDC",
    CardAngle.EXHAUST_CENTRELINE: "BTDC",
}
_CYLINDER_HEADINGS = {
    CardAngle.INTAKE_OPENS: "IVO",
    CardAngle.INTAKE_CLOSES: "IVC",
    CardAngle.EXHAUST_OPENS: "EVO",
    CardAngle.EXHAUST_CLOSES: "EVC",
    CardAngle.INTAKE_CENTRELINE: "ICL",
    CardAngle.EXHAUST_CENTRELINE: "ECL",
    CardAngle.SEPARATION: "Separation",
    CardAngle.ADVANCE: "Advance",
    CardAngle.OVERLAP: "Overlap",
}

Rows = list[tuple[str, str]]


class Table(NamedTuple):
    """The first column names each row, and the rest are numbers. A heading may have a second line."""

    title: str
    headings: tuple[str, ...]
    rows: list[tuple[str, ...]]


def angle_text(angle: CardAngle, deg: float | None) -> str:
    return "" if deg is None else f"{deg:z.1f}° {_counted(angle)}"


def valve_table(card: CamCard, units: DisplayUnits, *, brief: bool = False) -> Table | None:
    """Intake beside exhaust, as a maker prints them. In brief, only at the first height."""
    columns = {valve: lobes for valve in VALVES if (lobes := card.of_valve(valve))}
    if not columns:
        return None
    figures = [dict(valve_rows(card, lobes, units, brief=brief)) for lobes in columns.values()]
    headings = (
        "Mean of the lobes" * (len(card.by_role) > len(columns)),
        *(valve.capitalize() for valve in columns),
    )
    rows = [(label, *(each[label] for each in figures)) for label in figures[0]]
    return Table("", headings, [row for row in rows if any(row[1:])])


def valve_rows(card: CamCard, lobes: Sequence[CardLobe], units: DisplayUnits, *, brief: bool = False) -> Rows:
    """Of lobes that work one kind of valve. A figure that is unknown is empty."""
    valve: Valve = lobes[0].role.valve if lobes[0].role else "intake"
    heights_mm = card.request.heights_mm[: 1 if brief else None]

    def timed(figure: str, height_mm: float) -> str:
        angle = CardAngle(f"{valve} {figure}")
        return angle_text(
            angle,
            card.angles_deg(None if len(lobes) == len(card.of_valve(valve)) else lobes, height_mm).get(angle),
        )

    rows = [("Lobe lift", units.text(fmean(lobe.figures.lift_mm for lobe in lobes), Quantity.LENGTH))]
    for height_mm in heights_mm:
        at = f" at {height_text(height_mm, units)}"
        rows += [
            (figure.capitalize() + at, timed(figure, height_mm)) for figure in ("duration", "opens", "closes")
        ]
    rows.append(("Centreline", timed("centreline", card.height_mm)))
    if not brief:
        rows.append(
            ("Peak lift at", angle_text(CardAngle(f"{valve} centreline"), _mean(map(card.peak_deg, lobes))))
        )
    motions = [lobe.valve for lobe in lobes if lobe.valve]
    of_valve = motion_rows(motions, heights_mm, units)
    return rows + [row for row in of_valve if not brief or row[0] == "Valve lift"]


def motion_rows(motions: Sequence[ValveMotion], heights_mm: Sequence[float], units: DisplayUnits) -> Rows:
    """Through the rocker. The values are empty where there are no motions."""

    def shown(text: Callable[[float], str], figure: Callable[[ValveMotion], float | None]) -> str:
        return "" if (mean := _mean(map(figure, motions))) is None else text(mean)

    def length(mm: float) -> str:
        return units.text(mm, Quantity.LENGTH)

    crank = "{:.1f}° crank".format
    rows = [
        ("Rocker ratio", shown("{:.4g}".format, lambda each: each.rocker_ratio)),
        ("Lash", shown(length, lambda each: each.lash_mm)),
        ("Valve lift", shown(length, lambda each: each.lift_mm)),
        ("Valve open, seat to seat", shown(crank, lambda each: each.seat_duration_deg)),
    ]
    for at, height_mm in enumerate(heights_mm):
        mean_deg = _mean(each.durations_deg[at] for each in motions)
        rows.append((f"Valve open {height_text(height_mm, units)}", crank(mean_deg) if mean_deg else ""))
    return rows


def timing_rows(card: CamCard, lobe: CardLobe, units: DisplayUnits) -> Rows:
    """What a card adds to one lobe's own figures: its events, and its valve."""
    rows = motion_rows([lobe.valve] if lobe.valve else [], card.request.heights_mm, units)
    if lobe.role:
        angles = card.angles_deg([lobe])
        rows[:0] = [
            (angle.capitalize(), angle_text(angle, angles.get(angle)))
            for angle in COUNTED_FROM
            if angle.startswith(lobe.role.valve)
        ]
    return [row for row in rows if row[1]]


def shaft_rows(card: CamCard, units: DisplayUnits, *, brief: bool = False) -> Rows:
    def figure(angle: CardAngle, height_mm: float | None = None) -> str:
        return angle_text(angle, card.angles_deg(None, height_mm).get(angle))

    rows = [("Lobe separation", figure(CardAngle.SEPARATION)), ("Advance", figure(CardAngle.ADVANCE))]
    rows += [
        (f"Overlap at {height_text(height_mm, units)}", figure(CardAngle.OVERLAP, height_mm))
        for height_mm in card.request.heights_mm[: 1 if brief else None]
    ]
    if order := card.firing_order:
        rows.append(("Firing order", "-".join(map(str, order.cylinders))))
        rows.append(("Lifters", f"{order.lifter_angle_deg:g}° V" if order.lifter_angle_deg else "in line"))
    return [row for row in rows if row[1]]


def cylinder_table(card: CamCard, units: DisplayUnits) -> Table | None:
    """None for one cylinder, whose figures are the shaft's."""
    if len(card.cylinders) < 2:
        return None
    headings = (f"{heading}\n° {_counted(angle)}" for angle, heading in _CYLINDER_HEADINGS.items())
    rows = []
    for cylinder, lobes in card.cylinders.items():
        angles = card.angles_deg(lobes)
        figures = (_degrees(angles.get(angle)) for angle in _CYLINDER_HEADINGS)
        rows.append((str(cylinder), *figures, _round_the_shaft(card.spacing_deg.get(cylinder))))
    title = f"Cylinders, at {height_text(card.height_mm, units)}"
    return _without_empty_columns(Table(title, ("Cylinder", *headings, "Spacing\n° cam"), rows))


def lobe_table(card: CamCard, units: DisplayUnits) -> Table | None:
    request, at_deg = card.request, card.centrelines_deg
    first_deg, per_crank = next(iter(at_deg.values()), 0.0), per_cam_degree(request.degrees) / CRANK_PER_CAM
    headings = (
        "Lobe",
        f"Lift\n{units.length}",
        *(f"At {height_text(each, units)}\n° {request.degrees}" for each in request.heights_mm),
        "Angle\n° cam",
        f"Valve lift\n{units.length}",
    )
    rows = [
        (
            name,
            units.number(lobe.figures.lift_mm, Quantity.LENGTH),
            *(_degrees(deg and deg * per_crank) for deg in map(lobe.duration_deg, request.heights_mm)),
            _round_the_shaft(at_deg[name] - first_deg) if name in at_deg and len(at_deg) > 1 else "",
            units.number(lobe.valve.lift_mm, Quantity.LENGTH) if lobe.valve else "",
        )
        for name, lobe in card.lobes.items()
    ]
    rest = [""] * (len(headings) - 2)
    rows += [(name, "no lobe", *rest) for name in card.shapeless]
    rows += [(name, "missing", *rest) for name in card.empty]
    return _without_empty_columns(Table("Lobes: lift, duration and angle from the first", headings, rows))


def _without_empty_columns(table: Table) -> Table | None:
    kept = [at for at in range(len(table.headings)) if at == 0 or any(row[at] for row in table.rows)]
    headings, *rows = (tuple(row[at] for at in kept) for row in (table.headings, *table.rows))
    return Table(table.title, headings, rows) if len(kept) > 1 else None


def _counted(angle: CardAngle) -> str:
    return COUNTED_FROM.get(angle, "cam" if angle is CardAngle.SEPARATION else "crank")


def _degrees(deg: float | None) -> str:
    return "" if deg is None else f"{deg:z.1f}"


def _round_the_shaft(deg: float | None) -> str:
    return "" if deg is None else _degrees(round(deg, 1) % 360.0)


def _mean(values: Iterable[float | None]) -> float | None:
    known = [each for each in values if each is not None]
    return fmean(known) if known else None
