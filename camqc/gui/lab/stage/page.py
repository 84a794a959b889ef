"""A page with controls on the left, an animation in the middle, and plots that follow it on the right."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QElapsedTimer
from PySide6.QtWidgets import QFormLayout, QWidget

from camqc.gui.context import Context
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice
from camqc.gui.kit.layout import GAP, Card, panel, row
from camqc.gui.kit.player import Player
from camqc.gui.kit.plot import Plot
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Worker
from camqc.gui.lab.page import Page
from camqc.gui.lab.stage.scene import Scene
from camqc.gui.lab.stage.stage import Stage
from camqc.kinematics.motion import FloatArray

_READOUT_MS = 50  # plots and figures take longer to draw than the animation does


class StagePage(Page):
    def __init__(self, context: Context, banner: Banner) -> None:
        super().__init__(context, banner)
        self.worker = Worker(self, banner.error)
        self.stage, self.player, self.plots = Stage(), Player(), PlotStack("Time, s")
        self.plot_card = Card(self.plots)
        self.plot_card.body.setStretch(0, 1)
        cards = row(Card(self.stage, self.player), self.plot_card, spacing=GAP)
        cards.setStretch(0, 8)
        cards.setStretch(1, 5)
        for at in range(cards.count()):
            cards.itemAt(at).widget().setMinimumWidth(280)  # type: ignore[union-attr]
        self._figure = panel(cards)
        self.left_out_of_figure: list[QWidget] = [self.player]
        self._since_readout = QElapsedTimer()
        self._since_readout.start()
        self.player.moved.connect(self._show_moment)

    def lay_out(self, side: QWidget) -> None:
        columns = row(side, self._figure, spacing=GAP)
        columns.setStretch(1, 1)
        self.body.addLayout(columns, 1)

    def figure(self) -> QWidget:
        return self._figure

    def export_figure(self) -> None:
        # Hiding the player also holds the animation at the moment chosen.
        for controls in self.left_out_of_figure:
            controls.hide()
        try:
            super().export_figure()
        finally:
            for controls in self.left_out_of_figure:
                controls.show()

    def set_scene(self, scene: Scene | None) -> None:
        self.stage.set_scene(scene)
        self.player.setEnabled(scene is not None)
        self.player.set_length(scene.time_s.size if scene else 0, bool(scene and scene.cyclic))

    def clear_plots(self) -> None:
        for plot in self.plots.plots:
            plot.remove(*plot.series)
        self.plots.set_cursor(None)

    def show_sample(self, sample: int) -> None:
        """Brings the figures and the plots' cursor up to the animation."""
        raise NotImplementedError

    def _show_moment(self, moment: float) -> None:
        self.stage.set_moment(moment)
        if self.stage.scene and (not self.player.running or self._since_readout.hasExpired(_READOUT_MS)):
            self._since_readout.restart()
            self.show_sample(int(moment))


def form(controls: Mapping[str, QWidget]) -> QFormLayout:
    """Captions beside their controls, which takes half the height of captions above them."""
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(6)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for caption, control in controls.items():
        control.setAccessibleName(caption)
        if isinstance(control, Choice):
            control.allow_narrow()
        layout.addRow(Label(caption, "muted"), control)
    return layout


def fit_plot(plot: Plot, x: FloatArray, *curves: FloatArray) -> None:
    """Scales to the curves, less any spike that would flatten the rest."""
    values = np.concatenate(curves)
    values = values[np.isfinite(values)]
    if values.size:
        low, high = np.quantile(values, [0.04, 0.96])
        if high - low > 1e-6 * np.ptp(values):  # or else a narrow lobe is all there is to see
            values = values.clip(low - 2 * (high - low), high + 2 * (high - low))
        # Rounding error on a constant is not worth a plot's whole height.
        values = np.append(values, values.mean() * np.array([0.99, 1.01]))
    plot.fit_y(values)
    plot.setXRange(x[0], x[-1], padding=0)
