import numpy as np
import pytest

from camqc.analysis.lobe_figures import CHECKING_HEIGHTS_MM, lobe_curve
from camqc.errors import InputError
from camqc.files.traces import read_trace
from camqc.readings.trace import Trace
from camqc.readings.turn import fold
from camqc.reports.lobe_figures import lobe_rows
from camqc.units import DisplayUnits
from tests.cams import bump, cam, readings

HARMONIC = cam("harmonic", (70, 0, 70, 220))


def measured(trace, *heights):
    turn = fold(trace)
    curve = lobe_curve(turn.angle_deg, turn.lift_mm)
    return curve and curve.figures(*heights or [CHECKING_HEIGHTS_MM])


@pytest.mark.parametrize("phase", [10.0, 289.7, 340.0])
@pytest.mark.parametrize("step", [0.5, 3])
def test_a_harmonic_lobe_has_its_closed_form_figures(phase, step):
    lobe = measured(readings(HARMONIC, phase=phase, zero=-3.2, step=step))
    assert (lobe.base_mm, lobe.lift_mm) == pytest.approx((-3.2, 10), abs=0.003)
    assert (lobe.peak_deg, lobe.centreline_deg) == pytest.approx([(phase + 70) % 360] * 2, abs=0.05)
    assert lobe.area_mm_deg == pytest.approx(700, abs=0.3)
    for timing, height in zip(lobe.timings, (1.27, 1.0), strict=True):
        at = np.arccos(1 - height / 5)
        ramp_deg = 70 * at / np.pi
        assert timing.opening_deg == pytest.approx((phase + ramp_deg) % 360, abs=0.03)
        assert timing.closing_deg == pytest.approx((phase + 140 - ramp_deg) % 360, abs=0.03)
        assert timing.duration_deg == pytest.approx(140 - 2 * ramp_deg, abs=0.05)
        assert timing.area_mm_deg == pytest.approx(700 * (1 - (at - np.sin(at)) / np.pi), abs=0.3)


def test_an_eccentric_circle_is_measured_from_its_lowest_point():
    lobe = measured(readings(cam("harmonic", (180, 0, 180, 0))), [5.0])
    assert (lobe.lift_mm, lobe.timings[0].duration_deg) == pytest.approx((10, 180), abs=0.01)


def test_straight_ramps_do_not_overshoot_their_top():
    lobe = measured(readings(cam("constant-velocity", (87, 6, 87, 180)), noise=0, step=1))
    assert (lobe.lift_mm, lobe.peak_deg) == pytest.approx((10, 90), abs=1e-3)


def test_a_dent_in_the_base_circle_does_not_move_the_zero():
    assert measured(readings(HARMONIC, bump(-0.2, 250, 8))).lift_mm == pytest.approx(10, abs=0.003)


def test_a_height_the_lobe_never_reaches_is_left_out():
    lobe = measured(readings(HARMONIC), [12.0])
    assert lobe.timings == ()
    assert lobe.centreline_deg == pytest.approx(70, abs=0.02)
    with pytest.raises(InputError, match="above zero"):
        measured(readings(HARMONIC), [0.0])


def test_the_base_circle_may_be_missing_but_a_flank_may_not():
    assert measured(readings(HARMONIC, at=np.arange(-5, 146))).lift_mm == pytest.approx(10, abs=0.01)
    assert measured(readings(HARMONIC, at=np.delete(np.arange(360), np.arange(60, 80)))) is None


def test_a_journal_is_no_lobe():
    assert measured(Trace(np.arange(360), np.random.default_rng(0).normal(0, 0.002, 360))) is None


def test_rows_in_crank_degrees_and_inches():
    rows = dict(lobe_rows(measured(readings(HARMONIC, noise=0), [5.0]), DisplayUnits("in"), "crank"))
    assert rows["Duration at 0.1969 in"] == rows["Centreline"] == "140.0° crank"
    assert rows["Area"] == "55.12 in·°"


@pytest.mark.parametrize(
    ("name", "lift_mm", "crank_deg"),
    [("tcc3_intake_plain.txt", 8.89, 475), ("icesym_intake_wrapped.dat", 14.195, 105)],
)
def test_published_valve_tables(samples, name, lift_mm, crank_deg):
    lobe = measured(read_trace(samples / name, unit="m", angle="crank"))
    assert lobe.lift_mm == pytest.approx(lift_mm, abs=0.002)
    assert 2 * lobe.peak_deg == pytest.approx(crank_deg, abs=0.2)
