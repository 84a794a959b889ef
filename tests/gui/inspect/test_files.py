from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QImage

from camqc.bundled import resource
from camqc.files.part_file import load_part
from camqc.files.traces import read_trace
from camqc.gui.window import MainWindow
from camqc.inspection.evaluate import evaluate
from camqc.parts.tolerance import Limit, Tolerance
from tests.cams import lone


def dent(angle_deg):
    return -0.08 * np.exp(-(((angle_deg - 300) / 3) ** 2))


def test_another_part_judges_again_but_stores_only_on_request(
    with_part, part, drop, verdict, readings_file, stored
):
    drop(readings_file(dent))
    assert verdict() == "FAIL"
    with_part.context.set_part(replace(part, tolerance=Tolerance(lift_mm=Limit.either_side(0.2))))
    assert with_part.verdict.tile.outcome is None, "the old verdict must not stand beside the new part"
    assert verdict() == "PASS"
    assert [each.verdict for each in stored] == ["fail"]
    with_part.verdict.store.click()
    verdict()
    assert [each.verdict for each in stored] == ["fail", "pass"]
    assert not with_part.verdict.store.isVisible()


def test_readings_of_another_part_are_pointed_out(with_part, drop, verdict, readings_file, stored, until):
    name = load_part(resource("parts", "harmonic.toml")).name
    drop(readings_file(part=name))
    verdict()
    assert name in with_part.banner.text()
    assert stored == []
    with_part.banner.offers["Use that part"].click()
    until(lambda: stored)
    assert stored[0].first.part.name == name


def test_a_stored_inspection_is_shown_as_it_was(inspect, part, readings_file, verdict, stored):
    old = evaluate(read_trace(readings_file(dent)), part)
    inspect.context.show_record(lone(old))
    assert verdict() == "FAIL"
    assert inspect.context.inspection is old
    assert f"from History: {old.judged_at.astimezone():%Y-%m-%d}" in inspect.verdict.caution.text()
    assert stored == []


def test_readings_without_a_part_can_define_one(inspect, drop, readings_file, settle, until, window):
    asked = []
    inspect.context.visit_requested.disconnect(window.visit)
    inspect.context.edit_requested.connect(lambda part, path: asked.append(part))
    drop(readings_file())
    settle(inspect)
    assert inspect.verdict.tile.word == "Not judged"
    inspect.verdict.checks.make_part.click()
    until(lambda: inspect.banner.offers)
    inspect.banner.offers["Open as a new part"].click()
    assert [each.law for each in asked[0].segments] == ["cycloidal", "", "cycloidal", ""]


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("words.txt", "no numbers here", "words.txt"),
        ("part.toml", "format = 1\nnmae = 'x'", 'Did you mean "name"'),
        ("rig.toml", "format = 1\n[indicator]\ndriver = 'mitutoya'\nport = 'COM3'\n[angle]", "mitutoyo"),
    ],
)
def test_a_bad_file_is_one_message_and_changes_nothing(with_part, drop, settle, tmp_path, name, text, words):
    (tmp_path / name).write_text(text, encoding="utf-8")
    drop(tmp_path / name)
    settle(with_part)
    assert words in with_part.banner.text()
    assert with_part.controls.part.currentText() == "Demo cycloidal"
    assert with_part.controls.rig.value() == "typed"


def test_an_assumed_unit_is_said_and_can_be_corrected(with_part, drop, part, tmp_path, verdict, monkeypatch):
    def choose_inches(source, parent, usual_unit, _shaft):
        return {"": source.read("in").trace}

    monkeypatch.setattr("camqc.gui.import_dialog.ask_how_to_read", choose_inches)
    rows = (f"{angle} {lift:.3f}" for angle, lift in enumerate(part.motion(np.arange(360)).lift))
    (tmp_path / "bare.txt").write_text("\n".join(rows), encoding="utf-8")
    drop(tmp_path / "bare.txt")
    assert verdict() == "PASS"
    assert "millimetres" in with_part.banner.text()
    assert "--" not in with_part.banner.text()
    with_part.banner.offers["Read it differently…"].click()
    assert verdict() != "PASS"
    assert with_part.context.trace.lift_mm.max() == pytest.approx(254)


def test_copied_cells_go_through_the_preview(with_part, part, qapp, press, verdict):
    rows = (f"{angle}\t{lift:.4f}" for angle, lift in enumerate(part.motion(np.arange(360)).lift))
    qapp.clipboard().setText("\n".join(["Angle\tLift (mm)", *rows]))

    def accept_when_ready():
        if (dialog := qapp.activeModalWidget()) and dialog.use.isEnabled():
            dialog.use.click()

    timer = QTimer(with_part, interval=10)
    timer.timeout.connect(accept_when_ready)
    timer.start()
    press(Qt.Key_V, Qt.ControlModifier | Qt.ShiftModifier)
    assert verdict() == "PASS"


def test_the_part_is_remembered(inspect, drop, settle, window, show, until):
    drop(resource("parts", "harmonic.toml"))
    settle(inspect)
    name = inspect.context.part.name
    window.close()
    again = show(MainWindow()).inspect
    until(lambda: again.controls.part.currentText() == name)


def test_every_output_is_written(with_part, drop, verdict, readings_file, answers, settle, tmp_path):
    drop(readings_file(dent, serial="../x"))
    verdict()
    starts = {
        "Save readings…": b"camqc",
        "Report as PDF…": b"%PDF",
        "Curves as CSV…": b"angle",
        "Checks as CSV…": b"../x",
        "Outline as DXF…": b"SECTION",
        "Checks as Q-DAS DFQ…": b"K0100",
        "This view as PNG…": b"PNG",
    }
    commands = {action.text(): action for action in with_part.actions()}
    for index, (command, mark) in enumerate(starts.items()):
        answers.append(path := tmp_path / f"out{index}")
        commands[command].trigger()
        settle(with_part)
        assert mark in path.read_bytes()[:2000], command
        assert str(path) in with_part.banner.text()
    assert all("x" in name and ".." not in name for name in answers.asked)
    assert np.array_equal(read_trace(tmp_path / "out0").lift_mm, with_part.context.trace.lift_mm)
    assert QImage(str(path), "PNG").width() > 2 * with_part.tabs.current.width()  # with its margins


def test_a_failed_save_says_why(qtbot, with_part, drop, verdict, readings_file, answers, settle, tmp_path):
    drop(readings_file())
    verdict()
    answers.append(tmp_path / "gone" / "cam.csv")
    qtbot.keyClick(with_part, Qt.Key_S, Qt.ControlModifier)
    settle(with_part)
    assert "no folder" in with_part.banner.text()
