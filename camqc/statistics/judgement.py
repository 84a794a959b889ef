"""What statistics need to know of one cam or lobe as it was judged, from a record or from History's rows."""

import hashlib
import math
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

import numpy as np

from camqc.inspection.record import Record
from camqc.inspection.result import Check, Inspection, Outcome
from camqc.inspection.story import Change, serial_key
from camqc.parts.control import designation
from camqc.parts.tolerance import Limit
from camqc.readings.trace import Trace
from camqc.statistics.characteristic import basis, charted_value
from camqc.statistics.on_shaft import OnShaft

VOIDED, DEPARTED, SIMULATED = "voided", "not judged by the saved part", "simulated"


class Issue(NamedTuple):
    """Of a part."""

    number: str
    revision: str
    fingerprint: str

    @property
    def label(self) -> tuple[str, str]:
        return self.number, self.revision

    @property
    def text(self) -> str:
        named = designation("", *self.label)
        return ", ".join(filter(None, (named, self.fingerprint and f"fingerprint {self.fingerprint}")))


class Value(NamedTuple):
    """Of one check."""

    kind: str
    outcome: str
    lower: float | None  # None where there is no lower limit
    upper: float
    uncertainty: float | None
    charted: float | None  # None where it could not be measured
    basis: str

    @property
    def limit(self) -> Limit:
        return Limit(-math.inf if self.lower is None else self.lower, self.upper)

    def has_limit_of(self, other: "Value") -> bool:
        pairs = (self.lower or 0.0, other.lower or 0.0), (self.upper, other.upper)
        return all(math.isclose(*pair, rel_tol=1e-3) for pair in pairs)


class Judgement(NamedTuple):
    id: str
    record: str  # the id of its shaft, or else its own
    readings: str  # the same for every judgement of one turn
    serial_key: str
    lobe: str
    taken_at: datetime
    first_judged_at: datetime
    judged_at: datetime  # the last time
    issue: Issue
    verdict: Outcome
    shaft_verdict: Outcome | None  # None for a lone cam, and for a lobe that was judged alone
    is_on_a_shaft: bool
    sound: bool
    barred: str  # why it may not count at all
    earlier_turns: int
    rig: str
    step_deg: float
    values: dict[str, Value]  # by the names of the checks
    is_found: bool = True  # False for one that is known only as another judgement or turn of a found cam


def issue_of(record: Record) -> Issue:
    return Issue(record.part.number, record.part.revision, record.fingerprint)


def judgements(record: Record, name: str) -> Iterator[Judgement]:
    """One for each lobe. `name` tells this record from the others."""
    reasons = {
        VOIDED: record.story.latest(Change.VOID),
        DEPARTED: record.departures,
        SIMULATED: record.is_simulated,
    }
    for lobe, each in record.lobes.items():
        info, on_shaft = each.trace.info, OnShaft.of(record.whole or record, lobe)
        is_spoilt = (on_shaft and on_shaft.is_spoilt) or any(found.blocks_pass for found in each.findings)
        yield Judgement(
            id=f"{name} {lobe}",
            record=name,
            readings=readings_key(each.trace),
            serial_key=serial_key(record.serial),
            lobe=lobe,
            taken_at=(info.measured_at or each.judged_at).astimezone(),
            first_judged_at=each.judged_at.astimezone(),
            judged_at=each.judged_at.astimezone(),
            issue=issue_of(record),
            verdict=each.verdict,
            shaft_verdict=record.verdict if record.is_shaft else None,
            is_on_a_shaft=bool(record.is_shaft or record.shaft_verdict),
            sound=not is_spoilt,
            barred=next((reason for reason, holds in reasons.items() if holds), ""),
            earlier_turns=info.earlier_turns,
            rig=info.rig_id or info.rig,
            step_deg=each.step_deg,
            values={check.name: check_value(each, check, on_shaft) for check in each.checks},
        )


def check_value(inspection: Inspection, check: Check, on_shaft: OnShaft | None) -> Value:
    value = charted_value(inspection, check)
    is_known = math.isfinite(value) and not (on_shaft and on_shaft.has_lost_angle(check.kind))
    return Value(
        check.kind,
        check.outcome,
        None if check.limit.is_maximum else check.limit.lower,
        check.limit.upper,
        check.uncertainty if math.isfinite(check.uncertainty) else None,
        value if is_known else None,
        basis(inspection, check, on_shaft.figures(check.kind) if on_shaft else ()),
    )


def readings_key(trace: Trace) -> str:
    """One for each turn that was taken, whatever serial number or part it is later judged with.

    The time tells apart two turns on a coarse gauge that happen to read alike. The rounding lets readings
    that were saved and opened again keep their key.
    """
    taken = trace.info.measured_at
    time = taken.isoformat(timespec="seconds") if taken else ""
    content = (np.round(trace.as_taken(), 9) + 0.0).astype("<f8").tobytes() + time.encode()
    return hashlib.sha256(content).hexdigest()[:32]
