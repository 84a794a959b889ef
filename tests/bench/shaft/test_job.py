"""Leading through a shaft: order, retakes, mistakes and breaks."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from camqc.bench.shaft.folder import ShaftFolder
from camqc.bench.shaft.unfinished import find_unfinished_shafts, load_shaft_job
from camqc.bench.unfinished import find_unfinished
from camqc.errors import InputError
from camqc.files.traces import Source
from camqc.inspection.judge import judge
from camqc.rig.simulator.cam import Defect
from camqc.rig.simulator.simulation import Simulation
from tests.bench.shaft.visits import (
    FIRST,
    JOURNALLED,
    LAST,
    SECOND,
    THIRD,
    TWIN,
    OnPaper,
    asked,
    assert_angles_true,
    new_job,
    resumed,
    stop,
    visit,
)
from tests.shafts import CARD, TWIN_DEG, twin

FORMATS = Path(__file__).parents[2] / "formats"


def after_turning(sim, by_deg, action):
    """For a script: it happens so far into the next turn."""

    def arm():
        from_deg = sim.stand.shaft_deg
        sim.when(lambda: sim.stand.shaft_deg >= from_deg + by_deg, action)

    return arm


def test_lobes_can_be_skipped_chosen_and_taken_again():
    script = {1: "skip", 2: f"choose {LAST}", 4: "choose", 6: "finish"}
    sim = OnPaper(TWIN)
    end, steps = visit(sim, job := new_job(sim), script)
    assert [step.name for step in steps] == [FIRST, SECOND, THIRD, LAST, THIRD, LAST, THIRD, FIRST]
    assert steps[1].prompt == "Move the gauge to cylinder 1 exhaust"
    record = judge(job.workpiece(), TWIN)
    assert end.finished and (record.verdict, record.missing) == ("inconclusive", (SECOND, THIRD))


@pytest.mark.parametrize(
    ("prompt", "left_on", "words"),
    [
        (0, FIRST, "as on a lobe"),
        (1, "Front", "as on a journal"),
        (2, FIRST, "repeats cylinder 1 intake"),
        (3, LAST, "reads like cylinder 2 exhaust"),
    ],
)
def test_a_gauge_in_the_wrong_place_is_noticed_at_once(prompt, left_on, words):
    sim = OnPaper(JOURNALLED)
    script = {prompt: lambda: sim.shaft.misplace_gauge(left_on)}
    _, steps = visit(sim, job := new_job(sim, JOURNALLED), script)
    asks, again = steps[prompt : prompt + 2]
    assert asks.name == again.name and words in again.remark and again.can_keep
    assert [step.warns for step in steps].count(True) == 1
    assert_angles_true(job)


def test_twin_lobes_show_it_by_reading_alike():
    shaft = twin(angles={"CYL1-INT1": 0, "CYL1-INT2": 0, "CYL1-INT3": 0})
    sim = OnPaper(shaft)
    _, steps = visit(sim, new_job(sim, shaft), {2: lambda: sim.shaft.misplace_gauge("CYL1-INT2")})
    assert [step.warns for step in steps] == [False, False, False, True, False]


@pytest.mark.parametrize("script", [{}, {3: "keep"}])
def test_a_lobe_that_is_really_ground_at_another_s_angle_is_kept_and_fails(script):
    sim = OnPaper(twin(angles=TWIN_DEG | {THIRD: TWIN_DEG[LAST]}))
    end, _ = visit(sim, job := new_job(sim), script)
    record = judge(job.workpiece(), TWIN)
    assert end.finished and (record.verdict, record.deciding_lobes) == ("fail", [THIRD])
    assert "operator confirmed" in job.workpiece()[THIRD].info.notes[0]


def test_a_cable_pulled_on_a_flank_loses_nothing():
    with Simulation(TWIN) as sim:
        end, _ = visit(sim, new_job(sim), {3: after_turning(sim, 280, sim.unplug)})
        assert "connection" in end.problem and not find_unfinished()
        before = find_unfinished_shafts()[0].workpiece()[LAST]
        sim.replug()
        sim.switch_on()
        _, steps = visit(sim, job := resumed(sim))
    assert asked(steps) == [f"resume {LAST}", f"close {FIRST}"]
    assert len(before) == 28 and np.array_equal(job.workpiece()[LAST].lift_mm[:28], before.lift_mm)
    assert_angles_true(job)


def test_a_turn_that_broke_off_on_the_base_circle_is_begun_anew():
    with Simulation(TWIN) as sim:
        visit(sim, new_job(sim), {3: after_turning(sim, 100, sim.unplug)})
        sim.replug()
        sim.switch_on()
        _, steps = visit(sim, job := resumed(sim))
    assert asked(steps) == [f"resume {LAST}", f"find {THIRD}", f"turn {LAST}", f"close {FIRST}"]
    assert_angles_true(job)


def test_a_keyway_is_set_again_where_no_flank_vouches_for_the_count():
    keyed = replace(JOURNALLED, datum_deg=0.0)
    with Simulation(keyed) as sim:
        visit(sim, new_job(sim, keyed), {0: after_turning(sim, 100, sim.unplug)})
    step = find_unfinished_shafts()[0].step
    assert asked([step]) == ["turn Front"] and "keyway faces the gauge" in step.detail


def test_a_retake_that_breaks_off_leaves_the_earlier_turn():
    with Simulation(TWIN) as sim:
        job = new_job(sim)
        visit(sim, job, {4: f"choose {SECOND}", 5: after_turning(sim, 300, sim.unplug)})
        first_turn = job.ledger.entries[1].trace
        sim.replug()
        _, steps = visit(sim, job := resumed(sim), {0: "skip"})
    assert asked(steps) == [f"resume {SECOND}", f"find {LAST}", f"close {FIRST}"]
    assert np.array_equal(job.workpiece()[SECOND].lift_mm, first_turn.lift_mm)
    assert_angles_true(job)


def test_a_crash_just_after_a_turn_keeps_it(monkeypatch):
    with Simulation(TWIN) as sim:
        job = new_job(sim)
        visit(sim, job, {1: lambda: monkeypatch.setattr(job, "took", lambda end: stop())})
        _, steps = visit(sim, resumed(sim), {0: stop})
    assert asked(steps) == [f"find {SECOND}"] and steps[0].tally == "2 of 4 measured"


def test_a_card_is_served_as_its_sketches():
    sim = OnPaper(CARD, defect=Defect("wear", lobe="CYL3-EXH1"))
    job = new_job(sim, CARD, 2)
    visit(sim, job)
    record = judge(job.workpiece(), CARD)
    assert (record.verdict, record.deciding_lobes) == ("fail", ["CYL3-EXH1"])


def test_a_shaft_that_is_in_hand_is_not_offered():
    with Simulation(TWIN) as sim:
        offered = []
        visit(sim, job := new_job(sim), {1: lambda: offered.extend(find_unfinished_shafts()), 2: stop})
    assert not offered and len(find_unfinished_shafts()) == 1
    path = job.path
    job.discard()
    assert not path.exists()


def test_format_1_is_resumed(tmp_path):
    folder = ShaftFolder(shutil.copytree(FORMATS / "shaft-job-1", tmp_path / "shaft"))
    job = load_shaft_job(folder)
    assert job.summary == "Twin S1, begun 2026-03-14 09:30: 2 of 4 measured."
    assert asked([job.step]) == [f"resume {THIRD}"] and job.micrometer_mm == {FIRST: 40.01}
    assert [len(trace) for trace in job.workpiece().values()] == [12, 12, 5, 0]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('{"format": 2}', "newer camqc"),
        ('{"entries": [{"name": 1}]}', "damaged"),
        ('{"chosen": 3}', "damaged"),
    ],
)
def test_a_state_that_cannot_be_used_is_one_message(tmp_path, line, words):
    folder = ShaftFolder(shutil.copytree(FORMATS / "shaft-job-1", tmp_path / "shaft"))
    with (folder.path / "shaft.resume").open("a") as state:
        state.write(f"\n{line}")
    with pytest.raises(InputError, match=words):
        load_shaft_job(folder)


def test_readings_of_format_2_are_read():
    traces = Source.from_file(FORMATS / "readings-2.csv").read_workpiece()
    assert {name: len(each) for name, each in traces.items()} == {FIRST: 12, SECOND: 12, THIRD: 0, LAST: 12}
    assert (traces[LAST].info.shaft_zero_deg, traces[FIRST].info.micrometer_mm) == (30, 40.01)
    assert 0 < traces[LAST].info.shaft_zero_doubt_deg < 0.1 and judge(traces, TWIN).missing == (THIRD,)
