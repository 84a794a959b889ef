import math
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt

from camqc.gui.inspect.review import as_line, review_arc
from camqc.parts.tolerance import Limit

PEAK_VELOCITY = 2 * 10 / (math.pi / 2)  # of a 10 mm cycloidal rise over 90°, in mm/rad
PEAK_ACCELERATION = 2 * math.pi * 10 / (math.pi / 2) ** 2


@pytest.fixture
def judged(with_part, readings_file, verdict):
    def open_cam(*error):
        with_part.intake.open_files(readings_file(*error))
        verdict()
        return with_part.display.pages

    return open_cam


def test_curves_follow_the_units_and_scale_to_the_theory(judged, inspect):
    page = judged(lambda angle_deg: 0.05 * (-1) ** angle_deg).page
    assert page.curves["velocity", "theory"].y.max() == pytest.approx(PEAK_VELOCITY)
    assert page.judged["velocity"].band.upper.max() == pytest.approx(1.05 * PEAK_VELOCITY, rel=1e-3)
    top = page.judged["acceleration"].plot.viewRange()[1][1]
    assert PEAK_ACCELERATION < top < 1.5 * PEAK_ACCELERATION < page.curves["acceleration", "raw"].y.max()
    assert page.curves["acceleration", "raw"].item.opacity() < 0.5
    assert page.auto_bands["acceleration"].x.size >= 360
    inspect.context.set_units("in", "s")
    assert page.curves["velocity", "theory"].y.max() == pytest.approx(
        PEAK_VELOCITY / 25.4 * 1000 * math.pi / 30
    )


def test_a_check_zooms_every_plot_to_its_place(judged, inspect, qtbot):
    pages = judged(lambda angle_deg: 0.1 * (angle_deg == 200))
    pages.visit("Set-up")
    qtbot.mouseClick(inspect.display.results.entries["Lift"], Qt.LeftButton)
    assert pages.name == "Curves"
    for plot in pages.plots.plots:
        assert plot.viewRange()[0] == pytest.approx([180, 220], abs=0.1)
    assert pages.page.judged["lift"].plot.viewRange()[1][0] > 5, "the height follows the zoom"
    assert inspect.controls.cam.angle_deg == pytest.approx(200, abs=0.1)
    assert any("One reading at 200.0°" in name for name in inspect.display.results.entries)
    pages.plots.whole_turn.click()
    assert pages.plots.plots[0].viewRange()[0] == [0, 360]
    assert not pages.plots.whole_turn.isVisible()


def test_the_spectrum_shows_chatter_against_its_limit(judged, inspect, part, qtbot):
    inspect.context.set_part(
        replace(part, tolerance=replace(part.tolerance, waviness_mm=Limit.at_most(0.002)))
    )
    pages = judged(lambda angle_deg: 0.005 * np.sin(np.radians(37 * angle_deg)))
    qtbot.keyClick(inspect.display.results.entries["Waviness"], Qt.Key_Space)
    assert pages.name == "Waviness"
    assert pages.page.waviness.value_at(37) == pytest.approx(0.005, rel=0.1)
    assert pages.page.limit.y.tolist() == [0.002, 0.002]
    assert pages.page.note.text().startswith("Largest: 37 UPR")


def test_eccentricity_is_removed_only_on_request(judged, inspect, verdict, part):
    inspect.context.set_part(replace(part, follower=None, base_radius_mm=None))
    page = judged(lambda angle_deg: 0.06 * np.cos(np.radians(angle_deg - 40))).visit("Set-up")
    assert verdict() == "FAIL"
    assert dict(page.figures.rows)["Eccentricity"].endswith("not removed")
    page.remove_eccentricity.click()
    verdict()
    assert inspect.context.inspection.eccentricity.removed
    assert inspect.context.inspection.checks[0].error == pytest.approx(0, abs=0.02)
    assert not inspect.context.part.tolerance.remove_eccentricity


def test_the_outline_is_true_to_scale_or_says_what_it_needs(judged, inspect, part, verdict):
    page = judged().visit("Shape")
    radius_mm = np.hypot(page.nominal.x, page.nominal.y)
    assert (radius_mm.min(), radius_mm.max()) == pytest.approx((25, 35))
    assert dict(page.facts.rows)["Undercut"] == "none"
    inspect.context.set_part(replace(part, base_radius_mm=None))
    verdict()
    assert page.missing.isVisible()


def test_duration_at_a_typed_height_in_crank_degrees(judged, qtbot, settle):
    page = judged().visit("Lobe")
    qtbot.keyClicks(page.checking_height, "5,0")
    page.degrees.setFocus()
    qtbot.keyClick(page.degrees, Qt.Key_Down)
    settle(page)
    assert dict(page.figures.rows)["Duration at 5 mm"] == "360.0° crank"  # from mid-rise to mid-fall


def test_the_errors_page_draws_what_was_judged(judged, inspect):
    page = judged().visit("Errors")
    for kind, deviation in inspect.context.inspection.deviations.items():
        assert np.array_equal(page.errors[kind].y, deviation.error)


def test_part_of_a_turn_is_laid_on_the_part(part):
    angle_deg = np.arange(120.0)
    review = review_arc(angle_deg, part.motion(angle_deg + 300).lift + 3.0, part, None)
    assert review.phase_deg == pytest.approx(60, abs=0.01)
    assert np.abs(review.lift_error_mm).max() < 1e-3
    line_deg, along = as_line(review.angle_deg)
    assert line_deg[np.isnan(along(review.lift_mm))] == pytest.approx([300], abs=0.01)
    assert line_deg[0] < 0 and line_deg[-1] >= 360
