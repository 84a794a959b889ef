import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.theme import theme
from camqc.reports.figures.colours import DARK

ANGLE_DEG = np.arange(36000) / 100


@pytest.fixture
def stack(show):
    stack = PlotStack(angle_axis=True)
    for title in ("Lift", "Velocity"):
        plot = stack.add_plot(title, "mm")
        plot.add_curve("raw").set_data(ANGLE_DEG, ANGLE_DEG / 10)
        plot.fit_y([0, 36])
    return show(stack)


def test_thinning_keeps_a_dent_of_one_reading_and_zooming_restores_the_rest(stack):
    curve = stack.plots[0].series[0]
    curve.set_data(ANGLE_DEG, np.where(np.arange(36000) == 12345, -1.0, 0.0))
    x, y = curve.item.points
    assert x.size < 2000
    assert x[y.argmin()] == 123.45
    stack.zoom_to(123, span=4)
    assert np.diff(curve.item.points[0]) == pytest.approx(0.01)


def test_keys_move_the_cursor_and_zoom(stack, qtbot):
    stack.set_cursor(100)
    qtbot.keyClick(stack, Qt.Key_Right, Qt.ShiftModifier)
    assert [plot.readout for plot in stack.plots] == [[("raw", "Raw 11.00")]] * 2
    qtbot.keyClicks(stack, "+")
    assert stack.plots[1].viewRange()[0] == pytest.approx([20, 200])
    qtbot.keyClick(stack, Qt.Key_Home)
    assert stack.plots[1].viewRange()[0] == pytest.approx([0, 360])


def test_one_legend_entry_hides_its_curve_in_every_plot(stack):
    assert list(stack.legend.entries) == ["Raw"]
    stack.legend.entries["Raw"].click()
    assert not any(plot.series[0].item.isVisible() for plot in stack.plots)


def test_a_band_breaks_where_there_is_no_limit(stack):
    band = stack.plots[0].add_band("pass")
    band.set_data([0, 1, 2, 3, 4], [0, 0, np.nan, 0, 0], [1, 1, np.nan, 1, 1])
    assert len(band.item.path().toSubpathPolygons()) == 2


def test_the_picture_follows_the_theme(stack, answers, tmp_path):
    theme().set_mode("dark")
    assert stack.plots[0].series[0].item.pen.color().name() == DARK.raw
    answers.append(tmp_path / "plot.png")
    stack.ask_to_save_picture()
    picture = QImage(str(tmp_path / "plot.png"))
    assert picture.size() == 2 * stack.size()
    assert picture.pixelColor(picture.width() // 2, 2).name() == DARK.surface
