import pytest
from PySide6.QtCore import Qt

from camqc.bundled import resource
from camqc.files.readings import save_readings
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.tabs.lobe import LobeTab
from camqc.inspection.judge import judge
from camqc.units import DisplayUnits
from tests.pdfs import page_texts
from tests.published_cards import CARDS, ground_to
from tests.shafts import CARD, shaft_readings


def valves(view):
    return {label: tuple(figures) for label, *figures in view.valves.table.rows}


def test_a_shaft_with_no_part_is_timed_and_its_card_saved(
    inspect, drop, settle, until, qtbot, answers, tmp_path
):
    save_readings(ground_to(CARDS["Piper BP285"], step=2, noise=0, gauge=1e-5), tmp_path / "shaft.csv")
    drop(tmp_path / "shaft.csv")
    until(lambda: inspect.context.trace)
    settle(inspect)
    view = inspect.tabs.visit("Lobe").card
    qtbot.keyClicks(view.fields.centreline, "105")
    qtbot.keyClicks(view.fields.rocker_ratio, "1,5")
    qtbot.keyClicks(view.fields.lash, "0.2 / x")
    settle(view)
    assert view.warning.text().startswith('Lash: "x" is not a number')
    assert not (view.save.isEnabled() or view.valves.isVisible())

    qtbot.keyClick(view.fields.lash, Qt.Key_Backspace)
    qtbot.keyClicks(view.fields.lash, "0.3")
    settle(view)
    assert valves(view)["Opens at 1.27 mm"] == ("33.0° BTDC", "71.0° BBDC") and view.wheel.isVisible()
    assert [float(each.split()[0]) for each in valves(view)["Valve lift"]] == pytest.approx(
        [13.516, 13.416], abs=0.003
    )

    answers.append(tmp_path / "card.pdf")
    qtbot.mouseClick(view.save, Qt.LeftButton)
    until(lambda: view.banner.text().startswith("Saved the cam card"))
    assert "33.0°" in page_texts(tmp_path / "card.pdf")[0]


def test_the_part_s_card_fills_what_is_left_empty_and_lengths_follow_the_unit(show, context, settle, qtbot):
    record = judge(shaft_readings(CARD, step=3), CARD)
    tab, shown = (
        show(LobeTab(context.settings, pytest.fail)),
        Shown(workpiece=record.workpiece, record=record),
    )
    tab.draw(shown, DisplayUnits())
    fields = tab.card.fields
    assert [each.placeholderText() for each in (fields.centreline, fields.lash)] == ["106", "0.2 / 0.3"]
    qtbot.keyClicks(fields.heights, "1.27 2.54")
    tab.draw(shown, DisplayUnits("in"))
    settle(tab)
    assert fields.heights.text() == "0.05 / 0.1" and "Duration at 0.100 in" in valves(tab.card)
    assert valves(tab.card)["Centreline"] == ("106.0° ATDC", "114.0° BTDC")


def test_a_report_takes_the_heights_of_the_card_tab(
    inspect, drop, verdict, settle, until, qtbot, answers, tmp_path
):
    traces = shaft_readings(CARD, step=3)
    del traces["CYL4-EXH1"]
    save_readings(traces, tmp_path / "shaft.csv")
    drop(tmp_path / "shaft.csv", resource("shafts", "four-cylinder-card.toml"))
    assert verdict() == "INCONCLUSIVE"
    assert inspect.tabs.bar.tabText(4) == "Card"
    qtbot.keyClicks(inspect.tabs.visit("Lobe").card.fields.heights, "2.5")
    settle(inspect)
    answers.append(tmp_path / "report.pdf")
    qtbot.keyClick(inspect, Qt.Key_P, Qt.ControlModifier | Qt.ShiftModifier)
    until((tmp_path / "report.pdf").exists)
    assert "at 2.5 mm" in page_texts(tmp_path / "report.pdf")[0]
