"""Which record an export is of, by which issue of the part, and what must be said beside it."""

import re

from camqc.files.spreadsheet import guarded
from camqc.inspection.record import Record
from camqc.inspection.result import Inspection

SIMULATED = "Simulated: not a real cam."
KEYS = ("part_number", "revision", "fingerprint", "batch", "record_id", "marks")

_HEXADECIMAL = re.compile(r"(?!\d+(e\d+)?$)[0-9a-f]{12,}")  # and no number to a spreadsheet


def provenance(record: Record) -> dict[str, str]:
    """The id is empty until the record is stored."""
    part = record.part
    texts = (part.number, part.revision, record.fingerprint, record.batch, record.story.id)
    return dict(zip(KEYS, (*texts, " ".join(record.marks)), strict=True))


def provenance_cells(record: Record) -> list[str]:
    return [cell(text) for text in provenance(record).values()]


def cell(text: str) -> str:
    """An id stays as it is, so that it can be pasted into a command."""
    return text if _HEXADECIMAL.fullmatch(text) else guarded(text)


def label(key: str) -> str:
    return key.replace("_", " ").capitalize()


def as_record(cam: Record | Inspection) -> Record:
    return cam if isinstance(cam, Record) else Record({cam.trace.info.lobe: cam})
