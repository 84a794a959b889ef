"""The ledger's entry for one judging. It seals what a record's id does not cover."""

import json
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any

from camqc.errors import InputError
from camqc.history.codec import from_document
from camqc.history.document import Document
from camqc.history.ledger import Kind, LedgerEntry, column_time
from camqc.inspection.record import Record


def judging(
    document: Document,
    record: Record | None = None,
    asked: Mapping[str, Any] | None = None,
    taken_at: Mapping[str, datetime] | None = None,
) -> LedgerEntry:
    """`record` saves decoding the document. `taken_at` is UTC, for lobes whose times name no zone."""
    facts: dict[str, Any] = {"judged_at": document.judged_at.isoformat()}
    # Fixed now, so that neither a later camqc nor another time zone can derive other columns.
    with suppress(InputError, LookupError, TypeError, ValueError):  # opening it says what is wrong
        record = record or from_document(document)
        facts |= {
            "part_number": record.part.number,
            "revision": record.part.revision,
            "fingerprint": record.fingerprint,
            "departed": bool(record.departures),
        }
    facts["taken_at"] = {
        name: (taken_at or {}).get(name, column_time(time)).isoformat()
        for name, time in zoneless_times(document).items()
    }
    facts["asked"] = asked
    value = json.dumps({key: each for key, each in facts.items() if each}, separators=(",", ":"))
    return LedgerEntry(str(Kind.JUDGED), document.id, column_time(document.judged_at), value)


def zoneless_times(document: Document) -> dict[str, datetime]:
    texts = {name: body["info"]["measured_at"] for name, body in document.lobes.items()}
    times = {name: datetime.fromisoformat(text) for name, text in texts.items() if text}
    return {name: time for name, time in times.items() if time.tzinfo is None}
