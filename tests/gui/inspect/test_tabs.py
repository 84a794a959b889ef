import math
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt

from camqc import Trace, load_part
from camqc.bundled import resource
from camqc.files.readings import save_readings
from camqc.gui.inspect.tabs.probe_dialog import ProbeDialog
from camqc.kinematics.follower import Follower
from camqc.parts.tolerance import Limit
from camqc.reports.figures.figure import Band, Curve

PEAK_VELOCITY = 2 * 10 / (math.pi / 2)  # of a 10 mm cycloidal rise over 90°, in mm/rad
PEAK_ACCELERATION = 2 * math.pi * 10 / (math.pi / 2) ** 2


@pytest.fixture
def judged(with_part, readings_file, verdict):
    def open_cam(*error):
        with_part.open_files(readings_file(*error))
        verdict()
        return with_part.tabs

    return open_cam


def test_curves_follow_the_units_and_scale_to_the_theory(judged, inspect):
    tab = judged(lambda angle_deg: 0.05 * (-1) ** angle_deg).current
    assert tab.motions["velocity"].series[Curve, "Theory"].y.max() == pytest.approx(PEAK_VELOCITY)
    assert tab.motions["velocity"].series[Band, "Tolerance"].upper.max() == pytest.approx(
        1.05 * PEAK_VELOCITY, rel=1e-3
    )
    top = tab.motions["acceleration"].plot.viewRange()[1][1]
    assert (
        PEAK_ACCELERATION
        < top
        < 1.5 * PEAK_ACCELERATION
        < tab.motions["acceleration"].series[Curve, "Raw"].y.max()
    )
    assert tab.motions["acceleration"].series[Curve, "Raw"].item.opacity() < 0.5
    assert tab.motions["acceleration"].series[Band, "Auto"].x.size >= 360
    inspect.context.set_units("in", "s")
    assert tab.motions["velocity"].series[Curve, "Theory"].y.max() == pytest.approx(
        PEAK_VELOCITY / 25.4 * 1000 * math.pi / 30
    )


def test_a_check_zooms_every_plot_to_its_place(judged, inspect, qtbot):
    tabs = judged(lambda angle_deg: 0.1 * (angle_deg == 200))
    tabs.visit("Set-up")
    qtbot.mouseClick(inspect.verdict.checks.entries["Lift"], Qt.LeftButton)
    assert tabs.name == "Curves"
    for plot in tabs.plots.plots:
        assert plot.viewRange()[0] == pytest.approx([180, 220], abs=0.1)
    assert tabs.current.motions["lift"].plot.viewRange()[1][0] > 5, "the height follows the zoom"
    assert inspect.controls.cam.angle_deg == pytest.approx(200, abs=0.1)
    assert any("One reading at 200.0°" in name for name in inspect.verdict.checks.entries)
    tabs.plots.whole_turn.click()
    assert tabs.plots.plots[0].viewRange()[0] == [0, 360]
    assert not tabs.plots.whole_turn.isVisible()


def test_the_spectrum_shows_chatter_against_its_limit(judged, inspect, part, qtbot):
    inspect.context.set_part(
        replace(part, tolerance=replace(part.tolerance, waviness_mm=Limit.at_most(0.002)))
    )
    tabs = judged(lambda angle_deg: 0.005 * np.sin(np.radians(37 * angle_deg)))
    qtbot.keyClick(inspect.verdict.checks.entries["Waviness"], Qt.Key_Space)
    assert tabs.name == "Waviness"
    assert tabs.current.spectrum.series[Curve, "Waviness"].value_at(37) == pytest.approx(0.005, rel=0.1)
    assert tabs.current.spectrum.series[Band, "Tolerance"].upper.tolist() == [0.002, 0.002]
    assert tabs.current.note.text().startswith("Largest: 37 UPR")


def test_eccentricity_is_removed_only_on_request(judged, inspect, verdict, part):
    inspect.context.set_part(replace(part, follower=None, base_radius_mm=None))
    tab = judged(lambda angle_deg: 0.06 * np.cos(np.radians(angle_deg - 40))).visit("Set-up")
    assert verdict() == "FAIL"
    assert dict(tab.figures.rows)["Eccentricity"].endswith("not removed")
    tab.remove_eccentricity.click()
    verdict()
    assert inspect.context.inspection.eccentricity.removed
    assert inspect.context.inspection.checks[0].error == pytest.approx(0, abs=0.02)
    assert not inspect.context.part.tolerance.remove_eccentricity


