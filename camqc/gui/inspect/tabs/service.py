"""The cam in its machine, for a part with [service] or [valve]."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from camqc.gui.inspect.shown import Shown
from camqc.gui.kit.figure_plot import FigurePlot
from camqc.gui.kit.layout import STRETCH, column, empty, panel, scrolling
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.reports.figures.service import SERVICE_FIGURES, service_figures
from camqc.reports.service_rows import Section, sections
from camqc.units import DisplayUnits

_LINES_IN_ALL, _LINES_OF_NOTES = 38, 3  # of text, at 1366×768: the figures take what they need


class ServiceTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plots = PlotStack(angle_axis=True)
        self.figures = {name: FigurePlot(self.plots) for name in SERVICE_FIGURES}
        self.sections: list[Section] = []
        self._drawn: tuple[object, ...] = ()
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(18)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(3, 1)
        self.notes = Label(role="caption", wrap=True)
        self.notes.setMinimumWidth(1)
        self._layout = column(self.plots, scrolling(panel(column(self._grid, self.notes, STRETCH))))
        self.setLayout(self._layout)

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        part, inspection = shown.curves.part, shown.curves.inspection
        assert part is not None
        if self._drawn == (drawn := (part, inspection, units)):  # the same for every frame of a turn
            return
        self._drawn = drawn
        figures = service_figures(part, inspection, units)
        self.plots.set_span(*shown.curves.span_deg)
        for name, plot in self.figures.items():
            self.plots.show_plot(plot.plot, name in figures)
            if name in figures:
                plot.draw(figures[name].over(*shown.curves.span_deg))
            else:  # or the legend would keep its curves
                plot.plot.remove(*plot.series.values())
                plot.series.clear()
        self.plots.setVisible(bool(figures))
        self.sections = sections(part, inspection, units)
        self._list()
        lines = sum(len(each.rows) + 1 for each in self.sections) + _LINES_OF_NOTES
        self._layout.setStretch(0, _LINES_IN_ALL - lines)
        self._layout.setStretch(1, lines)

    def _list(self) -> None:
        empty(self._grid)
        line = 0
        for section in self.sections:
            for row in ((section.title, *section.headings), *section.rows):
                is_heading = row not in section.rows
                for place, text in enumerate(row):
                    label = Label(text, "strong" if is_heading else "" if place else "muted")
                    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
                    self._grid.addWidget(label, line, place)
                line += 1
        self.notes.setText(" ".join(note for section in self.sections for note in section.notes))
