import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from camqc.bench.measurement import Measurement
from camqc.bench.unfinished import find_unfinished
from camqc.files.rig_file import save_rig
from camqc.gui.window import MainWindow
from camqc.reports.figures.figure import Curve


def test_the_demo_passes_a_good_cam_then_fails_a_dented_one_at_its_angle(inspect, qtbot, verdict):
    assert list(inspect.welcome.offers) == ["Try the demo", "Open readings", "Connect a rig"]
    qtbot.mouseClick(inspect.welcome.offers["Try the demo"], Qt.LeftButton)
    assert verdict() == "PASS"
    assert not inspect.welcome.isVisible()
    assert inspect.verdict.tile.caption.startswith("SIMULATED")
    assert (
        inspect.context.settings.get("inspect.rig", "")
        == inspect.context.settings.get("inspect.part", "")
        == ""
    )
    lift_error = inspect.tabs.current.error
    crosses = lift_error.series[Curve, "Out of limit"]
    assert crosses.x.size == 0
    assert not lift_error.flag.isVisible()

    inspect.banner.offers["Measure a dented cam"].click()
    assert inspect.verdict.tile.outcome is None
    assert verdict() == "FAIL"
    crosses = lift_error.series[Curve, "Out of limit"]
    assert crosses.x.size > 0
    assert np.abs(crosses.x - 135).max() < 6
    assert float(lift_error.flag.toPlainText().split()[-1][:-1]) == pytest.approx(135, abs=1.1)
    assert inspect.controls.cam.cam.magnification > 1


@pytest.mark.long
def test_one_cam_after_another_needs_only_the_keyboard(plug_in, inspect, type_line, press, verdict, stored):
    plug_in()
    inspect.controls.operator.setText("Operator A")
    for serial in ("A-1", "<b>A&2"):
        type_line(serial)
        assert verdict() == "PASS"
        assert serial in inspect.verdict.tile.caption
    press(Qt.Key_Return)
    assert inspect.turn.job is None, "a stray Enter must not start a turn"
    assert [(each.first.trace.info.serial, each.first.trace.info.operator) for each in stored] == [
        ("A-1", "Operator A"),
        ("<b>A&2", "Operator A"),
    ]
    assert find_unfinished() == []


def test_a_chosen_rig_shows_live_values_and_does_not_move(plug_in, inspect, until):
    simulation = plug_in(start_deg=135, noise_mm=0)
    until(lambda: inspect.controls.lift.text() == "10.0000")
    inspect.context.set_units("in", "deg")
    assert inspect.controls.lift.text().startswith("0.3937")
    assert simulation.stand.shaft_deg == 0


@pytest.mark.long
def test_several_turns_give_a_repeatability(plug_in, inspect, verdict):
    plug_in(step="3")
    inspect.controls.turns.setValue(2)
    inspect.controls.start.click()
    verdict()
    assert inspect.context.inspection.turns == 2
    assert "Repeatability (σ)" in dict(inspect.tabs.visit("Set-up").figures.rows)


def start_slowly(plug_in, inspect, until):
    simulation = plug_in(step="2", turn_s=30, start_deg=30)
    inspect.controls.start.click()
    until(lambda: inspect.view.curves.angle_deg.size >= 5)
    return simulation


def test_esc_stops_the_motor_even_while_inspect_is_hidden(plug_in, inspect, window, until, qtbot, verdict):
    simulation = start_slowly(plug_in, inspect, until)
    assert inspect.controls.start.text() == "Stop"
    assert 0 < inspect.controls.progress.value() < inspect.controls.progress.maximum() == 181
    inspect.hide()
    qtbot.keyClick(window, Qt.Key_Escape)
    until(lambda: inspect.turn.job is None)
    inspect.show()
    assert not simulation.stand.moving
    assert inspect.verdict.tile.word == "Stopped"
    inspect.banner.offers["Keep what there is"].click()
    assert verdict() != "PASS"


@pytest.mark.long
def test_closing_halts_the_motor_and_the_next_window_resumes(answers, plug_in, inspect, window, until, show):
    simulation = start_slowly(plug_in, inspect, until)
    shown = inspect.turn.progress.done
    assert window.close()
    assert not simulation.stand.moving
    (left,) = find_unfinished()
    assert len(left.trace) >= shown

    simulation.stand.motor_deg_per_s = np.inf
    again = show(MainWindow()).inspect
    until(lambda: "Resume" in again.banner.offers)
    answers.append("Yes, the same cam")
    again.banner.offers["Resume"].click()
    until(lambda: again.verdict.tile.outcome == "pass" and not find_unfinished())
    assert np.array_equal(again.context.trace.lift_mm[:shown], left.trace.lift_mm[:shown])
    again.shut_down()


