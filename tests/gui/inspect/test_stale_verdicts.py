"""A PASS must never stand for a cam, or for limits, that it does not belong to."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QRect

from camqc.files.part_writer import save_part
from camqc.parts.tolerance import Limit, Tolerance


@pytest.fixture
def passed(inspect, part, drop, readings_file, verdict, settle, tmp_path):
    """Inspect, showing a pass by a part file that may be changed."""
    save_part(part, tmp_path / "part.toml")
    drop(tmp_path / "part.toml", readings_file(lambda deg: 0.01 * np.sin(np.radians(3 * deg)), serial="A1"))
    assert verdict() == "PASS"
    settle(inspect)
    assert not inspect.verdict.caution.isVisible()
    return inspect


def test_a_file_that_does_not_open_takes_the_pass_away(passed, drop, settle, tmp_path):
    (tmp_path / "next.txt").write_text("no numbers", encoding="utf-8")
    drop(tmp_path / "next.txt")
    settle(passed)
    assert (passed.verdict.tile.outcome, passed.verdict.tile.word) == (None, "Not opened")
    assert passed.context.inspection.trace.info.serial == "A1", "it can still be saved"


def test_a_turn_that_cannot_start_takes_the_pass_away(passed, type_line):
    passed.controls.step.setText("x")
    type_line("A2")
    assert (passed.verdict.tile.outcome, passed.verdict.tile.word) == (None, "Not started")


def test_a_part_file_changed_elsewhere_is_read_again(passed, part, verdict, settle, tmp_path, stored):
    save_part(replace(part, tolerance=Tolerance(lift_mm=Limit.either_side(0.002))), tmp_path / "part.toml")
    passed.part_watch.look()
    settle(passed)
    assert verdict() == "FAIL"
    assert "read again" in passed.banner.text()
    assert stored == []


@pytest.mark.parametrize("text", [None, "format = 1\nnmae = 'x'"])
def test_a_part_file_that_is_gone_or_faulty_is_said_beside_the_verdict(passed, part, settle, tmp_path, text):
    path = tmp_path / "part.toml"
    path.write_text(text, encoding="utf-8") if text else path.unlink()
    passed.part_watch.look()
    settle(passed)
    assert "part.toml" in passed.banner.text()
    assert passed.verdict.caution.isVisible() and "out of date" in passed.verdict.caution.text()
    save_part(part, path)
    passed.part_watch.look()
    settle(passed)
    assert not passed.verdict.caution.isVisible()


@pytest.mark.parametrize("picker", ["part", "rig"])
def test_a_scan_into_a_list_is_a_serial_number(passed, qtbot, qapp, picker):
    field = getattr(passed.controls, picker)
    chosen = field.value()
    field.setFocus()
    for character in "S-001":  # "Sine" is a part, and "Simulated" a rig
        qtbot.keyClick(qapp.focusWidget(), character)
    assert (passed.controls.serial.text(), field.value()) == ("S-001", chosen)


def test_a_start_as_the_turn_ends_does_not_keep_it_from_history(with_part, plug_in, verdict, stored):
    plug_in(step="5")
    with_part.turn.ended.connect(with_part.start)
    with_part.start()
    verdict()
    assert len(stored) == 1 and with_part.turn.job is None


def test_start_and_the_verdict_stay_in_view_on_a_small_screen(passed, window, settle):
    """1366×768 at 150 %, less the title bar and the task bar."""
    for name in ("Lobe", "Set-up", "Shape"):
        passed.tabs.visit(name)
    window.visit("Parts")
    window.visit("Inspect")
    passed.banner.warn("A message.", {"An offer": print})
    settle(window)
    window.resize(910, 450)
    assert window.size().toTuple() == (910, 450)
    for widget in (passed.controls.serial, passed.controls.start, passed.verdict.tile):
        assert widget.visibleRegion().boundingRect() == QRect(widget.rect())
