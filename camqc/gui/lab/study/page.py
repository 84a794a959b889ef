"""The Step study page."""

from contextlib import suppress
from typing import NamedTuple

from PySide6.QtWidgets import QProgressBar, QSpinBox, QWidget

from camqc.bundled import example_parts
from camqc.errors import InputError
from camqc.files.part_file import load_cam
from camqc.gui.context import Context
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice, NumberField, button
from camqc.gui.kit.layout import GAP, STRETCH, Card, captioned, column, panel, row, rule
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Worker
from camqc.gui.lab.intake import offer_parts
from camqc.gui.lab.page import Page
from camqc.gui.lab.study.plots import StudyPlots
from camqc.gui.lab.widgets import Figures, SideCard
from camqc.inspection.result import Inspection
from camqc.kinematics.derive import METHODS
from camqc.lab.study.effects import study_effect
from camqc.lab.study.report import best_step_text, caveats, effect_summary, method_summary, setting_text
from camqc.lab.study.steps import RUNS, Progress, StepStudy, step_study
from camqc.lab.study.suggestion import Suggestion, suggest_step
from camqc.lab.study.table import effect_rows, study_rows
from camqc.lab.tables import Rows
from camqc.lab.trials import AUTO_RUNS, THESIS_NOISE_MM, noise_before_rounding
from camqc.parts.part import Part
from camqc.units import Quantity

_COMPARISONS = {
    "": "Raw and adjusted",
    "auto": "Auto as well",
    "dwells": "Moving the dwells",
    "span": "Changing the span",
    "lift": "Changing the lift",
    "noise": "Changing the noise",
}


class Found(NamedTuple):
    study: StepStudy
    effects: dict[str, StepStudy]
    suggestion: Suggestion | None


