"""The budget, the step that a part allows, the spindle's mark, and a rig's word on a file's readings."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt

from camqc.files.rig_file import save_rig
from camqc.inspection.evaluate import evaluate
from camqc.rig.simulator.benches import draw_bench
from tests.cams import lone, readings


def test_the_budget_is_the_deciding_checks_and_then_the_chosen_ones(
    with_part, readings_file, drop, verdict, qtbot
):
    drop(readings_file(lambda angle_deg: 0.015 * np.sin(np.radians(25 * angle_deg))))
    assert verdict() == "FAIL"
    checks, by_name = with_part.verdict.checks, {c.name: c for c in with_part.context.inspection.checks}
    assert "U covers scatter only" in checks.rests_on.text() and not checks.calibrate.isVisible()
    for name, decimals in (("Acceleration", 2), ("Lift", 4)):
        largest = by_name[name].budget[0]
        assert checks.budget.rows[0][:2] == (largest.source, f"{largest.uncertainty:.{decimals}f}")
        qtbot.mouseClick(checks.entries["Lift"], Qt.LeftButton)
    with_part.context.set_units("in", "rad")
    assert checks.budget.rows[0].number == f"{largest.uncertainty / 25.4:.5f}"


def test_a_record_from_before_budgets_still_shows(with_part, part, verdict):
    judged = evaluate(readings(part), part)
    old = replace(judged, rests_on=(), checks=tuple(replace(each, budget=()) for each in judged.checks))
    with_part.context.show_record(lone(old))
    checks = with_part.verdict.checks
    assert verdict() == "PASS" and checks.budget is None and not checks.rests_on.isVisible()


def test_the_step_keeps_within_the_part(with_part, part, press, until):
    controls, banner = with_part.controls, with_part.banner
    with_part.context.set_part(replace(part, tolerance=replace(part.tolerance, widest_step_deg=2.2)))
    assert controls.step.text() == "2" and "The step is now 2°" in banner.text()
    with_part.context.set_part(part)
    assert controls.step.text() == "10"
    with_part.context.set_part(replace(part, tolerance=replace(part.tolerance, widest_step_deg=3)))
    controls.use_step(5)
    press(Qt.Key_F5)
    assert with_part.turn.job is None and "wider than this part allows" in banner.text()
    press(Qt.Key_F6)
    press(Qt.Key_Space)
    assert with_part.turn.job.step_deg == 3


def test_the_mark_is_confirmed_for_each_turn(with_part, plug_in, press, qtbot, until, verdict):
    controls = with_part.controls
    assert not controls.at_mark.isVisible()
    plug_in(step="10", zero="mark")
    until(controls.at_mark.isVisible)
    controls.at_mark.setChecked(True)
    press(Qt.Key_F5)
    verdict()
    assert with_part.context.trace.info.angle_zero == "rig" and not controls.at_mark.isChecked()
    press(Qt.Key_F5)
    assert with_part.turn.job is None and with_part.verdict.tile.word == "Not started"
    qtbot.mouseClick(with_part.banner.offers["Start from elsewhere"], Qt.LeftButton)
    verdict()
    assert with_part.context.trace.info.angle_zero == "start"
    controls.rig.choose("typed")
    assert not controls.at_mark.isVisible()


def test_a_file_takes_the_rigs_accuracy_only_when_asked(
    with_part, plug_in, readings_file, drop, verdict, answers, stored, until, qtbot, tmp_path
):
    accuracy = draw_bench("motor", 0).accuracy
    save_rig(replace(plug_in().rig, accuracy=accuracy), tmp_path / "bench.toml")
    drop(readings_file(), tmp_path / "bench.toml")
    offer = with_part.verdict.checks.use_rig
    assert verdict() == "PASS"
    until(offer.isVisible)
    qtbot.mouseClick(offer, Qt.LeftButton)  # and cancelled
    assert with_part.context.trace.info.accuracy is None
    answers.append("Yes, judge again")
    qtbot.mouseClick(offer, Qt.LeftButton)
    assert verdict() == "INCONCLUSIVE" and with_part.context.trace.info.accuracy == accuracy
    assert not offer.isVisible() and len(stored) == 1
