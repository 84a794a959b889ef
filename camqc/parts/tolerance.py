"""What a cam may get wrong, and where."""

import math
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from enum import StrEnum

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.lowpass import Filter
from camqc.kinematics.motion import BoolArray, FloatArray
from camqc.units import Quantity


class CheckKind(StrEnum):
    LIFT = "lift"
    LIFT_CHANGE = "lift_change"
    VELOCITY = "velocity"
    ACCELERATION = "acceleration"
    PEAK_LIFT = "peak_lift"
    RUNOUT = "runout"
    TIMING = "timing"
    WAVINESS = "waviness"
    DURATION = "duration"
    BASE_RADIUS = "base_radius"
    LOBE_ANGLE = "lobe_angle"
    SEPARATION = "lobe_separation"
    CENTRELINE = "centreline"
    OPENING = "opening"
    CLOSING = "closing"
    ROUNDNESS = "roundness"
    BEND = "bend"
    DIAMETER = "diameter"
    JUMP_SPEED = "jump_speed"

    @property
    def quantity(self) -> Quantity:
        return {
            CheckKind.LIFT_CHANGE: Quantity.LENGTH_PER_DEG,
            CheckKind.VELOCITY: Quantity.VELOCITY,
            CheckKind.ACCELERATION: Quantity.ACCELERATION,
            CheckKind.TIMING: Quantity.ANGLE,
            CheckKind.LOBE_ANGLE: Quantity.ANGLE,
            CheckKind.SEPARATION: Quantity.ANGLE,
            CheckKind.DURATION: Quantity.CRANK_ANGLE,
            CheckKind.CENTRELINE: Quantity.CRANK_ANGLE,
            CheckKind.OPENING: Quantity.CRANK_ANGLE,
            CheckKind.CLOSING: Quantity.CRANK_ANGLE,
            CheckKind.JUMP_SPEED: Quantity.SPEED,
        }.get(self, Quantity.LENGTH)

    @property
    def is_filtered(self) -> bool:
        return self in (CheckKind.VELOCITY, CheckKind.ACCELERATION, CheckKind.PEAK_LIFT, CheckKind.JUMP_SPEED)

    @property
    def is_at_height(self) -> bool:
        """Whether it is read off where the lobe crosses the checking height."""
        return self in (CheckKind.DURATION, CheckKind.OPENING, CheckKind.CLOSING)

    @property
    def label(self) -> str:
        return self.value.replace("_", " ").capitalize()


class Rule(StrEnum):
    """How uncertainty enters a verdict."""

    GUARDED = "guarded"
    SIMPLE = "simple"

    @property
    def description(self) -> str:
        if self is Rule.SIMPLE:
            return "Simple acceptance: pass when the error is within its limit; uncertainty is ignored."
        return (
            "Guarded acceptance at 95 %: pass when |error| + U is within the limit, "
            "fail when |error| − U is beyond it, otherwise inconclusive."
        )


@dataclass(frozen=True)
class Limit:
    """Inclusive bounds on an error. `lower` is -inf for a size that has only a maximum, such as runout.

    `upper` is inf for a figure that has only a minimum, as the jump speed has.
    """

    lower: float
    upper: float

    def __post_init__(self) -> None:
        holds_zero = self.lower <= 0 <= self.upper < math.inf and self.lower < self.upper
        if not (holds_zero or self.is_minimum):
            raise InputError(
                "a limit must leave room on at least one side of zero, as 0.025 or [-0.01, 0.03] do"
            )

    @classmethod
    def either_side(cls, size: float) -> "Limit":
        return cls(-size, size)

    @classmethod
    def at_most(cls, size: float) -> "Limit":
        return cls(-math.inf, size)

    @classmethod
    def at_least(cls, size: float) -> "Limit":
        return cls(size, math.inf)

    @property
    def is_maximum(self) -> bool:
        return self.lower == -math.inf

    @property
    def is_minimum(self) -> bool:
        return 0 < self.lower < self.upper == math.inf

    @property
    def one_sided(self) -> bool:
        return self.is_maximum or self.is_minimum

    def scaled(self, factor: float) -> "Limit":
        return Limit(self.lower * factor, self.upper * factor)


@dataclass(frozen=True)
class LocalLimits:
    """Limits that apply angle by angle, so a segment or a zone may override them. None is no limit."""

    _: KW_ONLY
    lift_mm: Limit | None = None
    lift_change_mm_per_deg: Limit | None = None
    velocity_percent: Limit | None = None  # of the nominal peak
    acceleration_percent: Limit | None = None

    @property
    def limits_the_curve(self) -> bool:
        return any(getattr(self, each.name) for each in fields(LocalLimits))


@dataclass(frozen=True)
class Tolerance(LocalLimits):
    """Limits for the whole cam, and how they are applied."""

    _: KW_ONLY
    peak_lift_mm: Limit | None = None
    runout_mm: Limit | None = None  # peak to peak on the base circle
    timing_deg: Limit | None = None  # phase against the part's datum
    waviness_mm: Limit | None = None  # amplitude of any one order
    duration_deg: Limit | None = None  # crank degrees, at the part's checking height
    base_radius_mm: Limit | None = None
    waviness_from_upr: int = 10  # lower orders are form, which the lift check judges
    cutoff_upr: float | None = None
    rule: Rule = Rule.GUARDED
    remove_eccentricity: bool = False
    filter: Filter = Filter.BUTTERWORTH
    widest_step_deg: float | None = None
    calibrated_rig: bool = False  # only a turn that a calibration corrected can pass
    form_at_datum: bool = False  # no phase is fitted

    def __post_init__(self) -> None:
        if self.cutoff_upr is not None and not 1 <= self.cutoff_upr <= 100_000:
            raise InputError("cutoff_upr must be from 1 to 100000 undulations per revolution; 30 is usual.")
        if self.widest_step_deg is not None and not 0.01 <= self.widest_step_deg <= 90:
            raise InputError("widest_step must be from 0.01 to 90 degrees; 1 is usual.")
        if self.waviness_from_upr < 1:
            raise InputError("waviness_from_upr must be 1 or more.")

    @property
    def any_set(self) -> bool:
        return any(isinstance(getattr(self, each.name), Limit) for each in fields(self))

    def over(self, general: "Tolerance") -> "Tolerance":
        """With whatever it leaves unset taken from the other."""
        unset = [each.name for each in fields(self) if getattr(self, each.name) == each.default]
        return replace(self, **{name: getattr(general, name) for name in unset})


@dataclass(frozen=True)
class Zone:
    """An arc with limits of its own. It may cross 0°; it holds its start but not its end."""

    name: str
    start_deg: float
    end_deg: float
    limits: LocalLimits = field(default_factory=LocalLimits)

    @property
    def span_deg(self) -> float:
        return (self.end_deg - self.start_deg) % 360.0 or 360.0

    @property
    def ends_at_its_start(self) -> bool:
        """It then holds the whole turn, which only an end a turn after its start means to."""
        return self.span_deg == 360.0 and self.end_deg <= self.start_deg

    def holds(self, angle_deg: FloatArray) -> BoolArray:
        if self.span_deg == 360.0:
            return np.ones(angle_deg.shape, bool)
        return np.asarray((angle_deg - self.start_deg) % 360.0 < self.span_deg)
