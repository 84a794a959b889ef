"""Keeps the verdict in step with the readings and the part, off the window's thread."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from camqc.errors import CamqcError
from camqc.gui.inspect.readings import Readings, with_eccentricity_removed
from camqc.gui.inspect.review import Review, review_inspection, review_part
from camqc.gui.kit.worker import Worker, run_to_end
from camqc.gui.workspace import Workspace
from camqc.inspection.result import Inspection
from camqc.parts.part import Part
from camqc.readings.trace import Trace

if TYPE_CHECKING:
    from camqc.bench.unfinished import Unfinished


class Judge(QObject):
    """The first verdict on a set of readings is stored by itself, and later ones only on request.

    Otherwise choosing the part for the next batch would put the last cam on record as a failure.
    """

    started = Signal()  # the verdict on show no longer holds
    refused = Signal()
    misfiled = Signal(str, object)  # the readings name another part, which is in this file; so not stored
    reviewed = Signal(object)
    record_changed = Signal(object)  # whether history has the verdict on show; None while it is being stored

    def __init__(self, workspace: Workspace, other_part_named: Callable[[str], Path | None]) -> None:
        super().__init__(workspace)
        self._context, self._banner = workspace.context, workspace.banner
        self._other_part_named = other_part_named
        self._worker = Worker(self, self._refuse)
        self.readings: Readings | None = None
        self.review = Review()
        self._chosen_lobe: str | None = None

    @property
    def owes_verdict(self) -> bool:
        """A turn has just ended, and would miss History if the next began now."""
        readings = self.readings
        return bool(self._worker.busy and readings and readings.journal and not readings.had_verdict)

    def open(self, traces: Mapping[str, Trace], journal: "Unfinished | None" = None) -> None:
        self.readings, self._chosen_lobe = Readings(traces, journal), None
        self.judge_by(self._context.part)

    def open_stored(self, inspection: Inspection) -> None:
        lobe = inspection.trace.info.lobe
        traces = {lobe: inspection.trace}
        self.readings = Readings(traces, stored=[inspection], had_verdict=True, from_history=True)
        self._chosen_lobe = None
        self._run(lambda: replace(review_inspection(inspection), traces=traces, lobe=lobe, from_history=True))

    def clear(self) -> None:
        self._worker.cancel()
        self.readings, self.review = None, Review()
        self._context.set_readings(None, None)

    def judge_by(self, part: Part | None) -> None:
        readings, lobe = self.readings, self._chosen_lobe
        if readings is None:
            self._worker.run(lambda: review_part(part), self.reviewed.emit)
            return
        self._run(lambda: readings.judge(part, lobe), first=not readings.had_verdict)

    def choose_lobe(self, lobe: str) -> None:
        readings, shaft = self.readings, self.review.shaft
        if readings is not None and shaft is not None:
            self._chosen_lobe = lobe
            self._worker.run(lambda: readings.of_lobe(shaft, lobe), self._show)

    def remove_eccentricity(self, removed: bool) -> None:
        if self.review.part is not None:
            self.judge_by(with_eccentricity_removed(self.review.part, removed))

    def store(self) -> None:
        """After the verdict is on show, so that a slow or faulty disk cannot hold it back."""
        readings, review = self.readings, self.review
        if readings is None or review.inspection is None:
            return

        def stored(warning: str) -> None:
            self._announce_record()
            self._context.history_changed.emit()
            if warning:
                self._banner.warn(warning)

        def refused(error: CamqcError) -> None:
            self._announce_record()
            self._banner.warn(str(error))

        readings.had_verdict = True
        self.record_changed.emit(None)
        run_to_end(self, lambda: readings.store(review), stored, refused).crashed.connect(
            self._announce_record
        )

    def _run(self, make: Callable[[], Review], *, first: bool = False) -> None:
        assert self.readings is not None

        def done(review: Review) -> None:
            self._show(review)
            name = review.trace.info.part if review.trace else ""
            if first and (their_part := self._other_part_named(name)):
                self.misfiled.emit(name, their_part)
            elif first:
                self.store()

        self.review = Review()
        self._context.set_readings(next(iter(self.readings.traces.values())), None)
        self.started.emit()
        self._worker.run(make, done)

    def _show(self, review: Review) -> None:
        self.review = review
        self._context.set_readings(review.trace, review.inspection)
        self.reviewed.emit(review)
        self._announce_record()

    def _announce_record(self) -> None:
        if self.readings is not None and self.review.inspection is not None:
            self.record_changed.emit(self.readings.is_stored(self.review))

    def _refuse(self, error: CamqcError) -> None:
        self._banner.error(error)
        self.refused.emit()
