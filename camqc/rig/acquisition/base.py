"""What every way of taking a turn shares."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from camqc.readings.trace import Reading
from camqc.rig.acquisition.gauge import Gauge
from camqc.rig.acquisition.sticking import LONGEST_STICK_DEG, stuck_before, stuck_to_the_end
from camqc.rig.acquisition.zero import RigZero
from camqc.rig.rig import Rig
from camqc.rig.sheet import Mode, Sheet


class Acquisition(ABC):
    mode: Mode

    def __init__(self, rig: Rig, sheet: Sheet) -> None:
        self.rig = rig
        self.sheet = sheet
        self.gauge = Gauge(rig)
        self.zero = RigZero(rig, sheet.notes)
        self._from_earlier = set(sheet.taken())  # by an attempt that was interrupted
        self._retaken: set[int] = set()

    @abstractmethod
    def begin(self) -> None:
        """Make the cam's present position 0°. Nothing moves."""

    def find_zero(self, *, at_mark: bool) -> None:
        """Move 0° to the rig's own zero, if it has one."""
        self.zero.find(at_mark=at_mark, sweep=self._sweep)

    def carry_on(self, *, has_zero: bool) -> None:
        """In place of `begin` and `find_zero`: keep the 0° of the last turn on these open ports."""
        self.zero.carry_on(holds=has_zero)

    def _sweep(self, reach_deg: float) -> Iterator[float]:
        """The cam's angle, again and again, while it is turned forwards this far."""
        return iter(())

    @abstractmethod
    def visit(self, angle_deg: float) -> Reading:
        """A reading at or near this angle, reached from the usual side. It is not recorded."""

    @abstractmethod
    def take(self) -> None:
        """Fill every station that the sheet lacks."""

    @property
    def angle_resolution_deg(self) -> float | None:
        return self.rig.angle_resolution_deg or None

    def accept(self, readings: dict[int, Reading]) -> None:
        """Add them to the sheet, and withdraw any that they show a stuck stem to have spoilt."""
        sheet = self.sheet
        sheet.add(readings)
        for station, reading in readings.items():
            self.zero.watch(sheet.target_deg(station), reading)
        for station in [each for taken in readings for each in self._read_on_from(taken)]:
            stuck = stuck_before(sheet.lift_mm, station, sheet.step_deg, self.gauge.agree_mm)
            if stuck and self._retaken.isdisjoint(stuck):
                self._retaken.update(stuck)  # a cam may really be so, and then the second attempt stands
                self._withdraw(stuck, "and then jumped, as a sticking stem does")
        if readings and (stuck := stuck_to_the_end(sheet.lift_mm, self.gauge.agree_mm)):
            first = sheet.reading(stuck[0])
            self._withdraw(stuck, "and the turn did not close")
            raise self.rig.indicator.line.fault(
                f"has stood at {first.lift_mm:.4f} mm since {first.angle_deg:g}°, though the turn began at "
                f"{sheet.lift_mm[0]:.4f} mm. Free its stem, and check that it is not on hold."
            )

    def retake_stale(self, stations: list[int]) -> None:
        if stale := [station for station in stations if station not in self._from_earlier]:
            self.sheet.remove(
                stale, "The gauge proved slow to follow, so the first stations were read again."
            )

    def _withdraw(self, stuck: range, sign: str) -> None:
        first, last = self.sheet.reading(stuck[0]), self.sheet.reading(stuck[-1])
        self.sheet.remove(
            stuck,
            f"The gauge stood at {first.lift_mm:.4f} mm from {first.angle_deg:g}° to {last.angle_deg:g}° "
            f"{sign}. Those stations had to be read again.",
        )

    def _read_on_from(self, station: int) -> range:
        """It and those soon after it: a missed station, once caught, may complete the picture."""
        end = station + 1
        while end < self.sheet.total and not self.sheet.lacks(end):
            if (end - station - 2) * self.sheet.step_deg > LONGEST_STICK_DEG:
                break
            end += 1
        return range(station, end)
