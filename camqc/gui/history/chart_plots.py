"""The individuals, moving ranges and histogram of a series, with its failures."""

from collections.abc import Sequence

import numpy as np

from camqc.gui.history.plotting import count_axis, level
from camqc.gui.kit.plot import Plot
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.series import MarkSeries
from camqc.kinematics.motion import FloatArray
from camqc.statistics.control import LIMIT_RULE, RANGE_RULE, ControlChart, histogram
from camqc.statistics.points import Failure, Fault, Points
from camqc.statistics.scale import on_scale

_MOST_DOTS = 300
_EDGE = 0.04  # of the plot's height, between its edge and a mark for what lies beyond
_LEFT_OUT = "Failed, not in the figures"
# Role, symbol and size. Each differs in shape, for those who cannot tell the colours apart.
_MARKS = {
    "Failed": ("fail", "x", 15),
    "Failed elsewhere": ("fail", "+", 15),
    _LEFT_OUT: ("fail", "star", 16),
    "Inconclusive": ("inconclusive", "p", 12),
}


class ChartPlots:
    def __init__(self) -> None:
        self.stack, self.spread = PlotStack("Inspection, oldest first"), PlotStack()
        self.stack.picture_name, self.spread.picture_name = "control chart", "histogram"
        self.individuals, self.ranges = self.stack.add_plot(""), self.stack.add_plot("")
        self.stack.canvas.ci.layout.setRowStretchFactor(0, 5)
        self.stack.canvas.ci.layout.setRowStretchFactor(1, 3)
        self.bars = self.spread.add_plot("")
        self.spread.legend.hide()
        self.stack.legend.order = ("Value", "Mean", "Tolerance", "Control limit", *_MARKS)
        self._pointers: list[tuple[MarkSeries, FloatArray, FloatArray, int]] = []
        self.individuals.vb.sigYRangeChanged.connect(self._place_pointers)

    def draw(self, points: Points, chart: ControlChart, scale: float, unit: str, *, simulated: bool) -> None:
        self._pointers = []
        shown = on_scale(chart.values, chart.values, points.what.limit)
        beyond = f", {(~shown).sum()} off the scale" * (not shown.all())
        titles = {"Individuals": unit, "Moving range": unit, "Histogram": unit + beyond}
        for plot, (title, words) in zip(
            (self.individuals, self.ranges, self.bars), titles.items(), strict=True
        ):
            plot.remove(*plot.series)
            plot.set_title(title + ", simulated" * simulated, words)  # a saved picture must say so too
        limit = points.what.limit
        limits = [each * scale for each in (limit.lower, limit.upper) if np.isfinite(each)]
        level(self.individuals, "fail", "Tolerance", limits, chart.values.size)
        self._draw_chart(chart, scale, {each.position for each in points.failures if not each.left_out})
        self._draw_failures(points.failures, scale)
        self._fit(points, chart, limits, scale)
        self._draw_pointers(points, chart, scale)
        self._draw_histogram(chart.values[shown] * scale, limits)
        count_axis(self.stack, chart.values.size)

    def _draw_chart(self, chart: ControlChart, scale: float, failed: set[float]) -> None:
        """A failure's own mark is left clear of others."""
        x = np.arange(1.0, chart.values.size + 1)
        for plot, values, centre, bounds, rule in (
            (self.individuals, chart.values, chart.centre, [chart.lower, chart.upper], LIMIT_RULE),
            (self.ranges, chart.moving_range, chart.mean_range, [0.0, chart.upper_range], RANGE_RULE),
        ):
            y, marked = values * scale, [each.point for each in chart.signals if each.rule == rule]
            marked = [at for at in marked if plot is self.ranges or at not in failed]
            level(plot, "inconclusive", "Control limit", [bound * scale for bound in bounds], x.size, width=2)
            level(plot, "muted", "Mean", [centre * scale], x.size)
            # Last, so that it lies on top, and is the reading that a narrow window keeps.
            plot.add_curve("accent", "Value").set_data(x, y)
            if x.size <= _MOST_DOTS:
                plot.add_marks("accent", "Value", size=5).set_data(x, y)
            _mark(plot, "Out of control", ("inconclusive", "d", 11), x[marked], y[marked])
        runs = [at for at, rule in chart.signals if rule not in (LIMIT_RULE, RANGE_RULE) and at not in failed]
        _mark(self.individuals, "Run or trend", ("inconclusive", "s", 7), x[runs], chart.values[runs] * scale)

    def _draw_failures(self, failures: Sequence[Failure], scale: float) -> None:
        for label, look in _MARKS.items():
            x, y = _places([each for each in failures if _label(each) == label and each.value is not None])
            _mark(self.individuals, label, look, x, y * scale)

    def _fit(self, points: Points, chart: ControlChart, limits: list[float], scale: float) -> None:
        """A wild value is left off the scale, and so are the control limits that it has blown up."""

        def near(*values: FloatArray | list[float]) -> FloatArray:
            every = np.concatenate(values)
            return np.asarray(every[on_scale(every, chart.values, points.what.limit)] * scale)

        y = near(chart.values, [chart.lower, chart.upper], _places(points.failures)[1])
        # A tolerance far away is left to the histogram, or it would flatten the chart.
        is_wanted = bool(points.failures)
        self.individuals.fit_y(
            y, [each for each in limits if is_wanted or abs(each - y.mean()) < 2 * np.ptp(y)]
        )
        ranges = np.append(chart.moving_range[1:], [0.0, chart.upper_range]) * scale
        is_wild = near(chart.values).size < chart.values.size
        self.ranges.fit_y(ranges[ranges <= np.ptp(near(chart.values))] if is_wild else ranges)

    def _draw_pointers(self, points: Points, chart: ControlChart, scale: float) -> None:
        """At the edge, for what lies beyond it. A failure without a value is shown at the top."""
        low, high = self.individuals.viewRange()[1]
        marked = [each.position for each in points.failures if not each.left_out]
        others = np.setdiff1d(np.arange(chart.values.size), marked)
        failed = [each for each in points.failures if each.fault is not Fault.UNDECIDED]
        undecided = [each for each in points.failures if each.fault is Fault.UNDECIDED]
        for label, role, (x, y) in (
            ("Failed, off the scale", "fail", _places(failed)),
            ("Inconclusive, off the scale", "inconclusive", _places(undecided)),
            ("Off the scale", "accent", (others + 1.0, chart.values[others])),
        ):
            y = np.nan_to_num(y * scale, nan=np.inf)
            for side, symbol, is_beyond in ((1, "t1", y > high), (-1, "t", y < low)):
                if is_beyond.any():
                    marks = self.individuals.add_marks(role, label, symbol=symbol, size=15)
                    self._pointers.append((marks, x[is_beyond], y[is_beyond], side))
                    self.individuals.vb.addedItems.remove(marks.item)  # or "Show everything" would chase it
        self._place_pointers()

    def _place_pointers(self) -> None:
        low, high = self.individuals.viewRange()[1]
        for marks, x, y, side in self._pointers:
            edge = high if side > 0 else low
            beyond = x[side * y > side * edge]
            marks.set_data(beyond, np.full(beyond.size, edge - side * _EDGE * (high - low)))

    def _draw_histogram(self, values: FloatArray, limits: list[float]) -> None:
        counts, edges = histogram(values)
        x, y = np.repeat(edges, 2), np.pad(np.repeat(counts, 2), 1)
        self.bars.add_band("accent").set_data(x, np.zeros_like(y), y)
        self.bars.add_curve("accent", "").set_data(x, y)
        top = 1.1 * counts.max()
        for limit in limits:
            self.bars.add_curve("fail", "").set_data([limit, limit], [0, top])
        self.bars.setRange(xRange=(min(edges[0], *limits), max(edges[-1], *limits)), padding=0.05)
        self.bars.setYRange(0, top, padding=0)


def _label(failure: Failure) -> str:
    if failure.fault is Fault.UNDECIDED:
        return "Inconclusive"
    if failure.left_out:
        return _LEFT_OUT
    return "Failed" if failure.fault is Fault.THIS_CHECK else "Failed elsewhere"


def _places(failures: Sequence[Failure]) -> tuple[FloatArray, FloatArray]:
    """NaN for one that has no value."""
    return np.array([each.position + 1.0 for each in failures]), np.array(
        [each.value for each in failures], float
    )


def _mark(plot: Plot, label: str, look: tuple[str, str, int], x: FloatArray, y: FloatArray) -> None:
    """The legend names only what is there."""
    if x.size:
        role, symbol, size = look
        plot.add_marks(role, label, symbol=symbol, size=size).set_data(x, y)
