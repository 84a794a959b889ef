"""Correcting typed readings, during the turn and after it."""

import errno
import shutil
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from camqc.bench.flow import Flow
from camqc.bench.job import Job
from camqc.bench.retyping import Retyping, may_retype, retyped_flow
from camqc.bench.typed import TypedEntry
from camqc.bench.unfinished import find_unfinished, load_unfinished
from camqc.bundled import resource
from camqc.errors import InputError
from camqc.files.part_file import load_part
from camqc.inspection.findings.typed import suspect_readings
from camqc.inspection.story import Amendment, Change, Story
from camqc.readings.trace import Retyped, Trace, TraceInfo
from camqc.reports.retyped import retyped_sentences

DISC = load_part(resource("parts", "eccentric.toml"))
# The closed form of an eccentric disc under a flat follower, begun 33° on and with the dial at 1 mm.
GOOD = [f"{6 - 5 * np.cos(np.radians(angle + 33)):.2f}" for angle in range(0, 361, 10)]


@pytest.fixture
def entry():
    typed = TypedEntry(Job(10, part=DISC, serial="S7"))
    yield typed
    typed.finish()


def lifts(entry):
    return [row.lift for row in entry.rows]


def turn_with(entry, station, text):
    entry.paste("\n".join([*GOOD[:station], text, *GOOD[station + 1 :]]))
    return entry.finish().trace


def test_first_values_outlive_a_kill(entry, camqc_home, tmp_path):
    entry.paste("1\n2\n3")
    entry.enter("4")
    entry.correct(1, "2.5")
    entry.correct(1, "2.6")
    entry.enter("5")
    entry.undo()
    killed = shutil.copytree(next(camqc_home.rglob("unfinished")), tmp_path / "killed")
    again = TypedEntry.resuming(load_unfinished(next(killed.glob("*.csv"))))
    again.enter("5.5")
    assert [(row.lift, row.first) for row in again.rows if row.first] == [("2.6", "2.0"), ("5.5", "5.0")]
    assert retyped_sentences(again.finish().trace) == [
        "10°: 2.0, then 2.5 mm changed to 2.6 during the turn.",
        "40°: 5.0 mm changed to 5.5 during the turn.",
    ]


def test_undoing_and_typing_the_same_is_no_change(entry):
    for text in "123":
        entry.enter(text)
    entry.undo(), entry.undo()
    entry.paste("2.2\n3")
    assert entry.finish().trace.info.retyped == (Retyped(10, 2),)


def test_a_closing_reading_cannot_be_dropped_quietly(entry):
    entry.paste("\n".join(GOOD[:-1]))
    entry.enter("1.99")
    entry.undo()
    assert retyped_sentences(entry.finish().trace) == ["360°: 1.99 mm taken back during the turn."]


def test_insert_and_delete_move_the_rest_and_undo_puts_them_back(entry):
    entry.paste("1\n2\n2\n4")
    entry.delete(2)
    assert lifts(entry) == ["1", "2", "4"]
    entry.insert(2, "3")
    assert lifts(entry) == ["1", "2", "3", "4"]
    assert [row.first for row in entry.rows] == ["", "", "2", ""]
    entry.undo(), entry.undo()
    assert lifts(entry) == ["1", "2", "2", "4"]


