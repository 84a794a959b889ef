"""The figures of an inspection, less what paper cannot show: nothing fades there, and nothing zooms."""

from dataclasses import replace

import numpy as np

from camqc.parts.tolerance import CheckKind
from camqc.reports.figures.curves import Curves
from camqc.reports.figures.figure import Curve
from camqc.reports.figures.plots import error_figure, motion_figure, waviness_figure
from camqc.reports.pdf.chart import Chart
from camqc.units import DisplayUnits

_MOST_OFF_SCALE = 0.1


def motion_chart(curves: Curves, kind: CheckKind, units: DisplayUnits) -> Chart:
    """Without its limits, which are on the chart of its error."""
    figure = motion_figure(curves, kind, units).over(*curves.span_deg)
    bare = replace(figure, limits=None, uncertainty=None, outside=None, marks=())
    methods = [each for each in figure.curves if each.role != "theory"]
    theory = [each for each in figure.curves if each.role == "theory"]  # a cam card gives none
    if kind is CheckKind.LIFT:  # the methods agree to the width of a line
        measured = Curve("Measured", "auto", methods[0].x, methods[0].y, 1.2)
        return Chart(replace(bare, curves=[measured, *theory]))
    # Noise that fills the plot from top to bottom shows nothing, and hides the other curves.
    reach = 1.5 * np.nanmax(np.abs((theory or methods)[-1].y), initial=0.0)
    wild = [each for each in methods[:-1] if np.mean(np.abs(each.y[1:-1]) > reach) > _MOST_OFF_SCALE]
    remark = f"{' and '.join(each.role for each in wild)}: off the scale" if wild else ""
    return Chart(replace(bare, curves=[each for each in figure.curves if each not in wild]), 0.25, remark)


def error_chart(curves: Curves, kind: CheckKind, units: DisplayUnits) -> Chart:
    if kind is CheckKind.WAVINESS and curves.inspection:
        figure = waviness_figure(curves.inspection, units)
        return Chart(replace(figure, curves=[replace(each, label="") for each in figure.curves]))
    figure = error_figure(curves, kind, units).over(*curves.span_deg)
    assert figure.outside is not None
    (error,), outside = figure.curves, np.isfinite(figure.outside.y)
    widened = outside | np.roll(outside, 1) | np.roll(outside, -1)  # one point is no line
    beyond = np.where(widened, error.y, np.nan)
    return Chart(replace(figure, curves=[error, Curve("Outside", "fail", error.x, beyond, 1.0)]))
