"""`camqc history ID --json`."""

import json
from typing import Any

from camqc.history.document import lobe_id
from camqc.history.history import History
from camqc.history.search import Entry
from camqc.inspection.record import Record
from camqc.reports.inspection_json import FileResult, batch_json, inspection_json
from camqc.reports.shaft_rows import shaft_verdict


def print_record_json(history: History, entry: Entry) -> None:
    record = history.open(entry.id)
    print_json(_record_json(record, entry) | {"id": entry.id, "taken_at": entry.taken_at.isoformat()})


def _record_json(record: Record, entry: Entry) -> dict[str, Any]:
    if not record.is_shaft:
        return inspection_json(record.first) | {"shaft_verdict": shaft_verdict(record)}
    found = batch_json([FileResult(entry.source, record)])
    for each, lobe in zip(found["inspections"], record.lobes, strict=True):
        each["id"] = lobe_id(entry.id, lobe)
    return found


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))
