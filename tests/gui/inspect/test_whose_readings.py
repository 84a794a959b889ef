"""Batch, note and the rig's due date in the window, and resuming only the same cam."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
from PySide6.QtCore import Qt

from camqc.bench.job import Job
from camqc.bench.owed import owing
from camqc.bench.typed import TypedEntry
from camqc.bench.unfinished import find_unfinished
from camqc.errors import InputError
from camqc.files.rig_file import save_rig
from camqc.files.traces import read_trace


def whole_turn(part, beside=None):
    entry = TypedEntry(Job(10, part=part, serial="K-9"), beside=beside)
    entry.paste("\n".join(f"{mm:.3f}" for mm in part.motion(np.arange(0, 361, 10)).lift))
    entry.finish()


def test_the_batch_stays_and_the_note_is_for_one_cam(plug_in, inspect, qtbot, type_line, until, stored):
    plug_in(step="10")
    controls = inspect.controls
    controls.batch.setFocus()
    type_line("WO-7")
    qtbot.mouseClick(controls.add_note, Qt.LeftButton)
    type_line("burr")
    for count, serial in enumerate("AB", 1):
        type_line(serial)
        until(lambda count=count: len(stored) == count)
    labels = [(each.serial, each.batch, each.first.trace.info.remark) for each in stored]
    assert labels == [("A", "WO-7", "burr"), ("B", "WO-7", "")] and not controls.note.isVisible()


def test_an_overdue_rig_is_flagged_before_the_turn(plug_in, inspect, until, tmp_path):
    rig, notice = plug_in().rig, inspect.controls.rig_due
    for days, words in ((-1, "overdue"), (3, "due in 3 days")):
        save_rig(replace(rig, calibration_due=date.today() + timedelta(days)), tmp_path / "bench.toml")
        inspect.controls.rig.choose(tmp_path / "bench.toml")
        until(lambda words=words: notice.isVisible() and words in notice.text())
    inspect.controls.rig.choose("typed")
    assert not notice.isVisible()


def test_resuming_refuses_another_serial_and_asks_about_the_cam(with_part, type_line, press, qtbot, answers):
    controls, banner = with_part.controls, with_part.banner
    with_part.activated()
    type_line("A1")
    type_line("0.000")
    press(Qt.Key_Escape)
    qtbot.keyClicks(controls.serial, "B2")
    banner.offers["Resume"].click()
    assert 'number "A1", not "B2"' in banner.text() and not answers.asked
    controls.serial.setText("a1")
    banner.offers["Resume"].click()
    assert 'Is the same cam, "A1", mounted?' in answers.asked[0] and with_part.turn.job is None
    answers.append("Yes, the same cam")
    banner.offers["Resume"].click()
    assert with_part.turn.job.serial == "A1"


def test_the_window_stores_what_a_killed_command_left(inspect, part, tmp_path, until, stored):
    with owing(out := tmp_path / "cam.csv"):
        whole_turn(part, out)
    inspect.recovery.look()
    until(lambda: "is now in History" in inspect.banner.text())
    assert [each.serial for each in stored] == ["K-9"] == [read_trace(out).info.serial]
    assert not find_unfinished(beside=out)


def test_a_turn_that_history_refused_is_offered_again(with_part, part, monkeypatch, until, verdict, tmp_path):
    def full(*_):
        raise InputError("The disk is full.")

    whole_turn(part)
    with monkeypatch.context() as broken:
        broken.setattr("camqc.history.outbox.post", full)
        with_part.recovery.look()
        until(lambda: "its verdict goes into History" in with_part.banner.text())
        with_part.banner.offers["Open"].click()
        verdict()
    with_part.judge.flow.save_readings(tmp_path / "cam.csv")
    assert len(find_unfinished()) == 1
