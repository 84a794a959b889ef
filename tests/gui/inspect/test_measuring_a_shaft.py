"""Being led through a shaft in the window."""

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent

from camqc.bench.shaft.unfinished import find_unfinished_shafts
from camqc.files.part_writer import save_part
from camqc.files.rig_file import save_rig
from camqc.gui.inspect.places import Mark
from camqc.gui.inspect.tasks.lead_shaft import ShaftTaker
from camqc.gui.inspect.verdict.step_guide import StepGuide
from camqc.gui.window import MainWindow
from camqc.rig.simulator.simulation import Simulation
from tests.shafts import twin

PAIR = twin(angles={"CYL1-INT1": 0, "CYL1-EXH1": 252})
INTAKE, EXHAUST = PAIR.lobes


@pytest.fixture
def pair(inspect, settle, monkeypatch):
    monkeypatch.setattr(StepGuide, "DEAF_S", 0.0)
    inspect.context.set_part(PAIR)
    settle(inspect)
    return inspect


@pytest.fixture
def asks(until, qapp):
    def wait(inspect, prompt):
        steps = inspect.verdict.steps
        until(lambda: steps.isVisible() and steps.step.prompt == prompt)
        assert qapp.focusWidget() is steps

    return wait


def marks(inspect):
    return [place.mark for place in inspect.view.row.places]


@pytest.mark.long
def test_a_shaft_is_measured_over_a_restart_and_a_lobe_taken_again(
    answers, pair, asks, press, type_line, until, show, stored, tmp_path
):
    with Simulation(PAIR) as sim:
        save_rig(sim.rig, tmp_path / "bench.toml")
        pair.controls.rig.choose(tmp_path / "bench.toml")
        pair.controls.step.setText("10")
        pair.activated()
        type_line("S-1")
        asks(pair, "Move the gauge to cylinder 1 intake")
        press(Qt.Key_Return)
        asks(pair, "Move the gauge to cylinder 1 exhaust")
        assert marks(pair) == [Mark.MEASURED, Mark.CURRENT]
        pair.window().close()
        sim.shaft.slipped_deg = 50.0

        again = show(MainWindow(), height=700).inspect
        until(lambda: "1 of 2 measured" in again.banner.text())
        answers += ["Yes, the same shaft"] * 4  # on resuming, and for each retake
        again.banner.offers["Resume"].click()
        for prompt in ("Put the gauge back on", "Move the gauge to", "Move the gauge back to"):
            asks(again, f"{prompt} cylinder 1 {'intake' if 'back' in prompt else 'exhaust'}")
            press(Qt.Key_Space)
        until(lambda: stored and not find_unfinished_shafts())
        assert (again.verdict.tile.word, stored[0].first.trace.info.serial) == ("PASS", "S-1")

        again.view.row.cells[EXHAUST].click()
        until(lambda: again.judge.shown.lobe == EXHAUST)
        press(Qt.Key_R, Qt.ControlModifier)
        asks(again, "Put the gauge back on cylinder 1 intake")
        press(Qt.Key_Escape)
        until(lambda: again.verdict.tile.word == "PASS")
        again.controls.step.setText("12")
        again.verdict.retake.click()
        assert "Use 10° or less" in again.banner.text()
        until(lambda: again.verdict.tile.word == "PASS")
        again.controls.step.setText("9")
        again.verdict.retake.click()
        for prompt in ("Put the gauge back on", "Move the gauge to", "Move the gauge back to"):
            asks(again, f"{prompt} cylinder 1 {'intake' if 'back' in prompt else 'exhaust'}")
            press(Qt.Key_Return)
        until(lambda: len(stored) == 2)
        again.shut_down()
    assert [len(each) for each in stored[1].workpiece.values()] == [36, 40]
    assert stored[1].lobes[EXHAUST].trace.info.serial == "S-1"


