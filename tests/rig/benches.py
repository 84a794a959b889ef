"""Simulated rigs, and ways to drive them, for the tests of acquisition."""

import threading
import time
from dataclasses import replace

import numpy as np

from camqc.bench.job import Job
from camqc.bench.measurement import Measurement
from camqc.rig.drivers import MANUAL
from camqc.rig.simulator.simulation import Simulation
from tests.cams import cam

PART = cam()
PATIENCE_S = 60


def simulated(**options):
    """It starts on the rise, where a wrong angle shows at once."""
    return Simulation(PART, **{"start_deg": 30.0, **options})


def impatient(rig, seconds=0.2):
    angle = rig.angle if rig.angle.driver == MANUAL else rig.angle.with_keys(timeout=seconds)
    return replace(rig, indicator=rig.indicator.with_keys(timeout=seconds), angle=angle)


def finish(measurement, on_progress=None):
    """Runs it, and fails rather than hangs."""
    watchdog = threading.Timer(PATIENCE_S, measurement.stop)
    watchdog.start()
    try:
        outcome = measurement.run(on_progress)
        assert watchdog.is_alive(), "the turn did not end"
    finally:
        watchdog.cancel()
    return outcome


def measure(rig, step=10, turns=1, on_progress=None, **options):
    return finish(Measurement(rig, Job(step, turns), **options), on_progress)


def at(sim, shaft_deg, action=None, **stand):
    """Once the shaft gets there, do something or set faults on the stand."""
    sim.when(lambda: sim.stand.shaft_deg >= shaft_deg, action or (lambda: vars(sim.stand).update(stand)))


def now(sim, action):
    """Do something in the simulator's own thread, and wait until it is done."""
    done = threading.Event()
    sim.when(lambda: True, lambda: (action(), done.set()))
    assert done.wait(PATIENCE_S)


def turn_through(sim, angles_deg, measurement):
    """A hand that, once the turn has begun, pauses at each of these angles until the gauge has been read."""
    route = iter(angles_deg)

    def go_on():
        if (angle_deg := next(route, None)) is not None:
            sim.stand.move_to(angle_deg)
            reads = sim.stand.reads
            sim.when(lambda: sim.stand.reads >= reads + 6, go_on)

    sim.when(lambda: measurement.progress and measurement.progress.prompt, go_on)


def wait_until(condition):
    give_up = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < give_up
        time.sleep(0.005)


def assert_true(trace, start_deg=30.0, *, complete=True, within_mm=0.008):
    """Every reading is the part's own lift."""
    angle_deg, lift_mm = trace.as_taken()
    np.testing.assert_allclose(lift_mm, PART.motion(angle_deg + start_deg).lift, atol=within_mm)
    assert trace.info.complete == complete
