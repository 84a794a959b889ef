"""What is known of a rig's errors: bounds from data sheets, and what a calibration found."""

from dataclasses import KW_ONLY, dataclass
from datetime import datetime

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import FloatArray


@dataclass(frozen=True)
class Accuracy:
    """± bounds. None is not stated."""

    _: KW_ONLY
    gauge_mm: float | None = None
    angle_deg: float | None = None  # all smooth errors of the angle together
    runout_mm: float | None = None  # of the spindle
    alignment_mm: float | None = None  # how far the stem's line may miss the axis
    play_deg: float | None = None  # backlash and wind-up between the angle source and the cam
    traverse_mm: float | None = None  # how far the gauge may stray as it is moved from lobe to lobe

    def __post_init__(self) -> None:
        for name, bound, most, unit in (
            ("gauge", self.gauge_mm, 1, "mm"),
            ("angle", self.angle_deg, 10, "degrees"),
            ("runout", self.runout_mm, 1, "mm"),
            ("alignment", self.alignment_mm, 10, "mm"),
            ("play", self.play_deg, 10, "degrees"),
            ("traverse", self.traverse_mm, 10, "mm"),
        ):
            if bound is not None and not 0 <= bound <= most:
                raise InputError(f"{name} is {bound:g}. Give a ± bound in {unit}, from 0 to {most}.")


@dataclass(frozen=True)
class Wave:
    """cos × cos(order × φ) + sin × sin(order × φ), at the rig's angle φ."""

    order: int
    cos: float
    sin: float
    uncertainty: float  # standard, of each of the two

    def __post_init__(self) -> None:
        if not (0 < self.order < 1e6 and self.uncertainty >= 0):
            raise InputError("an order must be above 0, and its uncertainty not negative. Calibrate again.")

    def at(self, rig_deg: FloatArray) -> FloatArray:
        phase = self.order * np.radians(rig_deg)
        return np.asarray(self.cos * np.cos(phase) + self.sin * np.sin(phase))


@dataclass(frozen=True)
class Calibration:
    """The errors that stay with the rig when a cam is clamped anew. Uncertainties are standard ones."""

    made_at: datetime
    _: KW_ONLY
    part: str = ""  # of the cam that was used
    turns: int = 0
    flipped: int = 0  # of those turns, how many were end for end
    angle_deg: tuple[Wave, ...] = ()  # true angle less the rig's
    runout_mm: tuple[Wave, ...] = ()
    stem_offset_mm: float | None = None  # None where no turn was flipped
    stem_uncertainty_mm: float = 0.0
    radius_mm: float | None = None  # of that cam's base circle plus the probe; None where it was assumed
    leftover_mm: float = 0.0  # unexplained at a station, besides independent noise
    leftover_deg: float = 0.0  # the same, where it grows with slope
    play_deg: float = 0.0  # ± bound on backlash and wind-up, which turn with the cam and stay in
    lapsed: bool = False  # a daily check or a change to the rig has voided it
    checked_at: datetime | None = None  # of that check

    def __post_init__(self) -> None:
        for name in ("turns", "flipped", "stem_uncertainty_mm", "leftover_mm", "leftover_deg", "play_deg"):
            if not getattr(self, name) >= 0:
                raise InputError(f"{name} cannot be negative. Calibrate again.")
        if self.radius_mm is not None and not self.radius_mm > 0:
            raise InputError("radius_mm must be above zero. Calibrate again.")

    def error_mm(
        self, rig_deg: FloatArray, slope_mm_per_deg: FloatArray, lift_mm: FloatArray, radius_mm: float
    ) -> FloatArray:
        """What the rig adds to each reading. Lift is from the base circle."""
        error_mm = (self.stem_offset_mm or 0.0) * stem_shape(slope_mm_per_deg, lift_mm, radius_mm)
        for wave in self.angle_deg:
            error_mm = error_mm + slope_mm_per_deg * wave.at(rig_deg)
        for wave in self.runout_mm:
            error_mm = error_mm + wave.at(rig_deg)
        return error_mm


def stem_shape(slope_mm_per_deg: FloatArray, lift_mm: FloatArray, radius_mm: float) -> FloatArray:
    """Lift error for each mm by which the stem's line misses the axis. A flat probe's radius is infinite.

    The offset turns the cam by asin(offset / r) at radius r. What it does on the base circle is phase.
    """
    return np.asarray(np.degrees(slope_mm_per_deg) * (1 / (radius_mm + lift_mm) - 1 / radius_mm))
