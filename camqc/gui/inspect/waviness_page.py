"""The lift error as a spectrum, in undulations per revolution."""

import numpy as np

from camqc.gui.inspect.page import Page
from camqc.gui.inspect.review import Review
from camqc.gui.kit.layout import column
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.units import DisplayUnits, Quantity

_ORDERS_AT_FIRST = 180
_ORDERS_NAMED = 3


class WavinessPage(Page):
    def __init__(self) -> None:
        super().__init__()
        self.plots = PlotStack("Undulations per revolution (UPR)")
        self.plot = self.plots.add_plot("Amplitude of the lift error")
        self.plot.setMouseEnabled(x=True, y=False)
        self.form = self.plot.add_curve("muted", "Form", width=2)
        self.waviness = self.plot.add_curve("error", "Waviness", width=2)
        self.limit = self.plot.add_curve("fail", "Limit")
        self.note = Label(role="muted", wrap=True)
        self.setLayout(column(self.plots, self.note))

    def draw(self, review: Review, units: DisplayUnits) -> None:
        assert review.inspection is not None
        spectrum, tolerance = review.inspection.spectrum, review.inspection.part.tolerance
        order, amplitude = spectrum.order_upr, spectrum.amplitude_mm * units.scale(Quantity.LENGTH)
        wavy = order >= tolerance.waviness_from_upr
        for bars, chosen in ((self.form, ~wavy), (self.waviness, wavy)):
            bars.set_bars(order[chosen], amplitude[chosen])
        if tolerance.waviness_mm is None:
            self.limit.set_data()
        else:
            height = tolerance.waviness_mm.upper * units.scale(Quantity.LENGTH)
            self.limit.set_data([tolerance.waviness_from_upr, order[-1]], [height, height])
        self.plot.set_title(self.plot.title, units.length)
        top = max(amplitude.max(), self.limit.y.max(initial=0.0), 1e-6)
        largest = np.flatnonzero(wavy)[np.argsort(-amplitude[wavy])[:_ORDERS_NAMED]]
        last = min(order[-1], max(_ORDERS_AT_FIRST, 1.1 * order[largest[:1]].sum()))
        self.plot.setRange(xRange=(0, last + 1), yRange=(0, 1.1 * top), padding=0)
        named = ", ".join(
            f"{order[at]:g} UPR ({units.text(spectrum.amplitude_mm[at], Quantity.LENGTH)})" for at in largest
        )
        self.note.setText(
            (f"Largest: {named}. " if named else "")
            + f"Orders below {tolerance.waviness_from_upr} are form, which the lift check judges."
            + (" This part sets no waviness limit." if tolerance.waviness_mm is None else "")
        )
