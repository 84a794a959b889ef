from dataclasses import replace

import numpy as np
import pytest

from camqc.bundled import example_parts
from camqc.inspection.evaluate import evaluate
from camqc.lab.study.steps import step_study
from camqc.lab.study.suggestion import suggest_step
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.parts.tolerance import Limit, LocalLimits, Tolerance, Zone
from camqc.readings.trace import Trace
from tests.lab.thesis import example

WIDE = Limit.either_side(0.2)


def with_limits(name, **limits):
    return replace(example(name), tolerance=Tolerance(**limits))


def verdicts(part, step_deg, noise_mm, resolution_mm, turns=5):
    random, angle = np.random.default_rng(99), np.arange(round(360 / step_deg)) * step_deg
    for _ in range(turns):
        lift = part.motion(angle - (part.datum_deg or random.uniform(0, 360))).lift
        lift = lift + random.uniform(0, 1) + random.normal(0, noise_mm, angle.size)
        yield str(evaluate(Trace(angle, np.round(lift / resolution_mm) * resolution_mm), part).verdict)


@pytest.mark.parametrize("name", [path.stem for path in example_parts()])
def test_a_good_cam_passes_at_the_suggested_step(name):
    suggestion = suggest_step(example(name), 0.002, 0.001)
    assert suggestion.can_pass
    assert set(verdicts(example(name), suggestion.step_deg, 0.002, 0.001)) == {"pass"}


def test_the_cut_off_overrules_the_study():
    part = example("harmonic")
    best_deg = step_study(part, 0.002, steps_deg=[6, 9, 12, 18], runs=20).best_step_deg()
    assert set(verdicts(part, best_deg, 0.002, 0.001, turns=1)) == {"inconclusive"}
    suggestion = suggest_step(part, 0.002)
    assert suggestion.step_deg == 6
    assert "cut-off of 12 UPR" in suggestion.reason


def test_the_studys_step_stands_where_nothing_forbids_it():
    suggestion = suggest_step(with_limits("cycloidal", lift_mm=WIDE, cutoff_upr=12), 0.0254)
    assert (suggestion.step_deg, suggestion.can_pass) == (5, True)


def test_without_a_cut_off_the_step_stays_fine_enough_to_find_a_dent():
    assert suggest_step(with_limits("harmonic", lift_mm=WIDE), 0.0254).step_deg == 3


@pytest.mark.parametrize(
    ("part", "coarsest_deg"),
    [
        (with_limits("harmonic", lift_change_mm_per_deg=WIDE), 1),
        (with_limits("harmonic", waviness_mm=WIDE, waviness_from_upr=40), 1),
        (replace(example("harmonic"), zones=(Zone("Nose", 178.1, 180.05, LocalLimits(lift_mm=WIDE)),)), 1),
        (with_limits("cycloidal", acceleration_percent=Limit.either_side(4), cutoff_upr=30), 0.5),
        (replace(example("cycloidal"), datum_deg=40, tolerance=Tolerance(timing_deg=WIDE)), 3),
    ],
    ids=["lift change", "waviness", "narrow zone", "tight acceleration", "timing"],
)
def test_every_check_has_its_say(part, coarsest_deg):
    suggestion = suggest_step(part, 0.002, 0.001)
    assert suggestion.step_deg <= coarsest_deg
    assert set(verdicts(part, suggestion.step_deg, 0.002, 0.001, turns=3)) == {"pass"}


def test_a_gauge_too_noisy_for_the_limit_is_said_to_be():
    suggestion = suggest_step(with_limits("cycloidal", lift_mm=Limit.either_side(0.025)), 0.0254)
    assert (suggestion.step_deg, suggestion.can_pass) == (3, False)
    assert "Lift is left in doubt" in suggestion.reason


def test_a_part_without_limits_is_said_to_have_none():
    assert "sets no limit" in suggest_step(with_limits("cycloidal"), 0.002).reason


def test_an_unknown_gauge_or_a_cylinder_still_gets_a_step():
    assert suggest_step(example("cycloidal"), None).step_deg == 3
    assert (
        suggest_step(Part("Bar", (Segment("dwell", 360),), tolerance=Tolerance(lift_mm=WIDE)), 0.002).step_deg
        == 3
    )


def test_the_step_is_never_finer_than_the_encoder_counts():
    assert suggest_step(example("cycloidal"), 0.0001, angle_resolution_deg=1.5).step_deg >= 1.5
