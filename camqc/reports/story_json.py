"""A record's identity, marks and story, as keys of its JSON."""

from dataclasses import replace
from typing import Any

from camqc.inspection.record import Record
from camqc.inspection.story import Amendment, OtherResult


def story_json(record: Record) -> dict[str, Any]:
    """All that came after the verdict is under "since", so that the rest reads the same ever after."""
    story, info, first = record.story, record.first.trace.info, _as_first_judged(record)
    found = {
        "id": story.id or None,
        "part_number": record.part.number,
        "revision": record.part.revision,
        "fingerprint": record.fingerprint,
        "batch": info.batch,
        "note": info.remark,
        "controlled": not record.departures,
        "marks": first.marks,
        "earlier": [_result_json(each) for each in first.story.others],
    }
    if story == first.story:
        return found
    since = {
        "serial": record.serial,
        "batch": record.batch,
        "marks": record.marks,
        "amendments": [_amendment_json(each) for each in story.amendments],
        "results": [_result_json(each) for each in story.others if each not in first.story.others],
    }
    return found | {"since": since}


def _as_first_judged(record: Record) -> Record:
    judged_s = record.first.judged_at.timestamp()

    def as_then(other: OtherResult) -> OtherResult:
        known = tuple(each for each in other.amendments if each.made_at.timestamp() <= judged_s)
        return replace(other, amendments=known)

    story = replace(record.story, others=tuple(map(as_then, record.story.earlier)), amendments=())
    return replace(record, story=story)


def _result_json(other: OtherResult) -> dict[str, Any]:
    return {
        "id": other.id,
        "taken_at": other.taken_at.isoformat(),
        "verdict": str(other.verdict),
        "summary": other.summary,
        "remarks": other.remarks,
        "amendments": [_amendment_json(each) for each in other.amendments],
    }


def _amendment_json(amendment: Amendment) -> dict[str, Any]:
    return {
        "change": str(amendment.change),
        "value": amendment.value,
        "who": amendment.who,
        "why": amendment.why,
        "made_at": amendment.made_at.isoformat(),
    }
