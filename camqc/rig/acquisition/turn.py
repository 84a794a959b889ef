"""What every way of taking a turn shares: trusting a reading, and noticing a stem that stuck."""

import statistics
import time
from abc import ABC, abstractmethod
from itertools import pairwise

from camqc.errors import RigError
from camqc.inspection.trace import Reading
from camqc.rig.line import Stopped
from camqc.rig.rig import Rig
from camqc.rig.sheet import Mode, Sheet

_FINEST_AGREEMENT_MM = 0.001
_READINGS_AT_REST = 7
_WILDEST_NOISE_MM = 0.1
_SETTLING_S = 5.0
_FEWEST_TRIES = 3
_MOST_AGREEMENTS = 4
_LONGEST_STICK_DEG = 30.0


class Turn(ABC):
    mode: Mode

    def __init__(self, rig: Rig, sheet: Sheet) -> None:
        self.rig = rig
        self.sheet = sheet
        self._noise_mm = rig.config.check.noise_mm if rig.config.check else 0.0
        self._retaken: set[int] = set()

    @abstractmethod
    def begin(self) -> None:
        """Make the cam's present position 0°. Nothing moves."""

    @abstractmethod
    def visit(self, angle_deg: float) -> Reading:
        """A reading at or near this angle, reached from the usual side. It is not recorded."""

    @abstractmethod
    def take(self) -> None:
        """Fill every station that the sheet lacks."""

    @property
    def angle_resolution_deg(self) -> float | None:
        return self.rig.angle_resolution_deg or None

    @property
    def agree_mm(self) -> float:
        """Two readings of one place may differ by this much."""
        stated_mm = self.rig.config.indicator.settings.number("agree")
        return stated_mm or max(2.5 * self.rig.resolution_mm, 4 * self._noise_mm, _FINEST_AGREEMENT_MM)

    def learn_noise(self) -> None:
        """While the cam is at rest. The median ignores one damaged reading."""
        lifts_mm = [self.rig.read_lift_mm() for _ in range(_READINGS_AT_REST)]
        change_mm = statistics.median(abs(after - before) for before, after in pairwise(lifts_mm))
        if change_mm > max(_WILDEST_NOISE_MM, self.agree_mm):
            raise self._unsteady(change_mm)
        self._noise_mm = max(self._noise_mm, change_mm)

    def settled_lift_mm(self) -> float:
        """Read until two in a row agree, which also rejects a damaged or a stale reply.

        Even random numbers agree now and then, so the longer that takes, the more readings must agree.
        """
        pause_s = self.rig.config.indicator.settings.number("settle")
        give_up = time.monotonic() + _SETTLING_S
        last_mm, agreements, disagreements = self.rig.read_lift_mm(), 0, 0
        while True:
            if self.rig.indicator.line.stop.wait(pause_s):
                raise Stopped
            lift_mm = self.rig.read_lift_mm()
            if abs(lift_mm - last_mm) <= self.agree_mm:
                agreements += 1
                if agreements >= min(1 + disagreements // _FEWEST_TRIES, _MOST_AGREEMENTS):
                    return lift_mm
            else:
                agreements, disagreements = 0, disagreements + 1
                if disagreements >= _FEWEST_TRIES and time.monotonic() > give_up:
                    raise self._unsteady(abs(lift_mm - last_mm))
            last_mm = lift_mm

    def record(self, readings: dict[int, Reading]) -> None:
        self.sheet.add(readings)
        for station in [each for taken in readings for each in self._read_on_from(taken)]:
            if (stuck := self._stuck_before(station)) and self._retaken.isdisjoint(stuck):
                # A cam may really be so, and then the second attempt stands.
                self._retaken.update(stuck)
                first, last = self.sheet.reading(stuck[0]), self.sheet.reading(stuck[-1])
                self.sheet.remove(
                    stuck,
                    f"The gauge stood at {first.lift_mm:.4f} mm from {first.angle_deg:g}° "
                    f"to {last.angle_deg:g}° and then jumped, as a sticking stem does. "
                    "Those stations had to be read again.",
                )

    def _read_on_from(self, station: int) -> range:
        """It and those soon after it: a missed station, once caught, may complete the picture."""
        end = station + 1
        while end < self.sheet.total and not self.sheet.lacks(end):
            if (end - station - 2) * self.sheet.step_deg > _LONGEST_STICK_DEG:
                break
            end += 1
        return range(station, end)

    def _stuck_before(self, station: int) -> range:
        """Stations on a flank at which the reading stood still, before catching up at this one."""
        lift_mm, agree_mm = self.sheet.lift_mm, self.agree_mm
        if station < 4 or not abs(jump_mm := lift_mm[station] - lift_mm[station - 1]) > 10 * agree_mm:
            return range(0)
        held = station - 1
        while held > 0 and abs(lift_mm[held - 1] - lift_mm[station - 1]) <= agree_mm:
            held -= 1
        stuck = range(held + 1, station)
        if held == 0 or not 2 <= len(stuck) <= _LONGEST_STICK_DEG / self.sheet.step_deg:
            return range(0)
        before_mm = lift_mm[held] - lift_mm[held - 1]
        caught_up = abs(before_mm) > 3 * agree_mm and jump_mm / before_mm > 1.5
        return range(held, station) if caught_up else range(0)  # it may have stuck short of `held` too

    def _unsteady(self, change_mm: float) -> RigError:
        return self.rig.indicator.line.fault(
            f"does not settle: with the cam at rest it changes by {change_mm:.4f} mm between readings. "
            "Check its plug, its mounting and for vibration, or raise agree in the rig file."
        )