def test_the_outline_is_true_to_scale_or_says_what_it_needs(judged, inspect, part, verdict):
    tab = judged().visit("Shape")
    radius_mm = np.hypot(tab.nominal.x, tab.nominal.y)
    assert (radius_mm.min(), radius_mm.max()) == pytest.approx((25, 35))
    assert dict(tab.facts.rows)["Undercut"] == "none"
    inspect.context.set_part(replace(part, base_radius_mm=None))
    verdict()
    assert tab.missing.isVisible()


def test_duration_at_a_typed_height_in_crank_degrees(judged, qtbot, settle):
    tab = judged().visit("Lobe").lone
    qtbot.keyClicks(tab.checking_height, "5,0")
    tab.degrees.setFocus()
    qtbot.keyClick(tab.degrees, Qt.Key_Down)
    settle(tab)
    assert dict(tab.figures.rows)["Duration at 5 mm"] == "360.0° crank"  # from mid-rise to mid-fall


def test_the_errors_tab_draws_what_was_judged(judged, inspect):
    tab = judged().visit("Errors")
    for kind, deviation in inspect.context.inspection.deviations.items():
        assert np.array_equal(
            tab.errors[kind].series[Curve, "Error"].y[1:-1], deviation.error[np.argsort(deviation.angle_deg)]
        )


def test_a_lab_sheet_fills_the_plots_and_a_whole_turn_takes_them_back(judged, inspect, verdict, qtbot, until):
    part = resource("parts", "tangent.toml")
    inspect.open_files(resource("readings", "lab-sheet.csv"), part)
    assert verdict() == "INCONCLUSIVE"
    plots = inspect.tabs.plots
    assert plots.plots[0].viewRange()[0] == [-10, 160] and not plots.whole_turn.isVisible()
    inspect.tabs.go_to_angle(357.0)
    assert plots.cursor_x == -3 and plots.whole_turn.text() == "Whole lobe"
    qtbot.mouseClick(plots.whole_turn, Qt.MouseButton.LeftButton)
    assert plots.plots[0].viewRange()[0] == [-10, 160]
    judged()
    until(lambda: plots.plots[0].viewRange()[0] == [0, 360])


def test_the_probe_of_a_file_is_stated_in_set_up(inspect, verdict, until, qtbot, tmp_path, stored):
    part, angle_deg = resource("parts", "swinging-roller.toml"), np.arange(360.0)
    on_the_arm_mm = 36 * np.sin(load_part(part).motion(angle_deg).lift / 52)
    save_readings(Trace(angle_deg, on_the_arm_mm.round(3)), tmp_path / "arm.csv")
    inspect.open_files(tmp_path / "arm.csv", part)
    assert verdict() == "FAIL"
    setup = inspect.tabs.visit("Set-up")
    qtbot.mouseClick(setup.state_probe, Qt.MouseButton.LeftButton)
    dialog = setup.findChild(ProbeDialog)
    qtbot.keyClick(dialog.card.kind, Qt.Key.Key_End)
    qtbot.mouseClick(dialog.judge, Qt.MouseButton.LeftButton)
    assert dialog.isVisible() and dialog.problem.text().startswith("Probe:")
    qtbot.keyClicks(dialog.card.arm, "36")
    qtbot.mouseClick(dialog.judge, Qt.MouseButton.LeftButton)
    until(lambda: len(stored) == 2)
    assert verdict() == "PASS" and setup.state_probe.isVisible()
    inspect.judge.state_probe(Follower("flat"))
    until(lambda: len(stored) == 3)
    assert verdict() == "FAIL"


def test_a_plot_copied_alone_still_says_that_it_is_simulated(with_part, drop, readings_file, verdict, settle):
    added = {}
    for simulated in (False, True):
        drop(readings_file(simulated=simulated))
        settle(with_part)
        verdict()
        plots = with_part.tabs.plots
        added[simulated] = plots.picture().height() - 2 * plots.height()
    assert added[False] == 0 < added[True]
