"""What a driver is: a parser, a thin device, line settings, options, a greeting and an emulator."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from camqc.errors import RigError
from camqc.rig.line import Line
from camqc.rig.options import Option, Role, Settings
from camqc.rig.parsing import Complaint, Lift, Parser
from camqc.rig.port import LineSettings
from camqc.rig.simulator.emulator import Emulator

# The rig's 0° lies this far beyond its index or home switch. So a turn that finds it has room to begin, and
# meets it again before the closing reading. Stored calibrations depend on this number.
PAST_REFERENCE_DEG = 10.0


class NoReference(Exception):
    """The index or home switch cannot be found, though the rig can go on. The message is the cure."""


class AnglesLost(RigError):
    """Counts went missing at some unknown time, so angles that were already taken may be wrong too."""


class Device:
    """One box on one port. If it fills both roles of a rig, it gets the settings of both."""

    simulated = False  # by its own account

    def __init__(self, line: Line, indicator: Settings, angle: Settings) -> None:
        self.line = line
        self.indicator = indicator
        self.angle = angle

    def start(self) -> None:
        """Wait out the boot and set the device up. Nothing may move, and no count is cleared."""


class Indicator(Device, ABC):
    @abstractmethod
    def read_lift(self) -> Lift:
        """A reading that the gauge took after this call began."""

    def pushed_lift(self) -> Lift | None:
        """The next reading sent with the DATA button, if the gauge has one. Waits a tick at most."""
        event = self.line.next_event()
        if isinstance(event, Complaint):  # or the operator would go on, one station ahead of the readings
            raise self.line.unanswered(event)
        return event if isinstance(event, Lift) else None


class AngleSource(Device, ABC):
    @property
    @abstractmethod
    def resolution_deg(self) -> float: ...

    @abstractmethod
    def read_angle_deg(self) -> float:
        """The present angle from the device's own zero, running on past 360°. Raises once it is untrue."""


class Indexer(AngleSource):
    @property
    def has_motor(self) -> bool:
        return True

    @property
    def finest_move_deg(self) -> float:
        return self.resolution_deg

    @abstractmethod
    def move_to(self, angle_deg: float) -> None:
        """Return once the motor has stopped there. Waiting through `line` lets Stop interrupt."""

    @abstractmethod
    def halt(self) -> None:
        """Stop the motor. Write first; called after any fault, and when nothing is moving."""


class Latching(AngleSource):
    """A source that notes its count whenever its index pulse or home switch comes by."""

    @abstractmethod
    def reference_deg(self) -> float | None:
        """The angle at which it last met the one that `zero` names. May raise NoReference."""


class Homing(Indexer):
    """A controller that seeks its home switch by itself."""

    @abstractmethod
    def home(self) -> float:
        """The angle at which the switch closes, on the scale that homing sets. May raise NoReference."""


class Sample(NamedTuple):
    """A lift and the angle at which it was read, give or take `smear_deg`."""

    angle_deg: float
    lift: Lift
    smear_deg: float = 0.0


class Streamer(Indicator, AngleSource):
    """A device that pairs each lift with its angle and sends them unasked."""

    dropped = 0  # samples known to be missing from the stream

    def set_streaming(self, on: bool) -> None:
        """For a device that has to be asked."""

    @abstractmethod
    def samples(self) -> list[Sample]:
        """Every sample since the last call, waiting for at least one."""


@dataclass(frozen=True, kw_only=True)
class Driver:
    """Each module of `drivers` holds one, as DRIVER. The module's name is the driver's name in a rig file."""

    title: str
    line: LineSettings
    options: Mapping[Role, tuple[Option, ...]]  # its keys are the roles the driver can fill
    parser: Callable[[Settings], Parser]  # given the indicator's settings, or else the angle's
    device: type[Device]
    emulator: type[Emulator]
    greeting: bytes | None  # a read-only request, or b"" to listen; None if the device cannot be recognised
    recognises: Callable[[object], bool] = lambda event: isinstance(event, Lift)
    timeout_s: float = 1.0  # for one reply
    references: tuple[str, ...] = ()  # "index" or "home", for a device that is Latching or Homing
