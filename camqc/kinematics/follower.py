"""What rides on a cam: a follower or a probe, which slides, or swings on an arm."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from camqc.kinematics.motion import FloatArray, Motion

FollowerKind = Literal["flat", "roller", "knife"]
FOLLOWER_KINDS: tuple[FollowerKind, ...] = ("flat", "roller", "knife")
Hand = Literal["leaving", "approaching"]
HANDS: tuple[Hand, ...] = ("leaving", "approaching")


@dataclass(frozen=True)
class Arm:
    """A swinging follower's lift is its travel along the arc of radius `length_mm`."""

    length_mm: float  # from the pivot to the roller's centre, or to a stated place on a flat face
    pivot_mm: float  # from the shaft
    surface: Hand  # how the cam's surface under the follower moves, seen from the pivot

    def __post_init__(self) -> None:
        if not (0 < self.length_mm < 1e6 and 0 < self.pivot_mm < 1e6):
            raise ValueError("arm and pivot must be above zero")
        if self.surface not in HANDS:
            raise ValueError(f"the surface is leaving or approaching, not {self.surface!r}")

    @property
    def sign(self) -> int:
        return 1 if self.surface == "leaving" else -1

    @property
    def other_hand(self) -> "Arm":
        return replace(self, surface="approaching" if self.surface == "leaving" else "leaving")

    def swing_deg(self, lift_mm: float) -> float:
        return math.degrees(lift_mm / self.length_mm)

    def lift_mm(self, swing_deg: float) -> float:
        return math.radians(swing_deg) * self.length_mm


@dataclass(frozen=True)
class Lever:
    """A round pad on an arm, which pushes a flat end along its stem: a valve's, or a dial gauge's."""

    length_mm: float  # from the pivot to the pad's centre
    angle_deg: float = 0.0  # of that line at rest, from square to the stem; positive the way that it swings
    lash_mm: float = 0.0

    def __post_init__(self) -> None:
        if not 0 < self.length_mm < 1e6:
            raise ValueError("arm, from the pivot to the centre of the pad, must be above zero")
        if not abs(self.angle_deg) < 80:
            raise ValueError("angle must be between -80 and 80 degrees")
        if not 0 <= self.lash_mm < 1e6:
            raise ValueError("lash cannot be below zero")

    def travel_mm(self, arm: Arm, lift_mm: FloatArray) -> FloatArray:
        """Of the pad along the stem, with no lash taken off."""
        rest = math.radians(self.angle_deg)
        return np.asarray(self.length_mm * (np.sin(rest + lift_mm / arm.length_mm) - math.sin(rest)))

    def ratio(self, arm: Arm, lift_mm: FloatArray) -> FloatArray:
        """Of the pad's travel to the follower's, at this lift."""
        turned = math.radians(self.angle_deg) + lift_mm / arm.length_mm
        return np.asarray(self.length_mm / arm.length_mm * np.cos(turned))

    def of_the_pad(self, arm: Arm, follower: Motion) -> Motion:
        ratio, bend = self.ratio(arm, follower.lift), self._bend(arm, follower.lift)
        velocity, acceleration = follower.velocity, follower.acceleration
        return Motion(
            self.travel_mm(arm, follower.lift),
            ratio * velocity,
            ratio * acceleration + bend * velocity**2,
            ratio * (follower.jerk - velocity**3 / arm.length_mm**2) + 3 * bend * velocity * acceleration,
        )

    def of_the_follower(self, arm: Arm, pad: Motion) -> Motion:
        """The reverse of `of_the_pad`."""
        rest = math.radians(self.angle_deg)
        lift = arm.length_mm * (np.arcsin((pad.lift / self.length_mm + math.sin(rest)).clip(-1, 1)) - rest)
        ratio, bend = self.ratio(arm, lift), self._bend(arm, lift)
        velocity = pad.velocity / ratio
        acceleration = (pad.acceleration - bend * velocity**2) / ratio
        jerk = (pad.jerk - 3 * bend * velocity * acceleration) / ratio + velocity**3 / arm.length_mm**2
        return Motion(lift, velocity, acceleration, jerk)

    def _bend(self, arm: Arm, lift_mm: FloatArray) -> FloatArray:
        turned = math.radians(self.angle_deg) + lift_mm / arm.length_mm
        return np.asarray(-self.length_mm / arm.length_mm**2 * np.sin(turned))


@dataclass(frozen=True)
class Follower:
    """A follower or a probe tip. A ball is a roller.

    The offset of one that slides is from the shaft, and does not change a flat face's lift. That of a
    swinging flat face is how far it lies beyond the pivot, away from the cam. A `lever` makes it a gauge
    that rests on the arm, and its lift the gauge's reading. A rig knows only the lever: see `on_arm_of`.
    """

    kind: FollowerKind
    radius_mm: float = 0.0
    offset_mm: float = 0.0
    arm: Arm | None = None
    lever: Lever | None = None

    def __post_init__(self) -> None:
        if self.kind not in FOLLOWER_KINDS:
            raise ValueError(f"a follower is flat, roller or knife, not {self.kind!r}")
        if not math.isfinite(self.radius_mm + self.offset_mm):
            raise ValueError("a follower's radius and offset must be numbers")
        if self.kind == "roller" and self.radius_mm <= 0:
            raise ValueError("a roller or ball needs a radius above zero")
        if self.kind != "roller" and self.radius_mm != 0:
            raise ValueError(f"a {self.kind} follower has no radius")
        if self.arm and self.kind != "flat" and self.offset_mm:
            raise ValueError(f"a swinging {self.kind} has no offset: arm and pivot place it")

    @property
    def tip(self) -> "Follower":
        """The same tip, on a stem that slides through the shaft's axis."""
        return Follower(self.kind, self.radius_mm)

    def on_arm_of(self, follower: "Follower | None") -> "Follower":
        """A gauge that rests on an arm feels the cam through that follower. Other probes are unchanged."""
        return (
            replace(follower, lever=self.lever)
            if self.lever and not self.arm and follower and follower.arm
            else self
        )

    def reads_like(self, other: "Follower") -> bool:
        """Whether the two give the same lift on every cam."""
        return (self.kind, self.arm, self.lever) == (other.kind, other.arm, other.lever) and (
            (self.kind == "flat" and not self.arm)
            or abs(self.radius_mm - other.radius_mm) + abs(self.offset_mm - other.offset_mm) < 1e-6
        )
