"""Keeps the verdict in step with the workpiece and the part, and History in step with the verdict."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from camqc.bench.flow import Flow
from camqc.bench.opened import Opened, name_in
from camqc.bench.rig_offers import adds_to, taken_on
from camqc.bench.saved_part import marked_unless_saved, without_override
from camqc.errors import CamqcError
from camqc.gui.context import Context
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.worker import Worker, run_to_end
from camqc.inspection.record import Record
from camqc.kinematics.follower import Follower
from camqc.parts.control import overriding_eccentricity
from camqc.parts.departure import Departure
from camqc.parts.shaft import AnyPart

if TYPE_CHECKING:
    from camqc.rig.config import RigConfig

FindPart = Callable[[str], Path | None]


class Judge(Task):
    """`shown` is the one source of the verdict on the screen, in History and in every file that is saved."""

    started = Signal()  # the verdict on show no longer holds
    refused = Signal()
    misfiled = Signal(str, object)  # the readings name another part, which is in this file; so not stored
    judged = Signal(object)
    retold = Signal(object)  # the same verdict, with a newer story
    stored_changed = Signal(object)  # whether History has the verdict on show; None while it is being stored

    def __init__(self, context: Context, banner: Banner, other_part_named: FindPart) -> None:
        super().__init__(context, banner)
        self.other_part_named = other_part_named
        self.flow: Flow | None = None
        self.shown = Shown()
        self._chosen: tuple[str | None, bool] = (None, False)  # a lobe, and whether it is the workpiece
        self._opened: Opened | None = None  # where the readings are a file's
        self.as_stored = False  # a record from History, which nobody has asked to judge again
        self._overridden: AnyPart | None = None  # the part before its setting for eccentricity was
        self._teller = Worker(self, banner.error)
        context.history_changed.connect(self._retell)

    @property
    def owes_verdict(self) -> bool:
        """A turn has just ended, and would miss History if the next began now."""
        return bool(self._worker.busy and self.flow and self.flow.journal and not self.flow.sent)

    @property
    def from_file(self) -> bool:
        return self._opened is not None

    def open(self, flow: Flow, opened: Opened | None = None) -> None:
        self.flow, self._chosen, self._opened = flow, (None, False), opened
        self.judge_by(self._context.part)

    @property
    def unread(self) -> Opened | None:
        """The file, where the user said how to read it, and the part has since named more of its columns."""
        opened = self._opened
        return opened if opened and opened.lacks_columns_of(self._context.part) else None

    def could_use(self, rig: "RigConfig | None") -> bool:
        """Whether the readings are a file's, and lack what this rig knows of its errors."""
        return bool(rig and self.flow and self.from_file and adds_to(self.flow, rig))

    def use_rig(self, rig: "RigConfig | None") -> None:
        """Only the user knows where a file's readings were taken."""
        if rig is None or (flow := self.flow) is None:
            return
        detail = "Its probe is then taken for theirs, and its accuracy goes into U."
        if rig.calibration:
            detail += (
                " Its calibration corrects them, which is right only if their angles count from its zero."
            )
        question = f"Were these readings taken on {rig.label}?"
        if dialogs.ask(self._banner.window(), question, detail, "Yes, judge again") and flow is self.flow:
            self.open(taken_on(flow, rig), self._opened)

    def reopen(self, record: Record) -> None:
        """As it was stored. A lobe that a chart led to is shown within its shaft."""
        whole = record.whole or record
        self.flow, self._chosen = Flow.reopened(whole), (record.deciding_lobes[0], False)
        self.as_stored, self._opened, self._overridden = True, None, None
        self._withdraw()
        self._show(lambda: whole)

    def bring_back(self, flow: Flow, shown: Shown) -> None:
        """A verdict that was cleared for a turn that came to nothing."""
        self.flow, self._chosen = flow, (shown.lobe, False)
        self._take(flow, shown)

    def clear(self) -> None:
        self.cancel()
        self.flow, self.shown, self.as_stored = None, Shown(), False
        self._chosen, self._opened = (None, False), None
        self._context.set_readings(None, None)

    def judge_by(self, part: AnyPart | None) -> None:
        self.as_stored = False
        if self.flow is None:
            self._worker.run(partial(Shown.of_part, part, self._chosen[0]), self._take_part)
            return
        self._withdraw()
        if self._opened and self._opened.reads_differently_for(part):
            self._worker.run(
                partial(self._opened.read_for, part), partial(self._take_again, part), self._refuse
            )
        else:
            self._show(partial(self.flow.judge, part) if part else lambda: None)

    def choose_lobe(self, lobe: str, alone: bool = False) -> None:
        shown = self.shown
        if self.flow is None and shown.part:
            self._chosen = lobe, False
            self.judge_by(self._context.part)
        elif shown.workpiece:  # else a verdict is on its way, and must not be cancelled
            self._chosen = lobe, alone
            self._show(lambda: shown.whole)

    def remove_eccentricity(self, removed: bool) -> None:
        if self.flow is None or (part := self.shown.part) is None:
            return
        self.as_stored = False
        if Departure.ECCENTRICITY in part.departures:
            self._judge_again(self._overridden or without_override(part, removed))
        else:
            self._overridden = part
            self._judge_again(overriding_eccentricity(part, removed))

    def state_probe(self, probe: Follower) -> None:
        if self.flow and (part := self.shown.part):
            self.flow, self.as_stored = self.flow.with_probe(probe), False
            self._judge_again(part)

    def enter_size(self, size_mm: float | None, next_lobe: str = "") -> None:
        """Of the lobe on show. It is judged by the same part as before, though another may be chosen."""
        flow, lobe, part = self.flow, self.shown.lobe, self.shown.part
        if flow is None or part is None or self.shown.record is None:
            return
        self.flow = sized = flow.with_micrometer({name_in(flow.workpiece, lobe, part): size_mm})
        sized.from_history = flow.from_history
        self._chosen = next_lobe or lobe, not next_lobe and self.shown.record.whole is not None
        self._judge_again(part)

    def judge_anew(self, flow: Flow, before: Shown) -> None:
        """The cam that was on show, with corrected readings, by the same part as before."""
        self.flow, self.as_stored = flow, False
        self._chosen = before.lobe, bool(before.record and before.record.whole)
        if before.part:
            self._judge_again(before.part)
        else:
            self.judge_by(None)

    def store(self) -> None:
        """After the verdict is on show, so that a slow or faulty disk cannot hold it back."""
        if self.flow and self.shown.record:
            self.stored_changed.emit(None)
            store = partial(self.flow.store, self.shown.record)
            run_to_end(self, store, self._stored, self._banner.error).crashed.connect(self._tell_if_stored)

    def _judge_again(self, part: AnyPart) -> None:
        """By the part of the verdict on show, which History may have kept longer than its file did."""
        flow, current, file = self.flow, self._context.part, self.other_part_named(part.name)
        assert flow is not None
        self._withdraw()
        self._show(lambda: flow.judge(marked_unless_saved(part, current, file)))

    def _withdraw(self) -> None:
        assert self.flow is not None
        self.shown = Shown()
        self._context.set_readings(next(filter(len, self.flow.workpiece.values()), None), None)
        self.started.emit()

    def _show(self, whole: Callable[[], Record | None]) -> None:
        flow, (chosen, alone) = self.flow, self._chosen
        assert flow is not None

        def work() -> Shown:
            if (record := whole()) is None:
                return Shown.of_readings(flow.workpiece, chosen)
            # Before the verdict shows, so that it is never seen without its marks.
            record = record if record.story.verdict else flow.told(record)
            shown = Shown.of_record(record, chosen, alone=alone, from_history=flow.from_history)
            return _told(replace(shown, flow=flow)) if alone else replace(shown, flow=flow)

        self._worker.run(work, partial(self._take, flow), self._refuse)

    def _take_part(self, shown: Shown) -> None:
        self.shown = shown
        self.judged.emit(shown)

    def _take_again(self, part: AnyPart | None, opened: Opened) -> None:
        assert self.flow is not None
        self.flow, self._opened = opened.carrying_on(self.flow), opened
        self.judge_by(part)

    def _take(self, flow: Flow, shown: Shown) -> None:
        self.shown = shown
        self._context.set_readings(shown.curves.trace, shown.curves.inspection, flow.workpiece)
        self.judged.emit(shown)
        self._tell_if_stored()
        name = shown.info.part
        if not flow.sent and (their_part := self.other_part_named(name)):
            self.misfiled.emit(name, their_part)
        elif shown.record and flow.is_due(shown.record):
            self.store()
        else:
            self._retell()  # History may have changed while this was on its way

    def _retell(self) -> None:
        if (shown := self.shown).record:
            self._teller.run(partial(_told, shown), partial(self._take_story, shown))

    def _take_story(self, before: Shown, shown: Shown) -> None:
        if self.shown is before:
            self.shown = shown
            self.retold.emit(shown)
            self._tell_if_stored()

    def _stored(self, warning: str) -> None:
        self._tell_if_stored()
        self._context.history_changed.emit()
        if warning:
            self._banner.warn(warning)

    def _tell_if_stored(self) -> None:
        if self.flow and self.shown.record:
            self.stored_changed.emit(self.shown.record in self.flow.stored)

    def _refuse(self, error: CamqcError) -> None:
        self._withdraw()
        self._banner.error(error)
        self.refused.emit()


def _told(shown: Shown) -> Shown:
    assert shown.flow and shown.record
    return replace(shown, record=shown.flow.told(shown.record))
