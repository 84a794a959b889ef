"""A PASS must never stand for a cam, or for limits, that it does not belong to."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QRect, Qt

from camqc import evaluate, load_part
from camqc.bundled import resource
from camqc.files.part_writer import save_part
from camqc.parts.tolerance import Limit, Tolerance
from tests.cams import bump, lone, readings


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


def stop_a_typed_turn(inspect, type_line, press, serial="R-4"):
    inspect.activated()
    for text in (serial, "0", "0.1", "0.6", "1.9", "3.9"):
        type_line(text)
    press(Qt.Key_Escape)


def test_a_kept_turn_does_not_bring_back_limits_that_were_since_tightened(
    passed, part, type_line, press, verdict, settle, tmp_path
):
    stop_a_typed_turn(passed, type_line, press)
    tight = replace(part, tolerance=Tolerance(lift_mm=Limit.either_side(0.002)))
    save_part(tight, tmp_path / "part.toml")
    passed.part_watch.look()
    settle(passed)
    passed.banner.offers["Keep what there is"].click()
    verdict()
    assert (passed.context.part.tolerance, passed.context.part_path) == (
        tight.tolerance,
        tmp_path / "part.toml",
    )


def test_a_kept_turn_of_another_part_chooses_that_parts_file(
    passed, type_line, press, verdict, settle, tmp_path
):
    stop_a_typed_turn(passed, type_line, press)
    passed.context.set_part(load_part(other := resource("parts", "harmonic.toml")), other)
    settle(passed)
    passed.banner.offers["Keep what there is"].click()
    verdict()
    assert passed.context.part_path == tmp_path / "part.toml"


def test_the_serial_of_a_stopped_turn_goes_with_its_readings(
    answers, passed, type_line, press, drop, readings_file, verdict
):
    stop_a_typed_turn(passed, type_line, press)
    answers.append("Yes, the same cam")
    passed.banner.offers["Resume"].click()
    assert passed.controls.serial.text() == "R-4"
    press(Qt.Key_Escape)
    drop(readings_file())
    assert verdict() == "PASS" and passed.context.trace.info.serial == ""


def test_a_reopened_failure_is_judged_again_only_when_a_part_is_chosen(
    passed, part, verdict, settle, tmp_path
):
    passed.context.show_record(lone(evaluate(readings(part, bump(-0.1, 135)), part)))
    assert verdict() == "FAIL"
    save_part(replace(part, tolerance=Tolerance(lift_mm=Limit.either_side(0.5))), tmp_path / "part.toml")
    passed.part_watch.look()
    settle(passed)
    assert "read again" in passed.banner.text() and verdict() == "FAIL"
    passed.open_files(tmp_path / "part.toml")
    settle(passed)
    assert verdict() == "PASS" and passed.verdict.store.isVisible()
    save_part(part, tmp_path / "part.toml")
    passed.part_watch.look()
    settle(passed)
    assert verdict() == "FAIL", "once judged by the chosen part, it follows that part's file"


def test_a_part_that_comes_back_from_the_editor_is_held_against_its_files(passed, part, until, tmp_path):
    save_part(
        tight := replace(part, tolerance=Tolerance(lift_mm=Limit.either_side(0.002))), tmp_path / "part.toml"
    )
    passed.context.set_part(part, tmp_path / "part.toml")
    until(lambda: passed.context.part == tight and passed.verdict.tile.word == "FAIL")


def test_a_pass_that_the_right_revision_overturns_is_stored(passed, part, verdict, settle, stored, tmp_path):
    tight = replace(part, revision="B", tolerance=Tolerance(lift_mm=Limit.either_side(0.0005)))
    save_part(tight, tmp_path / "right.toml")
    passed.open_files(tmp_path / "right.toml")
    settle(passed)
    assert verdict() == "FAIL" and stored[-1].part.revision == "B"
