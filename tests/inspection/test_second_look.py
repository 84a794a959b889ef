"""Going back to settle a doubt, once."""

from collections import Counter

import numpy as np
import pytest

from benchmarks.second_look import two_looks
from camqc.inspection.evaluate import evaluate
from camqc.inspection.second_look import plan_second_look
from camqc.parts.tolerance import Limit, LocalLimits, Zone
from camqc.readings.accuracy import Accuracy
from tests.cams import bump, cam, codes, readings

PART = cam(limits={"lift_mm": 0.025})


def verdicts(part, error, seed=0, **how):
    return tuple(str(evaluate(trace, part).verdict) for trace in two_looks(part, error, seed, **how))


@pytest.mark.parametrize(("depth_mm", "settled"), [(0.016, "pass"), (0.034, "fail")])
def test_noise_is_settled_either_way_though_the_gauge_drifts_meanwhile(depth_mm, settled):
    seen = Counter(verdicts(PART, bump(-depth_mm, 135, 6), seed) for seed in range(10))
    assert seen["inconclusive", settled] >= 5
    assert {second for _, second in seen} <= {settled, "inconclusive"}


def test_only_the_doubtful_arc_is_read_and_within_the_number_allowed():
    trace = readings(PART, bump(-0.024, 135, 6), step=1, phase=40)
    again_deg = np.concatenate(plan_second_look(trace, PART, 100))
    assert 50 < again_deg.size <= 100 and np.abs(again_deg - 175).max() < 12
    assert plan_second_look(trace, PART, 10) == []


def test_there_is_no_look_that_could_not_help_and_no_third():
    doubtful = two_looks(PART, bump(-0.025, 135, 6), 0)[1]
    assert evaluate(doubtful, PART).verdict == "inconclusive"
    for trace in (
        doubtful,
        readings(PART),
        readings(PART, bump(-0.1, 135, 6)),
        readings(PART, accuracy=Accuracy(angle_deg=0.3)),
        readings(PART, bump(-0.024, 135, 6), complete=False),
    ):
        assert plan_second_look(trace, PART, 10_000) == []


@pytest.mark.long
def test_a_cam_at_its_limit_is_not_fished_through():
    assert sum(verdicts(PART, bump(-0.025, 135, 2), seed)[1] == "pass" for seed in range(40)) <= 3


def test_a_step_that_is_too_coarse_is_filled_in():
    assert verdicts(cam(), bump(0, 0), step_deg=10, noise_mm=0.001) == ("inconclusive", "pass")
    assert verdicts(cam(), bump(-0.1, 135, 8), step_deg=10, noise_mm=0.001) == ("inconclusive", "fail")


@pytest.mark.parametrize(("at_deg", "settled"), [(102, "fail"), (98, "pass")])
def test_a_border_is_read_finely(at_deg, settled):
    part = cam(
        limits={"lift_mm": 0.1},
        zones=(Zone("top", 101.5, 170, LocalLimits(lift_mm=Limit.either_side(0.02))),),
    )
    assert verdicts(part, bump(-0.08, at_deg, 7), step_deg=5, noise_mm=0.001) == ("inconclusive", settled)


def test_a_second_look_cannot_average_away_what_the_first_saw():
    first = readings(PART, bump(-0.06, 135, 2), step=1, noise=0.001)
    again_deg = np.tile(np.arange(125.0, 146), 8)
    again = zip(again_deg, readings(PART, at=again_deg, noise=0.001).as_taken()[1], strict=True)
    result = evaluate(first.with_info(second_look=tuple(again)), PART)
    assert (result.verdict, codes(result)) == ("inconclusive", ["turns_disagree"])
