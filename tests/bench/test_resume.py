import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from camqc.bench.job import Job
from camqc.bench.measurement import Measurement
from camqc.bench.typed import TypedEntry
from camqc.bench.unfinished import find_unfinished, load_unfinished
from camqc.errors import InputError
from tests.rig.benches import PART, assert_true, at, finish, measure, now, simulated, turn_through

FORMATS = Path(__file__).parents[1] / "formats"


def interrupt(sim, shaft_deg=100, step=5):
    at(sim, shaft_deg, sim.unplug)
    assert not finish(Measurement(sim.rig, Job(step, part=PART, serial="S-1"))).trace.info.complete
    sim.replug()
    (earlier,) = find_unfinished()
    return earlier


@pytest.mark.parametrize("rig", [{}, {"indicator": "mitutoyo", "angle": "grbl"}], ids=["camqc", "grbl"])
@pytest.mark.parametrize("restarted", [False, True], ids=["count kept", "count lost"])
def test_turn_goes_on_where_it_was(rig, restarted):
    with simulated(**rig) as sim:
        earlier = interrupt(sim)  # the cam is one step past its last reading
        if restarted:
            now(sim, sim.angle_wire.emulator.reset)
        outcome = finish(Measurement(sim.rig, earlier.job, earlier=earlier))
    assert outcome.problem == ""
    assert_true(outcome.trace, within_mm=0.012)
    assert outcome.trace.lift_mm[:20].tolist() == earlier.trace.lift_mm.tolist()
    assert outcome.trace.info.measured_at == earlier.trace.info.measured_at
    assert "interrupted after 20 readings" in outcome.trace.info.notes[0]


@pytest.mark.parametrize(("turned_deg", "raised_mm"), [(0.3, 0), (40, 0), (0, 0.05)])
@pytest.mark.parametrize("restarted", [False, True])
def test_moved_cam_or_gauge_is_never_joined_to_the_old_readings(turned_deg, raised_mm, restarted):
    with simulated(indicator="mitutoyo", angle="grbl") as sim:
        earlier = interrupt(sim)
        sim.stand.cam = lambda deg, cam=sim.stand.cam: cam(deg + turned_deg) + raised_mm
        if restarted:
            now(sim, sim.angle_wire.emulator.reset)
        outcome = finish(Measurement(sim.rig, earlier.job, earlier=earlier))
    if restarted and turned_deg == 0.3:  # within the last move, so its place is found again
        assert_true(outcome.trace, within_mm=0.012)
    else:
        assert "has moved" in outcome.problem
        assert find_unfinished()[0].trace.lift_mm.tolist() == earlier.trace.lift_mm.tolist()


@pytest.mark.parametrize("start_deg", [100, 337], ids=["dwell", "foot of a flank"])
def test_flat_readings_cannot_show_the_angle(start_deg):
    with simulated(start_deg=start_deg) as sim:
        earlier = interrupt(sim, 40)
        assert "too flat" in finish(Measurement(sim.rig, earlier.job, earlier=earlier)).problem


def test_turn_by_hand_goes_on():
    with simulated(by_hand=True, operator=False) as sim:
        first = Measurement(sim.rig, Job(15))
        turn_through(sim, range(0, 121, 15), first)
        at(sim, 120, sim.unplug)
        earlier = finish(first).unfinished
        sim.replug()
        second = Measurement(sim.rig, earlier.job, earlier=earlier)
        turn_through(sim, range(0, 361, 15), second)
        assert_true(finish(second).trace)


def test_missing_port_leaves_the_readings():
    with simulated() as sim:
        earlier = interrupt(sim)
        gone = replace(sim.rig.angle, port=str(earlier.path.with_name("no-port")))
        outcome = finish(Measurement(replace(sim.rig, angle=gone), earlier.job, earlier=earlier))
    assert "There is no port" in outcome.problem
    assert len(find_unfinished()[0].trace) == 20


def test_journal_keeps_the_job_until_it_is_discarded():
    with simulated() as sim:
        earlier = interrupt(sim)
        assert (earlier.job.part, earlier.job.serial, earlier.resumable) == (PART, "S-1", True)
        assert earlier.summary.startswith("Test cam S-1, measured 20")
        assert earlier.summary.endswith(": 20 of 73 readings.")
        whole = measure(sim.rig, step=45).unfinished
    assert {turn.path: turn.resumable for turn in find_unfinished()} == {
        earlier.path: True,
        whole.path: False,
    }
    earlier.discard()
    whole.discard()
    assert list(whole.path.parent.iterdir()) == []


def test_turn_in_hand_is_not_offered_to_another_window():
    entry = TypedEntry(Job(90))
    entry.enter("1")
    assert find_unfinished() == []
    entry.finish()
    (earlier,) = find_unfinished()
    again = TypedEntry.resuming(earlier)
    with pytest.raises(InputError, match="Another camqc"):
        TypedEntry.resuming(earlier)
    again.finish()


@pytest.fixture
def stored(tmp_path):
    for suffix in (".csv", ".resume"):
        shutil.copy(FORMATS / f"journal-1{suffix}", tmp_path)
    return tmp_path / "journal-1.csv"


def test_format_1_opens_without_its_torn_last_row(stored):
    turn = load_unfinished(stored)
    assert turn.trace.lift_mm.tolist() == [0.002, 0.088, 0.651]
    assert (turn.job.step_deg, turn.job.turns, turn.job.part.name) == (10, 2, "Test cam")
    assert (turn.rig.angle.driver, turn.origin_deg, turn.resumable) == ("grbl", 12.5, True)


def test_newer_journal_is_refused(stored):
    with stored.with_suffix(".resume").open("a") as state:
        state.write('\n{"format": 2}')
    with pytest.raises(InputError, match="newer camqc"):
        load_unfinished(stored)