def test_a_correction_that_cannot_be_saved_changes_nothing(entry, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    entry.paste("1\n2")
    with monkeypatch.context() as patch, pytest.raises(InputError, match="No space"):
        patch.setattr("os.fsync", full)
        entry.correct(0, "7")
    entry.enter("3")
    trace = entry.finish().trace
    assert (trace.lift_mm.tolist(), trace.info.retyped) == ([1, 2, 3], ())


def test_a_queried_value_that_is_replaced_is_kept(entry):
    for text in (*GOOD[:14], "109.6"):
        entry.enter_or_query(text)
    assert "109.60 is unlikely" in entry.query and GOOD[14] not in entry.query
    assert "140°" in entry.progress.prompt
    entry.enter_or_query("10.69")
    assert entry.query
    entry.enter_or_query(GOOD[14])
    assert (entry.query, entry.next_angle_deg, entry.rows[14].first) == ("", 150, "109.60")


def test_a_dent_that_is_confirmed_fails_and_its_finding_leads_to_its_row(entry):
    queried = []
    for text in (*GOOD[:14], "10.66", *GOOD[15:]):
        entry.enter_or_query(text)
        if entry.query:
            queried.append(text)
            entry.enter_or_query("")
    trace = entry.finish().trace
    record = Flow.measured(trace, None).judge(DISC)
    assert (queried, record.verdict, trace.info.retyped) == (["10.66"], "fail", ())
    [finding] = record.first.findings
    assert "typed at 140°" in finding.message and "typing slip" in finding.message
    assert suspect_readings(record.first, finding.angle_deg) == [14]


def test_a_slip_in_the_closing_reading_is_named(entry):
    inspection = Flow.measured(turn_with(entry, 36, "1.18"), None).judge(DISC).first
    assert "typed at 0° or 360°" in inspection.summary
    assert suspect_readings(inspection, inspection.findings[0].angle_deg) == [0, 36]


def test_a_late_correction_is_marked_and_keeps_the_cam_and_its_time(entry):
    first = turn_with(entry, 14, "10.696")
    retyping = Retyping(first, DISC)
    assert [row.angle_deg for row in retyping.rows if row.is_doubted] == [140]
    retyping.correct(14, GOOD[14])
    trace = retyping.trace()
    record = retyped_flow(Flow.measured(first, None), "", trace).judge(DISC)
    assert (record.verdict, record.marks) == ("pass", ["1 typed reading was changed after the turn."])
    assert trace.info == replace(first.info, retyped=(Retyped(140, 10.696, True),), resolution_mm=0.01)


def test_a_late_correction_reaches_the_journal_that_is_the_only_copy(entry):
    entry.paste("\n".join(GOOD))
    end = entry.finish()
    retyping = Retyping(end.trace, None)
    retyping.correct(0, "1.80")
    retyped_flow(Flow.measured(end.trace, end.unfinished), "", retyping.trace())
    assert find_unfinished()[0].trace.info.retyped == (Retyped(0, 1.81, True),)


def test_a_corrected_serial_is_carried_over_and_a_void_record_is_closed(entry):
    flow = Flow.measured(trace := turn_with(entry, 14, "10.69"), None)

    def amended(change):
        amendment = Amendment("id", change, "S8", "Ann", "misread", datetime(2026, 3, 14).astimezone())
        return replace(flow.judge(DISC), story=Story(amendments=(amendment,)))

    assert retyped_flow(flow, "", trace, amended(Change.SERIAL)).workpiece[""].info.serial == "S8"
    assert not may_retype(trace, amended(Change.VOID))


def test_a_gauges_readings_cannot_be_retyped(entry):
    with pytest.raises(InputError, match="not typed"):
        Retyping(turn_with(entry, 0, GOOD[0]).with_info(rig="Bench 2"), DISC)


def test_inches_are_told_in_inches():
    entry = TypedEntry(Job(90), "in")
    entry.paste("0\n0.1255\n0.52\n0.1255\n0")
    retyping = Retyping(entry.finish().trace, None)
    retyping.correct(2, "0.25")
    assert retyped_sentences(retyping.trace()) == ["180°: 0.5200 in changed to 0.2500 after the turn."]


@pytest.mark.parametrize("lifts_mm", [[0, 0, 0, 0], [0, 12.7, 25.4, 12.7], [0, 1.271, 2.54, 1.27]])
def test_millimetres_that_happen_to_be_round_inches_stay_millimetres(lifts_mm):
    assert Retyping(Trace([0, 90, 180, 270], lifts_mm, info=TraceInfo(rig="typed entry")), None).unit == "mm"
