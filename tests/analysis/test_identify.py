from dataclasses import replace

import numpy as np
import pytest

from camqc.analysis.identify import identify
from camqc.errors import InputError
from camqc.files.traces import Source, read_trace
from camqc.inspection.evaluate import evaluate
from camqc.kinematics.laws import LAWS
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.readings.trace import Trace
from tests.cams import bump, cam, readings, tolerance


def segments(trace, *unit):
    return identify(trace, *unit).part("Found").segments


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("noise", [0, 0.002])
def test_every_law_is_found_with_its_drawn_dimensions(law, noise):
    part = cam(law, (100, 35, 70, 155))
    assert segments(readings(part, noise=noise, phase=300.3, zero=3)) == part.segments


@pytest.mark.parametrize(
    "drawn",
    [
        cam("harmonic", (180, 0, 180, 0)).segments,
        cam("polynomial-p1p2", (90, 0, 90, 180)).segments,
        (
            Segment("rise", 62.5, 4.25, "polynomial-345"),
            Segment("dwell", 30),
            Segment("rise", 70, 6, "modified-sine"),
            Segment("dwell", 20),
            Segment("fall", 120, 10.25, "modified-trapezoid"),
            Segment("dwell", 57.5),
        ),
        (
            *cam(spans=(60, 30, 50, 220)).segments[:3],
            Segment("dwell", 40),
            Segment("rise", 45, 2, "harmonic"),
            Segment("fall", 45, 2, "harmonic"),
            Segment("dwell", 90),
        ),
    ],
    ids=["eccentric circle", "no top dwell", "two rises", "two lobes"],
)
def test_other_layouts(drawn):
    assert segments(readings(Part("Drawn", drawn), phase=41.3)) == drawn


def test_lifts_are_rounded_in_the_owners_unit():
    drawn = (Segment("rise", 180, 0.375 * 25.4, "cycloidal"), Segment("fall", 180, 0.375 * 25.4, "cycloidal"))
    assert segments(readings(Part("Drawn", drawn)), "in")[0].lift_mm == pytest.approx(9.525, abs=1e-9)


def test_the_new_part_passes_the_cam_it_came_from_once_it_has_limits():
    trace = readings(cam("modified-sine", (83.7, 41.2, 97.4, 137.7)), phase=77)
    part = identify(trace).part("Found")
    assert evaluate(trace, part).verdict == "inconclusive"
    assert evaluate(trace, replace(part, tolerance=tolerance(lift_mm=0.02))).verdict == "pass"


def test_laws_that_noise_cannot_part_are_called_close():
    found = identify(readings(cam("modified-sine"), noise=0.1, step=2))
    assert found.segments[0].ranking[1].close
    assert "fits about as well" in found.summary
    assert not identify(readings(cam("modified-sine"))).segments[0].ranking[1].close


@pytest.mark.parametrize(
    ("at_deg", "words"), [(45, "No known law fits the rise"), (315, "The follower moves on the dwell")]
)
def test_a_misfit_is_owned_up_to_and_becomes_a_master(at_deg, words):
    trace = readings(cam(), bump(0.2, at_deg, 20))
    found = identify(trace)
    assert not found.fits
    assert words in found.summary
    assert found.part("Found").master.trace is trace


def test_readings_with_nothing_to_fit_say_why():
    noise = np.random.default_rng(0).normal(0, 0.002, 360)
    assert "no rise and fall" in identify(Trace(np.arange(360), noise)).summary
    assert "too few readings" in identify(readings(cam(), step=20, noise=0)).summary
    assert "too often" in identify(Trace(np.arange(360), np.sin(np.radians(20 * np.arange(360))))).summary
    with pytest.raises(InputError, match="between 29° and 60°"):
        identify(readings(cam(), at=np.delete(np.arange(360), np.arange(30, 60))))


def test_published_cams(samples):
    outline = segments(read_trace(samples / "cycloidal_cam_xyz.txt", unit="mm"))
    assert [(each.law, each.span_deg, each.lift_mm) for each in outline] == [
        ("cycloidal", 90, 1),
        ("", 90, 0),
    ] * 2
    ramps = segments(read_trace(samples / "designed_linear_cam.xlsx"))
    assert ramps == cam("constant-velocity", (87, 6, 87, 180)).segments


@pytest.mark.parametrize("run", [1, 2, 3])
def test_no_law_is_claimed_for_an_engine_lobe(samples, run):
    for trace in Source.from_file(samples / f"camwerks_r280_run{run}.cam").read_workpiece().values():
        assert "No known law fits" in identify(trace).summary
