"""The guided calibration and the daily check, from Inspect."""

import pytest
from PySide6.QtCore import Qt

from camqc.bench.unfinished import find_unfinished
from camqc.files.rig_file import load_rig
from camqc.rig.simulator.benches import draw_bench
from camqc.rig.simulator.cam import simulated_cam


@pytest.fixture
def opened(with_part, until, qtbot):
    """The dialog that a command of the menu opens."""

    def run(command=None):
        if command:
            next(each for each in with_part.actions() if each.text().startswith(command)).trigger()
        until(lambda: hasattr(with_part.rig_watch.dialog, "card"))
        dialog = with_part.rig_watch.dialog
        dialog.activateWindow()
        until(dialog.isActiveWindow)
        return dialog

    return run


@pytest.fixture
def take(press, settle):
    def take_turn(dialog):
        press(Qt.Key_Return)
        settle(dialog)

    return take_turn


@pytest.mark.long
def test_a_simulated_bench_is_calibrated_from_its_verdict(with_part, opened, take, verdict, qtbot, until):
    with_part.controls.rig.choose("motor")
    with_part.controls.step.setText("3")
    with_part.start()
    assert verdict() == "INCONCLUSIVE"
    qtbot.mouseClick(with_part.verdict.checks.calibrate, Qt.LeftButton)
    dialog = opened()
    for _ in range(6):
        take(dialog)
    assert "enough to judge" in dialog.results.proof.text() and not dialog.results.cost.isVisible()
    qtbot.mouseClick(dialog.store, Qt.LeftButton)
    until(lambda: "Measure a cam" in with_part.banner.offers)
    with_part.banner.offers["Measure a cam"].click()
    verdict()
    lift = with_part.context.inspection.checks[0]
    assert with_part.context.trace.info.correction.turns == 6 and lift.uncertainty < 0.02


def test_a_rig_file_with_a_mark_from_two_turns_to_a_failed_check(
    with_part, plug_in, part, opened, take, answers, press, qtbot, until, settle, tmp_path
):
    def clamp(angle_deg, bench=None):
        simulation.stand.cam = simulated_cam(part, None, bench or motor, angle_deg, flipped=False)
        dialog.card.at_mark.setChecked(True)

    simulation = plug_in(step="5", bench=(motor := draw_bench("motor", 1)), zero="mark")
    dialog = opened("Calibrate")
    take(dialog)
    assert "to its mark" in dialog.banner.text() and dialog.index == 0
    press(Qt.Key_Space)
    simulation.when(lambda: simulation.stand.shaft_deg > 100, dialog.card.stop)
    take(dialog)
    assert dialog.card.start.text() == "Resume"
    press(Qt.Key_Escape)  # and cancelled
    assert dialog.isVisible() and "unfinished" in answers.asked[-1]
    take(dialog)
    assert dialog.index == 1 and not dialog.card.at_mark.isChecked() and not find_unfinished()

    clamp(0)
    take(dialog)
    assert "not re-clamped" in dialog.banner.text() and not dialog.finish.isEnabled()
    answers.append("Keep for later")
    press(Qt.Key_Escape)
    dialog = opened("Calibrate")
    assert dialog.index == 1 and "One turn is kept" in dialog.banner.text()
    clamp(105)
    take(dialog)
    qtbot.mouseClick(dialog.finish, Qt.LeftButton)
    settle(dialog)
    assert "With these 2 turns" in dialog.results.cost.text()
    assert load_rig(tmp_path / "bench.toml").calibration is None
    qtbot.mouseClick(dialog.store, Qt.LeftButton)
    until(lambda: with_part.rig_watch.dialog is None)
    assert load_rig(tmp_path / "bench.toml").calibration.turns == 2

    dialog = opened("Daily check")
    clamp(40, motor.with_angle_error(2, 1.0))
    take(dialog)
    assert "no longer holds" in dialog.card.title.text() and dialog.calibrate.isVisible()
    assert load_rig(tmp_path / "bench.toml").calibration.lapsed


def test_what_cannot_be_calibrated_says_what_to_do(with_part, plug_in, until):
    with_part.calibrator.begin()
    assert "Connect a rig" in with_part.banner.offers
    plug_in()
    with_part.calibrator.begin()
    until(lambda: "Set up the rig" in with_part.banner.offers)
    assert "needs a zero" in with_part.banner.text()
