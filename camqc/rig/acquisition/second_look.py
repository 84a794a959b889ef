"""After a whole turn on a motor: going back, once and within a set time, to read a few arcs again."""

import math
from collections.abc import Callable
from time import monotonic

from camqc.kinematics.motion import FloatArray
from camqc.readings.trace import Reading
from camqc.rig.acquisition.motor import MotorTurn

# Given the most readings that there is time for: runs of rising angles, or none.
Plan = Callable[[int], list[FloatArray]]

_PLANNED_SHARE = 0.75  # of the time; a look that overruns is wasted
_TRIAL_MOVE_DEG = 10.0
_PLANS = 6
_COUNTDOWN_S = 5


class OutOfTime(Exception):
    """There is a doubt, but not the time to read what would settle it."""


class SecondLook:
    """Its time runs from when it is made."""

    def __init__(self, turn: MotorTurn, limit_s: float) -> None:
        self._turn = turn
        self._deadline = monotonic() + limit_s
        self._here_deg = turn.ended_deg

    def read(self, plan: Plan) -> list[Reading]:
        """All that was planned, in the order taken and at the plan's angles, or else it raises."""
        readings = []
        for run in self._affordable(plan):
            laps_deg = _laps_deg(self._here_deg, run[0])
            self._show()
            self._turn.run_up_to(run[0] + laps_deg)
            for angle_deg in run.tolist():
                self._here_deg = angle_deg + laps_deg
                if monotonic() > self._deadline:
                    raise OutOfTime
                at_deg, lift_mm = self._turn.advance(self._here_deg, self._turn.gauge.settled_mm)
                readings.append(Reading(round(at_deg - laps_deg, 6), lift_mm))
                self._show(readings[-1])
        return readings

    def park(self) -> None:
        """At the nearest whole turn, reached from the usual side, so that a mark still holds."""
        if self._here_deg % 360 or self._here_deg != self._turn.ended_deg:
            self._turn.sheet.show(prompt="Returning to 0°.")
            self._turn.stand_at(_parking_deg(self._here_deg))

    @property
    def _left_s(self) -> float:
        return self._deadline - monotonic()

    def _affordable(self, plan: Plan) -> list[FloatArray]:
        if not (reading_s := self._turn.reading_s):  # a resumed turn that lacked no reading
            return []
        runs = plan(max(1, int(_PLANNED_SHARE * self._left_s / reading_s)))
        if not runs:
            return []
        s_per_deg = self._time_a_move()
        for _ in range(_PLANS):
            runs = sorted(runs, key=lambda run: run[0] % 360)
            readings = sum(run.size for run in runs)
            share = (
                _PLANNED_SHARE * self._left_s / (readings * reading_s + self._travel_deg(runs) * s_per_deg)
            )
            if share >= 1:
                return runs
            # Fewer readings mean fewer passes, and so less travel too.
            if (most := int(share * readings)) < 1 or not (runs := plan(most)):
                break
        raise OutOfTime

    def _time_a_move(self) -> float:
        """Seconds a degree. The controller's own limits may make that far more than the rig file suggests."""
        self._show()
        longest_s = 0.0
        for _ in range(2):  # one alone may be a lucky one
            began, self._here_deg = monotonic(), self._here_deg - _TRIAL_MOVE_DEG
            self._turn.rig.move_to(self._here_deg)
            longest_s = max(longest_s, monotonic() - began)
        return longest_s / _TRIAL_MOVE_DEG

    def _travel_deg(self, runs: list[FloatArray]) -> float:
        """Between the runs and on to the parking place. A reading's own time covers its step."""
        here_deg, travel_deg = self._here_deg, 0.0
        for run in runs:
            laps_deg = _laps_deg(here_deg, run[0])
            travel_deg += abs(run[0] + laps_deg - here_deg) + _TRIAL_MOVE_DEG  # a run-up is about as slow
            here_deg = run[-1] + laps_deg
        return float(travel_deg + abs(_parking_deg(here_deg) - here_deg) + _TRIAL_MOVE_DEG)

    def _show(self, reading: Reading | None = None) -> None:
        left_s = _COUNTDOWN_S * max(1, math.ceil(self._left_s / _COUNTDOWN_S))
        self._turn.sheet.show(
            reading, f"Reading the doubtful arcs again, for at most {left_s} s more. Stopping keeps the turn."
        )


def _laps_deg(here_deg: float, angle_deg: float) -> float:
    """The whole turns that bring an angle nearest to here."""
    return 360.0 * round((here_deg - angle_deg) / 360)


def _parking_deg(here_deg: float) -> float:
    return _laps_deg(here_deg, 0.0)
