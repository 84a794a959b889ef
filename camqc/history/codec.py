"""A record to its stored document and back. Nothing is judged again on the way."""

import math
from dataclasses import fields
from functools import lru_cache
from typing import Any

import numpy as np

from camqc.files.part_file import part_from_text
from camqc.files.part_writer import part_to_text
from camqc.history.document import Document, fingerprint, pack
from camqc.history.plain_values import Decoder, Encoder
from camqc.inspection.record import Record
from camqc.inspection.result import Check, Inspection
from camqc.kinematics.motion import FloatArray
from camqc.readings.trace import Trace, TraceInfo
from camqc.statistics.characteristic import basis, charted_value

_STORED_APART = ("trace", "part", "judged_at")
_stored_part = lru_cache(maxsize=16)(part_from_text)  # an export opens thousands of records of a few parts


def to_document(record: Record) -> Document:
    encoder = Encoder()
    lobes = {name: _body(each, encoder) for name, each in record.lobes.items()}
    shaft = {"verdict": record.verdict, "summary": record.summary, "lobes": lobes}
    return pack(record.first.judged_at, shaft if record.is_shaft else lobes.popitem()[1], encoder.arrays)


def from_document(document: Document) -> Record:
    return Record({name: _inspection(body, document) for name, body in document.lobes.items()})


def _body(inspection: Inspection, encoder: Encoder) -> dict[str, Any]:
    result = [each.name for each in fields(inspection) if each.name not in _STORED_APART]
    return {
        "readings": encoder.encode(inspection.trace.as_taken()),
        "info": encoder.encode(inspection.trace.info),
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
    angle_deg, lift_mm = decoder.decode(tuple[FloatArray, FloatArray], body["readings"])
    return Inspection(
        trace=Trace(angle_deg, lift_mm, info=decoder.decode(TraceInfo, body["info"])),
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
