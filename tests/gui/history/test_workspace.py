import threading

import pytest
from PySide6.QtCore import Qt
from sqlalchemy import Engine, event

from camqc.gui.history import listing
from camqc.gui.history.workspace import HistoryWorkspace
from camqc.history.server import chosen_server
from camqc.inspection.judge import judge
from camqc.inspection.result import Outcome
from tests.cams import bump
from tests.history.conftest import postgres  # noqa: F401
from tests.history.postgres import PASSWORD
from tests.history.records import (
    SHAFT,
    assert_same,
    drifting_shafts,
    gauge_trials,
    inspected,
    post,
    shaft_turns,
)
from tests.pdfs import page_texts

CAMS = [inspected(n, bump(-0.08, 130, 12) if n == 7 else None) for n in range(12)]


@pytest.fixture
def opened(context, show, settle):
    def open_history(*inspections):
        post(*inspections)
        workspace = show(HistoryWorkspace(context))
        workspace.activated()
        settle(workspace)
        return workspace

    return open_history


def serials(workspace):
    return [each.serial for each in workspace.listing.table.entries]


def choose(choice, value):
    choice.set_value(value)
    choice.chosen.emit(value)


def test_an_empty_history_says_so_on_every_page(opened, settle):
    workspace = opened()
    assert "Nothing is stored yet" in workspace.listing.table.placeholder
    assert not (workspace.open_button.isEnabled() or workspace.outputs.export_button.isEnabled())
    for name, words in (
        ("Overlay", "Select"),
        ("Control chart", "No inspection"),
        ("Gauge study", "10 cams"),
    ):
        page = workspace.show_page(name)
        settle(workspace)
        assert words in page.message.text()


def test_search_and_reopen_from_the_keyboard(opened, context, qtbot, until, settle):
    workspace = opened(*CAMS)
    assert workspace.listing.count.text() == "12 inspections: 11 pass, 1 fail"
    qtbot.keyClicks(workspace.focusWidget(), "s007\r")
    until(lambda: serials(workspace) == ["S007"])
    settle(workspace)
    assert workspace.listing.preview.verdict.text() == "✗ FAIL"
    assert "at 130.0°" in workspace.listing.preview.checks.rows[0][1]
    with qtbot.waitSignal(context.record_requested, timeout=60_000) as reopened:
        qtbot.keyClick(workspace.focusWidget(), Qt.Key.Key_Return)
    assert_same(reopened.args[0].first, CAMS[7])


def test_a_scanner_does_not_open_what_was_selected_before_its_search(opened, context, qtbot, settle):
    workspace, reopened = opened(*CAMS), []
    context.record_requested.connect(reopened.append)
    qtbot.keyClicks(workspace.focusWidget(), "s007\r")
    qtbot.keyClick(workspace.focusWidget(), Qt.Key.Key_Return)
    settle(workspace)
    assert {each.first.trace.info.serial for each in reopened} <= {"S007"} == set(serials(workspace))


def test_filters_sorting_and_paging(opened, settle, until, monkeypatch):
    monkeypatch.setattr(listing, "PAGE", 5)
    workspace = opened(*CAMS)
    until(lambda: workspace.listing.table.scrollToBottom() or len(serials(workspace)) == 12)
    assert serials(workspace) == [each.trace.info.serial for each in CAMS[::-1]]
    workspace.listing.table.sortByColumn(1, Qt.SortOrder.AscendingOrder)
    settle(workspace)
    assert serials(workspace)[0] == "S007"
    choose(workspace.filters.verdict, Outcome.INCONCLUSIVE)
    settle(workspace)
    assert "No inspection matches" in workspace.listing.table.placeholder
    assert workspace.listing.preview.verdict.text() == ""
    workspace.filters.clear()
    settle(workspace)
    assert workspace.listing.total == 12


def test_a_new_inspection_arrives_without_moving_the_selection(opened, context, settle):
    workspace = opened(*CAMS[:4])
    workspace.listing.table.select_rows([1, 3])
    post(inspected(30, serial="<b>x"))
    context.history_changed.emit()
    settle(workspace)
    assert serials(workspace)[0] == "<b>x"
    assert [each.serial for each in workspace.listing.table.selected] == ["S002", "S000"]


