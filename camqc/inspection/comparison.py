"""Readings laid over the nominal: what remains once the rig's known errors and the set-up are taken out."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from camqc.inspection.alignment import Alignment, Start, align
from camqc.inspection.noise import Noise, estimate_noise
from camqc.inspection.rig_knowledge import is_corrected, known_error_mm
from camqc.inspection.setting import LONE, Setting
from camqc.kinematics.follower import Follower
from camqc.kinematics.motion import BoolArray, FloatArray, Motion, signed_angle_deg
from camqc.parts.part import Part
from camqc.parts.reference import Reference, pressure_tangent, reference_for
from camqc.readings.trace import Trace
from camqc.readings.turn import Turn, wrap_deg

_GAUSSIAN_SIGMA_TURNS = math.sqrt(2 * math.log(2)) / (2 * math.pi)  # at a cut-off of one undulation a turn
_ENOUGH_FOR_A_CORRECTION = 721  # stations, to find the phase at which it applies
_SHORTEST_BASE_CIRCLE_DEG = 50.0  # on less, a once-a-turn wave cannot be told from the zero


@dataclass(frozen=True, eq=False)
class Comparison:
    """Arrays have one value a station, in rising order of the part's angle and in the follower's terms."""

    trace: Trace
    part: Part
    turn: Turn
    reference: Reference
    alignment: Alignment
    noise: Noise

    station: np.ndarray  # index into `turn`
    angle_deg: FloatArray
    nominal: Motion
    on_base: BoolArray
    sound: BoolArray  # what the fits rest on
    deviation_mm: FloatArray
    gain: FloatArray  # how much larger the follower reads an error than the probe does
    probe_lift_mm: FloatArray  # nominal, from the base circle
    probe_slope: FloatArray  # nominal, in mm per degree
    setting: Setting = LONE
    removed_offset_mm: FloatArray | None = None  # towards 0° and towards 90°

    @property
    def slope_mm_per_deg(self) -> FloatArray:
        return np.radians(self.nominal.velocity)

    @property
    def rig_deg(self) -> FloatArray:
        return np.asarray(self.turn.angle_deg[self.station])

    @cached_property
    def random_variance(self) -> FloatArray:
        """Of this turn's readings, independent from station to station."""
        return self.gain**2 * self.noise.variance(self.probe_slope)

    @property
    def master_variance(self) -> float:
        return (self.part.master.estimate.noise or 0.0) ** 2 if self.part.master else 0.0

    @cached_property
    def share_turned(self) -> FloatArray:
        return share_turned(self.trace, self.turn, self.rig_deg)

    @cached_property
    def in_order_taken(self) -> np.ndarray:
        return np.argsort(self.share_turned)

    def weights_near(self, angle_deg: float, cutoff_upr: float) -> FloatArray:
        """The deviation times these is its value there, through a Gaussian filter. They add up to one."""
        width_deg = max(_GAUSSIAN_SIGMA_TURNS * 360 / cutoff_upr, self.turn.step_deg / 2)
        squares = (signed_angle_deg(self.angle_deg - angle_deg) / width_deg) ** 2
        spacing_deg = self.turn.spacing_deg[self.station].clip(max=self.turn.widest_step_deg)
        weights = spacing_deg * np.exp(-np.minimum(squares - squares.min(), 200.0) / 2)
        return np.asarray(weights / weights.sum())

    def above_zero(self, weights: FloatArray) -> FloatArray:
        """The weights of the probe's readings in a sum of lifts, which count from the fitted zero."""
        of_readings = weights * self.gain
        return np.asarray(of_readings - of_readings.sum() * self.alignment.zero_weights[self.station])

    @cached_property
    def offset_waves(self) -> FloatArray:
        """The error from a mm of off-centre mounting: a row towards 0°, and one towards 90°."""
        wave = self.reference.offset_wave(self.angle_deg)
        return np.array([wave.real, wave.imag])

    @cached_property
    def offset_weights(self) -> FloatArray | None:
        """An error times these is the mounting offset that best explains its base circle, if there is one."""
        base = self.on_base & self.sound
        if base.sum() < 6 or self.turn.spacing_deg[self.station][base].clip(
            max=self.turn.widest_step_deg
        ).sum() < (_SHORTEST_BASE_CIRCLE_DEG - 1e-6):
            return None
        waves = self.offset_waves[:, base]
        weights = np.zeros((base.size, 2))
        weights[base] = np.linalg.pinv(waves - waves.mean(axis=1, keepdims=True))
        return weights


