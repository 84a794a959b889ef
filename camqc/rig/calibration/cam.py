"""The cam that calibrates a rig, and where it lay in each turn."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from camqc.errors import InputError
from camqc.inspection.alignment import align
from camqc.inspection.phase_search import least_misfit_mm
from camqc.kinematics.follower import Follower
from camqc.kinematics.motion import FloatArray, signed_angle_deg
from camqc.kinematics.spline import PeriodicSpline
from camqc.parts.part import Part
from camqc.parts.reference import assumed_radius_mm, reference_for, tip_path_radius_mm
from camqc.parts.tolerance import LocalLimits, Tolerance
from camqc.readings.trace import Trace
from camqc.readings.turn import fold

_FEWEST_STATIONS = 12
_LEAST_LIFT_MM = 0.1
_MOST_LIKE_LOBES = 24


class Taken(NamedTuple):
    """One turn as it was handed in. Messages call it by `name`."""

    name: str
    trace: Trace
    flipped: bool = False


@dataclass(frozen=True, eq=False)
class Clamped:
    """A whole turn. The probe meets the cam at sign × rig angle - `phase_deg`."""

    name: str
    rig_deg: FloatArray
    lift_mm: FloatArray
    elapsed: FloatArray  # share of the turn's time
    step_deg: float
    flipped: bool = False
    phase_deg: float = 0.0
    zero_mm: float = 0.0
    misfit_mm: float = 0.0
    repeats: int = 1  # times round, whose readings were averaged

    @property
    def sign(self) -> int:
        return -1 if self.flipped else 1


@dataclass(frozen=True, eq=False)
class Stations:
    """What the cam alone should give at each station of a turn."""

    turn: Clamped
    cam_deg: FloatArray  # the same for one spot of the cam, however it is clamped
    gain: FloatArray  # of a deviation at that spot, over what the probe reads of it
    lift_mm: FloatArray  # from the base circle
    slope: FloatArray  # mm for each degree of the rig
    deviation_mm: FloatArray
    radius_mm: float


class Cam:
    def __init__(self, part: Part, probe: Follower | None) -> None:
        # Limits and a datum would steer the alignment.
        segments = tuple(replace(each, limits=LocalLimits()) for each in part.segments)
        self.part = replace(part, segments=segments, tolerance=Tolerance(), zones=(), datum_deg=None)
        self.known_radius_mm = tip_path_radius_mm(part, probe)
        self.radius_mm = self.known_radius_mm or assumed_radius_mm(part)
        probe = part.gauge(probe)
        tip = probe or part.nominal_follower
        self.aside_mm = abs(tip.offset_mm) if tip and tip.kind != "flat" else 0.0
        # End for end, a tip that is meant to stand to one side stands to the other.
        mirrored = replace(tip, offset_mm=-tip.offset_mm) if tip and self.aside_mm else probe
        if probe and probe.arm:
            mirrored = replace(probe, arm=probe.arm.other_hand)
        self._is_one_sided = mirrored != probe
        self._probes = {False: probe, True: mirrored}
        self._references = {way: reference_for(self.part, each) for way, each in self._probes.items()}
        self.lift_mm = float(np.ptp(self._references[False].probe_grid_mm))
        if self.lift_mm < _LEAST_LIFT_MM:
            raise InputError(
                f'"{part.name}" has next to no lift, so it cannot show an error of angle. Use a cam with '
                "steep flanks."
            )

    @cached_property
    def steepest(self) -> float:
        """In mm a degree."""
        return float(np.abs(self._references[False].probe_lift(np.arange(720) / 2)[1]).max())

    @cached_property
    def like_lobes(self) -> int:
        """How many ways round the cam may lie and read so alike that a rig's errors could hide which."""
        angle_deg, reference = np.arange(360.0), self._references[False]
        lift_mm = reference.probe_lift(angle_deg)[0]
        return next(
            lobes
            for lobes in range(_MOST_LIKE_LOBES, 0, -1)
            if np.std(reference.probe_lift(angle_deg + 360 / lobes)[0] - lift_mm) <= 0.01 * self.lift_mm
        )

    @cached_property
    def is_symmetrical(self) -> bool:
        angle_deg, reference = np.arange(360.0), self._references[False]
        return (
            least_misfit_mm(angle_deg, reference.probe_lift(-angle_deg)[0], reference) < 0.002 * self.lift_mm
        )

    @property
    def can_flip(self) -> bool:
        return not self.aside_mm or bool(self.part.base_radius_mm and self.part.nominal_follower)

    def placed(self, turn: Clamped, flipped: bool) -> Clamped:
        """The turn with the phase and zero that fit best if the cam lay that way round."""
        angle_deg = (-turn.rig_deg if flipped else turn.rig_deg) % 360.0
        rising = np.argsort(angle_deg)
        fit = align(angle_deg[rising], turn.lift_mm[rising], self.part, self._probes[flipped])
        nominal_mm = self._references[flipped].probe_lift(angle_deg - fit.phase_deg)[0]
        misfit_mm = float(np.std(turn.lift_mm - nominal_mm))
        return replace(
            turn, flipped=flipped, phase_deg=fit.phase_deg, zero_mm=fit.zero_mm, misfit_mm=misfit_mm
        )

    def require_fit(self, turn: Clamped) -> None:
        """A bad cam will do, but not another design: its radius and its 0° would be wrong."""
        if turn.misfit_mm > min(0.05 + 0.01 * self.lift_mm, 0.1 * self.lift_mm):
            raise InputError(
                f'{turn.name} is not a turn of "{self.part.name}": it misses that part by '
                f"{self.part.length_text(turn.misfit_mm)} RMS. Give this cam's own part, and check the unit "
                "and the rig's probe."
            )

    def stations(self, turn: Clamped, form_mm: FloatArray | None = None) -> Stations:
        """`form_mm` is the cam's own deviation, at even steps from its 0°."""
        reference = self._references[turn.flipped]
        probe_deg = turn.sign * turn.rig_deg - turn.phase_deg
        lift_mm, slope = reference.probe_lift(probe_deg)
        cam_deg, gain = (
            reference.to_follower(probe_deg) if self._is_one_sided else (probe_deg, np.ones_like(slope))
        )
        deviation_mm = turn.lift_mm - turn.zero_mm - lift_mm
        if form_mm is not None:
            step_deg = 360 / form_mm.size
            form = PeriodicSpline(np.linspace(0.0, 360.0, form_mm.size, endpoint=False), form_mm)
            deviation_mm = deviation_mm - form(cam_deg) / gain
            slope = slope + (form(cam_deg + step_deg / 2) - form(cam_deg - step_deg / 2)) / step_deg / gain
        height_mm = lift_mm - reference.probe_grid_mm.min()
        return Stations(
            turn, cam_deg % 360.0, gain, height_mm, turn.sign * slope, deviation_mm, self.radius_mm
        )

    def perfect_turn(self, step_deg: float, phase_deg: float = 0.0, flipped: bool = False) -> Clamped:
        rig_deg = np.linspace(0.0, 360.0, round(360 / step_deg), endpoint=False)
        lift_mm = self._references[flipped].probe_lift((-rig_deg if flipped else rig_deg) - phase_deg)[0]
        return Clamped("", rig_deg, lift_mm, rig_deg / 360, step_deg, flipped, phase_deg)


def whole_turn(taken: Taken) -> Clamped:
    """Not yet placed."""
    name, trace = taken.name, taken.trace
    if not trace.info.complete or trace.info.filled_deg:
        raise InputError(f"{name} is not a whole turn. Take it again, right round the cam.")
    if len(trace) < _FEWEST_STATIONS or (turn := fold(trace)).angle_deg.size < _FEWEST_STATIONS:
        raise InputError(f"{name} has too few readings to show a rig's errors. Take it again at 1° steps.")
    if gaps := turn.gaps:
        raise InputError(
            f"{name} is not a whole turn: it has no readings between {gaps[0].start_deg:g}° and "
            f"{gaps[0].end_deg:g}°. Take it again, right round the cam."
        )
    direction = np.sign(np.median(signed_angle_deg(np.diff(trace.angle_deg))))
    elapsed = (direction * (turn.angle_deg - trace.angle_deg[0]) + turn.step_deg / 2) % 360.0 / 360
    return Clamped(name, turn.angle_deg, turn.lift_mm, elapsed, turn.step_deg, repeats=turn.turns)
