from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from camqc.bundled import example_parts, resource
from camqc.errors import InputError
from camqc.files.part_file import load_part
from camqc.files.traces import read_trace
from camqc.lab import follow_linkage, load_linkage
from camqc.lab.linkage.cam_error import carry_error
from camqc.lab.linkage.cam_shape import cam_shape
from camqc.lab.linkage.parser import example_path, parse_linkage
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.readings.trace import Trace

ANGLE_DEG = np.arange(0, 360, 0.5)
RAMPS = Part(
    "Ramps", (Segment("rise", 30, 10, "constant-velocity"), Segment("fall", 330, 10, "constant-velocity"))
)


def valve_mm(lift_mm):
    """The example's geometry, solved by intersecting circles."""
    to_tappet = 1j * lift_mm - (40 + 70j)
    reach = np.abs(to_tappet)
    pushrod_end = 40 * to_tappet / reach * np.exp(-1j * np.arccos((40**2 + reach**2 - 70**2) / (80 * reach)))
    tip = 40 + 70j - 1.5 * pushrod_end
    return 30 - (tip.imag - np.sqrt(40**2 - (tip.real - 100) ** 2))


@pytest.fixture(scope="module")
def run():
    return follow_linkage(load_linkage(example_path("cam-rocker")), 90)


@pytest.mark.parametrize("part", [*map(load_part, example_parts()), RAMPS], ids=lambda part: part.name)
def test_the_valve_follows_any_part(part):
    run = follow_linkage(load_linkage(example_path("cam-rocker")), 72, part)
    assert run.period_s == pytest.approx(60 / part.speed_rpm)
    assert_allclose(run.outputs["valve"].value, valve_mm(part.motion(np.arange(72) * 5).lift), atol=1e-9)
    assert run.notes == ()


def test_a_noisy_master(run):
    lift_mm = run.part.motion(ANGLE_DEG).lift + np.random.default_rng(0).normal(0, 0.005, ANGLE_DEG.size)
    part = Part("Good cam", master=Master(Trace(ANGLE_DEG, lift_mm)))
    mastered = follow_linkage(run.linkage, 90, part)
    assert_allclose(mastered.outputs["valve"].value, run.outputs["valve"].value, atol=0.05)
    assert_allclose(carry_error(mastered, part.master.trace).outputs["valve"], 0, atol=1e-6)


def test_a_dent_narrower_than_the_runs_step_reaches_the_valve_and_set_up_does_not(run):
    nominal_mm = run.part.motion(ANGLE_DEG).lift
    lift_mm = nominal_mm - 0.2 * (ANGLE_DEG == 130.5)
    error = carry_error(run, Trace(ANGLE_DEG + 40, lift_mm + 3))
    expected = np.interp(error.angle_deg, ANGLE_DEG, valve_mm(lift_mm) - valve_mm(nominal_mm), period=360)
    assert_allclose(error.outputs["valve"], expected, atol=1e-5)
    assert error.worst(error.outputs["valve"]) == pytest.approx(
        (valve_mm(9.8) - valve_mm(10), 130.5), abs=1e-4
    )


def test_the_worn_example(run):
    error = carry_error(run, read_trace(resource("linkages", "worn-cam.csv")))
    assert error.worst(error.lift) == (pytest.approx(-0.06, abs=0.003), pytest.approx(78, abs=2))
    assert error.worst(error.outputs["valve"])[0] == pytest.approx(-0.09, abs=0.005)
    shape = cam_shape(run, error)
    assert (shape.magnification, shape.centre) == (100, -33j)
    assert error.notes == ()


def test_inches_and_a_cam_turning_backwards(run):
    text = "format 1\nunit in\ncam t lifts T from (0, 0)\ndrive t at -1\noutput twice = 2 * T.y"
    backwards = follow_linkage(parse_linkage(text, "mine"), 36)
    nominal_mm = run.part.motion(ANGLE_DEG).lift
    error = carry_error(backwards, Trace(ANGLE_DEG, nominal_mm + 0.254 * (ANGLE_DEG == 135)))
    assert backwards.outputs["twice"].value.max() == pytest.approx(20 / 25.4)
    assert error.worst(error.outputs["twice"]) == pytest.approx((0.02, 135), abs=1e-4)


def test_doubtful_readings_say_so(run):
    half = ANGLE_DEG[:500]
    assert "°" in carry_error(run, Trace(half, run.part.motion(half).lift)).notes[0]


@pytest.mark.long
def test_a_lift_that_the_links_cannot_follow(run):
    with pytest.raises(InputError, match=r"cannot be assembled with the lift at .*Check the readings' unit"):
        carry_error(run, Trace(ANGLE_DEG, 25.4 * run.part.motion(ANGLE_DEG).lift))
    tall = replace(
        run.part, segments=tuple(replace(each, lift_mm=9 * each.lift_mm) for each in run.part.segments)
    )
    assert follow_linkage(run.linkage, 36, tall).reversals_s.size
