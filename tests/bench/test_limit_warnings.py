from dataclasses import replace

import pytest

from camqc.analysis.design_warnings import design_warnings
from camqc.bench.limit_warnings import limit_warnings
from camqc.bench.part_step import step_within
from camqc.kinematics.follower import Follower
from camqc.parts.bearings import BearingJournal
from camqc.parts.tolerance import Tolerance
from camqc.units import DisplayUnits
from tests.cams import cam
from tests.shafts import CARD, V8, twin, with_limits


def with_second(shaft, part):
    first, second, *rest = shaft.listed
    return replace(shaft, listed=(first, replace(second, part=part), *rest))


@pytest.mark.parametrize(
    ("shaft", "beginnings"),
    [
        (V8, []),
        (CARD, []),
        (with_limits(CARD), ["Lobe angles have no limit"]),
        (with_limits(CARD, lobe_angle_deg=1, separation_deg=110), ["Lobe separation may be out by 110.00°"]),
        (replace(CARD, tolerance=Tolerance()), ["Peak lift has no limit", "Duration has no limit"]),
        (with_second(twin(), replace(cam(), tolerance=Tolerance())), ["CYL1-EXH1: No limit is set"]),
        (twin(angles={"A": 0, "B": None}, limits={}), ["With no angle, B may", "Lobe angles have no"]),
        (
            twin(listed_journals=(BearingJournal("A"), BearingJournal("B"))),
            ["The journals have no limit", "With no position for A and 5 more"],
        ),
    ],
)
def test_what_a_shaft_leaves_unchecked_is_said(shaft, beginnings):
    warnings = limit_warnings(shaft)
    assert len(warnings) == len(beginnings) and all(map(str.startswith, warnings, beginnings))


def test_a_fault_of_design_is_said_once_and_never_of_a_cards_sketch():
    (jump,) = design_warnings(twin(cam("harmonic")), DisplayUnits())
    assert jump.startswith("Acceleration jumps")
    assert design_warnings(replace(CARD, base_radius_mm=2, follower=Follower("flat")), DisplayUnits()) == []


def test_the_strictest_lobe_sets_a_shafts_step():
    strict = replace(cam(), tolerance=Tolerance(widest_step_deg=0.5))
    assert step_within(with_second(twin(tolerance=Tolerance(widest_step_deg=2)), strict), 5) == 0.5
