"""Holding one record's rows against its document and the entry that sealed it."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, Dialect, Table, select

from camqc.errors import HistoryError
from camqc.history.document import NewerFormat, dated, fingerprint
from camqc.history.keeping.chain import lenient, untyped
from camqc.history.keeping.faults import Fault
from camqc.history.keeping.witness import Seen
from camqc.history.rows import Row, record_rows
from camqc.history.schema import checks, documents, inspections
from camqc.history.writing import opened

Found = dict[str, list[Row]]  # by the table's name


def record_faults(connection: Connection, stored: Sequence[Seen]) -> Iterator[Fault]:
    """`stored` are entries that stored a record."""
    found = rows_at(connection, [number for each in stored for number in each.place.rows])
    for each in stored:
        own = {name: [row for at in each.place.rows for row in rows[at]] for name, rows in found.items()}
        if fault := _fault(each, own, connection.dialect):
            yield fault


def rows_at(connection: Connection, numbers: Sequence[Any]) -> dict[str, dict[Any, list[Row]]]:
    found: dict[str, dict[Any, list[Row]]] = {}
    for table in (inspections, checks, documents):
        raw, key = untyped(table), [each.name for each in table.primary_key]
        query = select(raw).where(raw.c[key[0]].in_(numbers)).order_by(*(raw.c[name] for name in key))
        found[table.name] = defaultdict(list)
        with lenient(connection):
            for row in connection.execute(query).mappings():
                found[table.name][row[key[0]]].append(dict(row))
    return found


def digest(*values: object) -> str:
    return fingerprint(ascii(values).encode())


def _fault(stored: Seen, found: Found, dialect: Dialect) -> Fault | None:
    record = stored.entry.record

    def fault(kind: Any, detail: str, has_document: bool = False) -> Fault:
        return Fault(kind, record, stored.label, detail, digest(record, found), has_document)

    if not found[documents.name]:
        is_listed = any(row["id"] == record for row in found[inspections.name])
        return fault("removed", "its document is gone." if is_listed else "it is gone from the list.")
    try:
        document = opened(found[documents.name][-1]["content"], record)
    except NewerFormat:
        raise
    except HistoryError:
        return fault("changed", "its document is damaged, or is another's.")
    try:
        is_dated = document.data == dated(document, json.loads(stored.entry.value)["judged_at"])
        derived = list(zip(stored.place.rows, record_rows(document, stored.entry), strict=True))
    except (ValueError, LookupError, TypeError, AttributeError):
        return fault("changed", "its document is not one that camqc wrote.")
    rows = [row | {"number": number} for number, (row, _) in derived]
    check_rows = [check | {"inspection": number} for number, (_, own) in derived for check in own]
    said = [
        *["the date in its document"] * (not is_dated),
        *["its document's row"]
        * ([row["inspection"] for row in found[documents.name]] != [rows[-1]["number"]]),
        *_differences(inspections, rows, found[inspections.name], dialect),
        *_differences(checks, check_rows, found[checks.name], dialect),
    ]
    if not found[inspections.name]:
        return fault("removed", "it is gone from the list.", True)
    return fault("changed", f"{'; '.join(dict.fromkeys(said))}.", True) if said else None


def _differences(table: Table, wanted: list[Row], found: list[Row], dialect: Dialect) -> Iterator[str]:
    """Over the table's own columns, so that a new one cannot be left out."""
    key = [each.name for each in table.primary_key]
    there = {tuple(row[name] for name in key): row for row in found}
    what = "check" if table is checks else "row"
    for row in wanted:
        name = f'{what} "{row["name"]}"' if table is checks else f'row "{row["lobe"]}"'
        if (got := there.pop(tuple(row[each] for each in key), None)) is None:
            yield f"its {name} is gone"
            continue
        for column in table.columns:
            value = row[column.name]
            if dialect.name == "sqlite" and hasattr(value, "isoformat"):
                value = value.isoformat(" ", "microseconds")
            if got[column.name] != value:
                of = f" of its {name}" if table is checks or row["lobe"] else ""
                yield f"{column.name}{of} is {_shown(got[column.name])}, and was {_shown(value)}"
    if there:
        yield f"a {what} was added"


def _shown(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 40 else f"{text[:39]}…"
