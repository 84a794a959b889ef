"""The stored form of a record: two lines of JSON, then its arrays as little-endian doubles.

The first line holds the format, the id and the time of judging. The id is a hash of all the rest, so it
shows damage, and the same record stored twice is kept once. Reading this needs no NumPy.
"""

import hashlib
import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from camqc.errors import HistoryError

FORMAT = (
    2  # a shaft, whose "lobes" are each like the body of a format 1. A lone cam stays 1, and keeps its id
)


@dataclass(frozen=True)
class Document:
    id: str
    judged_at: datetime
    body: dict[str, Any]
    arrays: bytes
    data: bytes  # the whole, as it is stored

    @property
    def is_shaft(self) -> bool:
        return "lobes" in self.body

    @property
    def row_count(self) -> int:
        return len(self.lobes) + self.is_shaft

    @property
    def lobes(self) -> dict[str, Any]:
        """The body of each inspection, in either format."""
        return self.body.get("lobes") or {self.body["info"]["lobe"]: self.body}


class NewerFormat(HistoryError):
    pass


class DamagedRecord(HistoryError):
    pass


def pack(judged_at: datetime, body: dict[str, Any], arrays: bytes) -> Document:
    content = json_line(body) + arrays
    record_id = fingerprint(content)
    return Document(
        record_id, judged_at, body, arrays, _head(body, record_id, judged_at.isoformat()) + content
    )


def dated(document: Document, judged_at: str) -> bytes:
    """As a database keeps it, which may have had the same record from an earlier judging."""
    return _head(document.body, document.id, judged_at) + document.data.partition(b"\n")[2]


def unpack(data: bytes, source: str) -> Document:
    """`source` names the record in messages."""
    first, _, content = data.partition(b"\n")
    try:
        head = json.loads(first)
        if head["format"] > FORMAT:
            raise NewerFormat(f"{source} was stored by a newer camqc. Update camqc to open it.")
        if head["id"] == fingerprint(content):
            second, _, arrays = content.partition(b"\n")
            return Document(
                head["id"], datetime.fromisoformat(head["judged_at"]), json.loads(second), arrays, data
            )
    except (ValueError, KeyError, TypeError) as error:
        raise damaged(source) from error
    raise damaged(source)


def damaged(source: str) -> DamagedRecord:
    return DamagedRecord(f"{source} is damaged. Restore it from a backup, or inspect the cam again.")


def fingerprint(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def lobe_id(shaft_id: str, lobe: str) -> str:
    return fingerprint(ascii((shaft_id, lobe)).encode())


def _head(body: dict[str, Any], record_id: str, judged_at: str) -> bytes:
    return json_line({"format": FORMAT if "lobes" in body else 1, "id": record_id, "judged_at": judged_at})


def json_line(values: dict[str, Any]) -> bytes:
    return json.dumps(values, allow_nan=False, separators=(",", ":")).encode() + b"\n"
