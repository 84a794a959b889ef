"""The cam on the simulated shaft: a part, with a defect if one is asked for."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from camqc.errors import InputError, suggest
from camqc.kinematics.motion import FloatArray, signed_angle_deg
from camqc.parts.part import Part
from camqc.parts.reference import reference_for, tip_path_radius_mm
from camqc.rig.simulator.bench import USUAL_RADIUS_MM, Bench
from camqc.rig.simulator.benches import IDEAL

DEFECTS = {
    "dent": "a dent",
    "waviness": "waviness",
    "eccentricity": "eccentricity",
    "wrong-lift": "wrong lift",
    "wear": "a worn nose",
}
# In lift limits: enough to fail after zero and phase have been fitted.
_DEFAULT_SIZES = {"dent": 4.0, "waviness": 1.6, "eccentricity": 4.0, "wrong-lift": 6.0, "wear": 6.0}
_USUAL_LIMIT_MM = 0.025
_DENT_WIDTH_DEG = 12.0
_WAVES_PER_TURN = 24
_POINTS = 36000


@dataclass(frozen=True)
class Defect:
    """`size_mm` is a depth, an amplitude or the error at full lift. `angle_deg` is on the part's scale."""

    kind: str
    size_mm: float | None = None
    angle_deg: float = 135.0
    lobe: str = ""  # of a shaft

    def __post_init__(self) -> None:
        if self.kind not in DEFECTS:
            raise InputError(f'"{self.kind}" is not a defect. {suggest(self.kind, DEFECTS)}')

    def error_mm(self, part: Part, angle_deg: FloatArray, lift_mm: FloatArray) -> FloatArray:
        limit = part.tolerance.lift_mm or part.tolerance.peak_lift_mm
        size_mm = self.size_mm
        if size_mm is None:
            size_mm = _DEFAULT_SIZES[self.kind] * (
                max(limit.upper, -limit.lower) if limit else _USUAL_LIMIT_MM
            )
        away_deg = signed_angle_deg(angle_deg - self.angle_deg)
        if self.kind == "dent":
            return np.asarray(-size_mm * np.cos(np.pi * np.clip(away_deg / _DENT_WIDTH_DEG, -0.5, 0.5)) ** 2)
        share = (lift_mm - lift_mm.min()) / (np.ptp(lift_mm) or 1.0)
        if self.kind == "wrong-lift":
            return np.asarray(size_mm * share)
        if self.kind == "wear":
            return np.asarray(-size_mm * share**4)
        if self.kind == "eccentricity":
            return _eccentricity_mm(part, angle_deg, size_mm * np.exp(1j * np.radians(self.angle_deg)))
        return np.asarray(size_mm * np.cos(_WAVES_PER_TURN * np.radians(away_deg)))


def _eccentricity_mm(part: Part, angle_deg: FloatArray, offset_mm: complex) -> FloatArray:
    return np.asarray((offset_mm.conjugate() * reference_for(part).offset_wave(angle_deg)).real)


def simulated_cam(
    part: Part,
    defect: Defect | None,
    bench: Bench,
    start_deg: float,
    *,
    flipped: bool,
    off_centre_mm: complex = 0j,
) -> Callable[[float], float]:
    """What the gauge senses at a shaft angle, with the part's `start_deg` under it at shaft angle zero."""
    angle_deg = np.linspace(0.0, 360.0, _POINTS + 1)
    nominal_mm = part.motion(angle_deg).lift
    lift_mm = nominal_mm + (defect.error_mm(part, angle_deg, nominal_mm) if defect else 0.0)
    if off_centre_mm:
        lift_mm = lift_mm + _eccentricity_mm(part, angle_deg, off_centre_mm)
    if part.arm:  # the gauge slides
        reference = reference_for(part, part.gauge(None))
        follower_deg, gain = reference.to_follower(angle_deg)
        error_mm = np.interp(follower_deg % 360.0, angle_deg, lift_mm - nominal_mm) / gain
        nominal_mm = reference.probe_lift(angle_deg)[0]
        lift_mm = nominal_mm + error_mm
    if bench.name != IDEAL:
        lift_mm = lift_mm - nominal_mm.min()
        clamping = bench.clamp(
            lambda at_deg: np.interp(at_deg, angle_deg, lift_mm),
            clamped_deg=start_deg,
            flipped=flipped,
            radius_mm=tip_path_radius_mm(part, None) or USUAL_RADIUS_MM,
        )
        return lambda shaft_deg: float(clamping.sensed_mm([shaft_deg])[0])
    table: list[float] = lift_mm.tolist()

    def lift_at(shaft_deg: float) -> float:
        whole, fraction = divmod((start_deg + (-shaft_deg if flipped else shaft_deg)) * _POINTS / 360, 1.0)
        at = int(whole) % _POINTS
        return table[at] + (table[at + 1] - table[at]) * fraction

    return lift_at
