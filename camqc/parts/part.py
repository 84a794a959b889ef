"""What a cam should be: its nominal motion and its tolerances."""

import math
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from camqc.errors import InputError
from camqc.kinematics.contour import Contour
from camqc.kinematics.follower import Arm, Follower, Lever
from camqc.kinematics.geometry import Outline, outline
from camqc.kinematics.motion import Motion
from camqc.kinematics.ride import Ride
from camqc.kinematics.strokes import Jump, Stroke, jumps, start_angles_deg, turn_motion
from camqc.parts.departure import Departure
from camqc.parts.master import Master
from camqc.parts.mechanism import check_follower, check_swing, follower_text
from camqc.parts.profile import Profile
from camqc.parts.segment import Segment
from camqc.parts.service import Service
from camqc.parts.tolerance import Tolerance, Zone
from camqc.readings.trace import TraceInfo
from camqc.units import MM_PER_UNIT, DisplayUnits, Quantity


@dataclass(frozen=True)
class Part:
    """A nominal cam, from segments, a master or a profile. Lengths are mm; `unit` is how they are written."""

    name: str
    segments: tuple[Segment, ...] = ()
    _: KW_ONLY
    number: str = ""
    revision: str = ""
    departures: tuple[Departure, ...] = ()
    master: Master | None = None
    profile: Profile | None = None
    tolerance: Tolerance = field(default_factory=Tolerance)
    zones: tuple[Zone, ...] = ()
    unit: Literal["mm", "in"] = "mm"
    speed_rpm: float = 1000.0
    base_radius_mm: float | None = None
    follower: Follower | None = None
    valve: Lever | None = None
    service: Service | None = None
    datum_deg: float | None = None  # the rig angle at which the part's 0° should lie
    height_mm: float | None = None  # the checking lift, at which the duration is taken
    is_sketch: bool = False  # drawn from a cam card: only its lift and its duration are meant

    def __post_init__(self) -> None:
        if sum(map(bool, (self.segments, self.master, self.profile))) != 1:
            raise InputError("a part takes its nominal from segments, a master or a shape. Give one of them.")
        if self.segments:
            self._check_turn_closes()
        if not 0 < self.speed_rpm < math.inf:
            raise InputError("speed_rpm must be above zero.")
        if self.base_radius_mm is not None and not 0 < self.base_radius_mm < math.inf:
            raise InputError("base_radius must be above zero.")
        self._check_mechanism()
        if self.tolerance.form_at_datum:
            if self.datum_deg is None:
                raise InputError("form_at_datum needs a datum: the rig angle of the part's 0°. Add one.")
        elif (self.tolerance.timing_deg is None) != (self.datum_deg is None):
            raise InputError("a datum and a timing tolerance go together. Give both or neither.")
        self._check_figures()
        names = [zone.name for zone in self.limit_zones]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f'two zones or segments are named "{repeated[0]}". Rename one.')

    def _check_mechanism(self) -> None:
        check_follower(self.follower, self.base_radius_mm, self.valve)
        if (
            self.contour
            and abs((drawn_mm := self.contour.base_radius_mm) - (self.base_radius_mm or 0)) > 1e-3
        ):
            raise InputError(
                f"the drawing gives a base radius of {self.length_text(drawn_mm)}. Remove base_radius, or "
                "check the drawing's unit and centre."
            )
        if self.follower and self.follower.arm and self.base_radius_mm and not self.is_sketch:
            surface = self.contour or self.outline()
            assert surface is not None
            check_swing(self.follower, self.base_radius_mm, self.valve, surface, self.strokes)

    def _check_figures(self) -> None:
        tolerance = self.tolerance
        if self.height_mm is not None and not 0 < self.height_mm < math.inf:
            raise InputError("height, the checking lift, must be above zero.")
        if (tolerance.duration_deg or self.is_sketch) and self.height_mm is None:
            raise InputError(
                "a duration needs a height: the lift at which it is taken. Add one, as height = 1.27."
            )
        if tolerance.base_radius_mm and self.base_radius_mm is None:
            raise InputError("a limit on base_radius needs the part's own base_radius. Add it.")
        on_the_curve = tolerance.waviness_mm or tolerance.form_at_datum or self.limit_zones
        if self.is_sketch and (on_the_curve or tolerance.limits_the_curve):
            raise InputError(
                "a card gives no curve to hold the lift, its derivatives or its waviness against. Use "
                "peak_lift and duration, or take the nominal from a master."
            )

    def _check_turn_closes(self) -> None:
        total_deg = sum(segment.span_deg for segment in self.segments)
        if abs(total_deg - 360) > 1e-6:
            cure = f"Add {360 - total_deg:g}° to" if total_deg < 360 else f"Take {total_deg - 360:g}° from"
            raise InputError(f"the spans add up to {total_deg:.10g}°, not 360°. {cure} the segments.")
        rise, fall = (sum(s.lift_mm for s in self.segments if s.kind == kind) for kind in ("rise", "fall"))
        if abs(rise - fall) > 1e-6:
            per_mm, unit = (
                (self.arm.swing_deg(1), "°") if self.arm else (1 / MM_PER_UNIT[self.unit], f" {self.unit}")
            )
            raise InputError(
                f"the follower rises {rise * per_mm:g}{unit} but falls {fall * per_mm:g}{unit}. "
                "Make the two equal, so that it ends where it began."
            )

    @cached_property
    def strokes(self) -> tuple[Stroke, ...]:
        return tuple(segment.stroke for segment in self.segments)

    @cached_property
    def contour(self) -> Contour | None:
        return self.profile.contour(self.base_radius_mm, self.follower) if self.profile else None

    @cached_property
    def ride(self) -> Ride | None:
        """The follower on the profile."""
        follower = self.nominal_follower
        return (
            Ride(self.contour, self.base_radius_mm, follower)
            if self.contour and self.base_radius_mm and follower
            else None
        )

    @property
    def jumps(self) -> list[Jump]:
        """In velocity or acceleration. Those of a master are not known."""
        return self.ride.jumps() if self.ride else jumps(self.strokes) if self.segments else []

    @property
    def arm(self) -> Arm | None:
        return self.follower.arm if self.follower else None

    @cached_property
    def limit_zones(self) -> tuple[Zone, ...]:
        """Every arc with limits of its own. Where two overlap, the later one holds."""
        starts = start_angles_deg(self.strokes).tolist() if self.segments else []
        from_segments = [
            Zone(each.name or f"{each.kind} at {start:g}°", start, start + each.span_deg, each.limits)
            for each, start in zip(self.segments, starts, strict=True)
            if each.limits.limits_the_curve
        ]
        return (*from_segments, *self.zones)

    @property
    def is_round(self) -> bool:
        return bool(self.segments) and all(segment.kind == "dwell" for segment in self.segments)

    @property
    def stated(self) -> "Part":
        """Whose lift and duration the limits refer to, where this part only stands in for it."""
        return self

    @property
    def display_units(self) -> DisplayUnits:
        """Those in which the part's owner thinks."""
        return DisplayUnits(self.unit, speed_rpm=self.speed_rpm)

    def removing_eccentricity(self, removed: bool) -> "Part":
        return replace(self, tolerance=replace(self.tolerance, remove_eccentricity=removed))

    def on_any_rig(self) -> "Part":
        """For trying a step on a perfect cam, where there is no rig to have been calibrated."""
        tolerance = self.tolerance
        return (
            replace(self, tolerance=replace(tolerance, calibrated_rig=False))
            if tolerance.calibrated_rig
            else self
        )

    def length_text(self, length_mm: float) -> str:
        return self.display_units.text(float(length_mm), Quantity.LENGTH)

    def follower_text(self, follower: Follower) -> str:
        return follower_text(follower, self.unit)

    def motion(self, angle_deg: ArrayLike) -> Motion:
        """Nominal lift in mm, and its velocity, acceleration and jerk per radian, at any cam angles."""
        if self.ride:
            return self.ride(angle_deg)
        return self.master.motion(angle_deg) if self.master else turn_motion(self.strokes, angle_deg)

    @property
    def nominal_follower(self) -> Follower | None:
        """Whose lift `motion` gives: the probe that measured a master, if it is known."""
        probe = self.master and self.probe_of(self.master.trace.info)
        return probe or self.follower or (Follower("knife") if self.profile else None)

    def probe_of(self, info: TraceInfo) -> Follower | None:
        return self.gauge(info.probe) if info.probe or info.rig else None

    def gauge(self, probe: Follower | None) -> Follower | None:
        """A rig's probe as it meets this cam. It slides, though the rig may not say what its tip is."""
        if probe:
            return probe.on_arm_of(self.follower)
        return self.follower.tip if self.follower and self.arm else None

    def outline(self, points: int = 1440) -> Outline | None:
        """The true surface, where the part gives its base radius and follower."""
        if self.base_radius_mm is None or self.nominal_follower is None:
            return None
        angle_deg = np.linspace(0.0, 360.0, points, endpoint=False)
        motion = self.master.smooth_motion(angle_deg) if self.master else self.motion(angle_deg)
        return outline(angle_deg, motion, self.base_radius_mm, self.nominal_follower)
