"""Each driver measures a cam from its emulator, through a real port, and is found by its probe."""

import pytest

from camqc.rig.driver_search import find_driver
from camqc.rig.drivers import MANUAL, all_drivers, driver_names
from camqc.rig.simulator.far_end import Loopback
from tests.rig.benches import assert_true, measure, simulated

PAIRS = [(name, "grbl") for name in driver_names("indicator")]
PAIRS += [("mitutoyo", name) for name in driver_names("angle")]
PAIRS += [("camqc", "camqc"), ("camqc", MANUAL), ("sylvac", MANUAL), ("touchdro", "touchdro")]


@pytest.mark.parametrize(("indicator", "angle"), dict.fromkeys(PAIRS))
def test_pair_reads_the_cam(indicator, angle):
    with simulated(indicator=indicator, angle=angle, step_deg=20) as sim:
        outcome = measure(sim.rig, step=20)
    assert outcome.problem == ""
    assert outcome.trace.angle_deg.tolist() == list(range(0, 360, 20))
    assert outcome.trace.closing.angle_deg == 360
    # The simulated hand may be under way before the turn begins.
    starts_deg = [30 + 20 * n for n in range(18 if angle in ("qsb", "touchdro") else 1)]
    start_deg = min(starts_deg, key=lambda deg: _misfit(sim, outcome.trace, deg - 30))
    assert_true(outcome.trace, start_deg)


def _misfit(sim, trace, shaft_deg):
    pairs = zip(trace.angle_deg, trace.lift_mm, strict=True)
    return max(abs(sim.stand.cam(angle + shaft_deg) - lift) for angle, lift in pairs)


def test_loopback_socket_serves_where_there_is_no_pseudo_terminal():
    with simulated(new_end=Loopback) as sim:
        assert sim.rig.angle.port.startswith("socket://127.0.0.1:")
        assert_true(measure(sim.rig).trace)


@pytest.mark.parametrize(
    "name", [name for name, driver in all_drivers().items() if driver.greeting is not None]
)
def test_probe_finds_the_driver_and_moves_nothing(name):
    role = next(iter(all_drivers()[name].options))
    with simulated(**{"indicator": "ascii", "angle": MANUAL, role: name}, operator=False) as sim:
        assert find_driver(getattr(sim.rig, role).port) == name
        assert sim.stand.shaft_deg == 0