def test_overlay_draws_the_selected_runs_in_the_chosen_units(opened, context, settle):
    workspace = opened(*CAMS)
    workspace.listing.table.select_rows([0, 4])
    page = workspace.show_page("Overlay")
    settle(workspace)
    context.set_units("in", "deg")
    _, good, dented = page.errors["lift"].series
    assert (good.label, dented.label) == ("✓ S011", "✗ S007")
    assert dented.y == pytest.approx(CAMS[7].deviations["lift"].error / 25.4)


def test_the_chart_marks_the_dented_cam_and_opens_it(opened, context, settle, qtbot):
    workspace = opened(*CAMS, inspected(40, simulated=True))
    page = workspace.show_page("Control chart")
    settle(workspace)
    (marks,) = (each for each in page.plots.individuals.series if each.label == "Failed")
    assert marks.x.tolist() == [8]
    assert dict(page.figures.rows)["Beyond tolerance"] == "1 of 12"
    assert "Cp" not in dict(page.figures.rows) and not page.lobe.isVisible()
    page.stack.set_cursor(7.2)
    qtbot.keyClick(page.stack, Qt.Key.Key_Right)
    assert page.stack.cursor_x == 8
    assert "S007" in page.pointed.text()
    with qtbot.waitSignal(context.record_requested, timeout=60_000) as reopened:
        qtbot.keyClick(page.stack, Qt.Key.Key_Return)
    assert reopened.args[0].first.trace.info.serial == "S007"
    choose(page.check, "Peak lift")
    assert {"Cp", "Cpk", "Pp", "Ppk"} <= dict(page.figures.rows).keys()


def test_demo_turns_are_charted_only_where_there_is_nothing_else(opened, settle):
    workspace = opened(*(inspected(n, simulated=True) for n in range(5)))
    page = workspace.show_page("Control chart")
    settle(workspace)
    assert "simulated" in page.notes.text() and "simulated" in page.plots.individuals.title


def test_gauge_studies_from_the_selection_and_from_a_file(opened, settle, answers, tmp_path, qtbot):
    workspace = opened(*gauge_trials(), inspected(99))
    page = workspace.show_page("Gauge study")
    settle(workspace)
    assert "unbalanced" in page.message.text()
    workspace.tabs.setCurrentIndex(0)
    workspace.listing.table.select_rows(range(1, 17))
    workspace.show_page("Gauge study")
    settle(workspace)
    assert "4 parts, 2 operators, 2 trials" in page.view.title.text()
    (path := tmp_path / "master.csv").write_text("10.000\n10.002\n" * 12 + "10.001\n", encoding="utf-8")
    answers.append(path)
    page.open_file()
    settle(workspace)
    assert "needs the tolerance" in page.message.text() and "--" not in page.message.text()
    qtbot.keyClicks(page.tolerance, "0,06")
    qtbot.keyClicks(page.reference, "10")
    settle(workspace)
    assert page.view.headline.text() == "Acceptable: Cg 2.00, Cgk 1.67"


def test_reprint_and_export(opened, settle, answers, tmp_path):
    workspace = opened(*CAMS[:3], inspected(20, serial="../x"))
    answers += [tmp_path / "one.pdf", tmp_path / "all.dfq", tmp_path / "nowhere" / "all.csv"]
    workspace.outputs.reprint()
    settle(workspace)
    assert "/" not in answers.asked[0]
    assert "2026-03-1" in page_texts(tmp_path / "one.pdf")[0]
    workspace.outputs.export_found("dfq")
    settle(workspace)
    assert workspace.banner.text().startswith("Saved 4 inspections")
    workspace.outputs.export_found("csv")
    settle(workspace)
    assert "no folder" in workspace.banner.text()


def test_no_query_runs_on_the_windows_thread(opened, settle):
    threads = set()

    def note(*_):
        threads.add(threading.current_thread())

    event.listen(Engine, "before_cursor_execute", note)
    try:
        workspace = opened(*CAMS)
        for name in ("Overlay", "Control chart", "Gauge study"):
            workspace.show_page(name)
            settle(workspace)
    finally:
        event.remove(Engine, "before_cursor_execute", note)
    assert threads and threading.main_thread() not in threads


