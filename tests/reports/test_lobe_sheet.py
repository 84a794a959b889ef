"""A lab sheet that covers only the lobe is drawn whole, centred, over its theory."""

import numpy as np
import pytest

from camqc import Trace, evaluate, load_part, read_trace
from camqc.analysis.shape import cam_shape
from camqc.bundled import resource
from camqc.parts.tolerance import CheckKind
from camqc.reports.figures.curves import inspection_curves, trace_curves
from camqc.reports.pdf.inspection_charts import error_chart, motion_chart
from camqc.units import DisplayUnits


def sheet(part, nose_deg, step_deg, folder):
    angle_deg = np.arange(-80, 81, step_deg)
    rows = np.c_[angle_deg, part.motion(nose_deg + angle_deg).lift]
    np.savetxt(folder / "sheet.csv", rows, "%.2f", ",", header="Angle (deg),Lift (mm)", comments="")
    return read_trace(folder / "sheet.csv")


@pytest.mark.parametrize("step_deg", [5, 10])
@pytest.mark.parametrize("name", ["tangent", "convex-arc", "concave-arc", "eccentric"])
def test_it_lies_on_its_theory_with_the_nose_in_the_middle(name, step_deg, tmp_path):
    part = load_part(resource("parts", f"{name}.toml"))
    nose_deg = part.profile.sizes(part.base_radius_mm).span_deg
    trace = sheet(part, nose_deg, step_deg, tmp_path)
    assert trace_curves(trace).span_deg == (-85, 85)
    inspection = evaluate(trace, part)
    assert inspection.verdict == "inconclusive" and abs(inspection.checks[0].error) < 0.012
    figure = motion_chart(curves := inspection_curves(inspection), CheckKind.LIFT, DisplayUnits()).figure
    assert (figure.x_start, figure.x_end) == pytest.approx((nose_deg - 85, nose_deg + 85), abs=0.6)
    measured, theory = figure.curves
    drawn = np.flatnonzero(np.isfinite(measured.y))
    assert drawn.size == np.ptp(drawn) + 1 == 160 / step_deg + 1
    np.testing.assert_allclose(measured.y[drawn], np.interp(measured.x[drawn], theory.x, theory.y), atol=0.02)
    assert error_chart(curves, CheckKind.LIFT, DisplayUnits()).figure.x_start == figure.x_start


def test_a_stopped_turn_and_lost_readings_keep_the_whole_turn_in_view():
    part = load_part(resource("parts", "tangent.toml"))
    stopped, lost = (
        Trace(each, part.motion(each).lift) for each in (np.arange(0.0, 151, 5), np.arange(60.0, 300, 5))
    )
    for trace in (stopped.with_info(complete=False), lost):
        assert inspection_curves(evaluate(trace, part)).span_deg == (0, 360)


def test_a_straight_flank_is_no_hollow():
    tangent, concave = (
        cam_shape(load_part(resource("parts", f"{name}.toml"))) for name in ("tangent", "concave-arc")
    )
    assert tangent.sharpest_hollow_mm is None and tangent.sharpest_nose_mm.value == pytest.approx(
        23.889, abs=1e-3
    )
    assert concave.sharpest_hollow_mm.value == pytest.approx(60, abs=1e-3) and concave.undercut_deg is None
