"""What to look for in history, and what is found. Plain records, so that they load without SQLAlchemy."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date, datetime
from typing import NamedTuple

from camqc.inspection.result import Outcome
from camqc.inspection.story import SHORT_ID
from camqc.parts.control import designation

_LONGEST_LABEL = 22
WHOLE_SHAFT = "The whole shaft: "  # with its verdict, starts the summary of a lobe that was judged alone
VOID, IRREGULAR = "void", "irregular"  # counted in place of their verdicts; the second has departures

Tally = dict[str, int]  # by verdict, and by those two where there are any


@dataclass(frozen=True)
class Search:
    """Every condition given must hold. Days are this computer's, and both ends are included."""

    _: KW_ONLY
    text: str = ""  # words, each found in the part, serial, batch, lobe, operator, rig or file name
    part: str | None = None
    revision: str | None = None
    batch: str | None = None  # as corrected
    verdict: Outcome | None = None
    since: date | None = None
    until: date | None = None
    simulated: bool | None = None
    ids: tuple[str, ...] = ()  # or the starts of ids
    order: str = "taken_at"  # a field of Entry
    descending: bool = True


class Entry(NamedTuple):
    """A line of the list."""

    id: str
    taken_at: datetime  # in this computer's zone
    part: str
    serial: str  # as corrected, like the batch
    lobe: str
    operator: str
    rig: str
    source: str
    verdict: Outcome
    summary: str
    simulated: bool
    program_version: str
    part_number: str = ""
    revision: str = ""
    batch: str = ""
    first_serial: str = ""  # as stored
    void: bool = False
    disposition: str = ""
    departed: bool = False
    record_id: str = ""  # for a lobe, that of its shaft

    @property
    def designation(self) -> str:
        return designation(self.part, self.part_number, self.revision)

    @property
    def standing(self) -> str:
        """What it is counted as."""
        return VOID if self.void else IRREGULAR if self.departed else self.verdict

    @property
    def verdict_text(self) -> str:
        return f"{self.verdict}" + f" ({self.standing})" * (self.standing != self.verdict)

    @property
    def remarks(self) -> list[str]:
        """A few words each, on what the verdict alone does not tell."""
        said = [
            "not the saved part, or not a measured cam" * self.departed,
            self.disposition,
            f"serial was {self.first_serial or 'blank'}" * (self.serial != self.first_serial),
            "simulated" * self.simulated,
        ]
        return [each for each in said if each]

    @property
    def time_text(self) -> str:
        return self.taken_at.isoformat(" ", "seconds")[:19]

    @property
    def shaft_caution(self) -> str:
        return self.summary[: self.summary.find(".") + 1] if self.summary.startswith(WHOLE_SHAFT) else ""

    @property
    def label(self) -> str:
        """What a person would call this cam."""
        return " ".join(filter(None, (self.serial or self.source or self.id[:SHORT_ID], self.lobe)))


def count_text(count: int) -> str:
    return f"{count:,} inspection{'s' * (count != 1)}"


def tally_of(entries: Sequence[Entry]) -> Tally:
    """For a list that is whole, which spares the database a second search."""
    return dict(Counter(str(each.standing) for each in entries))


def tally_text(tally: Tally) -> str:
    counts = ", ".join(f"{tally[each]:,} {each}" for each in (*Outcome, VOID, IRREGULAR) if tally.get(each))
    return f"{count_text(sum(tally.values()))}{': ' if counts else ''}{counts}"


def short_labels(entries: Sequence[Entry]) -> list[str]:
    """For a legend: brief, and no two alike. Names differ at their ends, and repeats by their times."""
    labels = [each.label for each in entries]
    if len({each.lobe for each in entries}) == 1:
        labels = [each._replace(lobe="").label for each in entries]
    if len(set(labels)) < len(labels):
        labels = [
            f"{label} {each.time_text[5:16]}" if labels.count(label) > 1 else label
            for label, each in zip(labels, entries, strict=True)
        ]
    labels = [each if len(each) <= _LONGEST_LABEL else f"…{each[1 - _LONGEST_LABEL :]}" for each in labels]
    return [f"{each} ({at + 1})" if labels.count(each) > 1 else each for at, each in enumerate(labels)]
