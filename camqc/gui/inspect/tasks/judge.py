"""Keeps the verdict in step with the workpiece and the part, and History in step with the verdict."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from camqc.bench.flow import Flow
from camqc.bench.rig_offers import adds_to, taken_on
from camqc.errors import CamqcError
from camqc.gui.context import Context
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.worker import run_to_end
from camqc.inspection.record import Record
from camqc.parts.shaft import AnyPart
from camqc.reports.figures.curves import inspection_curves, part_curves, trace_curves

if TYPE_CHECKING:
    from camqc.rig.config import RigConfig

FindPart = Callable[[str], Path | None]


class Judge(Task):
    """`shown` is the one source of the verdict on the screen, in History and in every file that is saved."""

    started = Signal()  # the verdict on show no longer holds
    refused = Signal()
    misfiled = Signal(str, object)  # the readings name another part, which is in this file; so not stored
    judged = Signal(object)
    stored_changed = Signal(object)  # whether History has the verdict on show; None while it is being stored

    def __init__(self, context: Context, banner: Banner, other_part_named: FindPart) -> None:
        super().__init__(context, banner)
        self.other_part_named = other_part_named
        self.flow: Flow | None = None
        self.shown = Shown()
        self._chosen: tuple[str | None, bool] = (None, False)  # a lobe, and whether it is the workpiece
        self.from_file = False
        self.as_stored = False  # a record from History, which nobody has asked to judge again

    @property
    def owes_verdict(self) -> bool:
        """A turn has just ended, and would miss History if the next began now."""
        return bool(self._worker.busy and self.flow and self.flow.journal and not self.flow.sent)

    def open(self, flow: Flow, *, from_file: bool = False) -> None:
        self.flow, self._chosen, self.from_file = flow, (None, False), from_file
        self.judge_by(self._context.part)

    def could_use(self, rig: "RigConfig | None") -> bool:
        """Whether the readings are a file's, and lack what this rig knows of its errors."""
        return bool(rig and self.flow and self.from_file and adds_to(self.flow, rig))

    def use_rig(self, rig: "RigConfig | None") -> None:
        """Only the user knows where a file's readings were taken."""
        if rig is None or (flow := self.flow) is None:
            return
        detail = "Its accuracy then goes into U."
        if rig.calibration:
            detail += (
                " Its calibration corrects them, which is right only if their angles count from its zero."
            )
        question = f"Were these readings taken on {rig.label}?"
        if dialogs.ask(self._banner.window(), question, detail, "Yes, judge again") and flow is self.flow:
            self.open(taken_on(flow, rig), from_file=True)

    def reopen(self, record: Record) -> None:
        """As it was stored. A lobe that a chart led to is shown within its shaft."""
        whole = record.whole or record
        self.flow, self._chosen = Flow.reopened(whole), (record.deciding_lobes[0], False)
        self.as_stored, self.from_file = True, False
        self._withdraw()
        self._show(lambda: whole)

    def clear(self) -> None:
        self.cancel()
        self.flow, self.shown, self.as_stored = None, Shown(), False
        self._context.set_readings(None, None)

    def judge_by(self, part: AnyPart | None) -> None:
        self.as_stored = False
        if (flow := self.flow) is None:
            cam = self._context.cam
            self._worker.run(lambda: Shown(part_curves(cam)), self.judged.emit)
        else:
            self._withdraw()
            self._show(lambda: flow.judge(part) if part else None)

    def choose_lobe(self, lobe: str, alone: bool) -> None:
        record, self._chosen = self.shown.record, (lobe, alone)
        self._show(lambda: record and (record.whole or record))

    def remove_eccentricity(self, removed: bool) -> None:
        if (part := (record.whole or record).part if (record := self.shown.record) else None) is not None:
            self.judge_by(part.removing_eccentricity(removed))

    def store(self) -> None:
        """After the verdict is on show, so that a slow or faulty disk cannot hold it back."""
        if self.flow and self.shown.record:
            self.stored_changed.emit(None)
            store = partial(self.flow.store, self.shown.record)
            run_to_end(self, store, self._stored, self._banner.error).crashed.connect(self._tell_if_stored)

    def _withdraw(self) -> None:
        assert self.flow is not None
        self.shown = Shown()
        self._context.set_readings(next(iter(self.flow.workpiece.values())), None)
        self.started.emit()

    def _show(self, whole: Callable[[], Record | None]) -> None:
        flow, (chosen, alone) = self.flow, self._chosen
        assert flow is not None

        def work() -> Shown:
            if (record := whole()) is None:
                lobe = chosen or next(iter(flow.workpiece))
                return Shown(trace_curves(flow.workpiece[lobe]), lobe, flow.workpiece)
            lobe = chosen or record.deciding_lobes[0]
            curves, record = inspection_curves(record.lobes[lobe]), record.only(lobe) if alone else record
            return Shown(curves, lobe, record.workpiece, record, flow.from_history)

        self._worker.run(work, partial(self._take, flow), self._refuse)

    def _take(self, flow: Flow, shown: Shown) -> None:
        self.shown = shown
        self._context.set_readings(shown.curves.trace, shown.curves.inspection)
        self.judged.emit(shown)
        self._tell_if_stored()
        name = flow.workpiece[shown.lobe].info.part
        if not flow.sent and (their_part := self.other_part_named(name)):
            self.misfiled.emit(name, their_part)
        elif shown.record and flow.is_due(shown.record):
            self.store()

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