def share_turned(trace: Trace, turn: Turn, rig_deg: FloatArray) -> FloatArray:
    """How far round each angle is from the first one read, the way the cam was turned: 0 to 1."""
    taken_deg = trace.angle_deg
    direction = 1 if np.mean(np.diff(taken_deg) % 360.0 < 180.0) >= 0.5 else -1
    return np.asarray((direction * (rig_deg - taken_deg[0]) + turn.step_deg / 3) % 360.0 / 360.0)


def compare(
    trace: Trace,
    turn: Turn,
    part: Part,
    start: Start | None = None,
    *,
    sound: BoolArray | None = None,
    noise: Noise | None = None,
    setting: Setting = LONE,
) -> Comparison:
    """`sound` marks the stations of `turn` that may be fitted. `noise` stands in for what they show."""
    reference, probe = reference_for(part, trace.info.probe), trace.info.probe
    is_sound = np.ones(turn.angle_deg.size, bool) if sound is None else sound

    def overlay(lift_mm: FloatArray) -> Comparison:
        alignment = align(turn.angle_deg, lift_mm, part, probe, start=start, sound=is_sound)
        return replace(_overlay(trace, turn, lift_mm, reference, alignment, is_sound, noise), setting=setting)

    lift_mm = turn.lift_mm
    if is_corrected(part, trace.info) or setting.axis or setting.master_axis:
        some = slice(None, None, 1 + int(is_sound.sum()) // _ENOUGH_FOR_A_CORRECTION)
        phase_deg = align(
            turn.angle_deg[some], lift_mm[some], part, probe, start=start, sound=is_sound[some]
        ).fitted_deg
        lift_mm = lift_mm - known_error_mm(reference, trace.info, turn.angle_deg, phase_deg)
        lift_mm = lift_mm - _axis_error_mm(reference, probe, setting, turn.angle_deg, phase_deg)
    as_mounted = overlay(lift_mm)
    if not part.tolerance.remove_eccentricity or as_mounted.offset_weights is None:
        return as_mounted
    offset_mm = as_mounted.deviation_mm @ as_mounted.offset_weights
    wave_mm = np.empty_like(lift_mm)
    wave_mm[as_mounted.station] = offset_mm @ as_mounted.offset_waves / as_mounted.gain
    centred = overlay(lift_mm - wave_mm)
    # With like lobes, the fit may now have taken another for the first.
    turned_deg = centred.alignment.phase_deg - as_mounted.alignment.phase_deg
    offset = complex(*offset_mm) * np.exp(-1j * math.radians(turned_deg))
    return replace(centred, removed_offset_mm=np.array([offset.real, offset.imag]))


def _axis_error_mm(
    reference: Reference, probe: Follower | None, setting: Setting, rig_deg: FloatArray, phase_deg: float
) -> FloatArray:
    lift_mm, slope = reference.probe_lift(rig_deg - phase_deg)
    tangent = pressure_tangent(reference.part, probe, lift_mm - reference.probe_grid_mm.min(), slope)
    error_mm = np.zeros_like(rig_deg)
    if setting.axis:
        error_mm += setting.axis.error_mm(rig_deg, tangent)
    if setting.master_axis:
        error_mm -= setting.master_axis.error_mm(rig_deg - phase_deg, tangent)
    return error_mm


def _overlay(
    trace: Trace,
    turn: Turn,
    lift_mm: FloatArray,
    reference: Reference,
    alignment: Alignment,
    sound: BoolArray,
    noise: Noise | None,
) -> Comparison:
    part, probe_deg = reference.part, turn.angle_deg - alignment.phase_deg
    nominal_mm, slope = reference.probe_lift(probe_deg)
    deviation_mm = lift_mm - alignment.zero_mm - nominal_mm
    follower_deg, gain = reference.to_follower(probe_deg)
    station = np.argsort(wrap_deg(follower_deg))
    angle_deg = wrap_deg(follower_deg)[station]
    return Comparison(
        trace=trace,
        part=part,
        turn=turn,
        reference=reference,
        alignment=alignment,
        noise=noise or estimate_noise(trace, turn, deviation_mm[sound], slope[sound], part.master),
        station=station,
        angle_deg=angle_deg,
        nominal=part.motion(angle_deg),
        on_base=reference.on_base_circle(angle_deg),
        sound=sound[station],
        deviation_mm=(gain * deviation_mm)[station],
        gain=gain[station],
        probe_lift_mm=nominal_mm[station] - reference.probe_grid_mm.min(),
        probe_slope=slope[station],
    )
