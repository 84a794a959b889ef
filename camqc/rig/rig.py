"""An open rig: lifts and angles in the program's units, whatever the devices and however many ports."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace

from camqc.errors import RigError
from camqc.rig.config import Connection, RigConfig
from camqc.rig.driver import AngleSource, Device, Homing, Indexer, Indicator, Latching, Streamer
from camqc.rig.drivers import MANUAL, find_driver
from camqc.rig.line import Line
from camqc.rig.options import Settings
from camqc.rig.parsing import Lift
from camqc.rig.port import Port, Traffic

_LONGEST_MOVE_DEG = 10.0  # a controller with no watchdog runs on no further than this if we die
_SECOND_OPINIONS = 2


class Rig:
    """Angles count from `origin_deg`, which is on the source's own scale and forwards."""

    def __init__(self, config: RigConfig, indicator: Indicator, source: AngleSource | None) -> None:
        self.config = config
        self.indicator = indicator
        self.source = source
        self.motor = source if isinstance(source, Indexer) and source.has_motor else None
        self.origin_deg = 0.0
        self.resolution_mm = 0.0  # the coarsest seen
        self.units_seen: set[str] = set()
        self._last_lift: Lift | None = None
        self._angle_sign = -1.0 if source and config.angle.settings.flag("reverse") else 1.0
        self._commanded_deg: float | None = None
        self._driven = False
        self._streamer: Streamer | None = None

    @property
    def angle_resolution_deg(self) -> float:
        return self.source.resolution_deg if self.source else 0.0

    @property
    def dropped_samples(self) -> int:
        return self._streamer.dropped if self._streamer else 0

    def read_lift_mm(self) -> float:
        return self._lift_mm(self._vetted(self.indicator.read_lift()))

    def pushed_lift_mm(self) -> float | None:
        lift = self.indicator.pushed_lift()
        return None if lift is None else self._lift_mm(self._vetted(lift))

    def read_angle_deg(self) -> float:
        """NaN where the operator reads a degree wheel."""
        return self._angle_deg(self.source.read_angle_deg()) if self.source else math.nan

    def reference_deg(self) -> float | None:
        """Where the index or home switch was last met."""
        assert isinstance(self.source, Latching)
        met_deg = self.source.reference_deg()
        return None if met_deg is None else self._angle_deg(met_deg)

    def home_deg(self) -> float:
        """Send the motor to its home switch. This is where that closes."""
        assert isinstance(self.motor, Homing)
        self._commanded_deg, self._driven = None, True
        return self._angle_deg(self.motor.home())

    def samples(self) -> list[tuple[float, float, float]]:
        """Angle, lift and the angle's possible error, for a cam that may be turning. At least one."""
        if not (isinstance(self.source, Streamer) and self.source is self.indicator):
            before_deg, lift_mm, after_deg = self.read_angle_deg(), self.read_lift_mm(), self.read_angle_deg()
            return [((before_deg + after_deg) / 2, lift_mm, abs(after_deg - before_deg) / 2)]
        if self._streamer is None:
            self._streamer = self.source
            self._streamer.set_streaming(True)
        return [
            (self._angle_deg(each.angle_deg), self._lift_mm(each.lift), each.smear_deg)
            for each in self._streamer.samples()
        ]

    def move_to(self, angle_deg: float) -> None:
        assert self.motor
        self._driven = True
        target_deg = (angle_deg + self.origin_deg) * self._angle_sign
        from_deg = self.motor.read_angle_deg() if self._commanded_deg is None else self._commanded_deg
        legs = max(1, math.ceil(abs(target_deg - from_deg) / _LONGEST_MOVE_DEG - 1e-6))
        for legs_left in reversed(range(legs)):
            self._commanded_deg = target_deg - (target_deg - from_deg) * legs_left / legs
            self.motor.move_to(self._commanded_deg)

    def between_turns(self) -> None:
        """With the ports kept open. Nobody would read a stream, and each turn has its own remarks."""
        if self._streamer:
            self._streamer.set_streaming(False)
            self._streamer.dropped = 0
        self._streamer = self._last_lift = None
        self.units_seen, self.resolution_mm = set(), 0.0

    def count_from_nearest_lap(self) -> None:
        self.origin_deg += 360.0 * round(self.read_angle_deg() / 360)

    def come_to_rest(self) -> None:
        """Halt a motor that we set going and end a stream, as far as the device can still be reached."""
        if self.source:
            self.source.line.stop = threading.Event()  # Stop must not interrupt the halt it asked for
        with suppress(RigError):
            if self.motor and self._driven:
                self.motor.halt()
            if self._streamer:
                self._streamer.set_streaming(False)

    def _angle_deg(self, device_deg: float) -> float:
        return device_deg * self._angle_sign - self.origin_deg

    def _vetted(self, lift: Lift) -> Lift:
        """A reading of another shape than the last has lost a digit on the line, unless the change lasts."""
        last = self._last_lift or lift
        if not _alike(lift, last):
            for _ in range(_SECOND_OPINIONS):
                if _alike(again := self.indicator.read_lift(), last):
                    return again
            # A gauge that names no unit gives a switch away only by its decimals.
            if not again.unit and again.resolution_mm != last.resolution_mm:
                raise self.indicator.line.fault(
                    "now shows other decimals, so its unit or range was switched. Switch it back."
                )
            lift = lift if _alike(lift, again) else again
        self._last_lift = lift
        return lift

    def _lift_mm(self, lift: Lift) -> float:
        self.units_seen.add(lift.unit)
        self.resolution_mm = max(self.resolution_mm, lift.resolution_mm)
        settings = self.config.indicator.settings
        return round((-lift.mm if settings.flag("reverse") else lift.mm) - settings.number("zero"), 9)


def _alike(one: Lift, other: Lift) -> bool:
    return (one.digits, one.resolution_mm) == (other.digits, other.resolution_mm)


@contextmanager
def open_rig(
    config: RigConfig, stop: threading.Event | None = None, log: Callable[[Traffic], None] | None = None
) -> Iterator[Rig]:
    """Moves nothing. However the block ends, the motor is halted and the ports are closed."""
    with ExitStack() as stack:

        def connect(connection: Connection, indicator: Settings, angle: Settings) -> Device:
            driver = find_driver(connection.driver, connection.role)
            port = Port(connection.port, connection.line, log)
            stack.callback(port.close)
            timeout_s = connection.settings.number("timeout")
            line = Line(port, driver.parser(indicator or angle), driver.title, timeout_s, stop)
            return driver.device(line, indicator, angle)

        source: Device | None = None
        if config.one_device:
            line_keys = {k: v for k, v in config.angle.keys.items() if k in ("baud", "framing", "timeout")}
            shared = replace(config.indicator, keys={**config.indicator.keys, **line_keys})
            indicator = source = connect(shared, config.indicator.settings, config.angle.settings)
        else:
            indicator = connect(config.indicator, config.indicator.settings, Settings())
            if config.angle.driver != MANUAL:
                source = connect(config.angle, Settings(), config.angle.settings)
        assert isinstance(indicator, Indicator) and isinstance(source, AngleSource | None)
        indicator.start()
        if source and not config.one_device:
            source.start()
        rig = Rig(config, indicator, source)
        stack.callback(rig.come_to_rest)
        yield rig
