"""What History knows of a record besides the record itself. None of it changes the verdict."""

import unicodedata
from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from enum import StrEnum

from camqc.inspection.result import Outcome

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
    why: str
    made_at: datetime


@dataclass(frozen=True)
class OtherResult:
    """Another record of the same cam."""

    id: str
    taken_at: datetime
    verdict: Outcome
    summary: str
    _: KW_ONLY
    is_earlier: bool = True
    amendments: tuple[Amendment, ...] = ()


@dataclass(frozen=True)
class Story:
    _: KW_ONLY
    id: str = ""  # of the record, once it is stored
    others: tuple[OtherResult, ...] = ()  # oldest first
    amendments: tuple[Amendment, ...] = ()  # oldest first

    def latest(self, change: Change) -> Amendment | None:
        return next((each for each in reversed(self.amendments) if each.change is change), None)

    @property
    def marks(self) -> list[str]:
        void = self.latest(Change.VOID)
        failed = [each for each in self.others if each.verdict is Outcome.FAIL and each.is_earlier]
        said = [f"Voided by {void.who}: {void.why}"] if void else []
        return said + [f"This cam failed before, on {each.taken_at:%Y-%m-%d}." for each in failed[-1:]]


def serial_key(serial: str) -> str:
    """Equal for two ways of typing one serial number."""
    return " ".join(unicodedata.normalize("NFKC", serial).casefold().split())
