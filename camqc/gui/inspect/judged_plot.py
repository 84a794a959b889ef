"""The tolerance band of one check on a plot, with the places that break it."""

from functools import partial

import numpy as np
import pyqtgraph as pg

from camqc.gui.inspect.review import THEORY_DEG, Review
from camqc.gui.kit.plot import Plot
from camqc.gui.theme import colour
from camqc.inspection.result import Outcome
from camqc.kinematics.motion import FloatArray
from camqc.parts.tolerance import CheckKind
from camqc.reports.figures.figure import extremes
from camqc.units import DisplayUnits

_MOST_MARKS = 90
_FLAG_OFFSET_DEG = 6.0


class JudgedPlot:
    def __init__(self, plot: Plot, kind: CheckKind, title: str) -> None:
        self.plot, self.kind, self._title = plot, kind, title
        self.band = plot.add_band("pass", "Tolerance")
        self.violations = plot.add_marks("fail", "Out of limit", symbol="x", size=7)
        self.flag = pg.TextItem()
        self.flag.setZValue(10)
        self.flag.textItem.document().setDocumentMargin(1)
        plot.addItem(self.flag, ignoreBounds=True)

    def draw_limits(self, review: Review, units: DisplayUnits, theory: FloatArray | None = None) -> None:
        """Limits lie about `theory` where one is given, and otherwise about zero."""
        quantity = self.kind.quantity
        scale = units.scale(quantity)
        self.plot.set_title(self._title, units.symbol(quantity))
        self.plot.format_value = partial(_shown_number, units, self.kind)
        deviation = review.limits.get(self.kind)
        if deviation is None:
            self.band.set_data()
            return
        angle_deg = deviation.angle_deg
        if angle_deg.size < THEORY_DEG.size - 1:  # a band through coarse stations would cut the corners
            nearest = np.searchsorted(angle_deg, THEORY_DEG, side="right") - 1
            angle_deg, lower, upper = THEORY_DEG, deviation.lower[nearest], deviation.upper[nearest]
        else:
            lower, upper = deviation.lower, deviation.upper
        centre = 0.0 if theory is None else np.interp(angle_deg, THEORY_DEG, theory)
        self.band.set_data(angle_deg, (centre + lower) * scale, (centre + upper) * scale)

    def draw_violations(self, review: Review, units: DisplayUnits, theory: FloatArray | None = None) -> None:
        """Call once the plot is scaled: a mark beyond its edge is drawn at the edge."""
        self.flag.hide()
        if review.inspection is None:
            self.violations.set_data()
            return
        deviation = review.inspection.deviations[self.kind]
        low, high = self.plot.viewRange()[1]
        edge = 0.04 * (high - low)

        def height(angle_deg: FloatArray | float, error: FloatArray | float) -> FloatArray:
            centre = 0.0 if theory is None else np.interp(angle_deg, THEORY_DEG, theory)
            shown = (centre + error) * units.scale(self.kind.quantity)
            return np.asarray(np.clip(shown, low + edge, high - edge))

        outside = np.flatnonzero(deviation.outside)
        outside = outside[extremes(deviation.error[outside], _MOST_MARKS)]
        angle_deg = deviation.angle_deg[outside]
        self.violations.set_data(angle_deg, height(angle_deg, deviation.error[outside]))
        failed = [
            check
            for check in review.inspection.checks
            if check.kind is self.kind and check.outcome is Outcome.FAIL
        ]
        worst = max(failed, key=lambda check: abs(check.error), default=None)
        if worst is not None and worst.angle_deg is not None:
            size = units.number(worst.error, self.kind.quantity, signed=True)
            self.flag.setText(f"{size} at {worst.place_text}", colour("fail"))
            self.flag.fill = pg.mkBrush(colour("surface", 0.88))
            # Beside the fault, on whichever edge of the plot the curve leaves free.
            side = 1 if worst.angle_deg < 200 else -1
            beside = height(worst.angle_deg + side * np.arange(0.0, 70.0, 5.0), 0.0)
            on_top = high - beside.max() > beside.min() - low
            self.flag.setAnchor((0 if side > 0 else 1, 0 if on_top else 1))
            self.flag.setPos(worst.angle_deg + side * _FLAG_OFFSET_DEG, high if on_top else low)
            self.flag.show()


def _shown_number(units: DisplayUnits, kind: CheckKind, value: float) -> str:
    return units.number(value / units.scale(kind.quantity), kind.quantity)
