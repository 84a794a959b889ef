"""A rig as its file describes it: an indicator, an angle source, the probe and the last rig check."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any

from camqc.errors import InputError
from camqc.kinematics.follower import Follower
from camqc.readings.accuracy import Accuracy, Calibration
from camqc.rig.driver import Indexer
from camqc.rig.drivers import MANUAL, find_driver
from camqc.rig.options import Option, Role, Settings, Value
from camqc.rig.port import FRAMINGS, LineSettings
from camqc.rig.sheet import LONGEST_SECOND_LOOK_S

_INDICATOR_OPTIONS = (
    Option("reverse", False, "the reading falls as the follower rises"),
    Option("zero", 0.0, "mm taken from every reading", least=-1e6, most=1e6),
    Option("settle", 0.0, "seconds for the reading to become true once the cam stands", least=0, most=3),
    Option("learn_settle", True, "watch for a gauge that needs longer, and raise settle to suit it"),
    Option(
        "agree", 0.0, "mm within which two readings must agree; 0 finds it from the noise", least=0, most=1
    ),
)
_ANGLE_OPTIONS = (Option("reverse", False, "the angle falls as the cam turns forwards"),)
_MOTOR_OPTIONS = (
    Option("run_up", 2.0, "degrees to back off before a first station: twice the play", least=0, most=45),
    Option("slip", 0.5, "degrees by which the cam may miss a station before the turn ends", most=10),
    Option(
        "second_look",
        30.0,
        "seconds to read doubtful arcs again after a turn; 0 never",
        least=0,
        most=LONGEST_SECOND_LOOK_S,
    ),
)
_REFERENCES = {"index": "an index pulse", "home": "a home switch"}
_ZEROS = {
    "start": "where the turn starts",
    "mark": "at a mark on the spindle",
    "index": "by the encoder's index pulse",
    "home": "by a home switch",
}
# Keys of [angle] that say which way, how far and from where it counts.
_SCALE_KEYS = ("reverse", "zero", "counts_per_turn", "steps_per_turn", "axis", "degrees_per_mm")


def _zero_option(references: tuple[str, ...]) -> Option:
    choices = ("start", "mark", *references)
    places = [_ZEROS[each] for each in choices]
    return Option("zero", "start", f"0° lies {', '.join(places[:-1])} or {places[-1]}", choices=choices)


def options_of(driver_name: str, role: Role) -> tuple[Option, ...]:
    """Every key besides driver and port: the driver's own, its role's, then the line's."""
    if role == "angle" and driver_name == MANUAL:
        return (_zero_option(()),)
    driver = find_driver(driver_name, role)
    motor = _MOTOR_OPTIONS if issubclass(driver.device, Indexer) else ()
    angle = (*_ANGLE_OPTIONS, _zero_option(driver.references), *motor)
    return (
        *driver.options[role],
        *(_INDICATOR_OPTIONS if role == "indicator" else angle),
        Option("baud", driver.line.baud, "bits a second", least=50, most=12_000_000),
        Option("framing", driver.line.framing, "data bits, parity and stop bits", choices=FRAMINGS),
        Option("timeout", driver.timeout_s, "seconds to wait for one reply", most=5),
    )


@dataclass(frozen=True)
class Connection:
    """One table of a rig file. `keys` holds only what was given."""

    role: Role
    driver: str
    port: str = ""
    keys: Mapping[str, Value] = field(default_factory=dict)

    def __post_init__(self) -> None:
        manual = self.role == "angle" and self.driver == MANUAL
        if manual and (self.port or self.keys.keys() - {"zero"}):
            raise InputError(f'driver = "{MANUAL}" takes no port and no other keys but zero. Remove them.')
        if self.role == "angle" and (zero := str(self.keys.get("zero"))) in _REFERENCES:
            offered = () if manual else find_driver(self.driver, self.role).references
            if zero not in offered:
                cure = "".join(f'zero = "{each}", or ' for each in offered)
                raise InputError(
                    f"{self.driver} cannot read {_REFERENCES[zero]}. "
                    f'Use {cure}zero = "mark" with a mark on the spindle.'
                )
        if self.settings and not (manual or self.port.strip()):  # the settings are checked as they are made
            raise InputError('port is missing. Give one that "camqc ports" lists.')

    @cached_property
    def settings(self) -> Settings:
        return Settings.checked(self.keys, options_of(self.driver, self.role))

    @property
    def line(self) -> LineSettings:
        return replace(
            find_driver(self.driver, self.role).line,
            baud=round(self.settings.number("baud")),
            framing=self.settings.text("framing"),
        )

    def with_keys(self, **keys: Value) -> "Connection":
        return replace(self, keys={**self.keys, **keys})


