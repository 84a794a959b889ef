import numpy as np
import pytest

from camqc.inspection.evaluate import evaluate
from camqc.kinematics.follower import Follower
from camqc.parts.tolerance import CheckKind
from camqc.reports.figures.cam import cam_figure
from camqc.reports.figures.curves import arc_curves, inspection_curves, part_curves
from camqc.reports.figures.plots import error_figure, motion_figure
from camqc.units import DisplayUnits
from tests.cams import bump, cam, readings

PART = cam(base_radius_mm=25, follower=Follower("roller", 8))
DENTED = inspection_curves(evaluate(readings(PART, bump(-0.1, 135, 10), noise=0), PART))


def test_part_of_a_turn_is_laid_on_the_part_and_no_line_crosses_the_rest():
    angle_deg = np.arange(120.0)
    curves = arc_curves(angle_deg, PART.motion(angle_deg + 300).lift + 3.0, PART, None)
    assert curves.phase_deg == pytest.approx(60, abs=0.01)
    assert np.abs(curves.lift_error_mm).max() < 1e-3
    raw = motion_figure(curves, "lift", DisplayUnits()).curves[0]
    assert raw.x[np.isnan(raw.y)] == pytest.approx([(59 + 300) / 2], abs=0.01)
    assert raw.x[0] < 0 and raw.x[-1] >= 360


def test_a_failure_is_marked_in_the_readers_unit_on_the_error_and_about_the_theory():
    inches = DisplayUnits("in")
    (mark,) = error_figure(DENTED, CheckKind.LIFT, inches).marks
    assert (mark.x, mark.y, mark.role) == (
        pytest.approx(135, abs=0.1),
        pytest.approx(-0.1 / 25.4, rel=0.02),
        "fail",
    )
    error, motion = (
        error_figure(DENTED, CheckKind.VELOCITY, inches),
        motion_figure(DENTED, "velocity", inches),
    )
    on_dwell = np.abs(error.outside.x - 135) < 30
    assert np.isfinite(error.outside.y[on_dwell]).any()
    np.testing.assert_allclose(motion.outside.y[on_dwell], error.outside.y[on_dwell])


def test_the_limits_before_a_turn_are_those_it_is_judged_by():
    for kind in ("lift", "velocity", "acceleration"):
        before, after = (
            motion_figure(each, kind, DisplayUnits()).limits for each in (part_curves(PART), DENTED)
        )
        assert before.upper.max() == pytest.approx(after.upper.max(), rel=1e-3)


def test_the_cam_is_drawn_to_scale_with_its_dent_magnified():
    figure = cam_figure(DENTED)
    assert figure.to_scale and figure.magnification == 30
    assert np.nanmin(np.abs(figure.outside)) == pytest.approx(35 - 30 * 0.1, abs=0.1)
    assert not cam_figure(part_curves(cam())).to_scale
