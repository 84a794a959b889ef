"""A part's nominal as one probe should read it, and the way back to the part's own follower."""

import math
from functools import cached_property, lru_cache

import numpy as np

from camqc.kinematics.follower import Follower
from camqc.kinematics.geometry import Outline, touch
from camqc.kinematics.lowpass import filtered_derivative
from camqc.kinematics.motion import BoolArray, ComplexArray, FloatArray, Motion, signed_angle_deg
from camqc.kinematics.ride import Ride
from camqc.parts.drawing import Drawing
from camqc.parts.part import Part

_POINTS = 7200  # interpolating between these misses a real cam's lift by well under 0.1 µm
GRID_DEG = np.linspace(0.0, 360.0, _POINTS, endpoint=False)
_LEAST_PEAK_CUTOFF_UPR = 30.0  # lower would blunt the cam's own peaks
_EDGE_SHARE = 0.02  # of the lift, from one point to the next: all of it within 2.5°
_MASTER_BASE_SHARE = 0.02  # of peak lift and of peak velocity: a measured base circle is never quite flat
_DRAWN_BASE_SHARE = 0.001  # nor is one that a CAD program gave as a spline


class Reference:
    """Serves a probe that reads like the follower, or one about which nothing is known."""

    def __init__(self, part: Part) -> None:
        self.part = part

    def probe_lift(self, probe_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Lift in mm and its slope in mm per degree."""
        motion = self.part.motion(probe_deg)
        return motion.lift, np.radians(motion.velocity)

    def to_follower(self, probe_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
        """When the follower meets the spot that the probe touched, and how much larger it reads an error."""
        return probe_deg, np.ones_like(probe_deg)

    @property
    def unreached_deg(self) -> FloatArray:
        """Follower angles whose surface lies in a hollow that the probe bridges."""
        return np.empty(0)

    @cached_property
    def probe_grid_mm(self) -> FloatArray:
        return self.probe_lift(GRID_DEG)[0]

    @cached_property
    def edges_deg(self) -> FloatArray:
        """Where the lift drops or climbs so suddenly that its slope says nothing of the next station."""
        lift_mm = self.probe_grid_mm
        return GRID_DEG[np.abs(np.diff(lift_mm, append=lift_mm[0])) > _EDGE_SHARE * np.ptp(lift_mm)]

    @cached_property
    def motion(self) -> Motion:
        """The follower's, on `GRID_DEG`."""
        master = self.part.master
        return master.smooth_motion(GRID_DEG) if master else self.part.motion(GRID_DEG)

    @cached_property
    def surface(self) -> Outline | None:
        return self.part.outline(_POINTS)

    def peak(self, order: int, cutoff_upr: float) -> float:
        """The size of velocity (order 1) or acceleration (order 2) that percentage limits refer to."""
        exact = float(np.abs(self.motion.velocity if order == 1 else self.motion.acceleration).max())
        profile = self.part.profile
        if exact and not (self.part.master or (isinstance(profile, Drawing) and profile.has_splines)):
            return exact
        # Straight ramps accelerate only at their corners, without bound, and a burr on a master or a
        # ringing spline would loosen every limit several times over. For these, take what the filter shows.
        cutoff_upr = max(cutoff_upr, _LEAST_PEAK_CUTOFF_UPR)
        filtered = float(np.abs(filtered_derivative(self.motion.lift, order, cutoff_upr)).max())
        return min(exact, filtered) if exact else filtered

    def on_base_circle(self, angle_deg: FloatArray) -> BoolArray:
        return np.interp(angle_deg, GRID_DEG, self._base_circle, period=360.0) > 0.999

    def on_dwell(self, angle_deg: FloatArray) -> BoolArray:
        """Only segments are known to dwell anywhere but on the base circle."""
        return (
            self.part.motion(angle_deg).velocity == 0
            if self.part.segments
            else self.on_base_circle(angle_deg)
        )

    @cached_property
    def _base_circle(self) -> FloatArray:
        share = (
            _MASTER_BASE_SHARE
            if self.part.master
            else _DRAWN_BASE_SHARE * isinstance(self.part.profile, Drawing)
        )
        height, speed = self.motion.lift - self.motion.lift.min(), np.abs(self.motion.velocity)
        return np.where((height <= share * height.max() + 1e-9) & (speed <= share * speed.max()), 1.0, 0.0)

    def offset_wave(self, angle_deg: FloatArray) -> ComplexArray:
        """Lift error for each mm of off-centre mounting: towards 0° (real) and towards 90° (imaginary)."""
        if self.surface is None:
            return np.exp(1j * np.radians(angle_deg))
        wave = 1j * self.surface.normal.conj() / self.surface.stock_per_lift
        return np.asarray(np.interp(angle_deg, GRID_DEG, wave, period=360.0))


class _OtherProbe(Reference):
    """Converts the exact nominal to the probe, and only the small deviation back.

    Converting the readings themselves would need their slope, and so would magnify their noise.
    """

    def __init__(self, part: Part, probe: Follower, base_radius_mm: float) -> None:
        super().__init__(part)
        surface, follower = part.contour or self.surface, part.nominal_follower
        assert surface is not None and follower is not None
        ride, own = Ride(surface, base_radius_mm, probe), touch(surface, base_radius_mm, follower)
        self._lift_mm = ride(GRID_DEG).lift
        self._slope = (np.roll(self._lift_mm, -1) - np.roll(self._lift_mm, 1)) * _POINTS / 720
        met, reached = ride.touch, ride.reached
        self._probe_deg, self._gain = (
            met.angle_deg[reached],
            (met.stock_per_lift / own.stock_per_lift)[reached],
        )
        self._lead_deg = signed_angle_deg(own.angle_deg - met.angle_deg)[reached]
        self._unreached_deg = np.sort(
            own.angle_deg[~reached & (part.ride.reached if part.ride else True)] % 360.0
        )

    def probe_lift(self, probe_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
        lift, slope = (
            np.interp(probe_deg, GRID_DEG, each, period=360.0) for each in (self._lift_mm, self._slope)
        )
        return lift, slope

    def to_follower(self, probe_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
        lead, gain = (
            np.interp(probe_deg, self._probe_deg, each, period=360.0) for each in (self._lead_deg, self._gain)
        )
        return probe_deg + lead, gain

    @property
    def unreached_deg(self) -> FloatArray:
        return self._unreached_deg


def probe_differs(part: Part, probe: Follower | None) -> bool:
    follower = part.nominal_follower
    return (
        probe is not None and follower is not None and not probe.on_arm_of(part.follower).reads_like(follower)
    )


def reference_for(part: Part, probe: Follower | None = None) -> Reference:
    """Every probe that needs no conversion shares one, so the nominal is worked out once."""
    return _reference(part, probe if probe_differs(part, probe) else None)


@lru_cache(maxsize=40)
def _reference(part: Part, other_probe: Follower | None) -> Reference:
    if other_probe is not None and part.base_radius_mm is not None:
        return _OtherProbe(part, other_probe.on_arm_of(part.follower), part.base_radius_mm)
    return Reference(part)


def tip_path_radius_mm(part: Part, probe: Follower | None) -> float | None:
    """From the axis to the centre of the tip, on the base circle. None where the part does not say."""
    tip = probe or part.nominal_follower
    if tip and tip.kind == "flat":
        return math.inf
    return None if part.base_radius_mm is None else part.base_radius_mm + (tip.radius_mm if tip else 0.0)


def pressure_tangent(
    part: Part, probe: Follower | None, lift_mm: FloatArray, slope_mm_per_deg: FloatArray
) -> FloatArray:
    """Of the tip's pressure angle, positive on the rise. Zero where the part does not say its size."""
    radius_mm, tip = tip_path_radius_mm(part, probe), probe or part.nominal_follower
    if tip is None or radius_mm is None or math.isinf(radius_mm):
        return np.zeros_like(lift_mm)
    rest_mm = math.sqrt(max(radius_mm**2 - tip.offset_mm**2, 1e-6))
    return np.asarray((np.degrees(slope_mm_per_deg) - tip.offset_mm) / (rest_mm + lift_mm))


def assumed_radius_mm(part: Part) -> float:
    """Stands in for that radius. It is on the small side, where a stem's offset matters most."""
    return max(10.0, 2 * float(np.ptp(reference_for(part).motion.lift)))
