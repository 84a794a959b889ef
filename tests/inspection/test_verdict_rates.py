"""A quick slice of benchmarks/verdict.py."""

import pytest

from benchmarks.verdict import DEFECTS, bad_cams, good_cams, mixed_cams


def test_cams_within_half_of_every_limit_pass():
    verdicts = good_cams(100)
    assert verdicts["pass"] >= 98 and verdicts["fail"] == 0


@pytest.mark.parametrize("defect", DEFECTS[1:])
def test_cams_at_twice_a_limit_fail(defect):
    assert bad_cams(defect, 25) == {"fail": 25}


def test_on_any_rig_no_bad_cam_that_the_step_can_see_passes_and_no_good_cam_fails():
    for (seen, band), verdicts in mixed_cams(100).items():
        if band in ("0 to 0.5", "0.5 to 1"):
            assert verdicts["fail"] == 0
        elif seen == "all others":
            assert verdicts["pass"] == 0
