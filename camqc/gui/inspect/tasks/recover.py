"""What becomes of a turn or a shaft that was stopped, lost its cable, or was left by a crash."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from camqc.bench.flow import Flow
from camqc.bench.job import Labels
from camqc.errors import CamqcError
from camqc.files.part_file import load_part
from camqc.gui.context import Context
from camqc.gui.inspect.tasks.judge import Judge
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner, Offers
from camqc.gui.kit.worker import run_to_end
from camqc.inspection.record import Record
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart, Shaft
from camqc.readings.trace import FEWEST_STATIONS, Trace

if TYPE_CHECKING:
    from camqc.bench.journalled_sheet import TurnEnd
    from camqc.bench.shaft.job import ShaftJob
    from camqc.bench.shaft.measurement import ShaftEnd
    from camqc.bench.unfinished import Unfinished

_ON_DISK = " Its readings are on disk; the Menu's “Recover unsaved readings” brings them back."
_TO_STORE = " Open it, and its verdict goes into History."


class Recovery(Task):
    """An offer that is dismissed loses nothing: the journal stays, and is offered again at the next start."""

    broken_off = Signal(str, str, str)  # the state, its detail and its caption
    resumed = Signal(object)
    shaft_resumed = Signal(object)

    def __init__(
        self, context: Context, banner: Banner, judge: Judge, given: Callable[[], Labels] = Labels
    ) -> None:
        super().__init__(context, banner)
        self._judge, self._given = judge, given

    def look(self, *, asked: bool = False) -> None:
        def find() -> tuple[list["ShaftJob"], list["Unfinished"], list[str]]:
            from camqc.bench.owed import settle
            from camqc.bench.shaft.unfinished import find_unfinished_shafts
            from camqc.bench.unfinished import find_unfinished

            return find_unfinished_shafts(), find_unfinished(), settle()

        def offer(found: tuple[list["ShaftJob"], list["Unfinished"], list[str]]) -> None:
            shown = self._judge.flow.journal if self._judge.flow else None
            shafts = [each for each in found[0] if shown is None or each.path != shown.path]
            turns = [each for each in found[1] if shown is None or each.path != shown.path]
            more = f" {count - 1} more waiting." if (count := len(shafts) + len(turns)) > 1 else ""
            if settled := " ".join(found[2]):
                self._context.history_changed.emit()
                more += f" {settled}"
            if shafts:
                more = _TO_STORE * (shafts[0].step is None) + more
                message = f"A shaft was left unfinished. {shafts[0].summary}{more}"
                self._banner.warn(message, self._shaft_offers(shafts[0]))
            elif turns:
                more = _TO_STORE * turns[0].trace.info.complete + more
                message = f"Readings were left unsaved. {turns[0].summary}{more}"
                self._banner.warn(message, self._offers(turns[0].trace, turns[0]))
            elif settled:
                self._banner.warn(settled)
            elif asked:
                self._banner.inform("There are no unsaved readings.")

        self._worker.run(find, offer)

    def pass_over(self) -> None:
        """Another turn has begun."""

        def store() -> list[str]:
            from camqc.bench.abandoned import store_failures

            return store_failures()

        def tell(said: list[str]) -> None:
            if said:
                self._context.history_changed.emit()
                self._banner.warn(" ".join(said))

        run_to_end(self, store, tell, self._banner.error)

    def after_break(self, end: "TurnEnd | None") -> None:
        journal = end.unfinished if end else None
        trace = end and (end.trace or (journal.trace if journal else None))
        state = "Stopped" if end and end.stopped else "Interrupted" if trace else "Not started"
        taken = f"{len(trace)} readings" if trace else "No readings"
        detail = "The turn is not complete, so there is no verdict." if trace else "Nothing was measured."
        if journal is not None:
            detail += _ON_DISK
        self.broken_off.emit(state, detail, f"{trace.info.serial if trace else ''}\n{taken}".strip())
        if end is None:
            return
        offers = self._offers(trace, journal) if trace else {}
        self._context.set_readings(trace or None, None)
        if end.problem:
            self._banner.error(end.problem, offers)
        elif offers:
            self._banner.warn(f"Stopped after {taken}.", offers)

    def after_shaft_break(self, end: "ShaftEnd") -> None:
        job = end.job
        state = "Stopped" if not end.problem else "Interrupted" if job.has_news else "Not started"
        detail = (
            "The shaft is not finished, so there is no verdict." if job.has_news else "Nothing was measured."
        )
        caption = f"{job.job.serial}\n{job.tally}".strip()
        self.broken_off.emit(state, detail + _ON_DISK * bool(job.folder), caption)
        offers = self._shaft_offers(job) if job.has_news else {}
        if end.problem:
            self._banner.error(end.problem, offers)
        elif offers:
            self._banner.warn(f"Stopped with {job.tally}.", offers)

    def take_part(self, theirs: AnyPart | None) -> None:
        """The journal's copy is the last resort: the part's file may have been tightened since."""
        from camqc.bench.resuming import is_same_part

        self._judge.clear()
        ours = self._context.part
        if theirs is not None and (ours is None or not is_same_part(ours, theirs)):
            path = self._judge.other_part_named(theirs.name)
            self._context.set_part(load_part(path) if path else theirs, path)

    def confirms_retake(self, record: Record) -> bool:
        detail = f"{record.designation}. The new turn will be judged with the readings on show."
        return self._is_mounted("shaft", record.serial, detail, {})

    def _is_mounted(self, kind: str, serial: str, detail: str, offers: Offers) -> bool:
        """Asks, unless the serial number's field says that it is not. The offers then come back."""
        from camqc.bench.resuming import require_same_serial

        cure = f"If that {kind} is still mounted, empty the serial number and try again. If not, press Start."
        try:
            require_same_serial(f"The {kind} that was being measured", serial, self._given().serial, cure)
        except CamqcError as error:
            self._banner.error(error, offers)
            return False
        question = f'Is the same {kind}, "{serial}", mounted?' if serial else f"Is the same {kind} mounted?"
        if dialogs.ask(self._banner.window(), question, detail, f"Yes, the same {kind}"):
            return True
        if offers:
            self._banner.warn(f"Not resumed. {detail}", offers)
        return False

    def _shaft_offers(self, job: "ShaftJob") -> dict[str, Callable[[], object]]:
        offers: dict[str, Callable[[], object]] = {}
        if job.step:
            offers["Resume"] = lambda: self._resume_shaft(job)
        if job.can_be_judged:
            offers["Keep what there is" if job.step else "Open"] = lambda: self._keep_shaft(job)
        if job.folder and not self._context.operator_mode:
            offers["Discard…"] = lambda: self._discard(job)
        return offers

    def _resume_shaft(self, job: "ShaftJob") -> None:
        detail = job.summary + self._other_revision(job.shaft)
        if not self._is_mounted("shaft", job.job.serial, detail, self._shaft_offers(job)):
            return
        try:
            self.take_part(job.shaft)
            job.resume(
                self._carried_on(), part if isinstance(part := self._context.part, Shaft) else job.shaft
            )
        except CamqcError as error:
            self._banner.error(error)
        else:
            self.shaft_resumed.emit(job)

    def _keep_shaft(self, job: "ShaftJob") -> None:
        self.take_part(job.shaft)
        self._judge.open(job.flow())
        self.look()

    def _offers(self, trace: Trace, journal: "Unfinished | None") -> dict[str, Callable[[], object]]:
        offers: dict[str, Callable[[], object]] = {}
        if journal is not None and journal.resumable:
            offers["Resume"] = lambda: self._resume(journal)
        if len(trace) >= FEWEST_STATIONS:
            keep = "Open" if trace.info.complete else "Keep what there is"
            offers[keep] = lambda: self._keep(trace, journal)
        if journal is not None and not self._context.operator_mode:
            offers["Discard…"] = lambda: self._discard(journal)
        return offers

    def _resume(self, journal: "Unfinished") -> None:
        from camqc.bench.resuming import going_on

        detail = journal.summary + self._other_revision(journal.job.part)
        if not self._is_mounted("cam", journal.job.serial, detail, self._offers(journal.trace, journal)):
            return
        try:
            self.take_part(journal.job.part)
            part = self._context.part
            earlier = going_on(journal, self._carried_on(), part if isinstance(part, Part) else None)
        except CamqcError as error:
            self._banner.error(error)
        else:
            self.resumed.emit(earlier)

    def _other_revision(self, theirs: AnyPart | None) -> str:
        from camqc.bench.resuming import is_same_part

        ours = self._context.part
        if not (theirs and ours and is_same_part(ours, theirs)) or ours.revision == theirs.revision:
            return ""
        was, now = (each.revision or "none" for each in (theirs, ours))
        return (
            f"\n\nIt was begun under revision {was}, but will be judged by revision {now}, which is chosen."
        )

    def _carried_on(self) -> Labels:
        """The batch's field is for new cams, and may have moved on since this one."""
        return self._given()._replace(batch="")

    def _keep(self, trace: Trace, journal: "Unfinished | None") -> None:
        if journal is not None:
            self.take_part(journal.job.part)
        self._judge.open(Flow.measured(trace, journal))
        self.look()

    def _discard(self, journal: "Unfinished | ShaftJob") -> None:
        detail = f"{journal.summary} They cannot be brought back."
        if dialogs.ask(self._banner.window(), "Discard these readings?", detail, "Discard", is_grave=True):
            journal.discard()
            if self._judge.flow is None:  # the panel may still say that they are on disk
                self._judge.judge_by(self._context.part)
        self.look()
