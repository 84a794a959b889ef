"""One angle zero along a shaft, on each kind of rig, through pseudo-terminals."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from camqc.bench.job import Job
from camqc.bench.shaft.job import ShaftJob
from camqc.bench.shaft.shift import find_shift
from camqc.errors import InputError
from camqc.inspection.judge import judge
from camqc.parts.bearings import Mounting
from camqc.readings.trace import ZERO_LOST_DEG, Trace
from camqc.rig.simulator.simulation import Simulation
from tests.bench.shaft.visits import (
    FIRST,
    JOURNALLED,
    LAST,
    SECOND,
    STEP_DEG,
    THIRD,
    TWIN,
    OnPaper,
    angle_checks,
    asked,
    assert_angles_true,
    new_job,
    resumed,
    stop,
    visit,
)
from tests.cams import cam
from tests.rig.benches import now
from tests.shafts import shaft_readings, twin

TURNS = [f"turn {name}" for name in TWIN.lobes]
PAIR = twin(angles={FIRST: 0, SECOND: 252})
RIGS = {
    "motor": {},
    "motor with index": {"zero": "index"},
    "grbl with home": {"indicator": "mitutoyo", "angle": "grbl", "zero": "home"},
    "hand": {"by_hand": True},
    "hand with index": {"indicator": "mitutoyo", "angle": "qsb", "zero": "index"},
    "wheel": {"indicator": "mitutoyo", "angle": "manual"},
}


def served(shaft=TWIN, **options):
    return Simulation(shaft, **{"start_deg": 30.0, "step_deg": STEP_DEG, **options})


def slip(sim, by_deg):
    return lambda: setattr(sim.shaft, "slipped_deg", sim.shaft.slipped_deg + by_deg)


def restart(sim):
    now(sim, lambda: (sim.switch_off(), sim.switch_on()))


@pytest.mark.parametrize("rig", RIGS)
def test_the_zero_is_kept_and_found_again_after_the_shaft_was_clamped_anew(rig):
    with served(PAIR, **RIGS[rig]) as sim:
        end, steps = visit(sim, new_job(sim, PAIR), {1: stop})
        assert not end.finished and sim.angle_wire.end.openings == 1
        restart(sim)
        slip(sim, 73.3)()
        end, steps = visit(sim, job := resumed(sim))
    assert end.finished, end.problem
    assert asked(steps) == [f"find {FIRST}", f"turn {SECOND}", f"close {FIRST}"]
    assert_angles_true(job)
    infos = [trace.info for trace in job.workpiece().values()]
    assert all(info.shaft_zero_doubt_deg < 0.2 for info in infos)
    if "zero" in RIGS[rig]:
        assert [info.angle_zero for info in infos] == ["rig"] * 2
        assert infos[-1].shaft_zero_deg == pytest.approx(73.3, abs=0.05)


def test_a_slip_is_found_at_the_end_and_cured_by_taking_the_lobes_again():
    sim = OnPaper()
    _, steps = visit(sim, job := new_job(sim), {2: slip(sim, 1.5)})
    assert asked(steps) == [*TURNS, *[f"close {FIRST}"] * 2, *TURNS, f"close {FIRST}"]
    assert "1.50°" in steps[6].remark and "whole shaft must be taken again" in steps[6].remark
    assert_angles_true(job)


@pytest.mark.parametrize("script", [{4: "skip"}, {6: "finish"}, {5: "finish"}])
def test_a_slipped_zero_neither_passes_nor_fails_a_good_shaft(script):
    sim = OnPaper()
    end, _ = visit(sim, job := new_job(sim), {2: slip(sim, 1.5)} | script)
    assert end.finished and {check.outcome for check in angle_checks(job)} == {"inconclusive"}
    assert judge(job.workpiece(), TWIN).verdict == "inconclusive"
    assert job.workpiece()[LAST].info.shaft_zero_doubt_deg == ZERO_LOST_DEG


@pytest.mark.parametrize(("shaft", "prompt"), [(TWIN, 2), (twin(datum_deg=0.0), 0)])
def test_a_slip_on_a_flank_does_not_fail_the_lobe_that_it_bent(shaft, prompt, monkeypatch):
    sim, reads = OnPaper(shaft, start_deg=0.0), itertools.count()
    sense = type(sim.shaft).__call__

    def slipping(simulated, spindle_deg):
        simulated.slipped_deg += 5.0 * (next(reads) == 37 * prompt + (5 if prompt == 0 else 1))
        return sense(simulated, spindle_deg)

    monkeypatch.setattr(type(sim.shaft), "__call__", slipping)
    script = {6: "finish"} if prompt else {5: f"choose {FIRST}", 8: "finish"}
    end, _ = visit(sim, job := new_job(sim, shaft), script)
    assert end.finished and set(judge(job.workpiece(), shaft).outcomes.values()) == {"inconclusive"}


def test_a_slip_before_a_break_is_not_hidden_by_finding_the_zero():
    sim = OnPaper()
    visit(sim, job := new_job(sim), {1: slip(sim, 2.0), 3: stop})
    _, steps = visit(sim, job, {4: stop})
    assert "has slipped" in steps[4].remark


def test_a_small_miss_is_recorded_as_doubt():
    sim = OnPaper()
    visit(sim, job := new_job(sim), {2: slip(sim, 0.15)})
    first, *_, last = (trace.info for trace in job.workpiece().values())
    assert (first.shaft_zero_doubt_deg, last.shaft_zero_doubt_deg) == (0, pytest.approx(0.16, abs=0.02))
    assert "lay +0.1" in last.notes[-1]


def test_a_closing_check_on_the_wrong_lobe_costs_only_that_check():
    sim = OnPaper()
    _, steps = visit(sim, job := new_job(sim), {4: lambda: sim.shaft.misplace_gauge(THIRD)})
    assert asked(steps) == [*TURNS, *[f"close {FIRST}"] * 2]
    assert_angles_true(job)


def test_a_journal_alone_cannot_show_the_zero_again_so_it_is_retaken():
    sim = OnPaper(JOURNALLED)
    visit(sim, job := new_job(sim, JOURNALLED), {1: stop})
    _, steps = visit(sim, job)
    assert asked(steps) == [*TURNS, "turn Front", f"close {FIRST}"]


def test_angles_count_from_the_keyway_after_a_break_too():
    keyed = twin(datum_deg=20.0)
    sim = OnPaper(keyed, start_deg=0.0)
    _, steps = visit(sim, job := new_job(sim, keyed), {2: stop})
    assert "keyway is 20° short" in steps[0].detail and "keyway" not in steps[1].detail
    slip(sim, 100)()
    visit(sim, job)
    assert len(angle_checks(job)) == 4
    assert_angles_true(job)


def test_a_gauge_that_was_zeroed_is_noticed_where_sizes_rest_on_it():
    sized = replace(JOURNALLED, mounting=Mounting(size_from="Front"), base_radius_mm=15.0)
    sim = OnPaper(sized)
    _, steps = visit(sim, job := new_job(sim, sized), {3: stop})
    assert "Do not zero the gauge" in steps[1].detail
    sim.shaft.zero_mm += 0.2
    _, steps = visit(sim, job, {1: stop})
    assert asked(steps) == [f"find {SECOND}"] * 2 and "0.200" in steps[1].remark


def test_one_lobe_is_taken_again_and_the_rest_stay_as_saved():
    saved = shaft_readings(TWIN, late={THIRD: 3.0}, step=STEP_DEG, shaft_zero_doubt_deg=0.02)
    with served(start_deg=211.0) as sim:
        job = ShaftJob(TWIN, Job(STEP_DEG, second_look_s=0), sim.rig)
        job.retake(saved, ["cyl2-int1"])
        job.start()
        visit(sim, job, {1: stop})  # nothing new was read, so nothing is left behind
        assert job.folder is None
        job.start()
        visit(sim, job, {2: stop})
        _, steps = visit(sim, job := resumed(sim))
    assert asked(steps) == [f"find {THIRD}", f"close {FIRST}"]
    assert_angles_true(job)
    assert job.workpiece()[SECOND].info == saved[SECOND].info
    assert (
        job.flow().judge(TWIN).summary
        == f"All 4 lobes pass. Taken again, setting 1 earlier turn aside: {THIRD}."
    )
    with pytest.raises(InputError, match="a wider one could miss what they found"):
        ShaftJob(TWIN, Job(2 * STEP_DEG), None).retake(job.workpiece(), [THIRD])


def test_the_doubt_of_a_shift_covers_its_error():
    """On a degree wheel that is set to ±0.15°, with a dial of 0.01 mm."""
    part, random, covered = cam("polynomial-345", (75, 0, 75, 210)), np.random.default_rng(5), []

    def turn(step_deg, late_deg):
        at = np.arange(0.0, 360, step_deg)
        lift_mm = part.motion(at - late_deg + random.normal(0, 0.08, at.size)).lift
        return Trace(at, np.round(lift_mm + random.uniform(), 2)).with_info(resolution_mm=0.01)

    for late_deg in random.uniform(-179, 179, 100):
        shift = find_shift(turn(5, 0), turn(15, late_deg))
        covered.append(abs(shift.angle_deg - late_deg) <= shift.doubt_deg < 0.4)
    assert sum(covered) >= 92
