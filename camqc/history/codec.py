"""A record to its stored document and back. Nothing is judged again on the way."""

from functools import lru_cache

from camqc.files.part_file import cam_from_text
from camqc.files.part_writer import part_to_text
from camqc.files.toml_writer import present
from camqc.history.document import Document, pack
from camqc.history.plain_values import Decoder, Encoder
from camqc.history.stored_parts import Body, PartWriter, stored_part, stored_shaft, stored_trace, trace_body
from camqc.inspection.record import Record
from camqc.inspection.result import Check, Finding, Inspection, Outcome
from camqc.parts.part import Part
from camqc.statistics.judgement import check_value, readings_key
from camqc.statistics.on_shaft import OnShaft

_STORED_APART = ("trace", "part", "judged_at")
_part_of_text = lru_cache(maxsize=40)(cam_from_text)  # an export opens thousands of records of a few parts


def to_document(record: Record) -> Document:
    encoder, whole = Encoder(), record.whole or record
    if not record.is_shaft:
        (name,) = record.lobes
        body = _body(record.first, part_to_text(record.first.part), OnShaft.of(whole, name), encoder)
        body |= present(shaft_verdict=record.shaft_verdict, shaft_fingerprint=record.shaft_fingerprint)
        return pack(record.first.judged_at, body, encoder.arrays)
    parts = PartWriter(encoder)
    lobes = {
        name: _body(each, parts.place(each.part), OnShaft.of(record, name), encoder)
        for name, each in record.lobes.items()
    }
    body = {"verdict": record.verdict, "summary": record.summary, "lobes": lobes} | present(
        shaft=record.shaft and parts.shaft(record.shaft),
        parts=parts.bodies,
        missing=list(record.missing),
        unjudged={name: trace_body(trace, encoder) for name, trace in record.unjudged.items()},
        findings=encoder.encode(record.findings),
    )
    return pack(record.first.judged_at, body, encoder.arrays)


def from_document(document: Document) -> Record:
    body, decoder = document.body, Decoder(document.arrays)
    parts = [stored_part(each, decoder) for each in body.get("parts", ())]
    return Record(
        {name: _inspection(each, parts, document) for name, each in document.lobes.items()},
        shaft=stored_shaft(body["shaft"], parts, decoder) if "shaft" in body else None,
        missing=tuple(body.get("missing", ())),
        unjudged={name: stored_trace(each, decoder) for name, each in body.get("unjudged", {}).items()},
        findings=decoder.decode(tuple[Finding, ...], body.get("findings", [])),
        shaft_verdict=decoder.decode(Outcome, body.get("shaft_verdict")),
        shaft_fingerprint=body.get("shaft_fingerprint", ""),
    )


def _body(inspection: Inspection, part: str | int, on_shaft: OnShaft | None, encoder: Encoder) -> Body:
    """`part` is its text, or its place among the parts of a shaft's record."""
    readings = trace_body(inspection.trace, encoder)
    result = encoder.fields(inspection, but=_STORED_APART)
    # What the database's columns need beyond the rest, fixed now like everything else.
    index = {
        "part": inspection.part.name,
        "readings_key": readings_key(inspection.trace),
        "checks": [_check_index(inspection, check, on_shaft) for check in inspection.checks],
    } | present(spoilt=(on_shaft and on_shaft.is_spoilt) or None)
    return readings | {"part": part, "result": result, "index": index}


def _inspection(body: Body, parts: list[Part], document: Document) -> Inspection:
    decoder, part = Decoder(document.arrays), body["part"]
    return Inspection(
        trace=stored_trace(body, decoder),
        part=_part_of_text(part) if isinstance(part, str) else parts[part],
        judged_at=document.judged_at,
        **decoder.fields(Inspection, body["result"]),
    )


def _check_index(inspection: Inspection, check: Check, on_shaft: OnShaft | None) -> Body:
    value = check_value(inspection, check, on_shaft)
    return {"name": check.name, "charted": value.charted, "basis": value.basis}
