"""The simulated hardware that emulators share: a cam on a shaft, a stem riding on it, and what goes wrong."""

import math
import random
import time
from collections.abc import Callable

from camqc.units import MM_PER_UNIT

_CATCH_UP_S = 0.05


class Stand:
    """Shaft angles count from where the shaft stood at first, and run on past 360°."""

    def __init__(
        self,
        cam: Callable[[float], float],
        *,
        noise_mm: float = 0.0,
        resolution_mm: float = 0.001,
        motor_deg_per_s: float = math.inf,
        seed: int = 0,
    ) -> None:
        self.cam = cam  # true lift in mm at a shaft angle
        self.noise_mm = noise_mm
        self.resolution_mm = resolution_mm
        self.motor_deg_per_s = motor_deg_per_s  # whatever feed is asked for; infinite arrives at once
        self.random = random.Random(seed)
        self.reads = 0  # of the gauge, so far
        self.reference_deg: float | None = 17.0  # of the index and the home switch; None if they are dead
        self.switch_deg = 4.0  # for which the switch stays closed beyond that
        self._now = time.monotonic()

        # Faults, which a test may set at any time.
        self.unit = "mm"  # on the gauge's display
        self.gauge_error = False  # the gauge gives its error reply in place of readings
        self.stuck_mm: float | None = None  # the stem hangs here
        self.lost_deg = 0.0  # turned without being counted
        self.first_count = 0  # where a counter starts; near 2**31 it soon wraps
        self.alarm = False  # the motor's controller has tripped
        self.backlash_deg = 0.0  # play between the motor and the cam

        self._from_deg = self._to_deg = self._cam_deg = 0.0
        self._deg_per_s = math.inf
        self._since = 0.0

    def now(self) -> float:
        """Time stands still between calls of `advance`, so that a lift and its count belong together."""
        return self._now

    def advance(self) -> None:
        self._now = time.monotonic()

    @property
    def shaft_deg(self) -> float:
        travel_deg = self._to_deg - self._from_deg
        if self._deg_per_s == math.inf:
            return self._to_deg
        done_deg = (self.now() - self._since) * self._deg_per_s
        return (
            self._to_deg
            if done_deg >= abs(travel_deg)
            else self._from_deg + math.copysign(done_deg, travel_deg)
        )

    @property
    def moving(self) -> bool:
        return self.shaft_deg != self._to_deg

    def move_to(self, shaft_deg: float, deg_per_s: float | None = None) -> None:
        """By the motor, or at a given speed by hand."""
        # The motor makes up for a short wait at a station, so a turn takes the same time on a busy computer.
        arrived = self._since + abs(self._to_deg - self._from_deg) / self._deg_per_s
        since = self._now if deg_per_s else min(self._now, max(arrived, self._now - _CATCH_UP_S))
        self._drag_cam()
        self._from_deg, self._to_deg, self._since = self.shaft_deg, shaft_deg, since
        self._deg_per_s = deg_per_s or self.motor_deg_per_s

    def halt(self) -> None:
        self.move_to(self.shaft_deg)

    def count(self, counts_per_turn: float) -> int:
        """What an encoder on the shaft has counted. The emulator wraps it to its own width."""
        return self.first_count + round((self.shaft_deg - self.lost_deg) * counts_per_turn / 360)

    def reference_met_deg(self, from_deg: float, width_deg: float = 0.0) -> float | None:
        """Where the shaft last ran into a reference of this width, on its way here from that angle."""
        if self.reference_deg is None:
            return None
        here_deg = self.shaft_deg
        if here_deg >= from_deg:
            met_deg = here_deg - (here_deg - self.reference_deg) % 360
            return met_deg if met_deg > from_deg else None
        met_deg = here_deg + (self.reference_deg + width_deg - here_deg) % 360
        return met_deg if met_deg < from_deg else None

    def lift_mm(self) -> float:
        """A fresh reading, with noise, rounded to the resolution."""
        self.reads += 1
        if self.stuck_mm is None:
            lift_mm = self.cam(self._drag_cam()) + self.random.gauss(0.0, self.noise_mm)
        else:
            lift_mm = self.stuck_mm
        return round(lift_mm / self.resolution_mm) * self.resolution_mm

    def display(self) -> tuple[float, int]:
        """A fresh reading in `unit`, and the decimals a gauge would show it with."""
        decimals = next((n for n in range(5) if round(self.resolution_mm * 10**n, 6) % 1 == 0), 5)
        return self.lift_mm() / MM_PER_UNIT[self.unit], decimals + (2 if self.unit == "in" else 0)

    def _drag_cam(self) -> float:
        shaft_deg = self.shaft_deg
        self._cam_deg = min(max(self._cam_deg, shaft_deg), shaft_deg + self.backlash_deg)
        return self._cam_deg