def test_sharing_is_set_in_the_window_and_its_state_shown(opened, settle, postgres):  # noqa: F811
    postgres.start()
    workspace = opened(CAMS[0])
    dialog = workspace.choose_database()
    dialog.url.setText("the server")
    dialog.save()
    assert "Write it like" in dialog.banner.text()
    dialog.url.setText(postgres.new_database())
    assert ("s3cr" in dialog.url.text(), dialog.password.text()) == (False, PASSWORD)
    dialog.test()
    settle(dialog)
    assert "holds 0 inspections" in dialog.banner.text()
    dialog.save()
    settle(workspace)
    assert workspace.state.text().startswith("Shared")
    assert chosen_server().password == PASSWORD

    postgres.stop()
    post(CAMS[1])
    workspace.link.refresh()
    settle(workspace)
    assert workspace.state.text() == "This bench only: 1 inspection waits to be sent"
    assert serials(workspace) == ["S001", "S000"]
    postgres.start()
    workspace.banner.offers["Try now"].click()
    settle(workspace)
    assert "has all of this bench's" in workspace.banner.text()


def test_a_damaged_database_is_explained_and_can_be_put_aside(opened, settle, camqc_home):
    (database := camqc_home / "history.sqlite").write_bytes(b"no database" * 99)
    workspace = opened(CAMS[0])
    assert "move it away" in workspace.banner.text()
    assert "cannot be read" in workspace.listing.table.placeholder
    database.rename(camqc_home / "old.sqlite")
    workspace.banner.offers["Try again"].click()
    settle(workspace)
    assert (serials(workspace), workspace.banner.text()) == (["S000"], "")


def pick(qtbot, choice, caption):
    """By keys, from the top of the list."""
    qtbot.keyClick(choice, Qt.Key.Key_Home)
    for _ in range(choice.findText(caption)):
        qtbot.keyClick(choice, Qt.Key.Key_Down)
    assert choice.currentText() == caption


def test_one_lobe_is_followed_from_page_to_page(opened, settle, qtbot):
    workspace = opened(*drifting_shafts())
    chart = workspace.show_page("Control chart")
    settle(workspace)
    assert (chart.check.value(), chart.lobe.isVisible(), chart.lobe.itemText(0)) == (
        "Lift",
        True,
        "All intakes",
    )
    pick(qtbot, chart.lobe, "CYL2-EXH1")
    settle(workspace)
    pick(qtbot, chart.check, "Lobe angle")
    values = next(each for each in chart.plots.individuals.series if each.label == "Value")
    assert values.y == pytest.approx([0.12 * n for n in range(6)], abs=0.02)
    assert chart.caption.text().startswith("Twin, CYL2-EXH1: Lobe angle") and chart.lobe.count() == 3
    overlay = workspace.show_page("Overlay")
    settle(workspace)
    assert (overlay.lobe.value(), overlay.lift.series[0].label) == ("CYL2-EXH1", "✗ S5")
    pick(qtbot, overlay.lobe, "All intakes")
    settle(workspace)
    assert [each.label for each in overlay.lift.series[:2]] == ["✓ S5 CYL1-INT1", "✓ S5 CYL2-INT1"]
    gauge = workspace.show_page("Gauge study")
    settle(workspace)
    assert (gauge.lobe.value(), gauge.source.text()) == ("all intakes", "Twin: 12 found")


def test_a_shaft_with_one_lobe_is_previewed_and_reopened_whole(opened, context, settle, qtbot):
    turns = shaft_turns()
    workspace = opened(judge({name: turns[name] for name in ("Front", "Rear", "CYL1-INT1")}, SHAFT))
    preview, table = workspace.listing.preview, workspace.listing.table
    assert preview.verdict.text() == "? INCONCLUSIVE" and not preview.checks.rows
    assert preview.lobes.rows[1:4] == [
        ("✓ Rear", "Pass"),
        ("✓ CYL1-INT1", "Pass"),
        ("– CYL1-EXH1", "Missing"),
    ]
    place = table.visualRect(table.model().index(0, 0)).center()
    with qtbot.waitSignal(context.record_requested, timeout=60_000) as reopened:
        for click in (qtbot.mouseClick, qtbot.mouseDClick):
            click(table.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert (reopened.args[0].shaft.name, len(reopened.args[0].missing)) == ("Twin", 3)
