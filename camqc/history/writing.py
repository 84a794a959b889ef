"""Putting documents into a database, and getting them out again."""

import math
import re
import zlib
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, insert, select

from camqc.history.document import Document, damaged, lobe_id, unpack
from camqc.history.schema import RECORD_ID, checks, documents, inspections
from camqc.history.search import WHOLE_SHAFT

Row = dict[str, Any]

_LONGEST_NAME = 200  # in a column; the document keeps the whole text
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_NAMES = ("serial", "lobe", "operator", "rig", "source")


def add(connection: Connection, new: Sequence[Document]) -> None:
    """Skips those that are there already. The connection must be one for `writing`."""
    known = known_ids(connection, [document.id for document in new])
    for document in new:
        if document.id in known:
            continue
        known.add(document.id)
        if lobes := document.body.get("lobes"):
            rows = [
                _inspection_row(document, body, name)
                | {"id": lobe_id(document.id, name), "shaft": document.id}
                for name, body in lobes.items()
            ]
            for row, body in zip(rows, lobes.values(), strict=True):
                _insert(connection, row, _check_rows(body))
            number = _insert(connection, _shaft_row(document, rows), [])
        else:
            number = _insert(connection, _inspection_row(document, document.body), _check_rows(document.body))
        connection.execute(
            insert(documents), {"inspection": number, "content": zlib.compress(document.data, 1)}
        )


def known_ids(connection: Connection, ids: Sequence[str]) -> set[str]:
    return set(connection.scalars(select(inspections.c.id).where(inspections.c.id.in_(ids))))


def fetch(connection: Connection, record_id: str) -> Document | None:
    """A lobe's id gives the document of its shaft."""
    owner = connection.scalar(select(RECORD_ID).where(inspections.c.id == record_id))
    query = select(documents.c.content).join(inspections).where(inspections.c.id == owner)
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


def _insert(connection: Connection, row: Row, check_rows: list[Row]) -> int:
    number: int = connection.execute(insert(inspections).returning(inspections.c.number), row).scalar_one()
    if check_rows:
        connection.execute(insert(checks), [each | {"inspection": number} for each in check_rows])
    return number


def _shaft_row(document: Document, lobes: list[Row]) -> Row:
    """The sheets of one workbook may each name another serial number or operator."""
    row = lobes[0] | {
        key: ", ".join(dict.fromkeys(lobe[key] for lobe in lobes if lobe[key])) for key in _NAMES
    }
    words = (line for lobe in lobes for line in lobe["search_text"].split("\n"))
    return row | {
        "id": document.id,
        "lobe": "",
        "taken_at": max(lobe["taken_at"] for lobe in lobes),  # so a retake comes after what it replaced
        "verdict": document.body["verdict"],
        "summary": storable(document.body["summary"]),
        "simulated": any(lobe["simulated"] for lobe in lobes),
        "sound": all(lobe["sound"] for lobe in lobes),
        "readings_key": "",  # its lobes have them
        "search_text": "\n".join(dict.fromkeys(words)),
    }


def _inspection_row(document: Document, body: dict[str, Any], lobe: str = "") -> Row:
    info, result, index = (body[key] for key in ("info", "result", "index"))
    names = {"part": index["part"]} | {key: info[key] for key in _NAMES} | {"lobe": lobe or info["lobe"]}
    names = {key: storable(text[:_LONGEST_NAME]) for key, text in names.items()}
    taken_at = datetime.fromisoformat(info["measured_at"]) if info["measured_at"] else document.judged_at
    caution = f"{WHOLE_SHAFT}{body['shaft_verdict'].upper()}. " if "shaft_verdict" in body else ""
    return names | {
        "id": document.id,
        "taken_at": column_time(taken_at),
        "judged_at": column_time(document.judged_at),
        "verdict": result["verdict"],
        "summary": caution + storable(result["summary"]),
        "program_version": result["program_version"],
        "simulated": info["simulated"],
        "sound": not (index.get("spoilt") or any(finding["blocks_pass"] for finding in result["findings"])),
        "readings_key": index["readings_key"],
        "search_text": "\n".join(names.values()).casefold(),
    }


def _check_rows(body: dict[str, Any]) -> list[Row]:
    pairs = zip(body["result"]["checks"], body["index"]["checks"], strict=True)
    return [
        {
            "position": position,
            "name": storable(index["name"]),
            "charted": index["charted"],
            "basis": index["basis"],
            **{key: check[key] for key in ("kind", "outcome", "angle_deg")},
            **{key: _finite(check[key]) for key in ("error", "uncertainty")},
            "lower": _finite(check["limit"]["lower"]),
            "upper": float(check["limit"]["upper"]),  # never null, so a minimum's is infinite
        }
        for position, (check, index) in enumerate(pairs)
    ]


def _finite(stored: float | str) -> float | None:
    return value if math.isfinite(value := float(stored)) else None
