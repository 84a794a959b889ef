import math
import tracemalloc

import numpy as np
import pytest

from camqc.errors import InputError
from camqc.kinematics.derive import derive
from camqc.lab.study.demonstration import Setting, law_cam, simulate_turn, split_errors
from camqc.lab.study.effects import study_effect
from camqc.lab.study.report import caveats
from camqc.lab.study.steps import STEPS_DEG, step_study
from camqc.lab.wording import percent_text
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.readings.trace import Trace
from tests.lab.thesis import NOISE_MM, example

COARSE_DEG = STEPS_DEG[3:]


def quick(part, noise_mm=NOISE_MM, **options):
    return step_study(part, noise_mm, **{"steps_deg": COARSE_DEG, "runs": 30, **options})


def master_part():
    angle = np.arange(0.0, 360.0, 2.0)
    return Part("Master", master=Master(Trace(angle, example("cycloidal").motion(angle).lift)))


@pytest.mark.parametrize(
    ("name", "thesis", "closed_form"),
    [
        ("cycloidal", (638, 50.6), (640, 51.3)),
        ("harmonic", (3290, 267), (3259, 261)),
        ("polynomial-345", (698, 59.1), (696, 55.9)),
        ("polynomial-p1p2", (772, 64.4), (763, 61.2)),
        ("polynomial-4567", (522, 43.7), (535, 42.9)),
        ("modified-trapezoid", (1480, 119), (1462, 117)),
        ("sine", (1680, 129), (1630, 131)),
    ],
)
def test_error_at_the_peak_at_one_degree(name, thesis, closed_form):
    errors = step_study(example(name), NOISE_MM, steps_deg=[1]).errors[1]
    found = [errors[method, "acceleration"].at_peak for method in ("raw", "adjusted")]
    assert found == pytest.approx(thesis, rel=0.10)
    assert found == pytest.approx(closed_form, rel=0.05)


@pytest.mark.parametrize(
    ("name", "step_deg", "rms"),
    [
        ("cycloidal", 5, 4.7),
        ("harmonic", 18, 1.2),
        ("polynomial-345", 5, 6.4),
        ("polynomial-p1p2", 5, 4.4),
        ("polynomial-4567", 5, 3.7),
        ("modified-trapezoid", 5, 9.4),
    ],
)
def test_best_step_by_rms(name, step_deg, rms):
    study = quick(example(name), runs=1000, methods=["adjusted"])
    assert study.best_step_deg() == step_deg
    assert study.best_error().rms == pytest.approx(rms, abs=0.07)


def test_both_parts_of_the_error_match_closed_forms_on_a_sine():
    step = math.radians(20)
    errors = step_study(example("sine"), NOISE_MM, steps_deg=[20], runs=4000).errors[20]
    velocity, acceleration = errors["raw", "velocity"], errors["raw", "acceleration"]
    assert velocity.systematic == pytest.approx(100 * (1 - math.sin(step) / step) / math.sqrt(2))
    assert acceleration.systematic == pytest.approx(
        100 * (1 - 2 * (1 - math.cos(step)) / step**2) / math.sqrt(2)
    )
    assert velocity.random == pytest.approx(100 * 0.7071 * NOISE_MM / step / 10, rel=0.01)
    assert acceleration.random == pytest.approx(100 * 2.449 * NOISE_MM / step**2 / 10, rel=0.01)


def test_rounding_alone_acts_as_noise_of_a_twelfth_its_square():
    rounded = quick(example("sine"), 0.0, resolution_mm=0.01, steps_deg=[5], runs=500)
    noisy = quick(example("sine"), 0.01 / math.sqrt(12), steps_deg=[5], runs=500)
    assert rounded.best_error().random == pytest.approx(noisy.best_error().random, rel=0.15)


def test_autos_split_adds_up_to_its_error_on_other_turns():
    part, angle = law_cam("cycloidal"), np.arange(0.0, 360.0, 3.0)
    truth, random = part.motion(angle), np.random.default_rng(5)
    turns = truth.lift + random.normal(0, NOISE_MM, (12, angle.size))
    missed = [derive(turn, math.radians(3)).acceleration - truth.acceleration for turn in turns]
    errors = split_errors(Setting(part, 3, NOISE_MM))
    peak = 2 * math.pi * 10 / (math.pi / 2) ** 2
    assert errors["auto", "acceleration"].rms == pytest.approx(100 * np.std(missed) / peak, rel=0.25)
    assert errors["auto", "acceleration"].rms < errors["adjusted", "acceleration"].rms


