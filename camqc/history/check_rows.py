"""The judgements that statistics are drawn from, in SQL that both databases share."""

from collections.abc import Sequence
from functools import cache
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, CompoundSelect, Connection, Select, func, literal_column, select, union

from camqc.history import amended
from camqc.history.queries import conditions, entry_columns, to_entry
from camqc.history.schema import checks, inspections, ledger
from camqc.history.search import WHOLE_SHAFT, Entry, Search
from camqc.inspection.result import Outcome
from camqc.inspection.story import Change
from camqc.parts.tolerance import CheckKind
from camqc.statistics.judgement import DEPARTED, VOIDED, Issue, Judgement, Value

_OF_THE_ENTRY = ("id", "record_id", "part", "lobe", "rig", "part_number", "revision", "verdict", "summary")
_of_the_entry = itemgetter(*map(Entry._fields.index, (*_OF_THE_ENTRY, "void", "departed")))
_PLAIN = ("number", "readings_key", "judged_at", "fingerprint", "sound")
_OF_THE_TURN = ("earlier_turns", "rig_id", "step_deg", "unfiltered_rpm")
_TAKEN_AT, _FACTS = Entry._fields.index("taken_at"), len(Entry._fields)
_ROWS, _FOUND, _OTHER = (inspections.alias() for _ in range(3))  # made once, since each takes a while
_OUTCOMES = {each.value: each for each in Outcome}


class CheckRow(NamedTuple):
    part: str
    judgement: Judgement
    columns: Sequence[Any]

    @property
    def entry(self) -> Entry:
        """Made only when it is asked for, as few of a chart's ever are."""
        return to_entry(self.columns)


def check_rows(
    connection: Connection, search: Search, most_inspections: int, lobes: Sequence[str] = ()
) -> list[CheckRow]:
    """The newest cams and lobes that are found, oldest first.

    Before them come other judgements of their readings and other turns of their serial numbers, since a
    search must not hide a first turn.
    """
    columns = inspections.c
    kind = [columns.shaft.is_(None) | (columns.shaft != columns.id), *[columns.lobe.in_(lobes)] * bool(lobes)]
    newest = select(columns.number).where(*conditions(search), *kind)
    if search.ids:
        newest = newest.where(columns.id.in_(search.ids) | columns.shaft.in_(search.ids))
    newest = newest.order_by(columns.taken_at.desc(), columns.number.desc()).limit(most_inspections)
    numbers, found = _read(connection, newest, is_found=True)
    if not found:
        return []
    last = found[-1].entry
    related = select(columns.number).where(
        columns.number.in_(_related(numbers)),
        columns.part.concat("") == last.part,  # as an expression, or SQLite may take the index by part
        columns.simulated == last.simulated,
        ~_among(columns.number, numbers),
        *kind,
    )
    oldest = related.order_by(columns.taken_at, columns.number).limit(most_inspections)
    return _read(connection, oldest, is_found=False)[1] + found


def _related(numbers: Sequence[int]) -> CompoundSelect[Any]:
    """Corrections of serial numbers are few, so every row that one touches is taken."""
    found, other = _FOUND.c, _OTHER.c

    def alike(key: str) -> Select[Any]:
        """Grouped, or a master that is measured every day would be paired with itself times over."""
        keys = select(found[key], func.min(found.number).label("number"))
        first = keys.where(_among(found.number, numbers), found[key] != "").group_by(found[key]).subquery().c
        return select(other.number).where(other[key] == first[key], other.number != first.number)

    corrections = select(ledger.c.record).where(ledger.c.kind == str(Change.SERIAL))
    corrected_keys = corrections.with_only_columns(ledger.c.serial_key).where(ledger.c.serial_key != "")
    return union(
        *map(alike, ("readings_key", "serial_key")),
        select(other.number).where(other.serial_key.in_(corrected_keys)),
        select(other.number).where(other.id.in_(corrections)),
        # The lobes of a corrected shaft, by way of an index.
        select(other.number).where(
            found.id.in_(corrections),
            found.shaft.is_not(None),
            other.serial_key == found.serial_key,
            other.shaft == found.id,
        ),
    )


def _among(column: ColumnElement[int], numbers: Sequence[int]) -> ColumnElement[bool]:
    """Written out, since an old SQLite takes only 999 parameters."""
    return column.bool_op("IN")(literal_column(f"({','.join(map(str, numbers))})"))


def _read(connection: Connection, chosen: Select[Any], *, is_found: bool) -> tuple[list[int], list[CheckRow]]:
    rows = connection.execute(_every_row().where(_ROWS.c.number.in_(chosen))).all()
    numbers = [row[_FACTS] for row in rows]
    values: dict[int, dict[str, Value]] = {number: {} for number in numbers}
    if numbers:
        query = select(*(checks.c[name] for name in ("inspection", "name", *Value._fields)))
        query = query.where(_among(checks.c.inspection, numbers))
        for number, name, *value in connection.execute(
            query.order_by(checks.c.inspection, checks.c.position)
        ).all():
            values[number][name] = Value(*value)
    return numbers, [
        _check_row(tuple(row), own, is_found) for row, own in zip(rows, values.values(), strict=True)
    ]


@cache
def _every_row() -> Select[Any]:
    table, whole = _ROWS, inspections.alias()
    facts = [
        *(table.c[name] for name in (*_PLAIN, *_OF_THE_TURN)),
        amended.last_judged_at(table),
        amended.corrected_serial_key(table),
        select(whole.c.verdict).where(whole.c.id == table.c.shaft).scalar_subquery(),
    ]
    labelled = [each.label(f"fact_{at}") for at, each in enumerate(facts)]
    return select(*entry_columns(table), *labelled).order_by(table.c.taken_at, table.c.number)


def _check_row(row: Sequence[Any], values: dict[str, Value], is_found: bool) -> CheckRow:
    own_id, record, part, lobe, rig, number, revision, verdict, summary, is_void, departed = _of_the_entry(
        row
    )
    _, readings, first_judged_at, fingerprint, sound, *facts = row[_FACTS:]
    earlier_turns, rig_id, step_deg, unfiltered_rpm, judged_at, serial_key, shaft_verdict = facts
    if unfiltered_rpm is not None:  # older records were indexed by the filtered figure
        for name, each in values.items():
            if each.kind == CheckKind.JUMP_SPEED and each.charted is not None:
                values[name] = each._replace(charted=min(each.charted, unfiltered_rpm))
    judgement = Judgement(
        id=own_id,
        record=record,
        readings=readings,
        serial_key=serial_key,
        lobe=lobe,
        taken_at=row[_TAKEN_AT],
        first_judged_at=first_judged_at,
        judged_at=judged_at,
        issue=Issue(number, revision, fingerprint),
        verdict=_OUTCOMES[verdict],
        shaft_verdict=_OUTCOMES.get(shaft_verdict),
        is_on_a_shaft=bool(shaft_verdict or summary.startswith(WHOLE_SHAFT)),
        sound=sound,
        barred=VOIDED if is_void else DEPARTED if departed else "",
        earlier_turns=earlier_turns,
        rig=rig_id or rig,
        step_deg=step_deg,
        values=values,
        is_found=is_found,
    )
    return CheckRow(part, judgement, row)
