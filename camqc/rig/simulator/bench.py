"""What a bench with errors reads of a cam. No I/O: the stand serves it, and benchmarks call it directly."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from camqc.kinematics.motion import FloatArray
from camqc.readings.accuracy import Accuracy, Wave
from camqc.readings.trace import Trace, TraceInfo

LiftAt = Callable[
    [FloatArray], FloatArray
]  # true lift from the base circle, at a part's angles from 0 to 360

USUAL_RADIUS_MM = 25.0  # base circle plus ball

_GRID_DEG = np.linspace(0.0, 360.0, 1440, endpoint=False)
_WANDER_KEPT_PER_DEG = 0.9
_HAND_DEG_PER_S, _HAND_UNEVENNESS = 10.0, 0.3
_HAND_SURGES_PER_TURN = (1.0, 8.0)


@dataclass(frozen=True)
class GaugeErrors:
    scale: float = 0.0
    cyclic_mm: float = 0.0
    pitch_mm: float = 1.0  # of lift, for one cycle
    phase_rad: float = 0.0
    hysteresis_mm: float = 0.0  # the whole play on reversal

    def at(self, lift_mm: FloatArray) -> FloatArray:
        cycle = np.sin(math.tau * lift_mm / self.pitch_mm + self.phase_rad)
        return np.asarray(self.scale * lift_mm + self.cyclic_mm * cycle)


@dataclass(frozen=True)
class Drive:
    """What lies between a stepper and the cam."""

    backlash_deg: float
    stem_force_n: float
    drag_n_mm: float
    stiffness_n_mm_per_rad: float

    def lead_deg(self, slope_mm_per_rad: FloatArray) -> FloatArray:
        """On a steep enough fall, the stem drives the cam across the play."""
        torque_n_mm = self.stem_force_n * slope_mm_per_rad + self.drag_n_mm
        wind_up_deg = np.degrees(torque_n_mm / self.stiffness_n_mm_per_rad)
        return np.asarray(np.where(torque_n_mm < 0, self.backlash_deg, 0.0) - wind_up_deg)


@dataclass(frozen=True, eq=False)
class Bench:
    """The true errors of one bench, with the signs of `Calibration`. `benches.draw_bench` makes one."""

    name: str
    random: np.random.Generator  # of whatever differs from turn to turn
    _: KW_ONLY
    accuracy: Accuracy | None = None  # what data sheets would say of its kind
    noise_mm: float = 0.001
    resolution_mm: float = 0.001
    angle_deg: tuple[Wave, ...] = ()  # true angle less the rig's
    runout_mm: tuple[Wave, ...] = ()
    stem_offset_mm: float = 0.0  # by which the ball's line misses the axis, its tilt included
    lean_deg: float = 0.0
    gauge: GaugeErrors = GaugeErrors()
    drift_mm_per_turn: float = 0.0
    wander_mm: float = 0.0  # standard deviation
    latency_s: float = 0.0  # of the lift behind the angle, while a hand turns the cam
    drive: Drive | None = None

    def with_angle_error(self, order: int, amplitude_deg: float) -> "Bench":
        """This bench with one more wave of angle error, at a random phase."""
        at = self.random.uniform(0, math.tau)
        wave = Wave(order, amplitude_deg * math.cos(at), amplitude_deg * math.sin(at), 0.0)
        return replace(self, angle_deg=(*self.angle_deg, wave))

    def clamp(
        self,
        lift_at: LiftAt,
        *,
        clamped_deg: float = 0.0,
        flipped: bool = False,
        radius_mm: float = USUAL_RADIUS_MM,
        mounting_mm: float = 0.0,
    ) -> "Clamping":
        """With the part's `clamped_deg` under the probe at the rig's 0°, and up to `mounting_mm` off centre.

        End for end, the part's angle falls as the rig's rises. A flat probe's `radius_mm` is infinite.
        """
        return Clamping(self, lift_at, clamped_deg, flipped, radius_mm, mounting_mm)

    def turn(
        self,
        lift_at: LiftAt,
        step_deg: float = 1.0,
        *,
        clamped_deg: float = 0.0,
        flipped: bool = False,
        radius_mm: float = USUAL_RADIUS_MM,
        mounting_mm: float = 0.0,
    ) -> Trace:
        """One turn of a cam that is clamped for it."""
        return Clamping(self, lift_at, clamped_deg, flipped, radius_mm, mounting_mm).turn(step_deg)


class Clamping:
    """One cam on a bench. Every angle is reached going forwards, and time passes as the spindle travels."""

    def __init__(
        self,
        bench: Bench,
        lift_at: LiftAt,
        clamped_deg: float,
        flipped: bool,
        radius_mm: float,
        mounting_mm: float,
    ) -> None:
        self._bench, self._lift_at, self._radius_mm = bench, lift_at, radius_mm
        self._clamped_deg, self._sense = clamped_deg, -1.0 if flipped else 1.0
        random = bench.random
        self._off_centre_mm = mounting_mm * math.sqrt(random.uniform())
        self._off_centre_deg = random.uniform(0, 360)
        self._surges = random.uniform(*_HAND_SURGES_PER_TURN, 3), random.uniform(0, math.tau, 3)
        self._wander_mm = random.normal(0, bench.wander_mm)
        self._last_deg: float | None = None
        self._travel_deg = 0.0
        grid_mm = self._true_mm(_GRID_DEG)
        self._slope_mm_per_rad = (np.roll(grid_mm, -1) - np.roll(grid_mm, 1)) / np.radians(2 * _GRID_DEG[1])
        self._trailing_mm = _trailing_mm(grid_mm, bench.gauge.hysteresis_mm / 2)

    def turn(self, step_deg: float = 1.0) -> Trace:
        """From the rig's 0°, with the closing reading."""
        rig_deg = np.linspace(0.0, 360.0, round(360 / step_deg) + 1)
        self._last_deg = None  # the last turn's 360° is this one's 0°
        info = TraceInfo(
            step_deg=float(rig_deg[1]), resolution_mm=self._bench.resolution_mm, angle_zero="rig"
        )
        return Trace(rig_deg, self.read(rig_deg), info=info)

    def read(self, rig_deg: ArrayLike) -> FloatArray:
        """The gauge's readings at these angles, in this order. Drift and wander go on from the last."""
        bench, lift_mm = self._bench, self.sensed_mm(rig_deg)
        lift_mm = lift_mm + bench.random.normal(0, bench.noise_mm, lift_mm.size)
        return np.asarray(np.round(np.rint(lift_mm / bench.resolution_mm) * bench.resolution_mm, 9))

    def sensed_mm(self, rig_deg: ArrayLike) -> FloatArray:
        """The same, before white noise and rounding."""
        bench, rig_deg = self._bench, np.asarray(rig_deg, dtype=np.float64)
        if not rig_deg.size:
            return rig_deg
        moves_deg = np.abs(np.diff(rig_deg, prepend=rig_deg[0] if self._last_deg is None else self._last_deg))
        travel_deg = self._travel_deg + np.cumsum(moves_deg)
        self._last_deg, self._travel_deg = float(rig_deg[-1]), float(travel_deg[-1])

        spindle_deg = rig_deg + sum(wave.at(rig_deg) for wave in bench.angle_deg)
        if bench.drive:
            spindle_deg = spindle_deg + bench.drive.lead_deg(_on_grid(self._slope_mm_per_rad, spindle_deg))
        if bench.latency_s:
            spindle_deg = spindle_deg - bench.latency_s * self._hand_deg_per_s(travel_deg)
        lift_mm = self._stem_mm(spindle_deg) + sum(wave.at(rig_deg) for wave in bench.runout_mm)
        lift_mm = lift_mm + bench.gauge.at(lift_mm) + _on_grid(self._trailing_mm, spindle_deg)
        return np.asarray(lift_mm + bench.drift_mm_per_turn * travel_deg / 360 + self._wander(moves_deg))

    def _true_mm(self, spindle_deg: FloatArray) -> FloatArray:
        return np.asarray(self._lift_at((self._clamped_deg + self._sense * spindle_deg) % 360.0))

    def _stem_mm(self, spindle_deg: FloatArray) -> FloatArray:
        """A stem that misses the axis meets the cam at an angle that depends on the lift it finds there."""
        miss_mm, base_mm = self._bench.stem_offset_mm, self._radius_mm
        towards = np.radians(self._clamped_deg + self._sense * spindle_deg - self._off_centre_deg)
        outwards_mm, sideways_mm = (
            self._off_centre_mm * np.cos(towards),
            self._off_centre_mm * np.sin(towards),
        )
        lift_mm = self._true_mm(spindle_deg)
        radius_mm = np.maximum(base_mm + lift_mm, base_mm / 2)
        for _ in range(3 if miss_mm or self._off_centre_mm else 0):  # each pass gains two digits
            turned = np.arcsin(miss_mm / radius_mm) - math.asin(miss_mm / base_mm)
            turned += self._sense * sideways_mm / radius_mm
            lift_mm = self._true_mm(spindle_deg + np.degrees(turned)) + outwards_mm
            radius_mm = np.maximum(base_mm + lift_mm, base_mm / 2)

        def sag_mm(at_mm: FloatArray | float) -> FloatArray:
            """r − √(r² − e²), in a form that an infinite radius survives."""
            return np.asarray(miss_mm**2 / (at_mm + np.sqrt(at_mm**2 - miss_mm**2)))

        along_mm = lift_mm - sag_mm(radius_mm) + sag_mm(base_mm)
        return np.asarray(along_mm / math.cos(math.radians(self._bench.lean_deg)))

    def _hand_deg_per_s(self, travel_deg: FloatArray) -> FloatArray:
        per_turn, phase = self._surges
        surge = np.sin(np.outer(np.radians(travel_deg), per_turn) + phase).mean(axis=1)
        return np.asarray(_HAND_DEG_PER_S * (1 + _HAND_UNEVENNESS * surge))

    def _wander(self, moves_deg: FloatArray) -> FloatArray:
        kept = _WANDER_KEPT_PER_DEG**moves_deg
        fresh_mm = self._bench.random.normal(0, self._bench.wander_mm, kept.size) * np.sqrt(1 - kept**2)
        wander_mm = []
        for share, new_mm in zip(kept.tolist(), fresh_mm.tolist(), strict=True):
            self._wander_mm = share * self._wander_mm + new_mm
            wander_mm.append(self._wander_mm)
        return np.array(wander_mm)


def _on_grid(values: FloatArray, spindle_deg: FloatArray) -> FloatArray:
    below, share = np.divmod(spindle_deg / _GRID_DEG[1], 1.0)
    at = below.astype(np.intp) % values.size
    return np.asarray(values[at] * (1 - share) + values[(at + 1) % values.size] * share)


def _trailing_mm(lift_mm: FloatArray, half_play_mm: float) -> FloatArray:
    """How far a reading with play is from the lift, on a turn that follows another."""
    shown_mm, shown = float(lift_mm[0]), []
    for each_mm in lift_mm.tolist() * 2:
        if abs(each_mm - shown_mm) > half_play_mm:
            shown_mm = each_mm - math.copysign(half_play_mm, each_mm - shown_mm)
        shown.append(shown_mm)
    return np.asarray(np.array(shown[lift_mm.size :]) - lift_mm)
