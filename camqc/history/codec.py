"""A record to its stored document and back. Nothing is judged again on the way."""

import math
from dataclasses import fields
from functools import lru_cache
from typing import Any

import numpy as np

from camqc.files.part_file import cam_from_text, part_from_text
from camqc.files.part_writer import part_to_text
from camqc.files.toml_writer import present
from camqc.history.document import Document, fingerprint, pack
from camqc.history.plain_values import Decoder, Encoder
from camqc.inspection.record import Record
from camqc.inspection.result import Check, Finding, Inspection
from camqc.kinematics.motion import FloatArray
from camqc.parts.shaft import Shaft
from camqc.readings.trace import Trace, TraceInfo
from camqc.statistics.characteristic import basis, charted_value

_STORED_APART = ("trace", "part", "judged_at")
_stored_part = lru_cache(maxsize=40)(cam_from_text)  # an export opens thousands of records of a few parts
_stored_shaft = lru_cache(maxsize=4)(part_from_text)


def to_document(record: Record) -> Document:
    encoder = Encoder()
    lobes = {name: _body(each, encoder) for name, each in record.lobes.items()}
    if not record.is_shaft:
        return pack(record.first.judged_at, lobes.popitem()[1], encoder.arrays)
    body = {"verdict": record.verdict, "summary": record.summary, "lobes": lobes} | present(
        shaft=record.shaft and part_to_text(record.shaft),
        missing=list(record.missing),
        unjudged={name: _readings(trace, encoder) for name, trace in record.unjudged.items()},
        findings=encoder.encode(record.findings),
    )
    return pack(record.first.judged_at, body, encoder.arrays)


def from_document(document: Document) -> Record:
    body, decoder = document.body, Decoder(document.arrays)
    shaft = _stored_shaft(body["shaft"]) if "shaft" in body else None
    return Record(
        {name: _inspection(each, document) for name, each in document.lobes.items()},
        shaft=shaft if isinstance(shaft, Shaft) else None,
        missing=tuple(body.get("missing", ())),
        unjudged={name: _trace(each, decoder) for name, each in body.get("unjudged", {}).items()},
        findings=decoder.decode(tuple[Finding, ...], body.get("findings", [])),
    )


def _readings(trace: Trace, encoder: Encoder) -> dict[str, Any]:
    return {"readings": encoder.encode(trace.as_taken()), "info": encoder.encode(trace.info)}


def _trace(body: dict[str, Any], decoder: Decoder) -> Trace:
    angle_deg, lift_mm = decoder.decode(tuple[FloatArray, FloatArray], body["readings"])
    return Trace(angle_deg, lift_mm, info=decoder.decode(TraceInfo, body["info"]))


def _body(inspection: Inspection, encoder: Encoder) -> dict[str, Any]:
    result = [each.name for each in fields(inspection) if each.name not in _STORED_APART]
    return _readings(inspection.trace, encoder) | {
        "part": part_to_text(inspection.part),
        "result": {name: encoder.encode(getattr(inspection, name)) for name in result},
        # What the database's columns need beyond the above, fixed now like everything else.
        "index": {
            "part": inspection.part.name,
            "readings_key": _readings_key(inspection.trace),
            "checks": [_check_index(inspection, check) for check in inspection.checks],
        },
    }


def _inspection(body: dict[str, Any], document: Document) -> Inspection:
    decoder = Decoder(document.arrays)
    return Inspection(
        trace=_trace(body, decoder),
        part=_stored_part(body["part"]),
        judged_at=document.judged_at,
        **decoder.fields(Inspection, body["result"]),
    )


def _readings_key(trace: Trace) -> str:
    """One for each turn that was taken, whatever serial number or part it is later judged with.

    The time tells apart two turns on a coarse gauge that happen to read alike. The rounding lets readings
    that were saved and opened again keep their key.
    """
    taken = trace.info.measured_at
    time = taken.isoformat(timespec="seconds") if taken else ""
    return fingerprint((np.round(trace.as_taken(), 9) + 0.0).astype("<f8").tobytes() + time.encode())


def _check_index(inspection: Inspection, check: Check) -> dict[str, Any]:
    value = charted_value(inspection, check)
    return {
        "name": check.name,
        "charted": value if math.isfinite(value) else None,
        "basis": basis(inspection, check),
    }
