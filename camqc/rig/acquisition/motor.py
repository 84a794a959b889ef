"""A turn indexed by a motor: move, settle, read."""

import time
from collections.abc import Callable, Iterator

from camqc.errors import InputError
from camqc.readings.trace import Reading
from camqc.rig.acquisition.base import Acquisition
from camqc.rig.acquisition.lag import LagWatch
from camqc.rig.driver import PAST_REFERENCE_DEG
from camqc.rig.rig import Rig
from camqc.rig.sheet import Mode, Sheet

_SWEEP_STEP_DEG = 10.0


class MotorTurn(Acquisition):
    mode = Mode.MOTOR

    def __init__(self, rig: Rig, sheet: Sheet) -> None:
        super().__init__(rig, sheet)
        assert rig.motor
        self._motor = rig.motor
        self._settings = rig.config.angle.settings
        self._play_deg = 0.0  # by which the motor leads the cam
        self.reading_s = 0.0  # that `take` needed for a reading, its step included
        self.ended_deg = 0.0  # short of the closing reading, if stations had to be read again after it

    @property
    def finest_deg(self) -> float:
        return max(self._motor.finest_move_deg, self._motor.resolution_deg)

    def begin(self) -> None:
        if self.sheet.step_deg < self.finest_deg * 0.999:
            raise InputError(f"This rig cannot make a step below {self.finest_deg:g}°. Use a larger step.")
        self.rig.origin_deg += self.rig.read_angle_deg()
        self.gauge.learn_noise()

    def find_zero(self, *, at_mark: bool) -> None:
        if self.rig.config.angle_zero in ("index", "home"):
            self.sheet.show(prompt="Finding the rig's zero.")
        super().find_zero(at_mark=at_mark)

    def carry_on(self, *, has_zero: bool) -> None:
        super().carry_on(has_zero=has_zero)
        self.rig.count_from_nearest_lap()
        self.gauge.learn_noise()

    def _sweep(self, reach_deg: float) -> Iterator[float]:
        # It backs off first, since the last turn ended just beyond the reference.
        for leg in range(round(reach_deg / _SWEEP_STEP_DEG) + 1):
            self.rig.move_to(leg * _SWEEP_STEP_DEG - 1.5 * PAST_REFERENCE_DEG)
            yield self.rig.read_angle_deg()

    def visit(self, angle_deg: float) -> Reading:
        self.run_up_to(angle_deg)
        return self.advance(angle_deg, self.gauge.patient_mm)

    def take(self) -> None:
        sheet, watch, previous = self.sheet, LagWatch(self.gauge), None
        began, readings = time.perf_counter(), 0
        while (station := sheet.first_missing()) is not None:
            if previous != station - 1:
                self.run_up_to(sheet.target_deg(station))
            reading, previous = self.advance(sheet.target_deg(station), watch.read_mm), station
            if watch.catches_out(reading):
                self.retake_stale(sheet.taken())
            else:
                self.accept({station: reading})
                sheet.show(reading, "")
            readings += 1
            self.reading_s = (time.perf_counter() - began) / readings
        self.ended_deg = sheet.target_deg(sheet.total - 1 if previous is None else previous)

    def stand_at(self, angle_deg: float) -> None:
        self.run_up_to(angle_deg)
        self.rig.move_to(angle_deg + self._play_deg)

    def run_up_to(self, angle_deg: float) -> None:
        if run_up_deg := self._settings.number("run_up"):
            self.rig.move_to(angle_deg - run_up_deg)
            self.rig.move_to(angle_deg - run_up_deg / 2)
            play_deg = angle_deg - run_up_deg / 2 - self.rig.read_angle_deg()
            rounding_deg = self._motor.finest_move_deg + self._motor.resolution_deg
            self._play_deg = play_deg if rounding_deg < abs(play_deg) < run_up_deg / 2 else 0.0

    def advance(self, target_deg: float, read_mm: Callable[[], float]) -> Reading:
        self.rig.move_to(target_deg + self._play_deg)
        lift_mm = read_mm()
        angle_deg = self.rig.read_angle_deg()  # last, so that a reset or an alarm during the reading is seen
        allowed_deg = self._settings.number("slip") + self._motor.finest_move_deg + self._motor.resolution_deg
        if abs(angle_deg - target_deg) > allowed_deg:
            raise self._motor.line.fault(
                f"was sent to {target_deg:g}° but reads {angle_deg:.2f}°, so steps or counts were lost. "
                "Check the coupling and the counts and steps per turn, or lower the speed."
            )
        return Reading(round(angle_deg, 6) + 0.0, lift_mm)
