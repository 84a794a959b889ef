"""What History knows of a record besides the record itself, and the words for it. It changes no verdict."""

import unicodedata
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from enum import StrEnum

from camqc.inspection.result import Outcome

SHORT_ID = 10  # characters, which `camqc history` takes for a whole id
DISPOSITIONS = ("scrap", "rework", "use as is")


class Change(StrEnum):
    SERIAL = "serial"
    BATCH = "batch"
    VOID = "void"
    NOTE = "note"
    DISPOSITION = "disposition"


@dataclass(frozen=True)
class Amendment:
    """Added to a stored record, which itself never changes. Of one kind, the latest holds."""

    record_id: str
    change: Change
    value: str
    who: str
    why: str  # of a note, its text
    made_at: datetime

    @property
    def what(self) -> str:
        return {
            Change.SERIAL: f"Serial number corrected to {self.value or 'none'}",
            Change.BATCH: f"Batch corrected to {self.value or 'none'}",
            Change.VOID: "Voided",
            Change.NOTE: "Note",
            Change.DISPOSITION: f"Disposition: {self.value},",
        }[self.change]

    @property
    def sentence(self) -> str:
        return f"{self.what} by {self.who} on {_day(self.made_at)}: {_ended(self.why)}"


@dataclass(frozen=True)
class OtherResult:
    """Another record of the same cam."""

    id: str
    taken_at: datetime
    verdict: Outcome
    summary: str
    _: KW_ONLY
    is_earlier: bool = True  # first judged before this record first was, which never changes
    amendments: tuple[Amendment, ...] = ()
    measured_later: bool = False
    same_readings: bool = False
    other_serial: str = ""  # where only its readings make it this cam's
    other_part: str = ""  # its designation, where that is not this record's
    other_limits: bool = False  # its fingerprint is known, and differs
    lobe: str = ""  # where that was judged alone
    step_deg: float | None = None
    departs: bool = False
    moved_to: str | None = None  # the serial number that it was corrected to, away from this cam's

    @property
    def time_text(self) -> str:
        return _local(self.taken_at).isoformat(" ", "minutes")[:16]

    @property
    def is_void(self) -> bool:
        return latest(self.amendments, Change.VOID) is not None

    @property
    def remarks(self) -> list[str]:
        """A few words each, gravest first, on how it differs from a plain result of this cam and part."""
        disposition = latest(self.amendments, Change.DISPOSITION)
        said = [
            "voided" * self.is_void,
            f"serial corrected to {self.moved_to or 'none'}" * (self.moved_to is not None),
            "not the saved part" * self.departs,
            disposition.value if disposition else "",
            self.lobe and f"lobe {self.lobe}",
            "same readings" * self.same_readings,
            self.other_serial and f"serial {self.other_serial}",
            f"as {self.other_part}" if self.other_part else "other limits" * self.other_limits,
        ]
        return [each for each in said if each]

    @property
    def heading(self) -> str:
        """Like "2026-03-14 09:30 FAIL (voided)"."""
        return f"{self.time_text} {self.verdict.upper()}{_bracketed(self.remarks)}"

    @property
    def sentence(self) -> str:
        return " ".join([f"{self.heading}: {self.summary}", *(each.sentence for each in self.amendments)])


@dataclass(frozen=True)
class ChangedLimits:
    """The part had this fingerprint at that time, under the revision that it still has."""

    revision: str
    fingerprint: str
    judged_at: datetime

    @property
    def sentence(self) -> str:
        under = f"under revision {self.revision}" if self.revision else "with no revision given"
        was = f"its fingerprint was {self.fingerprint} on {_day(self.judged_at)}"
        return f"The part's limits or nominal were changed {under}: {was}."


