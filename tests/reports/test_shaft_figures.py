import numpy as np
import pytest

from camqc.inspection.judge import judge
from camqc.parts.master import MasterShaft
from camqc.parts.shaft import Shaft
from camqc.parts.tolerance import CheckKind, Limit, Tolerance
from camqc.readings.trace import Trace
from camqc.reports.figures.curves import inspection_curves, trace_curves
from camqc.reports.figures.journal import journal_rows, polar_figure
from camqc.reports.figures.like_lobes import like_lobe_figures
from camqc.reports.figures.plots import error_figure, motion_figure
from camqc.units import DisplayUnits
from tests.shafts import CARD, shaft_readings, twin, worn

MM = DisplayUnits()


@pytest.mark.parametrize("judged", [False, True])
def test_like_lobes_differ_only_by_their_wear_wherever_they_lie(judged):
    shaft = twin()
    traces = shaft_readings(shaft, worn(shaft, "CYL2-EXH1", 0.05), step=2.0)
    master = MasterShaft(shaft_readings(shaft, step=2.0, turned=80.0))
    part = Shaft("Master", master=master, tolerance=Tolerance(lift_mm=Limit.either_side(0.1)))
    lift, *error = like_lobe_figures(traces, judge(traces, part) if judged else None, "CYL1-EXH1", MM)
    chosen, other = lift.curves
    assert other.label.startswith("CYL2-EXH1") and len(error) == judged
    assert np.nanmax(np.abs(other.y - 0.95 * np.interp(other.x, chosen.x, chosen.y))) < 0.02


def test_a_card_shows_its_own_figures_and_no_theory():
    traces = {"CYL1-INT1": shaft_readings(CARD, step=2.0)["CYL1-INT1"]}
    curves = inspection_curves(judge(traces, CARD).first)
    card = motion_figure(curves, "lift", MM).curves[-1]
    assert (np.nanmin(card.y), np.nanmax(card.y)) == pytest.approx((1.27, 8.2))
    assert 2 * np.ptp(card.x[card.y > 8]) == pytest.approx(224, abs=0.1)
    assert "theory" not in {each.role for each in motion_figure(curves, "velocity", MM).curves}
    assert "error" not in error_figure(curves, CheckKind.LIFT, MM).name


def test_an_oval_journal_off_centre():
    angle = np.radians(angle_deg := np.arange(360.0))
    curves = trace_curves(Trace(angle_deg, 3 + 0.02 * np.sin(angle) - 0.004 * np.cos(2 * angle)))
    assert [text for _, text in journal_rows(curves, MM)] == [
        "0.0400 mm",
        "0.0200 mm",
        "0.0080 mm",
        "0.0080 mm",
    ]
    profile = polar_figure(curves).profile
    assert profile[np.abs(profile).argmax()] == pytest.approx(1), "90° is to the right"
