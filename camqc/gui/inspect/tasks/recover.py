"""What becomes of a turn that was stopped, lost its cable, or was left by a crash."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from camqc.bench.flow import Flow
from camqc.files.part_file import load_part
from camqc.gui.context import Context
from camqc.gui.inspect.tasks.judge import Judge
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.readings.trace import FEWEST_STATIONS, Trace

if TYPE_CHECKING:
    from camqc.bench.journalled_sheet import TurnEnd
    from camqc.bench.unfinished import Unfinished


class Recovery(Task):
    """An offer that is dismissed loses nothing: the journal stays, and is offered again at the next start."""

    broken_off = Signal(str, str, str)  # the state, its detail and its caption
    resumed = Signal(object)

    def __init__(self, context: Context, banner: Banner, judge: Judge) -> None:
        super().__init__(context, banner)
        self._judge = judge

    def look(self, *, asked: bool = False) -> None:
        def find() -> list["Unfinished"]:
            from camqc.bench.unfinished import find_unfinished

            return find_unfinished()

        def offer(found: list["Unfinished"]) -> None:
            shown = self._judge.flow.journal if self._judge.flow else None
            found = [each for each in found if shown is None or each.path != shown.path]
            if found:
                more = f" {len(found) - 1} more waiting." if len(found) > 1 else ""
                message = f"Readings were left unsaved. {found[0].summary}{more}"
                self._banner.warn(message, self._offers(found[0].trace, found[0]))
            elif asked:
                self._banner.inform("There are no unsaved readings.")

        self._worker.run(find, offer)

    def after_break(self, end: "TurnEnd | None") -> None:
        journal = end.unfinished if end else None
        trace = end and (end.trace or (journal.trace if journal else None))
        state = "Stopped" if end and end.stopped else "Interrupted" if trace else "Not started"
        taken = f"{len(trace)} readings" if trace else "No readings"
        detail = "The turn is not complete, so there is no verdict." if trace else "Nothing was measured."
        if journal is not None:
            detail += " Its readings are on disk; the Menu's “Recover unsaved readings” brings them back."
        self.broken_off.emit(state, detail, f"{trace.info.serial if trace else ''}\n{taken}".strip())
        if end is None:
            return
        offers = self._offers(trace, journal) if trace else {}
        self._context.set_readings(trace or None, None)
        if end.problem:
            self._banner.error(end.problem, offers)
        elif offers:
            self._banner.warn(f"Stopped after {taken}.", offers)

    def _offers(self, trace: Trace, journal: "Unfinished | None") -> dict[str, Callable[[], object]]:
        offers: dict[str, Callable[[], object]] = {}
        if journal is not None and journal.resumable:
            offers["Resume"] = lambda: self._resume(journal)
        if len(trace) >= FEWEST_STATIONS:
            keep = "Open" if trace.info.complete else "Keep what there is"
            offers[keep] = lambda: self._keep(trace, journal)
        if journal is not None:
            offers["Discard…"] = lambda: self._discard(journal)
        return offers

    def _resume(self, journal: "Unfinished") -> None:
        self._take_part_of(journal)
        self.resumed.emit(journal)

    def _keep(self, trace: Trace, journal: "Unfinished | None") -> None:
        if journal is not None:
            self._take_part_of(journal)
        self._judge.open(Flow.measured(trace, journal))
        self.look()

    def _discard(self, journal: "Unfinished") -> None:
        detail = f"{journal.summary} They cannot be brought back."
        if dialogs.ask(self._banner.window(), "Discard these readings?", detail, "Discard"):
            journal.discard()
        self.look()

    def _take_part_of(self, journal: "Unfinished") -> None:
        """The journal's copy is the last resort: the part's file may have been tightened since."""
        self._judge.clear()
        theirs, ours = journal.job.part, self._context.part
        if theirs is not None and (ours is None or ours.name != theirs.name):
            path = self._judge.other_part_named(theirs.name)
            self._context.set_part(load_part(path) if path else theirs, path)
