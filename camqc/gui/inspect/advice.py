"""Advice on the step for a part and a rig, and a part made from readings."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from camqc.gui.inspect.controls import Controls
from camqc.gui.inspect.review import inspect_perfect_cam
from camqc.gui.kit.worker import Worker
from camqc.gui.workspace import Workspace
from camqc.inspection.result import Inspection
from camqc.parts.part import Part

if TYPE_CHECKING:
    from camqc.analysis.identify import Identification
    from camqc.bench.job import Job
    from camqc.lab.suggestion import Suggestion


class Adviser(QObject):
    def __init__(self, workspace: Workspace, controls: Controls) -> None:
        super().__init__(workspace)
        self._context, self._banner, self._controls = workspace.context, workspace.banner, controls
        self._worker = Worker(self, self._banner.error)
        controls.suggest_step.clicked.connect(self.suggest_step)

    def suggest_step(self) -> None:
        """The noise comes from the rig's own check if it has had one, or else from the readings on show."""
        part, rig, last = self._context.part, self._controls.rig.rig, self._context.inspection
        if part is None:
            self._banner.inform("The best step depends on the cam. Choose a part first.")
            return

        def work() -> "Suggestion":
            from camqc.files.rig_file import load_rig
            from camqc.lab.suggestion import suggest_step
            from camqc.lab.trials import noise_before_rounding

            check = load_rig(rig).check if isinstance(rig, Path) else None
            if last is None:
                return suggest_step(part, check.noise_mm if check else None)
            return suggest_step(
                part,
                noise_before_rounding(check.noise_mm if check else last.noise_mm, last.resolution_mm),
                last.resolution_mm,
                angle_resolution_deg=last.trace.info.angle_resolution_deg,
            )

        self._banner.inform("Looking for the best step…")
        self._worker.run(work, self._offer_step)

    def warn_if_futile(self, job: "Job") -> None:
        """Better said before the turn than after someone has typed every reading."""

        def warn(perfect: Inspection) -> None:
            reasons = [finding.message for finding in perfect.findings if finding.blocks_pass]
            if reasons and not self._banner.text():
                self._banner.warn(f"This turn cannot end in a pass. {reasons[0]}")

        if (part := job.part) is not None:
            self._worker.run(lambda: inspect_perfect_cam(part, job.step_deg), warn)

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
            return found, found.part(name)

        self._banner.inform("Looking for rises, dwells and falls…")
        self._worker.run(work, lambda made: self._offer_part(*made))

    def _offer_step(self, suggestion: "Suggestion") -> None:
        offer = {f"Use {suggestion.step_deg:g}°": lambda: self._controls.use_step(suggestion.step_deg)}
        (self._banner.inform if suggestion.can_pass else self._banner.warn)(suggestion.reason, offer)

    def _offer_part(self, found: "Identification", part: Part) -> None:
        caption = "Open as a new part" if found.fits else "Use as a master"
        self._banner.inform(found.summary, {caption: lambda: self._context.edit_part(part)})
