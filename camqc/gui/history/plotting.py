"""Plots whose x counts inspections, parts or trials."""

from collections.abc import Sequence

from camqc.gui.kit.plot import Plot
from camqc.gui.kit.plot_stack import PlotStack

_MOST_NAMED = 25


def level(plot: Plot, role: str, label: str, heights: Sequence[float], count: int, width: float = 1) -> None:
    for height in heights:
        plot.add_curve(role, label, width=width).set_data([0.5, count + 0.5], [height, height])


def count_axis(stack: PlotStack, count: int, names: Sequence[str] = ()) -> None:
    """Shows 1 to `count`. A few each get a tick, so that none falls between two."""
    labels = names or [str(number + 1) for number in range(count)]
    for plot in stack.plots:
        plot.setMouseEnabled(x=True, y=False)
        plot.getAxis("bottom").setTicks([list(enumerate(labels, start=1))] if count <= _MOST_NAMED else None)
        plot.setLimits(xMin=0.5, xMax=count + 0.5, minXRange=min(count, _MOST_NAMED))
        plot.setXRange(0.5, count + 0.5, padding=0)
