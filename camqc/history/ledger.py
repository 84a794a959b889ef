"""What a database's ledger holds: an entry for each judging and each amendment, chained by hashes.

An entry's id is a hash of what it says, and is the same in every database. Its seal is a hash of its place in
one database and of the seal before it. Nothing here needs SQLAlchemy.
"""

import hashlib
import json
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any, NamedTuple

from camqc.history.document import fingerprint
from camqc.inspection.story import Amendment, Change, serial_key

_UNSTORABLE = dict.fromkeys((0, *range(0xD800, 0xE000)), "\ufffd")


class Kind(StrEnum):
    """Besides each `Change`."""

    JUDGED = "judged"  # the first in a database stores the record there, and any other is a repeat
    # The rest are about one database, and stay in it.
    UNREADABLE = "unreadable"  # a record that was damaged already when the ledger began
    GAP = "gap"  # rows that were missing already
    MENDED = "mended"
    ACCEPTED = "accepted"  # faults that could not be mended


TRAVELLING = tuple(map(str, (Kind.JUDGED, *Change)))


class LedgerEntry(NamedTuple):
    kind: str
    record: str
    made_at: datetime  # UTC, without a zone
    value: str = ""
    serial_key: str = ""  # of a corrected serial number
    who: str = ""
    why: str = ""

    @property
    def id(self) -> str:
        return fingerprint(json.dumps(self.plain()).encode())

    @property
    def amendment(self) -> Amendment | None:
        if self.kind not in tuple(Change):
            return None
        made_at = self.made_at.replace(tzinfo=UTC).astimezone()
        return Amendment(self.record, Change(self.kind), self.value, self.who, self.why, made_at)

    def plain(self) -> dict[str, Any]:
        return self._asdict() | {"made_at": self.made_at.isoformat()}

    @classmethod
    def from_plain(cls, values: dict[str, Any]) -> "LedgerEntry":
        """From JSON, or from a row that sqlite3 read."""
        entry = cls(*(values[name] for name in cls._fields))
        return entry._replace(made_at=datetime.fromisoformat(values["made_at"]))

    @classmethod
    def of(cls, amendment: Amendment) -> "LedgerEntry":
        value, who, why = map(storable, (amendment.value, amendment.who, amendment.why))
        key = serial_key(value) if amendment.change is Change.SERIAL else ""
        made_at = column_time(amendment.made_at)
        return cls(str(amendment.change), amendment.record_id, made_at, value, key, who, why)


class Place(NamedTuple):
    """Where an entry stands in one database."""

    number: int
    first_row: int | None  # of `inspections`, if this entry stored its record
    row_count: int | None
    seal: str

    @property
    def rows(self) -> range:
        first, count = self.first_row, self.row_count
        return range(first, first + count) if isinstance(first, int) and isinstance(count, int) else range(0)


def seal(before: str, entry_id: str, number: int, first_row: int | None, row_count: int | None) -> str:
    text = f"{before} {entry_id} {number} {first_row} {row_count}"
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]


def storable(text: str) -> str:
    """PostgreSQL refuses NUL, and both refuse the half characters that an odd file name brings."""
    return text.translate(_UNSTORABLE)


def column_time(time: datetime) -> datetime:
    """UTC, without a zone. A time that names none is this computer's."""
    try:
        return time.astimezone(UTC).replace(tzinfo=None)
    except (OverflowError, OSError, ValueError):  # Windows knows no zones before 1970
        return time.replace(tzinfo=None)
