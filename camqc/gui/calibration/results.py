"""What a calibration found, before it is stored."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from camqc.bench.calibration import Result
from camqc.gui.kit.layout import GAP, STRETCH, Card, column, empty, panel, row, scrolling
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.units import DisplayUnits, Quantity


class Results(QWidget):
    def __init__(self, units: DisplayUnits) -> None:
        super().__init__()
        self._per_mm = units.scale(Quantity.LENGTH)
        self.plots = PlotStack(angle_axis=True)
        self.plots.picture_name = "calibration"
        self.plots.legend.hide()
        self._angle = self.plots.add_plot("Angle error", "°").add_curve("error", "Angle", width=1.6)
        self._runout = self.plots.add_plot("Spindle runout", units.length).add_curve(
            "auto", "Runout", width=1.6
        )
        self._table = QGridLayout()
        self._table.setHorizontalSpacing(14)
        self._table.setVerticalSpacing(2)
        self._table.setColumnStretch(0, 1)
        self.proof = Label(role="heading", wrap=True)
        self.cost = Label(wrap=True)
        self.cost.setProperty("look", "notice")
        self._words = column(spacing=8)
        said = column(self.proof, self.cost, self._words, self._table, STRETCH, spacing=12)
        said.setContentsMargins(0, 0, 6, 0)
        words = scrolling(panel(said))
        words.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # so that the arrow keys scroll it
        self.setFocusProxy(words)
        self.setLayout(sides := row(Card(self.plots), Card(words), spacing=GAP))
        sides.setStretch(0, 5)
        sides.setStretch(1, 6)

    def draw(self, found: Result, proof: str) -> None:
        for plot, curve, values in zip(
            self.plots.plots,
            (self._angle, self._runout),
            (found.angle_error_deg, found.runout_mm * self._per_mm),
            strict=True,
        ):
            curve.set_data(found.rig_deg, values)
            plot.fit_y(values)
        self.plots.set_cursor(None)
        self.proof.setText(proof)
        self.cost.setText(found.cost)
        self.cost.setVisible(bool(found.cost))
        empty(self._words)
        self._words.addWidget(Label(found.summary, "muted", wrap=True))
        for warning in found.warnings:
            self._words.addWidget(label := Label(f"! {warning}", wrap=True))
            label.set_tone("inconclusive")
        for sentence in found.advice:
            self._words.addWidget(Label(sentence, wrap=True))
        empty(self._table)
        for line, cells in enumerate([("", "Found", "Left, at 95 %"), *found.rows]):
            role = "caption" if line == 0 or cells[0].startswith(" ") else ""
            for place, text in enumerate(cells):
                side = Qt.AlignmentFlag.AlignRight if place else Qt.AlignmentFlag.AlignLeft
                self._table.addWidget(Label(text, role), line, place, side)
