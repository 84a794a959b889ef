"""Marks and a cam's story beside the verdict."""

import shutil

import numpy as np
import pytest
from PySide6.QtCore import Qt

from camqc.bundled import DEMO_PART
from camqc.errors import InputError
from camqc.gui.history.amend_dialog import AmendDialog
from camqc.gui.theme import colour
from camqc.kinematics.follower import Follower
from tests.cams import bump
from tests.history.records import listed


@pytest.fixture
def judged(with_part, readings_file, drop, settle, verdict):
    def judge(*error, **info):
        drop(readings_file(*error, **info))
        settle(with_part)
        return verdict()

    return judge


@pytest.fixture
def click(qtbot, settle, until, window):
    def press(widget):
        until(widget.isVisible)
        qtbot.mouseClick(widget, Qt.LeftButton)
        settle(window)

    return press


@pytest.fixture
def fill_in(window, qtbot, settle):
    def fill(change, **texts):
        dialog = next(each for each in window.findChildren(AmendDialog) if each.isVisible())
        qtbot.keyClicks(dialog.change, change)
        for name, text in texts.items():
            getattr(dialog, name).selectAll()
            qtbot.keyClicks(getattr(dialog, name), text)
        qtbot.keyClick(dialog.why, Qt.Key_Return)
        settle(window)
        return dialog

    return fill


def is_green(tile):
    return tile.grab().toImage().pixelColor(6, tile.height() // 2) == colour("pass")


def test_an_earlier_failure_stands_by_the_pass_and_opens(inspect, judged, click, fill_in, until):
    panel = inspect.verdict
    assert judged(bump(-0.08, 130, 12), serial="S4") == "FAIL"
    assert not (panel.tile.flag or panel.checks.story.isVisible())
    assert judged(serial="s4") == "PASS"
    assert (panel.tile.flag, is_green(panel.tile)) == ("FAILED BEFORE", True)
    assert "This cam failed before" in panel.caution.text()
    assert inspect.judge.shown.record.fingerprint in panel.tile.caption
    until(lambda: panel.caution.visibleRegion().boundingRect() == panel.caution.rect())

    click(*panel.checks.story.entries)
    assert panel.tile.word == "FAIL"
    click(panel.amend)
    assert "Give your name" in fill_in("Disposition: scrap", why="Dented <b>").problem.text()
    fill_in("", who="Ann")
    assert "scrap, by Ann" in panel.caution.text()
    click(*panel.checks.story.entries)
    assert (panel.tile.word, panel.tile.flag, is_green(panel.tile)) == ("PASS", "SCRAPPED", False)


@pytest.mark.long
def test_amending_in_history_reaches_the_verdict_on_show(window, inspect, judged, settle, click, fill_in):
    judged(serial="S44")
    history = window.visit("History")
    settle(window)
    click(history.amend_button)
    fill_in("Correct the serial", value="S4", why="Typo", who="Ann")
    assert [each.serial for each in history.listing.table.entries] == ["S4"]
    assert inspect.verdict.tile.caption.startswith("S4\n")

    window.context.set_operator_mode(True)
    window.visit("History")
    click(history.amend_button)
    fill_in("Void", why="Oily", who="Bo")  # only a note is on offer
    assert "Note by Bo" in history.listing.preview.story.notes.text()
    assert not history.listing.table.entries[0].void


@pytest.mark.long
def test_an_override_is_marked_until_undone_and_stored_if_printed(inspect, judged, settle, monkeypatch):
    judge, tile = inspect.judge, inspect.verdict.tile
    assert judged(lambda angle_deg: 0.008 * np.cos(np.radians(angle_deg))) == "PASS"
    assert is_green(tile)
    inspect.tabs.eccentricity_chosen.emit(True)
    settle(inspect)
    assert (tile.word, tile.flag, is_green(tile)) == ("PASS", "NOT THE SAVED PART", False)
    assert len(listed()) == 1

    def full(*_):
        raise InputError("The disk is full.")

    with monkeypatch.context() as patch:
        patch.setattr("camqc.history.outbox.post", full)
        with pytest.raises(InputError, match="printed only once stored"):
            judge.shown.for_paper()
    printed = judge.shown.for_paper()
    assert [each.id for each in listed() if each.departed] == [printed.story.id]

    for _ in ("as judged", "as reopened"):
        inspect.tabs.eccentricity_chosen.emit(False)
        settle(inspect)
        assert (tile.word, tile.flag, judge.shown.part) == ("PASS", "", inspect.context.part)
        inspect.context.show_record(printed)
        settle(inspect)


@pytest.mark.long
@pytest.mark.parametrize("is_changed", [False, True])
def test_a_reopened_part_is_the_saved_one_only_while_its_file_agrees(
    inspect, judged, part, settle, drop, tmp_path, is_changed
):
    judged()
    record = inspect.judge.shown.record
    path = shutil.copy(DEMO_PART, tmp_path / "cam.toml")
    path.write_text(path.read_text("utf-8").replace("0.025", "0.02" if is_changed else "0.025"), "utf-8")
    drop(path)
    settle(inspect)
    inspect.context.show_record(record)
    settle(inspect)
    assert not inspect.verdict.tile.flag
    inspect.tabs.probe_stated.emit(part.follower or Follower("knife"))
    settle(inspect)
    assert bool(inspect.judge.shown.record.departures) is is_changed