def test_a_typed_shaft_can_be_stopped_resumed_and_finished_early(
    answers, pair, asks, press, qapp, verdict, type_line
):
    lift_mm = PAIR.lobes[EXHAUST].part.motion(np.arange(0, 361, 10) - 252).lift
    press(Qt.Key_F5)
    asks(pair, "Move the gauge to cylinder 1 intake")
    press(Qt.Key_Right)
    asks(pair, "Move the gauge to cylinder 1 exhaust")
    press(Qt.Key_Return)
    type_line(f"{lift_mm[0]:.3f}")
    press(Qt.Key_Escape)
    answers.append("Yes, the same shaft")
    pair.banner.offers["Resume"].click()
    asks(pair, "Leave the gauge on cylinder 1 exhaust")
    press(Qt.Key_Return)
    qapp.clipboard().setText("\n".join(f"{mm:.3f}" for mm in lift_mm[1:]))
    press(Qt.Key_V, Qt.ControlModifier)
    press(Qt.Key_Return)
    asks(pair, "Move the gauge to cylinder 1 intake")
    pair.verdict.steps.finish.setFocus()
    press(Qt.Key_Return)
    assert verdict() == "INCONCLUSIVE" and marks(pair)[0] is Mark.MISSING
    assert len(pair.judge.flow.workpiece[EXHAUST]) == 36


def test_neither_a_scanner_nor_a_held_key_takes_a_turn(pair, asks, press, type_line, qapp, monkeypatch):
    now_s = [0.0]
    monkeypatch.setattr(StepGuide, "DEAF_S", 0.4)
    monkeypatch.setattr("camqc.gui.inspect.verdict.step_guide.monotonic", lambda: now_s[0])
    pair.activated()
    type_line("S-1")
    press(Qt.Key_Return)  # a scanner that ends with CR and LF
    now_s[0] += 5
    type_line("NEXT PART 2")
    press(Qt.Key_Tab)
    now_s[0] += 5
    qapp.sendEvent(qapp.focusWidget(), QKeyEvent(QEvent.KeyPress, Qt.Key_Return, Qt.NoModifier, "\r", True))
    asks(pair, "Move the gauge to cylinder 1 intake")
    press(Qt.Key_Return)
    assert pair.verdict.guide.entry.isVisible()


def test_a_degree_wheel_takes_enter_at_each_station(pair, asks, press, until, tmp_path):
    with Simulation(PAIR, indicator="mitutoyo", angle="manual", operator=False) as sim:
        save_rig(sim.rig, tmp_path / "bench.toml")
        pair.controls.rig.choose(tmp_path / "bench.toml")
        pair.controls.step.setText("90")
        press(Qt.Key_F5)
        asks(pair, "Move the gauge to cylinder 1 intake")
        press(Qt.Key_Return)
        for angle_deg in range(0, 361, 90):
            until(lambda at=angle_deg % 360: f"wheel to {at}°" in pair.verdict.guide.prompt.text())
            sim.stand.move_to(angle_deg)
            press(Qt.Key_Return)
        asks(pair, "Move the gauge to cylinder 1 exhaust")
        pair.shut_down()
    assert len(find_unfinished_shafts()[0].workpiece()[INTAKE]) == 4


def test_the_demo_moves_the_gauge_itself_and_finds_the_worn_lobe(inspect, verdict, monkeypatch, tmp_path):
    save_part(PAIR, tmp_path / "pair.toml")  # a V8 takes too long
    monkeypatch.setattr("camqc.gui.inspect.workspace.DEMO_SHAFT", tmp_path / "pair.toml")
    monkeypatch.setattr(ShaftTaker, "PAUSE_S", 0.0)
    monkeypatch.setattr("camqc.gui.inspect.workspace._SHAFT_DEMO_STEP_DEG", 15.0)
    next(each for each in inspect.actions() if "V8" in each.text()).trigger()
    assert verdict() == "FAIL" and marks(inspect).count(Mark.FAIL) == 1
    assert "whole shaft" in inspect.banner.text() and not find_unfinished_shafts()