@dataclass(frozen=True)
class Story:
    _: KW_ONLY
    id: str = ""  # of the record, once it is stored
    others: tuple[OtherResult, ...] = ()  # oldest first
    amendments: tuple[Amendment, ...] = ()  # oldest first
    changed_limits: ChangedLimits | None = None
    gaps: tuple[str, ...] = ()  # sentences on what could not be asked
    # Of the record itself, to hold the others against.
    verdict: Outcome | None = None
    step_deg: float | None = None
    has_serial: bool = False

    def latest(self, change: Change) -> Amendment | None:
        return latest(self.amendments, change)

    @property
    def earlier(self) -> list[OtherResult]:
        return [each for each in self.others if each.is_earlier]

    @property
    def is_void(self) -> bool:
        return self.latest(Change.VOID) is not None

    @property
    def scrapping(self) -> Amendment | None:
        """The cam's last disposition holds, whichever of its records carries it."""
        others = (each for other in self.others if other.moved_to is None for each in other.amendments)
        last = latest(sorted((*others, *self.amendments), key=_made), Change.DISPOSITION)
        return last if last and last.value == "scrap" else None

    @property
    def failures(self) -> list[OtherResult]:
        """Voided ones too. A failure of the very readings that fail here is no news."""
        failed = [each for each in self.others if each.verdict is Outcome.FAIL]
        return [each for each in failed if not (each.same_readings and self.verdict is Outcome.FAIL)]

    @property
    def originals(self) -> list[OtherResult]:
        """Earlier records of these readings under another serial number, as when the wrong file is opened."""
        alike = (each for each in self.earlier if each.same_readings and not each.is_void)
        return [each for each in alike if each.other_serial and self.has_serial]

    @property
    def marks(self) -> list[str]:
        own = (self.latest(Change.VOID), self.latest(Change.DISPOSITION))
        return [
            *(each.sentence for each in own if each),
            *self._scrapped,
            *self._failed,
            *([self.changed_limits.sentence] if self.changed_limits else []),
            *(
                f"These very readings were stored before as cam {each.other_serial}."
                for each in self.originals[:1]
            ),
            *self.gaps,
        ]

    @property
    def _scrapped(self) -> list[str]:
        if (last := self.scrapping) is None or last in self.amendments:
            return []
        return [f"This cam was scrapped by {last.who} on {_day(last.made_at)}: {_ended(last.why)}"]

    @property
    def _failed(self) -> list[str]:
        failed = self.failures
        later = [each for each in failed if each.measured_later]
        before = [each for each in failed if not each.measured_later]
        said = [_failure(group, when) for group, when in ((before, "before"), (later, "later")) if group]
        steps = [each.step_deg for each in failed if each.step_deg and not each.same_readings]
        if self.verdict is Outcome.PASS and steps and self.step_deg and self.step_deg > 1.05 * min(steps):
            said.append(f"It failed at {min(steps):.3g}° steps, and this pass is at {self.step_deg:.3g}°.")
        return said


def latest(amendments: Sequence[Amendment], change: Change) -> Amendment | None:
    return next((each for each in reversed(amendments) if each.change is change), None)


def serial_key(serial: str) -> str:
    """Equal for two ways of typing one serial number."""
    return " ".join(unicodedata.normalize("NFKC", serial).casefold().split())


def _failure(failed: Sequence[OtherResult], when: str) -> str:
    """Tells of the last, preferring one that still stands, and then one by this part."""
    told = min(
        reversed(failed), key=lambda each: (each.is_void or each.moved_to is not None, bool(each.other_part))
    )
    times = {1: "", 2: " twice"}.get(len(failed), f" {len(failed)} times")
    on = f"{'including ' * bool(times)}on {_day(told.taken_at)}"
    return f"This cam failed{times} {when}, {on}{_bracketed(told.remarks)}."


def _bracketed(remarks: Sequence[str]) -> str:
    return f" ({'; '.join(remarks)})" if remarks else ""


def _ended(text: str) -> str:
    return text if text.endswith((".", "!", "?")) else f"{text}."


def _made(amendment: Amendment) -> float:
    return amendment.made_at.timestamp()


def _local(time: datetime) -> datetime:
    try:
        return time.astimezone()
    except (OverflowError, OSError, ValueError):  # Windows knows no zones before 1970
        return time


def _day(time: datetime) -> str:
    return _local(time).date().isoformat()
