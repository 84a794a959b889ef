"""Reading a gauge on a cam at rest, however slowly it follows and whatever the line does to a reply."""

import statistics
import time
from itertools import pairwise

from camqc.errors import RigError
from camqc.rig.line import Stopped
from camqc.rig.rig import Rig

SLOW_GAUGE_S = 0.2  # longer than the refresh of a display that is renewed six times a second

_FINEST_AGREEMENT_MM = 0.001
_READINGS_AT_REST = 7
_WILDEST_NOISE_MM = 0.1
_SETTLING_S = 5.0
_SHORTEST_GAP_S, _LONGEST_GAP_S = 0.05, 0.2
_POLL_S = 0.01
_FEWEST_TRIES = 3
_MOST_AGREEMENTS = 4


class Gauge:
    """`settle_s` is how long its reading takes to become true, as far as is known."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        settings = rig.config.indicator.settings
        self.settle_s = settings.number("settle")
        self.may_be_slower = settings.flag("learn_settle")
        self.first_mm = 0.0  # of the replies that led to the last settled lift
        self._stated_agree_mm = settings.number("agree")
        self._noise_mm = rig.config.check.noise_mm if rig.config.check else 0.0
        self._gap_s = 0.0  # that the gauge needs between a reply and the next request
        self._replied_at = 0.0

    @property
    def agree_mm(self) -> float:
        """Two readings of one place may differ by this much."""
        found_mm = max(2.5 * self._rig.resolution_mm, 4 * self._noise_mm, _FINEST_AGREEMENT_MM)
        return self._stated_agree_mm or found_mm

    @property
    def clear_mm(self) -> float:
        """A change that is surely no noise."""
        return 10 * self.agree_mm

    def learn_noise(self, pause_s: float = 0.0) -> None:
        """The median ignores one damaged reading. Without a pause, a slow gauge only unheard itself."""
        line, lifts_mm = self._rig.indicator.line, []
        for _ in range(_READINGS_AT_REST):
            unheard = line.unheard
            lifts_mm.append(self._read_after(pause_s))
            if line.unheard > unheard and len(lifts_mm) > 1:  # some ignore a request that follows too soon
                self._gap_s = min(max(_SHORTEST_GAP_S, 4 * self._gap_s), _LONGEST_GAP_S)
        change_mm = statistics.median(abs(after - before) for before, after in pairwise(lifts_mm))
        if change_mm > max(_WILDEST_NOISE_MM, self.agree_mm):
            raise self._unsteady(change_mm)
        self._noise_mm = max(self._noise_mm, change_mm)

    def settled_mm(self, wait_s: float | None = None) -> float:
        """Wait, by default for `settle_s`, then read until two in a row agree.

        That rejects a damaged reply. Even random numbers agree now and then, so the longer it takes, the
        more readings must agree. So must more than there are overdue replies, which may all be of one place.
        """
        lift_mm = self.first_mm = self._read_after(self.settle_s if wait_s is None else wait_s)
        give_up, agreements, disagreements = time.monotonic() + _SETTLING_S, 0, 0
        line = self._rig.indicator.line
        while agreements < max(line.overdue, min(1 + disagreements // _FEWEST_TRIES, _MOST_AGREEMENTS)):
            last_mm = lift_mm
            lift_mm = self._read_after(self.settle_s if disagreements else min(self.settle_s, _POLL_S))
            if abs(lift_mm - last_mm) <= self.agree_mm:
                agreements += 1
            else:
                agreements, disagreements = 0, disagreements + 1
                if disagreements >= _FEWEST_TRIES and time.monotonic() > give_up:
                    raise self._unsteady(abs(lift_mm - last_mm))
        return lift_mm

    def patient_mm(self) -> float:
        """For readings so rare that they can wait for a slow gauge, whether or not this is one."""
        return self.settled_mm(max(self.settle_s, SLOW_GAUGE_S if self.may_be_slower else 0.0))

    def timed_mm(self, wait_s: float) -> tuple[float, float]:
        """The lift after that wait, and how soon the gauge was last seen to come to it."""
        started = time.monotonic()
        seen: list[tuple[float, float]] = []
        while (asked_s := time.monotonic() - started) < wait_s:
            seen.append((asked_s, self._read_after(_POLL_S if seen else 0.0)))
        lift_mm, lag_s = self.settled_mm(0.0), asked_s
        while seen and abs(seen[-1][1] - lift_mm) <= 2 * self.agree_mm:
            lag_s = seen.pop()[0]
        return lift_mm, lag_s + _POLL_S + self._gap_s

    def _read_after(self, pause_s: float) -> float:
        if self._rig.indicator.line.stop.wait(
            max(pause_s, self._replied_at + self._gap_s - time.monotonic())
        ):
            raise Stopped
        lift_mm = self._rig.read_lift_mm()
        self._replied_at = time.monotonic()
        return lift_mm

    def _unsteady(self, change_mm: float) -> RigError:
        return self._rig.indicator.line.fault(
            f"does not settle: with the cam at rest it changes by {change_mm:.4f} mm between readings. "
            "Check its plug, its mounting and for vibration, or raise agree in the rig file."
        )
