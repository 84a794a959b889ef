import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt

from camqc.gui.kit.worker import Worker
from camqc.lab.older.johnson import johnson_nudges
from camqc.lab.worksheet.readings import PUBLISHED
from tests.gui.lab.pages import choose, exported, open_page, trigger

Y = PUBLISHED.lift_mm
RAW = np.roll(Y, 1) - 2 * Y + np.roll(Y, -1)


@pytest.fixture
def page(show, context, settle):
    page = open_page(show, context, "Older methods")
    settle(page)
    return page


@pytest.fixture
def drag(page, qtbot):
    def dragged(plot, row, rise_px):
        canvas, dots = page.plots.canvas, page.plots.dots[plot]
        at = canvas.mapFromScene(plot.vb.mapViewToScene(QPointF(15 * row, dots.y[dots.x == 15 * row][0])))
        qtbot.mousePress(canvas.viewport(), Qt.MouseButton.LeftButton, pos=at)
        qtbot.mouseMove(canvas.viewport(), at - QPoint(0, rise_px))
        qtbot.mouseRelease(canvas.viewport(), Qt.MouseButton.LeftButton, pos=at - QPoint(0, rise_px))

    return dragged


def test_automatic_johnson_follows_its_bound(page, settle, answers, tmp_path):
    page.johnson.bound.set_value(0.2)
    settle(page)
    found = [float(row["johnson_lift_mm"]) for row in exported(page, answers, tmp_path)]
    assert found == pytest.approx(Y + johnson_nudges(Y, 0.2))
    assert page.figures.rows[-1][::2] == ["Johnson", "0.2000"]


def test_dragging_a_reading_moves_three_second_differences_and_stops_at_the_bound(page, drag):
    page.johnson.clear()
    drag(page.plots.lift, 16, 10)
    nudge = page.johnson.by_hand_mm[16]
    assert 0 < nudge < page.johnson.bound.value()
    assert page.plots.curves[page.plots.second].y - RAW == pytest.approx(
        nudge * np.array([*[0] * 15, 1, -2, 1, *[0] * 6])
    )
    drag(page.plots.change, 16, -200)
    assert page.johnson.by_hand_mm[16] == -page.johnson.bound.value()
    assert page.shared.whole is PUBLISHED


def test_the_arrow_keys_nudge_the_reading_at_the_cursor(page, qtbot):
    page.johnson.clear()
    page.plots.setFocus()
    page.plots.set_cursor(32)
    qtbot.keyClick(page.plots, Qt.Key.Key_Down)
    assert np.flatnonzero(page.johnson.by_hand_mm < 0).tolist() == [2]


def test_the_polynomial_takes_a_degree_and_an_arc(page, qtbot):
    page.methods.setCurrentWidget(page.polynomial)
    assert "Polynomial" in page.plots.legend.entries
    choose(page.polynomial.degree, 2)
    page.polynomial.arc.end.selectAll()
    qtbot.keyClicks(page.polynomial.arc.end, "12")
    assert "longer arc" in page.problem.text()
    qtbot.keyClicks(page.polynomial.arc.end, "0")
    second = page.plots.curves[page.plots.second].y
    assert second[:9] == pytest.approx(2 * np.polyfit(np.arange(9), Y[:9], 2)[0])
    assert np.isnan(second[9:]).all()
    assert not page.problem.isVisible()


def test_chen_gives_the_lift_for_a_dragged_acceleration(page, drag):
    page.methods.setCurrentWidget(page.chen)
    choose(page.chen.source, "raw")
    assert page.plots.curves[page.plots.lift].y == pytest.approx(Y)
    drag(page.plots.second, 10, 20)
    lift, second = page.plots.curves[page.plots.lift].y, page.plots.curves[page.plots.second].y
    assert second[10] > RAW[10] + 0.1
    assert np.diff(lift, 2) == pytest.approx(second[1:-1])
    assert lift[[0, -1]] == pytest.approx(Y[[0, -1]])


def test_it_shares_the_worksheets_readings_even_when_they_are_blank(page, settle):
    page.shared.edit(3, [np.nan])
    settle(page)
    assert np.isnan(page.plots.curves[page.plots.second].y).sum() == 3
    trigger(page, "A blank worksheet")
    settle(page)
    for panel in (page.polynomial, page.chen):
        page.methods.setCurrentWidget(panel)
        assert page.problem.text()
    assert not page.banner.text()


def test_a_hidden_page_catches_up_when_shown_and_says_when_it_has_no_readings(page, settle):
    lab = page.window()
    trigger(page, "A blank worksheet, 15°")
    settle(lab)
    lab.visit("Older methods")
    settle(lab)
    assert "Type them into the Worksheet" in page.problem.text()
    lab.visit("Worksheet").sheet.type_in(0, [str(row % 5) for row in range(24)])
    assert not any(worker.busy for worker in page.findChildren(Worker))
    lab.visit("Older methods")
    settle(lab)
    assert page.johnson.readings.lift_mm[:6].tolist() == [0, 1, 2, 3, 4, 0]


def test_the_values_at_the_cursor_follow_a_nudge(page):
    page.plots.set_cursor(90.0)
    page.johnson.move_by_hand(6, 0.25)
    assert page.plots.change.readout[0][1].startswith("Johnson 0.25")
