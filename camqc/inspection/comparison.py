"""Readings laid over the nominal: what remains once set-up is taken out, and how well it is known."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from camqc.inspection.alignment import Alignment, align
from camqc.inspection.decision import coverage_factor
from camqc.inspection.noise import Noise, estimate_noise
from camqc.inspection.result import Eccentricity
from camqc.kinematics.motion import BoolArray, FloatArray, Motion
from camqc.parts.part import Part
from camqc.parts.reference import Reference, reference_for
from camqc.readings.trace import Trace
from camqc.readings.turn import Turn, wrap_deg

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
    phase_variance_deg2: float
    eccentricity: Eccentricity | None

    station: np.ndarray  # index into `turn`
    angle_deg: FloatArray
    nominal: Motion
    on_base: BoolArray
    deviation_mm: FloatArray
    random_variance: FloatArray  # of this turn's readings, independent from station to station
    master_variance: float
    common_variance: FloatArray  # of the zero, the phase, the rig's runout and any wave removed

    @property
    def slope_mm_per_deg(self) -> FloatArray:
        return np.radians(self.nominal.velocity)

    @cached_property
    def share_turned(self) -> FloatArray:
        """How far round each station is from the first one read, the way the cam was turned: 0 to 1."""
        taken_deg = self.trace.angle_deg
        direction = 1 if np.mean(np.diff(taken_deg) % 360.0 < 180.0) >= 0.5 else -1
        turned_deg = direction * (self.turn.angle_deg[self.station] - taken_deg[0]) + self.turn.step_deg / 3
        return np.asarray(turned_deg % 360.0 / 360.0)

    @cached_property
    def in_order_taken(self) -> np.ndarray:
        return np.argsort(self.share_turned)


def compare(trace: Trace, turn: Turn, part: Part) -> Comparison:
    """`turn` holds the stations to compare: the trace's own, or some of them."""
    as_read = _overlay(trace, turn, part)
    fit = _fit_offset(as_read)
    if fit is None:
        return as_read
    offset_mm, covariance = fit
    eccentricity = Eccentricity(
        float(np.hypot(*offset_mm)),
        math.degrees(math.atan2(offset_mm[1], offset_mm[0])) % 360.0,
        coverage_factor(as_read.noise.freedom) * math.sqrt(np.linalg.eigvalsh(covariance)[-1]),
        part.tolerance.remove_eccentricity,
    )
    if not eccentricity.removed:
        return replace(as_read, eccentricity=eccentricity)

    _, gain = as_read.reference.to_follower(turn.angle_deg - as_read.alignment.phase_deg)
    wave_mm = np.empty_like(gain)
    wave_mm[as_read.station] = _wave_columns(as_read) @ offset_mm
    centred = _overlay(trace, replace(turn, lift_mm=turn.lift_mm - wave_mm / gain), part)
    columns = _wave_columns(centred)
    if centred.on_base.any():  # the zero takes up the wave's mean there
        columns -= columns[centred.on_base].mean(axis=0)
    wave_variance = ((columns @ covariance) * columns).sum(axis=1)
    return replace(
        centred, eccentricity=eccentricity, common_variance=centred.common_variance + wave_variance
    )


def _overlay(trace: Trace, turn: Turn, part: Part) -> Comparison:
    reference = reference_for(part, trace.info.probe)
    alignment = align(turn.angle_deg, turn.lift_mm, part, trace.info.probe)
    probe_deg = turn.angle_deg - alignment.phase_deg
    nominal_mm, slope = reference.probe_lift(probe_deg)
    deviation_mm = turn.lift_mm - alignment.zero_mm - nominal_mm
    noise = estimate_noise(trace, turn, deviation_mm, slope)
    variance = noise.variance(slope)
    master_variance = (part.master.estimate.noise or 0.0) ** 2 if part.master else 0.0

    leverage = float(slope @ slope)
    phase_variance = float(slope**2 @ (variance + master_variance)) / leverage**2 if leverage > 1e-18 else 0.0
    # A gauge that does not flicker rounds the whole base circle the same way, which no mean improves.
    zero_variance = noise.lift_mm**2 / (1 if noise.is_rounding else alignment.zero_stations)
    runout_variance = (trace.info.rig_runout_mm or 0.0) ** 2 / 8  # of a sine with that peak to peak
    common_variance = zero_variance + runout_variance + phase_variance * slope**2

    follower_deg, gain = reference.to_follower(probe_deg)
    station = np.argsort(wrap_deg(follower_deg))
    angle_deg = wrap_deg(follower_deg)[station]
    return Comparison(
        trace=trace,
        part=part,
        turn=turn,
        reference=reference,
        alignment=alignment,
        noise=noise,
        phase_variance_deg2=phase_variance,
        eccentricity=None,
        station=station,
        angle_deg=angle_deg,
        nominal=part.motion(angle_deg),
        on_base=reference.on_base_circle(angle_deg),
        deviation_mm=(gain * deviation_mm)[station],
        random_variance=(gain**2 * variance)[station],
        master_variance=master_variance,
        common_variance=(gain**2 * common_variance)[station],
    )


def _wave_columns(comparison: Comparison) -> FloatArray:
    wave = comparison.reference.offset_wave(comparison.angle_deg)
    return np.column_stack([wave.real, wave.imag])


def _fit_offset(comparison: Comparison) -> tuple[FloatArray, FloatArray] | None:
    """The mounting offset that best explains the base circle, and its covariance."""
    on_base = comparison.on_base
    if on_base.sum() < 6 or on_base.sum() * comparison.turn.step_deg < _SHORTEST_BASE_CIRCLE_DEG:
        return None
    columns, error_mm = _wave_columns(comparison)[on_base], comparison.deviation_mm[on_base]
    columns, error_mm = columns - columns.mean(axis=0), error_mm - error_mm.mean()
    inverse = np.linalg.inv(columns.T @ columns)
    offset_mm = inverse @ (columns.T @ error_mm)
    residual = error_mm - columns @ offset_mm
    variance = max(comparison.noise.lift_mm**2, float(residual @ residual) / (residual.size - 3))
    # Rounding and form errors run on over many stations, which then say no more than a few would.
    likeness = float(residual[1:] @ residual[:-1]) / max(float(residual @ residual), 1e-30)
    likeness = 1.0 if comparison.noise.is_rounding else max(0.0, likeness)
    stations_per_freedom = min((1 + likeness) / max(1 - likeness, 1e-9), residual.size / 6)
    return offset_mm, inverse * variance * stations_per_freedom
