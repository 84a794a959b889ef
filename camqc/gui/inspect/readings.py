"""The readings in Inspect: judging them, and putting their first verdict on record. No Qt here."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from camqc.gui.inspect.review import Review, review_inspection, review_trace
from camqc.inspection.evaluate import evaluate
from camqc.inspection.result import Inspection, Outcome
from camqc.inspection.shaft import Shaft, inspect_shaft
from camqc.parts.part import Part
from camqc.readings.trace import Trace

if TYPE_CHECKING:
    from camqc.bench.unfinished import Unfinished


@dataclass
class Readings:
    """One cam, or the lobes of one shaft. `journal` holds them on disk until they are safe elsewhere."""

    traces: Mapping[str, Trace]
    journal: "Unfinished | None" = None
    stored: list[Inspection] = field(default_factory=list)
    had_verdict: bool = False  # one that was sent to history, whether or not it got there
    from_history: bool = False

    def judge(self, part: Part | None, lobe: str | None = None) -> Review:
        """Without `lobe`, shows the one that the part's master names, or else the worst."""
        if len(self.traces) == 1:
            ((name, trace),) = self.traces.items()
            review = review_inspection(evaluate(trace, part)) if part else review_trace(trace)
            return replace(review, traces=self.traces, lobe=name, from_history=self.from_history)
        shaft = inspect_shaft(self.traces, part)
        return self.of_lobe(shaft, lobe or self._own_lobe(part) or _worst_lobe(shaft))

    def of_lobe(self, shaft: Shaft, lobe: str) -> Review:
        inspection = next(each.inspection for each in shaft.lobes if each.name == lobe)
        review = review_inspection(inspection) if inspection else review_trace(self.traces[lobe])
        return replace(review, traces=self.traces, lobe=lobe, shaft=shaft)

    def store(self, review: Review) -> str:
        """Returns a warning, or "". The journal goes only once history has the readings."""
        from camqc.history.store import keep

        # The other lobes of a shaft may be of other designs than the master, and would spoil its statistics.
        own_lobe = self._own_lobe(review.part) is not None
        inspections = inspections_of(review, only_shown=own_lobe)
        warnings = [keep(each) for each in inspections]
        self.stored += inspections
        self.release_journal()
        return next(filter(None, warnings), "")

    def is_stored(self, review: Review) -> bool:
        return review.inspection in self.stored

    def release_journal(self) -> None:
        journal, self.journal = self.journal, None
        if journal is not None:
            journal.discard()

    def _own_lobe(self, part: Part | None) -> str | None:
        lobe = part.master.trace.info.lobe if part and part.master else None
        return lobe if lobe in self.traces else None


def inspections_of(review: Review, *, only_shown: bool = False) -> list[Inspection]:
    if review.shaft is None or only_shown:
        return [review.inspection] if review.inspection else []
    return [lobe.inspection for lobe in review.shaft.lobes if lobe.inspection]


def with_eccentricity_removed(part: Part, removed: bool) -> Part:
    return replace(part, tolerance=replace(part.tolerance, remove_eccentricity=removed))


def _worst_lobe(shaft: Shaft) -> str:
    verdict: Outcome = shaft.verdict
    worst = (each for each in shaft.lobes if each.inspection and each.inspection.verdict is verdict)
    return next(worst, shaft.lobes[0]).name
