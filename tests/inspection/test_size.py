from dataclasses import replace

import numpy as np
import pytest

from camqc import evaluate
from camqc.kinematics.follower import Follower
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from tests.cams import cam, check, codes, readings, tolerance

LIMITS = {"lift_mm": 0.1, "base_radius_mm": 0.05}
LOBE = cam(spans=(80, 0, 80, 200), limits=LIMITS, base_radius_mm=20.0)
FLAT_TOPPED = cam(limits=LIMITS, base_radius_mm=20.0, follower=Follower("roller", 8))


@pytest.mark.parametrize("part", [LOBE, FLAT_TOPPED], ids=["no follower", "roller"])
@pytest.mark.parametrize(
    ("heel_to_nose_mm", "error_mm", "verdict"),
    [(50, 0, "pass"), (48, -1, "fail"), (50.1, 0.05, "inconclusive")],
)
def test_a_micrometer_from_heel_to_nose_gives_the_base_radius(part, heel_to_nose_mm, error_mm, verdict):
    found = evaluate(readings(part, phase=123, zero=4, micrometer_mm=heel_to_nose_mm), part)
    assert (check(found, "Base radius").error, found.verdict) == (pytest.approx(error_mm, abs=0.002), verdict)
    assert "Size is not measured." not in found.rests_on


def test_a_low_nose_is_not_taken_for_a_small_base_circle():
    low = readings(LOBE, lambda angle_deg: -0.008 * LOBE.motion(angle_deg).lift, micrometer_mm=49.92)
    assert check(evaluate(low, LOBE), "Base radius").error == pytest.approx(0, abs=0.002)


def test_across_three_lobes_the_anvil_meets_the_other_two():
    """A knife edge traces the outline itself, so its width along a nose is plain to work out."""
    third = (Segment("rise", 50, 12, "harmonic"), Segment("fall", 50, 12, "harmonic"), Segment("dwell", 20))
    part = Part(
        "Three", third * 3, tolerance=tolerance(**LIMITS), base_radius_mm=10.0, follower=Follower("knife")
    )
    angle_deg = np.arange(0, 360, 0.01)
    width_mm = np.ptp((10 + part.motion(angle_deg).lift) * np.cos(np.radians(angle_deg - 50)))
    assert width_mm > 2 * 10 + 12 + 2
    assert check(
        evaluate(readings(part, micrometer_mm=width_mm), part), "Base radius"
    ).error == pytest.approx(0, abs=0.003)


def test_a_limit_on_size_cannot_pass_unmeasured():
    found = evaluate(readings(LOBE), LOBE)
    assert (
        found.summary
        == "Base radius is undecided. Measure from heel to nose with a micrometer, and enter that reading."
    )


def test_a_measured_size_with_no_limit_cannot_be_grossly_out_and_pass():
    part = replace(LOBE, tolerance=tolerance(lift_mm=0.1))
    assert "Size has no limit." in evaluate(readings(part, micrometer_mm=50), part).rests_on
    found = evaluate(readings(part, micrometer_mm=48), part)
    assert (found.verdict, codes(found)) == ("inconclusive", ["no_limit_on_error"])


def test_a_measured_size_with_nothing_to_hold_it_against_says_so():
    part = replace(LOBE, tolerance=tolerance(lift_mm=0.1), base_radius_mm=None)
    assert (
        "Size is not checked, since the part gives no base_radius."
        in evaluate(readings(part, micrometer_mm=48), part).rests_on
    )