class StudyPage(Page):
    intro = (
        "The cam is measured again and again at each step, with simulated noise, and every result is "
        "compared with its true motion. Noise rules on the left and lost detail on the right, so the best "
        "step lies in the valley. Errors are percentages of the true peak."
    )
    file_stem = "step-study"

    def __init__(self, context: Context, banner: Banner) -> None:
        super().__init__(context, banner)
        self.found: Found | None = None
        self._worker = Worker(self, banner.error)
        self._parts = [load_cam(path) for path in example_parts()]
        self._example_count = len(self._parts)
        self._scale = 1.0  # from mm to the unit of the two fields
        self.part = Choice({index: part.name for index, part in enumerate(self._parts)})
        self.part.allow_narrow()
        self.noise = NumberField(THESIS_NOISE_MM, minimum=0)
        self.resolution = NumberField(minimum=0, optional=True)
        self.resolution.setPlaceholderText("none")
        self.runs = QSpinBox(minimum=2, maximum=100_000, value=RUNS, singleStep=100)
        self.runs.setToolTip(f"Turns at each step. Auto is slow, and gets {AUTO_RUNS} at most.")
        self.seed = QSpinBox(maximum=999_999)
        self.compare = Choice(_COMPARISONS)
        self.start = button("Run", self._start_or_cancel, "primary")
        self.progress = QProgressBar(maximum=1000)
        self._units = Label(role="muted"), Label(role="muted")
        controls = row(
            captioned("Part", self.part),
            captioned("Noise σ", self.noise, self._units[0]),
            captioned("Resolution", self.resolution, self._units[1]),
            captioned("Runs", self.runs),
            captioned("Seed", self.seed),
            captioned("Compare", self.compare),
            column(STRETCH, self.progress, self.start, spacing=4),
            spacing=14,
        )
        for index, stretch in enumerate((5, 3, 3, 2, 2, 4, 2)):
            controls.setStretch(index, stretch)
        top = Card(controls)
        top.body.setContentsMargins(12, 6, 12, 8)

        self.plots = StudyPlots()
        self.studied, self.best = Label(role="caption", wrap=True), Label(role="title")
        self.best.set_tone("accent")
        self.why, self.inspecting = Label(wrap=True), Label(role="muted", wrap=True)
        self.figures = Figures()
        self._for_a_verdict = panel(column(rule(), Label("To inspect this part", "strong"), self.inspecting))
        self._for_a_verdict.hide()
        summary = SideCard(self.best, self.why, self.figures, self._for_a_verdict, STRETCH, self.studied)
        self.body.addWidget(top)
        self.body.addLayout(row(Card(self.plots), summary, spacing=GAP), 1)

        offer_parts(self, self._use_part, self._use_rig)
        for choice in (self.part, self.compare):
            choice.chosen.connect(self.run)
        for field in (self.noise, self.resolution, self.runs.lineEdit(), self.seed.lineEdit()):
            field.returnPressed.connect(self.run)
        self._worker.busy_changed.connect(self._show_busy)
        self._worker.progressed.connect(self._show_progress)
        context.units_changed.connect(self._change_units)
        self._change_units()
        self.run()

    def table(self) -> Rows:
        if self.found is None:
            raise InputError("The study has not finished. Let it run, then export.")
        return effect_rows(self.found.effects) if self.found.effects else study_rows(self.found.study)

    def figure(self) -> QWidget:
        return self.plots

    def caption(self) -> str:
        return self.studied.text()

    def run(self) -> None:
        try:
            noise_mm = self.noise.number() / self._scale
            resolution_mm = (self.resolution.value() or 0) / self._scale
        except InputError as error:
            self.banner.error(error)
            return
        part, runs, seed = self._parts[self.part.value()], self.runs.value(), self.seed.value()
        methods = METHODS if self.compare.value() == "auto" else ("raw", "adjusted")
        factor = self.compare.value().replace("auto", "")
        # The examples' limits are beside the point in a class, and their noise is too large for a pass.
        own_part = self.part.value() >= self._example_count
        share = 0.25 if factor else 1.0  # of the time, taken by the study itself

        def work(progress: Progress) -> Found:
            study = step_study(
                part,
                noise_mm,
                resolution_mm=resolution_mm,
                methods=methods,
                runs=runs,
                seed=seed,
                progress=lambda done: progress(done * share),
            )
            effects = (
                study_effect(study, factor, lambda done: progress(share + done * (1 - share)))
                if factor
                else {}
            )
            return Found(study, effects, suggest_step(part, noise_mm, resolution_mm) if own_part else None)

        self.banner.clear()
        self._worker.run_with_progress(work, self._show)

    def _start_or_cancel(self) -> None:
        if self._worker.busy:
            self._worker.cancel()
        else:
            self.run()

    def _show_busy(self, busy: bool) -> None:
        self.start.setText("Cancel" if busy else "Run")
        self.progress.reset()
        if self.found is None:
            self.best.setText("Running…" if busy else "No result yet")

    def _show_progress(self, fraction: float) -> None:
        self.progress.setValue(round(fraction * self.progress.maximum()))

    def _show(self, found: Found) -> None:
        self.found = study, effects, suggestion = found
        if effects:
            self.plots.show_effect(effects)
        else:
            self.plots.show_methods(study)
        self.best.setText(f"Best step {study.best_step_deg():g}°")
        self.why.setText(" ".join([best_step_text(study), *caveats(study)]))
        self.figures.set_rows([["", "Best", "RMS"], *(effect_summary(effects) or method_summary(study))])
        self.inspecting.setText(suggestion.reason if suggestion else "")
        self._for_a_verdict.setVisible(suggestion is not None)
        self._describe(study)

    def _describe(self, study: StepStudy) -> None:
        self.studied.setText(f"{setting_text(study, self.context.units)}. Dots mark the least error.")

    def _use_part(self, part: Part) -> None:
        self._parts.append(part)
        self.part.set_choices(
            {index: each.name for index, each in enumerate(self._parts)}, len(self._parts) - 1
        )
        self.run()

    def _use_rig(self, inspection: Inspection) -> None:
        self.noise.set_value(
            noise_before_rounding(inspection.noise_mm, inspection.resolution_mm) * self._scale
        )
        self.resolution.set_value(inspection.resolution_mm * self._scale or None)

    def _change_units(self) -> None:
        before, self._scale = self._scale, self.context.units.scale(Quantity.LENGTH)
        for field, label in zip((self.noise, self.resolution), self._units, strict=True):
            label.setText(self.context.units.length)
            with suppress(InputError):  # text that is no number stays as typed, and marked
                if value := field.value():
                    field.set_value(float(f"{value * self._scale / before:.6g}"))
        if self.found:
            self._describe(self.found.study)
