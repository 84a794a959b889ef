import errno

import pytest

from camqc.bench.job import Job
from camqc.bench.typed import TypedEntry
from camqc.bench.unfinished import find_unfinished
from camqc.errors import InputError
from camqc.files.readings import readings_from_text


@pytest.fixture
def entry(tmp_path):
    typed = TypedEntry(Job(90), beside=tmp_path / "cam.csv")
    yield typed
    typed.finish()


def on_disk(tmp_path):
    return readings_from_text((tmp_path / "cam.incomplete.csv").read_text(encoding="utf-8-sig"))


@pytest.mark.parametrize(
    ("text", "lift_mm"),
    [
        ("0,05", 0.05),
        (" −1.5 ", -1.5),
        (".5", 0.5),
        ("+0001.234 mm", 1.234),
        ("01A-001.2340", -1.234),
        ("+  2.1380, MM", 2.138),
        ("2 MW-00088.29 mm", -88.29),
        ('0.1"', 2.54),
        ("0.5 inch", 12.7),
        ("250 µm", 0.25),
    ],
)
def test_what_people_and_keyboard_gauges_type(entry, tmp_path, text, lift_mm):
    entry.enter(text)
    assert on_disk(tmp_path).lift_mm.tolist() == [lift_mm]


@pytest.mark.parametrize(
    "text", ["", "1.2.3", "1 2", "nan", "1e3", "ERR3", "3 TO 999999.99 mm", "9" * 400, "٣"]
)
def test_bad_text_changes_nothing(entry, text):
    with pytest.raises(InputError):
        entry.enter(text)
    assert entry.next_angle_deg == 0


@pytest.mark.parametrize(
    "text",
    ["1,5\r\n2\r\n", "Angle\tLift\n0\t1,5\n90\t2", "0;1,5\n90;2", "0,1.5\n90,2.0", "0°  1.5 mm\n\n90, 2.0"],
)
def test_paste_takes_one_column_or_two(entry, text):
    assert entry.paste(text) == 2
    assert entry.progress.lift_mm.tolist() == [1.5, 2]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1\n2\nx", "Line 3"),
        ("0\t1\n45\t2", "next station is 90°"),
        ("1\n" * 6, "only 5 are left"),
        ("0,1\n90,2\n180,3", "angle and a lift"),
    ],
)
def test_paste_is_all_or_nothing(entry, text, words):
    with pytest.raises(InputError, match=words):
        entry.paste(text)
    assert entry.progress.done == 0


def test_undo_takes_back_a_reading_or_a_paste_on_disk_too(entry, tmp_path):
    entry.enter("1")
    entry.paste("2\n3")
    entry.enter("4")
    assert entry.undo() and entry.undo()
    assert on_disk(tmp_path).lift_mm.tolist() == [1]
    assert entry.progress.prompt == "Type the lift at 90°, in mm."
    assert entry.undo() and not entry.undo()


def test_full_disk_never_shifts_a_reading_to_another_station(entry, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    entry.paste("1")
    entry.enter("9")
    with monkeypatch.context() as patch:
        patch.setattr("os.fsync", full)
        for action in (lambda: entry.enter("3"), entry.undo):
            with pytest.raises(InputError, match="No space"):
                action()
    entry.enter("2")
    assert on_disk(tmp_path).lift_mm.tolist() == entry.progress.lift_mm.tolist() == [1, 2]


def test_closing_reading_is_asked_for_but_optional(entry):
    entry.paste("0\n1.25\n2\n1")
    assert entry.can_finish and "close the turn" in entry.progress.prompt
    trace = entry.finish().trace
    assert (trace.info.complete, trace.closing, trace.info.resolution_mm) == (True, None, 0.01)


def test_resumes_in_its_own_unit():
    first = TypedEntry(Job(90), "in")
    first.paste("0\n0.1")
    assert first.finish().stopped
    second = TypedEntry.resuming(find_unfinished()[0])
    second.paste("0.2\n0.1\n0.001")
    trace = second.finish().trace
    assert (trace.lift_mm.tolist(), trace.closing) == ([0, 2.54, 5.08, 2.54], (360, 0.0254))
    assert trace.info.resolution_mm == 0.0254


@pytest.mark.parametrize(("step", "words"), [(7, "Use 7.2°"), (120, "0.01° to 90°"), (0.001, "0.01° to 90°")])
def test_step_must_divide_the_turn(step, words):
    with pytest.raises(InputError, match=words):
        Job(step)
