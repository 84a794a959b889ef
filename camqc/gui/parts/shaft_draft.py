"""A shaft while it is being typed: a list of lobes, a master or a cam card. No Qt here."""

from collections.abc import Callable
from contextlib import suppress
from typing import Literal, Self

from camqc.errors import InputError
from camqc.files.limit_tables import LOCAL_LIMITS
from camqc.files.shaft_file import (
    CARD_NUMBERS,
    ENGINE_KEYS,
    JOURNAL_NUMBERS,
    VALVE_NUMBERS,
    read_card,
    read_shaft,
)
from camqc.files.shaft_writer import shaft_values
from camqc.files.toml_tables import Table
from camqc.files.toml_writer import Values, present
from camqc.gui.parts.draft import STEP_KEYS, Draft, Lengths, Unit, copied
from camqc.gui.parts.shaft_fill import KEYS_OF_A_CARD, filled_rows
from camqc.gui.parts.shaft_rows import LobePart, Rows, key_of
from camqc.gui.parts.typed import in_plain_words
from camqc.parts.bearings import journal_names
from camqc.parts.engine import VALVES, name_key, role_of
from camqc.parts.master import MasterShaft
from camqc.parts.part import Part
from camqc.parts.shaft import ListedLobe, Shaft

Source = Literal["lobes", "master", "card"]
SOURCES: dict[Source, str] = {
    "lobes": "A list of lobes",
    "master": "A known good shaft",
    "card": "A cam card",
}

_NEW_NAME = "New shaft"
_NEW_CARD = {"mm": {"height": 1.27}, "in": {"height": 0.05}}
_NEW_ON_THE_CURVE = {"mm": {"lift": 0.025}, "in": {"lift": 0.001}}
_NEW_ON_A_CARD = {"mm": {"peak_lift": 0.05, "duration": 2}, "in": {"peak_lift": 0.002, "duration": 2}}
_ON_THE_CURVE = (*LOCAL_LIMITS, "waviness", "form_at_datum")
_CURVE_SETTINGS = ("cutoff_upr", "filter", "waviness_from_upr")


