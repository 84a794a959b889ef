"""Advice on the step for a part and a rig, and a part made from readings."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from camqc.bench.job import Job
from camqc.bench.part_step import mastered_shaft, stating_its_step
from camqc.bench.rig_choice import RigChoice
from camqc.gui.inspect.tasks.task import Task
from camqc.parts.part import Part
from camqc.readings.trace import Workpiece

if TYPE_CHECKING:
    from camqc.analysis.identify import Identification
    from camqc.lab.study.suggestion import Suggestion


class Adviser(Task):
    step_accepted = Signal(float)

    def suggest_step(self, rig: RigChoice) -> None:
        part, last = self._context.cam, self._context.inspection
        if part is None:
            self._banner.inform("The best step depends on the cam. Choose a part first.")
            return

        def work() -> "Suggestion":
            from camqc.bench.step_advice import best_step

            return best_step(part, rig, last)

        self._banner.inform("Looking for the best step…")
        self._worker.run(work, self._offer_step)

    def warn_if_futile(self, job: Job) -> None:
        """Better said before the turn than after someone has typed every reading."""

        def warn(reason: str) -> None:
            if reason and not self._banner.text():
                self._banner.warn(f"This turn cannot end in a pass by itself. {reason}")

        self._worker.run(job.why_none_can_pass, warn)

    def make_part(self) -> None:
        trace, unit = self._context.trace, self._context.units.length
        if trace is None:
            self._banner.inform(
                "A part is made from the readings of a cam. Measure one, or open some, first."
            )
            return
        name = " ".join(filter(None, [Path(trace.info.source).stem, trace.info.lobe])) or "New part"

        def work() -> tuple["Identification", Part]:
            from camqc.analysis.identify import identify

            found = identify(trace, unit)
            return found, stating_its_step(found.part(name), trace)

        self._banner.inform("Looking for rises, dwells and falls…")
        self._worker.run(work, lambda made: self._offer_part(*made))

    def _offer_step(self, suggestion: "Suggestion") -> None:
        offer = {f"Use {suggestion.step_deg:g}°": lambda: self.step_accepted.emit(suggestion.step_deg)}
        (self._banner.inform if suggestion.can_pass else self._banner.warn)(suggestion.reason, offer)

    def _offer_part(self, found: "Identification", part: Part) -> None:
        caption = "Open as a new part" if found.fits else "Use as a master"
        offers: dict[str, Callable[[], object]] = {caption: lambda: self._context.edit_part(part)}
        summary = found.summary
        if len(workpiece := self._context.workpiece) > 1:
            offers = {
                "Whole shaft as master": partial(self._make_shaft, workpiece),
                "This lobe alone": offers[caption],
            }
            summary = "A known good shaft can be the master of others, each lobe against its namesake."
        self._banner.inform(summary, offers)

    def _make_shaft(self, workpiece: Workpiece) -> None:
        name = Path(next(iter(workpiece.values())).info.source).stem or "New shaft"
        self._worker.run(
            partial(mastered_shaft, name, workpiece, self._context.units.length), self._context.edit_part
        )
