"""`camqc history ID --json`."""

import json
from typing import Any

from camqc.history.asked import given_json
from camqc.history.document import lobe_id
from camqc.history.history import History
from camqc.history.search import Entry


def print_record_json(history: History, entry: Entry) -> None:
    record = history.open(entry.id)
    found = given_json(record, history.asked(entry.id))
    for each, lobe in zip(found.get("inspections", ()), record.lobes, strict=False):
        each["id"] = lobe_id(entry.id, lobe)
    print_json(found | {"id": entry.id, "taken_at": entry.taken_at.isoformat()})


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))
