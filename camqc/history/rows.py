"""The rows that a record has in `inspections` and `checks`. They follow from its document and its entry."""

import json
import math
from datetime import datetime
from typing import Any

from camqc.history.document import Document, lobe_id
from camqc.history.ledger import LedgerEntry, column_time, storable
from camqc.history.search import WHOLE_SHAFT
from camqc.inspection.story import serial_key

Row = dict[str, Any]

_LONGEST_NAME = 200  # in a column; the document keeps the whole text
_NAMES = ("serial", "lobe", "operator", "rig", "source")
_LATER_NAMES = ("batch", "rig_id")


def record_rows(document: Document, entry: LedgerEntry) -> list[tuple[Row, list[Row]]]:
    """Each row with its checks, less their numbers. The record's own comes last, after a shaft's lobes."""
    facts = json.loads(entry.value)
    rows = [
        (_inspection_row(document, entry, facts, name), _check_rows(body))
        for name, body in document.lobes.items()
    ]
    return [*rows, (_shaft_row(document, [row for row, _ in rows]), [])] if document.is_shaft else rows


def row_ids(document: Document) -> list[str]:
    """In the order of `record_rows`."""
    return [*(lobe_id(document.id, name) for name in document.lobes if document.is_shaft), document.id]


def _shaft_row(document: Document, lobes: list[Row]) -> Row:
    """The sheets of one workbook may each name another serial number or operator."""
    row = lobes[0] | {
        key: ", ".join(dict.fromkeys(lobe[key] for lobe in lobes if lobe[key]))
        for key in (*_NAMES, *_LATER_NAMES)
    }
    words = (line for lobe in lobes for line in lobe["search_text"].split("\n"))
    keys = dict.fromkeys(lobe["serial_key"] for lobe in lobes if lobe["serial_key"])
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
        "serial_key": ", ".join(keys),
        "earlier_turns": sum(lobe["earlier_turns"] for lobe in lobes),
        "unfiltered_rpm": None,
        "step_deg": max(lobe["step_deg"] for lobe in lobes),
    }


def _inspection_row(document: Document, entry: LedgerEntry, facts: Row, lobe: str) -> Row:
    body = document.lobes[lobe]
    info, result, index = (body[key] for key in ("info", "result", "index"))
    names = _cut(
        {"part": index["part"]} | {key: info[key] for key in _NAMES} | {"lobe": lobe or info["lobe"]}
    )
    later = _cut(
        {key: info.get(key, "") for key in _LATER_NAMES} | {"part_number": facts.get("part_number", "")}
    )
    if lobe in facts.get("taken_at", ()):
        taken_at = datetime.fromisoformat(facts["taken_at"][lobe])
    else:
        taken_at = (
            column_time(datetime.fromisoformat(info["measured_at"])) if info["measured_at"] else entry.made_at
        )
    unfiltered = (result.get("service") or {}).get("unfiltered") or {}
    caution = f"{WHOLE_SHAFT}{body['shaft_verdict'].upper()}. " if "shaft_verdict" in body else ""
    return {
        **names,
        **later,
        **_cut({key: facts.get(key, "") for key in ("revision", "fingerprint")}),
        "id": lobe_id(document.id, lobe) if document.is_shaft else document.id,
        "shaft": document.id if document.is_shaft else None,
        "taken_at": taken_at,
        "judged_at": entry.made_at,
        "verdict": result["verdict"],
        "summary": caution + storable(result["summary"]),
        "program_version": result["program_version"],
        "simulated": info["simulated"],
        "sound": not (index.get("spoilt") or any(finding["blocks_pass"] for finding in result["findings"])),
        "readings_key": index["readings_key"],
        "search_text": "\n".join([*names.values(), *filter(None, later.values())]).casefold(),
        "serial_key": serial_key(names["serial"]),
        "step_deg": _finite(result["step_deg"]) or 0.0,
        "earlier_turns": info.get("earlier_turns", 0),
        "unfiltered_rpm": _finite(unfiltered.get("jump_rpm") or math.nan),
        "departed": facts.get("departed", False),
    }


def _cut(names: dict[str, str]) -> dict[str, str]:
    return {key: storable(text[:_LONGEST_NAME]) for key, text in names.items()}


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