def test_a_seed_fixes_each_steps_figures_whatever_else_is_studied():
    part = example("cycloidal")
    alone = quick(part, steps_deg=[5], methods=["adjusted"]).best_error()
    assert quick(part).errors[5]["adjusted", "acceleration"] == alone
    assert quick(part, seed=1).errors[5]["adjusted", "acceleration"] != alone
    turns = [simulate_turn(Setting(part, 10, NOISE_MM, seed=seed)).found["raw"].lift for seed in (1, 1, 2)]
    assert (turns[0] == turns[1]).all()
    assert (turns[0] != turns[2]).all()


def test_progress_rises_to_one_and_can_cancel():
    heard = []
    quick(example("cycloidal"), steps_deg=[5, 10], methods=["raw", "auto"], runs=3, progress=heard.append)
    assert heard == sorted(heard)
    assert heard[-1] == 1

    def cancel(fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        step_study(example("cycloidal"), NOISE_MM, runs=1_000_000, progress=cancel)


def test_memory_does_not_grow_with_the_runs():
    part = example("cycloidal")
    tracemalloc.start()
    step_study(part, NOISE_MM, steps_deg=[0.1], runs=600)  # 17 MB of readings
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6


def test_constant_velocity_is_judged_by_velocity_and_says_why():
    study = quick(law_cam("constant-velocity"))
    assert study.judged_by == "velocity"
    assert math.isfinite(study.best_error().rms)
    assert "unbounded" in caveats(study)[0]


def test_a_master_is_studied_like_the_cam_it_came_from():
    assert quick(master_part()).best_step_deg() == 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"noise_mm": -1}, "noise is -1 mm"),
        ({"noise_mm": math.nan}, "noise is nan"),
        ({"resolution_mm": -1}, "resolution"),
        ({"steps_deg": [7]}, "does not divide the turn. Use 7.058824°"),
        ({"steps_deg": [1e-6]}, "from 0.01°"),
        ({"steps_deg": []}, "at least one step"),
        ({"methods": ["adjust"]}, '"adjusted"'),
        ({"runs": 1}, "from 2"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_settings_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        quick(example("cycloidal"), **options)


def test_a_cylinder_is_refused():
    with pytest.raises(InputError, match="never moves"):
        quick(Part("Bar", (Segment("dwell", 360),)))


def best_steps(name, factor):
    return {label: each.best_step_deg() for label, each in study_effect(quick(example(name)), factor).items()}


@pytest.mark.parametrize("name", ["cycloidal", "polynomial-4567", "modified-trapezoid"])
def test_moving_the_dwells_leaves_the_best_step_alone(name):
    assert best_steps(name, "dwells") == {"As drawn": 5, "All at the bottom": 5, "All at the top": 5}


@pytest.mark.parametrize(("factor", "way"), [("span", 1), ("noise", 1), ("lift", -1)])
def test_the_best_step_grows_with_span_and_noise_and_shrinks_with_lift(factor, way):
    steps = list(best_steps("cycloidal", factor).values())[::way]
    assert steps == sorted(steps)
    assert steps[0] < 5 < steps[-1]


def test_only_the_ratio_of_noise_to_lift_matters():
    study = quick(example("cycloidal"))
    taller, quieter = study_effect(study, "lift")["Lift × 2"], study_effect(study, "noise")["Noise × 0.5"]
    assert taller.curve("adjusted", "velocity") == pytest.approx(quieter.curve("adjusted", "velocity"))


def test_what_a_part_lacks_cannot_be_varied():
    assert list(best_steps("harmonic", "span")) == ["Spans × 0.5", "Spans × 0.75", "Spans × 1"]
    with pytest.raises(InputError, match="no dwell"):
        best_steps("harmonic", "dwells")
    with pytest.raises(InputError, match="from a master"):
        study_effect(quick(master_part()), "span")


def test_percentages_are_short():
    shown = [percent_text(each) for each in (0.0123, 0.996, 4.72, 51.4, 99.7, 3332.4, 1_633_000, math.nan)]
    assert shown == ["0.01", "1.0", "4.7", "51", "100", "3330", "1 630 000", "–"]