@dataclass(frozen=True)
class RigCheck:
    """What the rig read on a plain cylinder."""

    noise_mm: float  # standard deviation
    runout_mm: float  # peak to peak
    checked_on: date | None = None


@dataclass(frozen=True)
class RigConfig:
    indicator: Connection
    angle: Connection
    name: str = ""
    probe: Follower | None = None
    check: RigCheck | None = None
    simulated: bool = False  # its readings stay out of production statistics
    accuracy: Accuracy | None = None
    calibration: Calibration | None = None
    simulated_operator: str = ""  # the port on which one hears where to move the gauge
    _: KW_ONLY
    id: str = ""  # the shop's own number for it
    calibration_due: date | None = None  # the last day on which the shop's calibration of it holds

    def __post_init__(self) -> None:
        if not self.one_device:
            return
        if self.indicator.driver != self.angle.driver:
            raise InputError(
                f"{self.indicator.driver} and {self.angle.driver} cannot share {self.angle.port}. "
                "Give each its own port."
            )
        for key in ("baud", "framing", "timeout"):
            if len({each.keys[key] for each in (self.indicator, self.angle) if key in each.keys}) > 1:
                raise InputError(f"{self.angle.port} is given two values of {key}. Make them the same.")

    @property
    def one_device(self) -> bool:
        one, other = self.indicator.port, self.angle.port
        return one == other or (one.upper() == other.upper() and one.upper().startswith("COM"))

    @property
    def label(self) -> str:
        """How readings and reports name the rig."""
        drivers = " + ".join(dict.fromkeys([self.indicator.driver, self.angle.driver]))
        return f"{self.name} ({drivers})" if self.name else drivers

    @property
    def angle_zero(self) -> str:
        """What fixes 0° to the rig: "mark", "index" or "home". With "start", nothing does."""
        return self.angle.settings.text("zero")

    @property
    def asks_for_mark(self) -> bool:
        """Whether the operator must say, for each turn, that the spindle stands at its mark."""
        return self.angle_zero == "mark" and self.angle.driver != MANUAL

    def counts_like(self, other: "RigConfig") -> bool:
        """Whether the two give one position of the spindle the same angle."""
        ours, theirs = self.angle.settings.values, other.angle.settings.values
        return self.angle.driver == other.angle.driver and all(
            ours.get(key) == theirs.get(key) for key in _SCALE_KEYS
        )

    def revised(self, **changes: Any) -> "RigConfig":
        """Like `replace`, but a new scale of angle or kind of probe makes the calibration lapse."""
        new = replace(self, **changes)
        same_probe = (self.probe and self.probe.kind) == (new.probe and new.probe.kind)
        if new.calibration is None or (same_probe and new.counts_like(self)):
            return new
        return replace(new, calibration=replace(new.calibration, lapsed=True))

    def zeroed(self, lift_mm: float) -> "RigConfig":
        """The rig on which what now reads `lift_mm` reads zero."""
        zero_mm = round(self.indicator.settings.number("zero") + lift_mm, 6)
        return replace(self, indicator=self.indicator.with_keys(zero=zero_mm))

    def reversed(self, role: Role) -> "RigConfig":
        """The rig that counts the other way, with its zero in the same place."""
        if role == "angle":
            return self.revised(angle=self.angle.with_keys(reverse=not self.angle.settings.flag("reverse")))
        was = self.indicator.settings
        turned = self.indicator.with_keys(reverse=not was.flag("reverse"), zero=0.0 - was.number("zero"))
        return replace(self, indicator=turned)

    def fitted_to_turn(self, one_turn_deg: float) -> "RigConfig":
        """The rig whose direction and counts per turn fit one forward turn that now reads `one_turn_deg`."""
        counts_per_turn = self.angle.settings.values.get("counts_per_turn")
        if not counts_per_turn:
            raise InputError("This angle source has no encoder, so there are no counts per turn to set.")
        counts = round(abs(one_turn_deg) / 360 * float(counts_per_turn))
        if counts < 36:
            raise InputError(f"The encoder gave only {counts} counts. Turn the cam once round, mark to mark.")
        scaled = self.revised(angle=self.angle.with_keys(counts_per_turn=counts))
        return scaled.reversed("angle") if one_turn_deg < 0 else scaled
