"""How each cam of a batch stands, from all its records."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from enum import StrEnum

from camqc.inspection.record import Record
from camqc.inspection.result import Check, Outcome
from camqc.inspection.shaft.soundness import is_sound
from camqc.inspection.story import SHORT_ID, Amendment, Change, serial_key
from camqc.reports.record_rows import rig_text, short_designation
from camqc.statistics.judgement import readings_key

DAMAGED, VOIDED, SIMULATED = "damaged", "voided", "simulated"
_DEPARTING, _ONE_LOBE, _IN_DOUBT = "not by the saved part", "of one lobe alone", "with readings in doubt"


class Standing(StrEnum):
    """Worst first."""

    FAIL = "fail"
    INCONCLUSIVE = "inconclusive"
    NO_VERDICT = "no valid verdict"
    HELD = "scrapped or in rework"
    PASS = "pass"


@dataclass(frozen=True)
class Result:
    """The little that a certificate needs of a record, so that thousands fit in memory."""

    id: str
    serial: str
    taken_at: datetime
    judged_at: datetime  # last
    verdict: Outcome | None  # None where the record is damaged
    _: KW_ONLY
    bar: str = ""  # why it cannot speak for its cam
    readings: str = ""  # alike for two judgements of one turn
    designation: str = ""
    fingerprint: str = ""
    summary: str = ""
    checks: tuple[Check, ...] = ()
    marks: tuple[str, ...] = ()
    has_changed_limits: bool = False
    is_copy: bool = False  # another cam had these readings first
    dispositions: tuple[Amendment, ...] = ()
    operators: tuple[str, ...] = ()
    rigs: tuple[str, ...] = ()
    rules: tuple[str, ...] = ()
    rests_on: tuple[str, ...] = ()

    @classmethod
    def of(cls, record: Record, judged_at: datetime, batch: str) -> "Result":
        first, lobes = record.first, record.lobes.values()
        infos = [each.trace.info for each in lobes]
        times = [info.measured_at.astimezone() for info in infos if info.measured_at]
        return cls(
            record.story.id,
            record.serial,
            max(times, default=first.judged_at),
            judged_at,
            record.verdict,
            bar=_bar(record, batch),
            readings=readings_key(first.trace),
            designation=short_designation(record, 70),
            fingerprint=record.fingerprint,
            summary=record.summary,
            checks=tuple(check for each in lobes for check in each.checks),
            marks=tuple(record.marks),
            has_changed_limits=record.story.changed_limits is not None,
            is_copy=bool(record.story.originals),
            dispositions=tuple(each for each in record.story.amendments if each.change is Change.DISPOSITION),
            operators=tuple({info.operator for info in infos}),
            rigs=tuple({rig_text(info) for info in infos}),
            rules=tuple({str(each.rule) for each in lobes}),
            rests_on=tuple(record.rests_on),
        )

    @property
    def is_of_the_batch(self) -> bool:
        """Whether it is a true turn of one of its cams, and so belongs in the yield."""
        return self.bar in ("", _ONE_LOBE, _IN_DOUBT)

    @property
    def words(self) -> str:
        """Like "fail (voided)"."""
        return f"{self.verdict}{f' ({self.bar})' * bool(self.bar)}" if self.verdict else "a damaged record"


@dataclass(frozen=True)
class Cam:
    name: str
    standing: Standing
    counted: Result | None
    disposition: Amendment | None
    before: tuple[Result, ...]  # those that were no pass
    after: tuple[Result, ...]  # likewise, or all where they could not help a cam that does not pass

    @property
    def is_clean(self) -> bool:
        has_marks = self.before or self.after or self.disposition or (self.counted and self.counted.marks)
        return self.standing is Standing.PASS and not has_marks

    @property
    def brief(self) -> str:
        """Its other results, in words that many cams share."""
        sides = (("before" if self.counted else "only", self.before), ("later", self.after))
        said = [f"{when}: {', '.join(sorted({each.words for each in own}))}" for when, own in sides if own]
        return "; ".join(said) or "with a mark" * bool(self.counted and self.counted.marks)

    @property
    def remarks(self) -> str:
        counted, disposition = self.counted, self.disposition
        said = [counted.summary] if counted and counted.verdict is not Outcome.PASS else []
        for when, own in (("Before" if counted else "Only", self.before), ("Later", self.after)):
            dated = dict.fromkeys(f"{each.words} on {each.taken_at:%Y-%m-%d}" for each in own)
            said += [f"{when}: {', '.join(dated)}."] if dated else []
        said += [disposition.sentence] if disposition else []
        return " ".join(dict.fromkeys([*said, *(counted.marks if counted else ())]))


def cams_of(results: Iterable[Result]) -> list[Cam]:
    """Without a serial number, each turn is a cam, unless it was voided or simulated."""
    grouped: dict[str, list[Result]] = {}
    taken_at: dict[str, datetime] = {}  # readings with no time of their own are dated anew by each record
    for each in (results := sorted(results, key=lambda each: each.taken_at)):
        taken_at.setdefault(each.readings or each.id, each.taken_at)
    for each in sorted(results, key=lambda each: (taken_at[each.readings or each.id], each.judged_at)):
        if (key := serial_key(each.serial)) or each.bar not in (VOIDED, SIMULATED):
            grouped.setdefault(key or each.readings or each.id, []).append(each)
    return [_cam(own) for own in grouped.values()]


def _cam(results: Sequence[Result]) -> Cam:
    """They are oldest first."""
    usable = [at for at, each in enumerate(results) if not each.bar]
    usable = usable or [at for at, each in enumerate(results) if each.bar == _IN_DOUBT]
    at = usable[-1] if usable else len(results)
    counted, before, after = results[at] if usable else None, results[:at], results[at + 1 :]
    made = (each for result in results for each in result.dispositions)
    disposition = max(made, key=lambda each: each.made_at.timestamp(), default=None)
    standing = _standing(counted, after, disposition)
    return Cam(
        (counted or results[-1]).serial or f"Record {(counted or results[-1]).id[:SHORT_ID]}",
        standing,
        counted,
        disposition,
        tuple(each for each in before if not counted or each.verdict is not Outcome.PASS),
        tuple(each for each in after if standing is not Standing.PASS or each.verdict is not Outcome.PASS),
    )


def _standing(counted: Result | None, after: Sequence[Result], disposition: Amendment | None) -> Standing:
    if counted is None:
        return Standing.NO_VERDICT
    if counted.verdict is not Outcome.PASS:
        return Standing(str(counted.verdict))
    # A pass does not stand against a later record that may be a true failure.
    if any(each.bar == DAMAGED or (each.bar, each.verdict) == (_IN_DOUBT, Outcome.FAIL) for each in after):
        return Standing.NO_VERDICT
    if disposition and disposition.value == "scrap":
        return Standing.HELD
    is_open = disposition and disposition.made_at.timestamp() > counted.taken_at.timestamp()
    if is_open and disposition and disposition.value == "rework":
        return Standing.HELD
    return Standing.PASS


def _bar(record: Record, batch: str) -> str:
    """One lobe can fail a shaft but not pass it. Likewise another batch, whose serials may repeat."""
    passes = record.verdict is Outcome.PASS
    bars = {
        VOIDED: record.story.latest(Change.VOID),
        SIMULATED: record.is_simulated,
        _DEPARTING: record.departures,
        _ONE_LOBE: record.shaft_verdict and record.verdict is not Outcome.FAIL,
        f"in batch {record.batch}": passes and serial_key(record.batch) not in ("", serial_key(batch)),
        _IN_DOUBT: not all(map(is_sound, record.lobes.values())),
    }
    return next((bar for bar, holds in bars.items() if holds), "")
