"""The result of a gauge study: its rating, its tables and a plot of the measurements."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from camqc.gui.history.plotting import count_axis, level
from camqc.gui.kit.layout import GAP, STRETCH, column, empty, panel, row, scrolling
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.reports.statistics import (
    part_ticks,
    study_headline,
    study_notes,
    study_tables,
    study_title,
)
from camqc.statistics.gauge_rr import GaugeRR
from camqc.statistics.gauge_study import Study
from camqc.statistics.type1 import TOLERANCE_SHARE, Type1

_TONES = {"acceptable": "pass", "conditional": "inconclusive", "unacceptable": "fail"}
_MOST_OPERATORS = 12


class StudyView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.headline = Label(role="muted"), Label(role="heading", wrap=True)
        self.notes = Label(role="muted", wrap=True)
        self._tables = QGridLayout()
        self._tables.setHorizontalSpacing(18)
        self._tables.setVerticalSpacing(3)
        self.stack = PlotStack()
        self.stack.picture_name = "gauge study"
        self.plot = self.stack.add_plot("")
        words = column(self.headline, self.title, row(self._tables, STRETCH), self.notes, STRETCH)
        words.setContentsMargins(0, 0, GAP, 0)
        self.setLayout(whole := row(scrolling(panel(words)), self.stack, spacing=GAP))
        whole.setStretch(0, 6)
        whole.setStretch(1, 5)

    def show_study(self, study: Study, notes: Sequence[str], unit: str, *, simulated: bool) -> None:
        self.title.setText(study_title(study))
        self.headline.setText(study_headline(study))
        self.headline.set_tone(_TONES[study.rating])
        self.notes.setText("\n".join((*study_notes(study), *notes)))
        self._fill_tables(study)
        self.plot.remove(*self.plot.series)
        self.plot.set_title("Measurements" + ", simulated" * simulated, unit)
        if isinstance(study, GaugeRR):
            self._draw_by_part(study)
        else:
            self._draw_in_order(study)

    def _fill_tables(self, study: Study) -> None:
        empty(self._tables)
        lines = [(at == 0, cells) for table in study_tables(study) for at, cells in enumerate(table)]
        for down, (is_heading, cells) in enumerate(lines):
            for across, text in enumerate(cells):
                label = Label(text, "caption" if is_heading else "")
                label.setContentsMargins(0, 12 * is_heading, 0, 0)
                side = Qt.AlignmentFlag.AlignRight if across else Qt.AlignmentFlag.AlignLeft
                self._tables.addWidget(label, down, across, side)

    def _draw_by_part(self, study: GaugeRR) -> None:
        values = study.data.values
        parts, operators, trials = values.shape
        for number, name in enumerate(study.data.operators[:_MOST_OPERATORS]):
            x = np.arange(1, parts + 1) + 0.6 * ((number + 0.5) / operators - 0.5)
            marks = self.plot.add_marks(
                number, name or "Operator not named", symbol="ostd"[number % 4], size=7
            )
            marks.set_data(np.repeat(x, trials), values[:, number].ravel())
        self.plot.fit_y(values)
        title, ticks = part_ticks(study.data.parts)
        self.plot.set_x_label(title)
        count_axis(self.stack, parts, ticks)

    def _draw_in_order(self, study: Type1) -> None:
        x = np.arange(1, study.values.size + 1)
        self.plot.set_x_label("Trial")
        self.plot.add_curve("accent", "Value").set_data(x, study.values)
        self.plot.add_marks("accent", "Value", size=5).set_data(x, study.values)
        centre = study.mean if study.reference is None else study.reference
        bounds = [centre + side * TOLERANCE_SHARE * study.tolerance / 2 for side in (-1, 1)]
        level(self.plot, "muted", "Mean" if study.reference is None else "Reference", [centre], x.size)
        level(self.plot, "fail", "±10 % of the tolerance", bounds, x.size)
        self.plot.fit_y(study.values, bounds)
        count_axis(self.stack, x.size)
