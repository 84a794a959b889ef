"""The part file of a camshaft. docs/shafts.md describes the format."""

from collections.abc import Callable

from camqc.files.cam_file import CAM_KEYS, read_common, read_unit
from camqc.files.limit_tables import SHAFT_LIMITS, read_limits, read_tolerance
from camqc.files.toml_tables import Table
from camqc.parts.bearings import BearingJournal, Mounting
from camqc.parts.card import Card, CardValve
from camqc.parts.engine import VALVES, Engine
from camqc.parts.master import MasterShaft
from camqc.parts.part import Part
from camqc.parts.shaft import MOST_LOBES, ListedLobe, Shaft, ShaftLimits
from camqc.units import MM_PER_UNIT

SHAFT_KEYS = ("lobe", "card", "journal", "mounting")

# File key, and the field it fills. A field whose name ends in "_mm" is written in the part's unit.
CARD_NUMBERS = {
    "height": "height_mm",
    "lobe_separation": "separation_deg",
    "advance": "advance_deg",
    "overlap": "overlap_deg",
    "keyway": "keyway_deg",
}
VALVE_NUMBERS = {
    "duration": "duration_deg",
    "centreline": "centreline_deg",
    "opens": "opens_deg",
    "closes": "closes_deg",
    "lift": "lift_mm",
    "valve_lift": "valve_lift_mm",
    "rocker_ratio": "rocker_ratio",
    "lash": "lash_mm",
}
JOURNAL_NUMBERS = {"diameter": "diameter_mm", "position": "position_mm"}
ENGINE_KEYS = ("firing_order", "firing_angles", "lifter_angle", "second_bank", "cylinders")

LobePart = Callable[[Table], tuple[Part | None, str]]  # from its [[lobe]]: the part, and the file it is in


def read_shaft(top: Table, default_name: str, master: MasterShaft | None, lobe_part: LobePart) -> Shaft:
    for key in CAM_KEYS:
        if key in top:
            top.fail(f"this is a shaft, and {key} describes one cam. Move it to the part file of that lobe.")
    if len(top.tables("lobe")) > MOST_LOBES:
        top.fail(f"a shaft can have {MOST_LOBES} lobes. Split it into several parts.")
    scale, limits = MM_PER_UNIT[read_unit(top)], top.table("tolerance")
    arguments = read_common(top, default_name) | {
        "listed": tuple(_lobe(table, scale, lobe_part) for table in top.tables("lobe")),
        "card": read_card(top.table("card"), scale) if "card" in top else None,
        "listed_journals": tuple(_journal(table, scale) for table in top.tables("journal")),
        "mounting": _mounting(top.table("mounting")),
        "tolerance": read_tolerance(limits, scale, on_a_shaft=True),
        "limits": ShaftLimits(**read_limits(limits, SHAFT_LIMITS, scale)),
    }
    with top.located():
        return Shaft(**arguments, master=master)


def read_card(table: Table, mm_per_unit: float) -> Card:
    table.allow_only((*CARD_NUMBERS, *ENGINE_KEYS, *VALVES))
    intake, exhaust = (_valve(table.table(each), mm_per_unit) if each in table else None for each in VALVES)
    engine, numbers = read_engine(table), _numbers(table, CARD_NUMBERS, mm_per_unit)
    with table.located():
        return Card(engine=engine, intake=intake, exhaust=exhaust, **numbers)


def read_engine(table: Table) -> Engine:
    order, second_bank, cylinders = (
        _whole(table, key, table.numbers(key)) for key in ("firing_order", "second_bank", "cylinders")
    )
    angles_deg, lifter_deg = table.numbers("firing_angles"), table.number("lifter_angle") or 0.0
    with table.located():
        return Engine(
            order or (1,),
            firing_angles_deg=angles_deg,
            lifter_angle_deg=lifter_deg,
            second_bank=second_bank,
            cylinders=cylinders,
        )


def _valve(table: Table, scale: float) -> CardValve:
    table.allow_only((*VALVE_NUMBERS, "lobes"))
    numbers, lobes = _numbers(table, VALVE_NUMBERS, scale), table.number("lobes")
    (count,) = _whole(table, "lobes", (1 if lobes is None else lobes,))
    with table.located():
        return CardValve(**numbers, lobes=count)


def _lobe(table: Table, scale: float, lobe_part: LobePart) -> ListedLobe:
    table.allow_only(("name", "part", "angle", "position", "part_text"))
    table.require("name")
    part, file = lobe_part(table)
    position_mm = table.length_mm("position", scale)
    return ListedLobe(
        table.text("name").strip(), part, table.number("angle"), position_mm=position_mm, file=file
    )


def _journal(table: Table, scale: float) -> BearingJournal:
    table.allow_only(("name", *JOURNAL_NUMBERS))
    table.require("name")
    name, numbers = table.text("name").strip(), _numbers(table, JOURNAL_NUMBERS, scale)
    with table.located():
        return BearingJournal(name, **numbers)


def _mounting(table: Table) -> Mounting:
    table.allow_only(("datum_journals", "v_angle", "size_from"))
    datums = table.texts("datum_journals") if "datum_journals" in table else None
    v_angle_deg, size_from = table.number("v_angle"), table.text("size_from").strip()
    with table.located():
        return Mounting(datum_journals=datums, v_angle_deg=v_angle_deg, size_from=size_from)


def _numbers(table: Table, fields: dict[str, str], scale: float) -> dict[str, float]:
    return {
        field: (table.number(key) or 0.0) * (scale if field.endswith("_mm") else 1.0)
        for key, field in fields.items()
        if key in table
    }


def _whole(table: Table, key: str, numbers: tuple[float, ...]) -> tuple[int, ...]:
    if any(each % 1 for each in numbers):
        table.fail(f"{key} takes whole numbers.")
    return tuple(map(int, numbers))
