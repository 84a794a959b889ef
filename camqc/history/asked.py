"""What shaped the JSON of `camqc inspect` besides the record, kept so that History can give the same."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from camqc.analysis.card_request import CardRequest
from camqc.inspection.record import Record
from camqc.reports.inspection_json import FileResult, batch_json

_FROM_THE_WHOLE_SHAFT = ("card", "lobe_figures")


def asked_for(result: FileResult, request: CardRequest) -> dict[str, Any]:
    usual = asdict(CardRequest())
    asked: dict[str, Any] = {"file": result.file}
    asked["card"] = {key: each for key, each in asdict(request).items() if each != usual[key]}
    if result.record and result.record.whole:  # the rest of the shaft is not stored with this lobe
        given = batch_json([result], request)
        asked["given"] = {key: given[key] for key in _FROM_THE_WHOLE_SHAFT}
    return asked


def given_json(record: Record, asked: Mapping[str, Any]) -> dict[str, Any]:
    card = asked.get("card", {})
    request = CardRequest(**card | {"heights_mm": tuple(card.get("heights_mm", ()))})
    file = asked.get("file", record.first.trace.info.source)
    return batch_json([FileResult(file, record)], request) | dict(asked.get("given", {}))