@pytest.mark.long
def test_a_pulled_cable_is_explained_and_the_turn_resumes(
    answers, plug_in, inspect, until, verdict, tmp_path
):
    simulation = plug_in()
    simulation.when(lambda: simulation.stand.shaft_deg > 100, simulation.unplug)
    inspect.controls.start.click()
    until(lambda: inspect.turn.job is None)
    assert inspect.verdict.tile.word == "Interrupted"
    assert list(inspect.banner.offers) == ["Resume", "Keep what there is", "Discard…"]
    simulation.replug()
    save_rig(simulation.rig, tmp_path / "bench.toml")
    answers.append("Yes, the same cam")
    inspect.banner.offers["Resume"].click()
    assert verdict() == "PASS"


def test_discarding_asks_first(plug_in, inspect, until, answers):
    start_slowly(plug_in, inspect, until)
    inspect.controls.start.click()
    for answer in (None, "Discard"):
        until(lambda: "Discard…" in inspect.banner.offers)
        assert len(find_unfinished()) == 1
        answers.append(answer)
        inspect.banner.offers["Discard…"].click()
    assert find_unfinished() == []


def test_a_turn_by_hand_shows_the_stations_it_missed(plug_in, inspect, until):
    simulation = plug_in(step="1", by_hand=True, operator=False)
    inspect.controls.start.click()
    until(lambda: inspect.turn.progress and inspect.turn.progress.done)
    simulation.stand.move_to(40.0, 3000.0)
    page = inspect.tabs.current
    until(lambda: page.missed.x.size > 0)
    assert inspect.verdict.guide.missed.isVisible()
    assert "Missed" in inspect.verdict.guide.missed.text()


def test_a_degree_wheel_takes_a_reading_for_each_key_press(plug_in, inspect, until, press):
    simulation = plug_in(step="90", angle="manual", operator=False, noise_mm=0)
    inspect.controls.start.click()
    until(inspect.verdict.guide.take.isVisible)

    def take(angle_deg, done):
        simulation.stand.move_to(angle_deg, np.inf)
        until(lambda: simulation.stand.shaft_deg == angle_deg)
        press(Qt.Key_Space)
        until(lambda: inspect.turn.progress.done == done)

    take(0, done=1)
    take(45, done=2)
    press(Qt.Key_Z, Qt.ControlModifier)
    until(lambda: inspect.turn.progress.done == 1)
    for done, angle_deg in enumerate((90, 180, 270, 360), start=2):
        take(angle_deg, done)
    until(lambda: inspect.context.inspection)
    assert inspect.context.trace.lift_mm == pytest.approx([0, 10, 10, 0])


def test_a_missing_port_is_one_message_and_start_works_again(plug_in, inspect, until):
    simulation = plug_in()
    port = simulation.rig.indicator.port
    simulation.unplug()
    until(lambda: port in inspect.banner.text())
    inspect.controls.start.click()
    until(lambda: inspect.turn.job is None)
    assert port in inspect.banner.text()
    assert inspect.controls.start.text() == "Start"


@pytest.mark.parametrize(("step", "words"), [("7", "does not divide"), ("x", "Step: "), ("", "Step: ")])
def test_a_bad_step_is_refused(with_part, step, words):
    with_part.controls.step.setText(step)
    with_part.controls.start.click()
    assert words in with_part.banner.text()
    assert with_part.turn.job is None


def test_a_bug_on_the_rigs_thread_leaves_the_window_usable(inspect, until, qtbot, monkeypatch):
    monkeypatch.setattr(Measurement, "run", lambda *_: 1 / 0)
    with qtbot.captureExceptions() as caught:
        inspect.demo()
        until(lambda: caught)
    assert inspect.controls.start.text() == "Start"


def test_files_wait_until_the_turn_has_ended(plug_in, inspect, window, until, readings_file):
    start_slowly(plug_in, inspect, until)
    window.open_files(readings_file())
    assert "being measured" in inspect.banner.text()
    assert inspect.turn.job is not None


def test_the_rig_dialog_gets_the_ports_and_its_rig_becomes_current(plug_in, inspect, until, tmp_path):
    simulation = plug_in(start_deg=135, noise_mm=0)
    inspect.controls.set_up_rig.click()
    until(lambda: inspect.window().findChild(QDialog))
    dialog = inspect.window().findChild(QDialog)
    save_rig(simulation.rig, tmp_path / "other.toml")
    dialog.saved.emit(tmp_path / "other.toml")
    dialog.accept()
    assert inspect.controls.rig.currentText() == "other"
    until(lambda: inspect.controls.lift.text() == "10.0000" and not inspect.controls.lift.property("tone"))


def test_a_suggested_step_is_offered_not_imposed(with_part, until):
    with_part.controls.suggest_step.click()
    until(lambda: with_part.banner.offers)
    assert with_part.controls.step.text() == "10"
    ((caption, offer),) = with_part.banner.offers.items()
    offer.click()
    assert caption == f"Use {with_part.controls.step.text()}°" != "Use 10°"


def test_an_offer_is_taken_from_the_keyboard(with_part, press):
    taken = []
    with_part.banner.warn("Stopped.", {"Resume": lambda: None, "Keep": lambda: taken.append("Keep")})
    for key in (Qt.Key_F6, Qt.Key_Tab, Qt.Key_Space):
        press(key)
    assert taken == ["Keep"]