class ShaftDraft(Draft):
    """A lobe's "part" is a `LobePart`. The mounting names a journal by its row, which may be renamed."""

    def __init__(self, shaft: Shaft | None = None, *, source: Source = "lobes", unit: Unit = "mm") -> None:
        """`source` and `unit` are those of a new one."""
        new = {"name": _NEW_NAME, "unit": unit, "speed_rpm": Shaft.speed_rpm}
        super().__init__(
            _values_of(shaft) if shaft else new, shaft.master if shaft else None, new=shaft is None
        )
        values = self.values
        self.source = _source_of(shaft) if shaft else source
        self.with_card = "card" in values and self.source != "card"
        self.from_keyway = "datum" in values
        self.card: Values = values.pop("card", None) or {
            **_NEW_CARD[values["unit"]],
            "firing_order": [1, 3, 4, 2],
        }
        for valve in VALVES:
            self.card.setdefault(valve, {})
        self._lobes = {each: Rows() for each in SOURCES} | {self.source: Rows(values.pop("lobe", []))}
        self.journal_rows = Rows(values.pop("journal", []))
        self.mounting: Values = values.pop("mounting", {})
        self.on_v_blocks = "v_angle" in self.mounting
        rows = {row["name"]: row for row in self.journals}
        if "size_from" in self.mounting:
            self.mounting["size_from"] = rows[self.mounting["size_from"]]
        if "datum_journals" in self.mounting:
            self.mounting["datum_journals"] = [rows[name] for name in self.mounting["datum_journals"]]
        self.fill: Values = {valve: {} for valve in VALVES}
        self.filling = False  # while it is, the lobes come from `fill`, and the list is left as it was
        if self.new:
            values["tolerance"] |= self._new_limits()
            self._follow_master()
            self.start_filling()

    @property
    def master_in_use(self) -> MasterShaft | None:
        return self.master if self.source == "master" and isinstance(self.master, MasterShaft) else None

    @property
    def lobe_rows(self) -> Rows:
        return self._lobes[self.source]

    @property
    def lobes(self) -> list[Values]:
        names = self._implied_lobes()
        return [*self._listed_lobes(names), *self.lobe_rows.implied(names)]

    @property
    def journals(self) -> list[Values]:
        return [*self.journal_rows.listed, *self.journal_rows.implied(self._implied_journals())]

    @property
    def datum_journals(self) -> list[Values] | None:
        """None for the first and the last, as again once a chosen one is removed."""
        chosen: list[Values] | None = self.mounting.get("datum_journals")
        return chosen if chosen is not None and all(map(self._is_journal, chosen)) else None

    @property
    def lobe_parts(self) -> list[LobePart]:
        return list(dict.fromkeys(holder["part"] for holder in self._holders() if "part" in holder))

    @property
    def is_blank(self) -> bool:
        typed = (self.master, self._lobes["lobes"].listed, self.journal_rows.listed, self.lobe_parts)
        is_named = self.values["name"] != _NEW_NAME
        return self.new and not (is_named or any(typed) or any(self.card[valve] for valve in VALVES))

    def part(self) -> Shaft:
        values, names = self._values_in_use(), self._implied_lobes()
        self._require_source()
        values |= present(
            lobe=self._filled()
            if self.filling and self.source == "lobes"
            else [*self._listed_lobes(names), *self.lobe_rows.implied_to_write(names)],
            journal=[
                *self.journal_rows.listed,
                *self.journal_rows.implied_to_write(self._implied_journals()),
            ],
            mounting=self._mounting_values(),
        )
        if self.with_card or self.source == "card":
            values["card"] = present(**self.card)
        if not self.from_keyway:
            values.pop("datum", None)
        elif "datum" not in values:
            raise InputError("Give the rig angle at which the keyway or dowel faces the probe.")
        if self.source == "card":
            unused = (*_ON_THE_CURVE, *(_CURVE_SETTINGS if self.new else ()))
            values["tolerance"] = {
                key: each for key, each in values["tolerance"].items() if key not in unused
            }
        with in_plain_words():
            return read_shaft(Table(values, ""), "Part", self.master_in_use, _part_of)

    def applies(self, key: str) -> bool:
        """Whether to offer this limit or setting. One that is set is offered, so that it can be cleared."""
        is_set = bool(self.values["tolerance"].get(key))
        if self.source == "card" and key in (*_ON_THE_CURVE, *_CURVE_SETTINGS):
            return is_set and key in _CURVE_SETTINGS and not self.new
        if key == "lobe_separation" and not is_set:
            with suppress(InputError):
                return bool(self.part().cylinder_pairs)
        if key == "height":  # a card has its own
            return key in self.values or not (self.with_card or self.source == "card")
        journals = len(self.journals)
        needs = {"timing": self.from_keyway, "form_at_datum": self.from_keyway, "bend": journals > 2}
        needs |= dict.fromkeys(("journal_runout", "roundness", "diameter"), journals > 0)
        return needs.get(key, True) or is_set

    def in_unit(self, unit: Unit) -> Self:
        has_new_limits = self._has_new_limits()
        super().in_unit(unit)
        if has_new_limits:
            self.values["tolerance"] |= self._new_limits()
        return self

    def set_source(self, source: Source) -> None:
        old = self._new_limits() if self._has_new_limits() else {}
        self.source = source
        if old:
            kept = {key: each for key, each in self.values["tolerance"].items() if key not in old}
            self.values["tolerance"] = kept | self._new_limits()
        if source == "lobes" and not self.lobe_rows.listed:
            self.start_filling()
        self._follow_master()

    def keep_card(self, with_card: bool) -> None:
        """A blank one starts from the checking height and the engine that were typed already."""
        self.with_card = with_card
        if with_card and not any(self.card[valve] for valve in VALVES):
            self.card |= present(height=self.values.get("height"))
            if "firing_order" in self.fill and self.source == "lobes":
                kept = {key: each for key, each in self.card.items() if key not in ENGINE_KEYS}
                self.card = kept | copied({key: self.fill[key] for key in ENGINE_KEYS if key in self.fill})

    def count_from_keyway(self, from_keyway: bool) -> None:
        self.from_keyway = from_keyway
        self.values.setdefault("datum", 0)

    def hold_on_v_blocks(self, on_v_blocks: bool) -> None:
        self.on_v_blocks = on_v_blocks
        self.mounting.setdefault("v_angle", 90)

    def add_lobe(self) -> None:
        rows = self.lobe_rows
        part = rows.listed[-1].get("part") if rows.listed else next(iter(self.lobe_parts), None)
        rows.listed.append(
            present(name=rows.unused_name("Lobe"), part=part, angle=None if rows.listed else 0)
        )

    def add_journal(self) -> None:
        """Journals are mostly of one size."""
        rows = self.journal_rows
        diameter = rows.listed[-1].get("diameter") if rows.listed else None
        rows.listed.append(present(name=rows.unused_name("Journal"), diameter=diameter))

    def replace_part(self, is_old: Callable[[LobePart], bool], new: LobePart) -> None:
        for holder in self._holders():
            if "part" in holder and is_old(holder["part"]):
                holder["part"] = new

    def start_filling(self) -> None:
        """From what the shaft already says of its engine and its lobes."""
        self.filling = True
        if "firing_order" not in self.fill:
            self.fill |= copied({key: self.card[key] for key in KEYS_OF_A_CARD if key in self.card})
        for row in self._lobes["lobes"].listed:
            if "part" in row and (role := role_of(row.get("name", ""))):
                self.fill[role.valve].setdefault("part", row["part"])

    def finish_filling(self) -> None:
        """Raises InputError while the lobes do not follow."""
        self._lobes["lobes"].listed[:] = self._filled()
        self.filling = False

    def _filled(self) -> list[Values]:
        height = (self.with_card and self.card.get("height")) or self.values.get("height")
        with in_plain_words():
            old = self._lobes["lobes"].listed
            return filled_rows(self.fill, old, height, self.values["unit"], from_keyway=self.from_keyway)

    def _require_source(self) -> None:
        if self.source == "master" and self.master_in_use is None:
            raise InputError("Choose the master: the readings of a known good shaft.")
        if self.source == "card" and not any(self.card[valve] for valve in VALVES):
            raise InputError("Type the card's figures: at least the lift and duration, and the separation.")
        if self.source == "lobes" and not (self.filling or self.lobe_rows.listed):
            raise InputError("Add the lobes one by one, or fill them from a firing order.")

    def _listed_lobes(self, implied: list[str]) -> list[Values]:
        """Without those that the master or the card no longer has."""
        keys = set(map(name_key, implied))
        rows = self.lobe_rows.listed
        return [row for row in rows if self.source == "lobes" or "part" in row or key_of(row) in keys]

    def _implied_lobes(self) -> list[str]:
        if master := self.master_in_use:
            journals = {key_of(row) for row in self.journals}
            return [name for name in master.traces if name_key(name) not in journals]
        if self.source == "card":
            with suppress(InputError):
                names = [
                    each.name for each in read_card(Table(present(**self.card), ""), 1).lobe_angles_deg()
                ]
                is_complete = any("part" in row for row in self.lobe_rows.listed)
                return [name for name in names if not is_complete or name_key(name) in self.lobe_rows.keys]
        return []

    def _implied_journals(self) -> list[str]:
        names = journal_names(master.traces) if (master := self.master_in_use) else []
        return [name for name in names if name_key(name) not in self.lobe_rows.keys]

    def _mounting_values(self) -> Values:
        mounting, values = self.mounting, Values()
        if self.on_v_blocks:
            if "v_angle" not in mounting:
                raise InputError("Give the included angle of the V-blocks; 90° is usual.")
            values["v_angle"] = mounting["v_angle"]
        if self._is_journal(mounting.get("size_from")):
            values["size_from"] = mounting["size_from"].get("name", "")
        if (datums := self.datum_journals) is not None:
            values["datum_journals"] = [row.get("name", "") for row in datums]
        return values

    def _is_journal(self, row: Values | None) -> bool:
        return any(row is each for each in self.journals)

    def _holders(self) -> list[Values]:
        return [
            *(row for rows in self._lobes.values() for row in rows.every),
            *map(self.fill.__getitem__, VALVES),
        ]

    def _lengths(self) -> Lengths:
        def lengths(fields: dict[str, str]) -> list[str]:
            return [key for key, field in fields.items() if field.endswith("_mm")]

        yield from super()._lengths()
        yield self.card, lengths(CARD_NUMBERS)
        yield from ((self.card[valve], lengths(VALVE_NUMBERS)) for valve in VALVES)
        yield from ((row, lengths(JOURNAL_NUMBERS)) for row in self.journal_rows.every)
        yield from ((row, ["position"]) for row in self._holders())

    def _new_limits(self) -> Values:
        limits = _NEW_ON_A_CARD if self.source == "card" else _NEW_ON_THE_CURVE
        # A master's own angles are measured too, and add their doubt.
        return {**limits[self.values["unit"]], "lobe_angle": 1 if self.source == "master" else 0.5}

    def _has_new_limits(self) -> bool:
        limits = {key: each for key, each in self.values["tolerance"].items() if key not in STEP_KEYS}
        return self.new and limits == self._new_limits()


def _values_of(shaft: Shaft) -> Values:
    parts: dict[str | Part, LobePart] = {}

    def part_key(lobe: ListedLobe) -> Values:
        if lobe.part is None:
            return {}
        return {"part": parts.setdefault(lobe.file or lobe.part, LobePart(lobe.part, lobe.file))}

    return shaft_values(shaft, part_key)


def _source_of(shaft: Shaft) -> Source:
    if shaft.master:
        return "master"
    return "lobes" if shaft.listed and all(each.part for each in shaft.listed) else "card"


def _part_of(lobe: Table) -> tuple[Part | None, str]:
    held: LobePart | None = lobe.values.get("part")
    return (held.part, held.file) if held else (None, "")
