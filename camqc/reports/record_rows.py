"""What a report says of a record besides its checks: whose it is, and what has happened to its cam."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from camqc.inspection.record import Record
from camqc.inspection.result import Outcome
from camqc.inspection.story import Change
from camqc.parts.control import designation
from camqc.readings.trace import TraceInfo
from camqc.reports.retyped import workpiece_retyped

Row = tuple[str, str]

NOT_STORED = "Not stored in History"
VOID, DEPARTING = "VOID", "NOT A CERTIFICATE"

_RETYPED_TOGETHER = 12
_MOST_PASSES = 8  # a check cam is measured every day


def stamp(record: Record) -> str:
    """For a record that must not be taken for a certificate; otherwise ""."""
    return VOID if record.story.latest(Change.VOID) else DEPARTING * bool(record.departures)


def subject(record: Record) -> str:
    """What tells this cam or shaft from others."""
    info = record.first.trace.info
    return readings_subject(record.serial or info.source, info.lobe * (not record.is_shaft))


def readings_subject(name: str, lobe: str) -> str:
    return ", ".join(filter(None, (name, lobe))) or "No serial number"


def short_designation(record: Record, longest_name: int) -> str:
    """A long name gives way, so that the number and the revision are never what is cut off."""
    part = record.part
    name = part.name if len(part.name) <= longest_name else f"{part.name[: longest_name - 1]}…"
    return designation(name, part.number, part.revision)


def reference(record: Record) -> str:
    stored = f"Record {record.story.id}" if record.story.id else NOT_STORED
    return f"{stored} · Fingerprint {record.fingerprint}"


def identity_rows(record: Record, infos: Sequence[TraceInfo] = ()) -> list[Row]:
    """`infos` narrows it to some lobes' readings. A row that does not apply has no text."""
    first, infos = record.first.trace.info, infos or [each.trace.info for each in record.lobes.values()]
    return [
        ("Part", short_designation(record, 100) or "no name"),
        ("Serial number", _corrected(record.serial, first.serial) or "not recorded"),
        ("Batch", _corrected(record.batch, first.batch)),
        ("Fingerprint", record.fingerprint),
        ("Record", record.story.id or NOT_STORED),
        *origin_rows(infos),
    ]


def origin_rows(infos: Sequence[TraceInfo]) -> list[Row]:
    """Who took the readings, when and on what. A shaft may have been finished by another shift."""
    times = [info.measured_at for info in infos if info.measured_at]
    return [
        ("Measured", time_text(min(times, key=datetime.timestamp)) if times else "not recorded"),
        ("Operator", _each_once(info.operator for info in infos) or "not recorded"),
        ("Rig", _each_once(map(rig_text, infos), "; ") or "not recorded"),
        ("Readings", _each_once(info.source for info in infos)),
    ]


def remark_rows(infos: Iterable[TraceInfo]) -> list[Row]:
    return [("Operator's note", each) for each in dict.fromkeys(info.remark for info in infos) if each]


def rig_text(info: TraceInfo) -> str:
    due = f"calibration due {info.rig_due}" if info.rig_due else ""
    return _each_once((info.rig, info.rig_id and f"id {info.rig_id}", due))


def story_rows(record: Record) -> list[Row]:
    """The serial's other results, this record's amendments, and its retyped readings."""
    others = record.story.others
    plain = [
        each for each in others if each.verdict is Outcome.PASS and not (each.remarks or each.amendments)
    ]
    older = plain[:-_MOST_PASSES]
    rows = [("Other results", f"{len(older):,} older passes are left out.")] if older else []
    left_out = {each.id for each in older}
    rows += [
        ("Other result", f"{each.sentence} Record {each.id}.") for each in others if each.id not in left_out
    ]
    rows += [("Amendment", each.sentence) for each in record.story.amendments]
    retyped = workpiece_retyped(record.workpiece)
    # In paragraphs that a page can hold.
    parts = (retyped[at : at + _RETYPED_TOGETHER] for at in range(0, len(retyped), _RETYPED_TOGETHER))
    return rows + [("Retyped", " ".join(each)) for each in parts]


def time_text(moment: datetime) -> str:
    zone = f"{moment:%z}"
    return f"{moment:%Y-%m-%d %H:%M}" + (f" UTC{zone[:3]}:{zone[3:5]}".removesuffix("+00:00") if zone else "")


def _corrected(now: str, first: str) -> str:
    return now if now == first else f"{now or 'none'} (first recorded: {first or 'none'})"


def _each_once(texts: Iterable[str], between: str = ", ") -> str:
    return between.join(dict.fromkeys(filter(None, texts)))
