"""Putting documents into a database, and getting them out again."""

import math
import re
import zlib
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, insert, select

from camqc.history.document import Document, damaged, unpack
from camqc.history.schema import checks, documents, inspections

_LONGEST_NAME = 200  # in a column; the document keeps the whole text
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_NAMES = ("serial", "lobe", "operator", "rig", "source")


def add(connection: Connection, records: Sequence[Document]) -> None:
    """Skips those that are there already. The connection must be one for `writing`."""
    known = known_ids(connection, [record.id for record in records])
    for record in records:
        if record.id in known:
            continue
        known.add(record.id)
        added = insert(inspections).returning(inspections.c.number)
        number = connection.execute(added, _inspection_row(record)).scalar_one()
        if rows := _check_rows(record):
            connection.execute(insert(checks), [row | {"inspection": number} for row in rows])
        connection.execute(
            insert(documents), {"inspection": number, "content": zlib.compress(record.data, 1)}
        )


def known_ids(connection: Connection, ids: Sequence[str]) -> set[str]:
    return set(connection.scalars(select(inspections.c.id).where(inspections.c.id.in_(ids))))


def fetch(connection: Connection, record_id: str) -> Document | None:
    query = select(documents.c.content).join(inspections).where(inspections.c.id == record_id)
    if (content := connection.scalar(query)) is None:
        return None
    source = f"Record {record_id[:10]}"
    try:
        return unpack(zlib.decompress(content), source)
    except zlib.error as error:
        raise damaged(source) from error


def storable(text: str) -> str:
    """PostgreSQL refuses NUL, and both refuse the half characters that an odd file name brings."""
    return _UNSTORABLE.sub("\ufffd", text)


def column_time(time: datetime) -> datetime:
    """UTC, without a zone. A time that names none is this computer's."""
    try:
        return time.astimezone(UTC).replace(tzinfo=None)
    except (OverflowError, OSError, ValueError):  # Windows knows no zones before 1970
        return time.replace(tzinfo=None)


def _inspection_row(record: Document) -> dict[str, Any]:
    info, result, index = (record.body[key] for key in ("info", "result", "index"))
    names = {"part": index["part"]} | {key: info[key] for key in _NAMES}
    names = {key: storable(text[:_LONGEST_NAME]) for key, text in names.items()}
    taken_at = datetime.fromisoformat(info["measured_at"]) if info["measured_at"] else record.judged_at
    return names | {
        "id": record.id,
        "taken_at": column_time(taken_at),
        "judged_at": column_time(record.judged_at),
        "verdict": result["verdict"],
        "summary": storable(result["summary"]),
        "program_version": result["program_version"],
        "simulated": info["simulated"],
        "sound": not any(finding["blocks_pass"] for finding in result["findings"]),
        "readings_key": index["readings_key"],
        "search_text": "\n".join(names.values()).casefold(),
    }


def _check_rows(record: Document) -> list[dict[str, Any]]:
    pairs = zip(record.body["result"]["checks"], record.body["index"]["checks"], strict=True)
    return [
        {
            "position": position,
            "name": storable(index["name"]),
            "charted": index["charted"],
            "basis": index["basis"],
            **{key: check[key] for key in ("kind", "outcome", "angle_deg")},
            **{key: _finite(check[key]) for key in ("error", "uncertainty")},
            **{key: _finite(check["limit"][key]) for key in ("lower", "upper")},
        }
        for position, (check, index) in enumerate(pairs)
    ]


def _finite(stored: float | str) -> float | None:
    return value if math.isfinite(value := float(stored)) else None
