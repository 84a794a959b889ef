"""Gauges that lag, on a clock of the test's own, so that many turns take no time."""

import math
import random
from types import SimpleNamespace

import numpy as np
import pytest

from camqc.rig.acquisition.hand import HandTurn
from camqc.rig.acquisition.motor import MotorTurn
from camqc.rig.config import Connection, RigConfig
from camqc.rig.driver import Indexer, Indicator
from camqc.rig.parsing import Lift
from camqc.rig.rig import Rig
from camqc.rig.sheet import Sheet

REPLY_S = 0.004


def cam_mm(angle_deg):
    rise, fall = (2 * math.pi * min(max((angle_deg % 360 - at) / 90, 0), 1) for at in (0, 180))
    return 10 * (rise - math.sin(rise) - fall + math.sin(fall)) / (2 * math.pi)


class Bench(Indicator, Indexer):
    """The gauge shows the stem as it was `delay_s` before the last of `hertz` refreshes a second."""

    resolution_deg = 0.005

    def __init__(self, seed, *, hertz=1e9, delay_s=0.0, ring_mm=0.0, deg_per_s=30.0, deaf_s=0.0):
        chance = random.Random(seed)
        self.now, self.start_deg = chance.random(), chance.uniform(0, 360)
        self.hertz, self.delay_s, self.ring_mm, self.deaf_s = hertz, delay_s, ring_mm, deaf_s
        self.deg_per_s = deg_per_s
        self.path = [(-9.0, 0.0), (-8.0, 0.0)]
        self.waited_s, self.replied_at = 0.0, -9.0
        self.line = SimpleNamespace(stop=self, unheard=0, overdue=0)

    def wait(self, seconds):
        self.now += seconds
        self.waited_s += seconds

    def angle_at(self, when):
        return float(np.interp(when, *zip(*self.path[-60:], strict=True)))

    def read_lift(self):
        if self.now - self.replied_at < self.deaf_s:
            self.line.unheard += 1
        self.replied_at = self.now = self.now + REPLY_S
        when = math.floor(self.now * self.hertz) / self.hertz - self.delay_s
        since_s = max(0.0, when - self.path[-1][0])
        lift_mm = cam_mm(self.start_deg + self.angle_at(when)) + random.Random(when).gauss(0, 0.0005)
        return Lift(
            round(lift_mm + self.ring_mm * math.exp(-25 * since_s) * math.cos(145 * since_s), 3), 0.001
        )

    def read_angle_deg(self):
        return self.angle_at(self.now)

    def move_to(self, angle_deg):
        from_deg = self.path[-1][1]
        self.path += [
            (self.now, from_deg),
            (self.now + abs(angle_deg - from_deg) / self.deg_per_s, angle_deg),
        ]
        self.now = self.path[-1][0] + 0.01

    def halt(self):
        raise AssertionError


@pytest.fixture
def take(monkeypatch):
    def turn_on(bench, step_deg, kind=MotorTurn, **keys):
        for module in ("gauge", "hand", "sample_filter"):
            clock = SimpleNamespace(monotonic=lambda: bench.now)
            monkeypatch.setattr(f"camqc.rig.acquisition.{module}.time", clock)
        config = RigConfig(Connection("indicator", "mitutoyo", "A", keys), Connection("angle", "grbl", "B"))
        sheet = Sheet(step_deg, 1, lambda progress: None)
        turn = kind(Rig(config, bench, bench), sheet)
        turn.begin()
        turn.take()
        true_mm = [cam_mm(bench.start_deg + angle_deg) for angle_deg in sheet.angle_deg]
        return turn, np.abs(sheet.lift_mm - true_mm).max()

    return turn_on


@pytest.mark.parametrize("deg_per_s", [30, 1e6])
@pytest.mark.parametrize(
    "gauge",
    [{"hertz": 6}, {"hertz": 7}, {"hertz": 20}, {"hertz": 30}, {"delay_s": 0.12}, {"ring_mm": 0.05}],
    ids=str,
)
def test_motor_never_keeps_a_stale_reading(take, gauge, deg_per_s):
    for seed, step_deg in enumerate([2, 5, 5, 10, 10, 10]):
        _, worst_mm = take(Bench(seed, deg_per_s=deg_per_s, **gauge), step_deg)
        assert worst_mm < 0.006, seed


@pytest.mark.parametrize("step_deg", [0.5, 1])
def test_quick_gauge_is_waited_for_under_4_ms_a_station(take, step_deg):
    turn, worst_mm = take(bench := Bench(0), step_deg)
    assert (worst_mm < 0.003, turn.gauge.settle_s, turn.sheet.notes) == (True, 0, [])
    assert bench.waited_s / turn.sheet.total < 0.004


def test_wait_is_trimmed_to_the_gauge(take):
    turn, _ = take(Bench(0, hertz=20), 2)
    assert 0.05 < turn.gauge.settle_s < 0.12
    assert "proved slow" in turn.sheet.notes[0]


def test_stated_settle_serves_a_very_slow_gauge_as_it_stands(take):
    turn, worst_mm = take(Bench(0, hertz=2), 5, settle=0.5, learn_settle=False)
    assert worst_mm < 0.003 and turn.gauge.settle_s == 0.5


@pytest.mark.parametrize("deaf_s", [0.02, 0.15])
def test_gauge_that_ignores_a_hasty_request_is_given_time(take, deaf_s):
    take(bench := Bench(0, deaf_s=deaf_s), 10)
    assert bench.line.unheard <= 2


@pytest.mark.parametrize(("hertz", "keys"), [(7, {}), (20, {}), (7, {"settle": 0.15})], ids=str)
def test_by_hand_an_old_lift_is_not_given_the_present_angle(take, hertz, keys):
    for seed in range(3):
        bench = Bench(seed, hertz=hertz)
        if keys:  # pausing at each station
            bench.angle_at = lambda when: 10 * max(0, (when - 2) // 1 + min(1, (when - 2) % 1 * 2))
        else:
            bench.angle_at = lambda when: 15 * max(0, when - 2)
        assert take(bench, 10, HandTurn, **keys)[1] < 0.025, seed
