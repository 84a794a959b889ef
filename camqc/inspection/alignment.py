"""Set-up is not form: find the cam's phase and the indicator's zero."""

from dataclasses import dataclass

import numpy as np

from camqc.kinematics.geometry import Follower
from camqc.kinematics.motion import BoolArray, FloatArray, signed_angle_deg
from camqc.parts.part import Part
from camqc.parts.reference import Reference, reference_for

_COARSE_BINS = 1440
_MOST_CANDIDATES = 12
_LOWEST_SHARE = 0.1  # stands in for the base circle of a cam that has none
_FEWEST_TO_LEAVE_OUT = 30  # stations on the flanks; fewer cannot show which of them are sound
_ENOUGH_FOR_A_SCALE = 1000
_REACH = 6.0  # times the median miss: four standard deviations of noise
_LARGEST_LINEAR_MOVE_DEG = 1.0


@dataclass(frozen=True)
class Alignment:
    """Part angle = rig angle - `phase_deg`; lift = reading - `zero_mm`."""

    phase_deg: float
    zero_mm: float
    zero_stations: int  # how many readings the zero rests on
    misfit_mm: float  # RMS of what remains, about its own mean


def align(angle_deg: FloatArray, lift_mm: FloatArray, part: Part, probe: Follower | None = None) -> Alignment:
    """Best fit of readings to the part. Part of a turn will do.

    The zero comes from the base circle alone, as lift is defined. A zero fitted to the whole turn would
    split a lobe that is too tall into two errors of half the size, and could pass it.
    """
    reference = reference_for(part, probe)
    expected_deg = part.datum_deg or 0.0
    starts = _likely_phases_deg(angle_deg, lift_mm, reference, expected_deg)
    fits = [_refine(angle_deg, lift_mm, reference, start) for start in starts]
    best_mm = min(misfit for _, misfit in fits)
    equally_good = [fit for fit in fits if fit[1] <= best_mm * (1 + 1e-6) + 1e-9]  # identical lobes
    phase_deg, misfit_mm = min(equally_good, key=lambda fit: abs(signed_angle_deg(fit[0] - expected_deg)))

    nominal_mm, slope = reference.probe_lift(angle_deg - phase_deg)
    move_deg = _shift_to_sound_flanks_deg(lift_mm - nominal_mm, slope)
    phase_deg, nominal_mm = phase_deg + move_deg, nominal_mm - move_deg * slope
    low = _zero_stations(reference, angle_deg - phase_deg, nominal_mm)
    offsets = (lift_mm - nominal_mm)[low]
    return Alignment(float(signed_angle_deg(phase_deg)), _robust_mean(offsets), offsets.size, misfit_mm)


def _likely_phases_deg(
    angle_deg: FloatArray, lift_mm: FloatArray, reference: Reference, expected_deg: float
) -> list[float]:
    """Every shift whose misfit, found for all shifts at once by FFT, might turn out the least."""
    nominal = reference.probe_grid_mm[:: reference.probe_grid_mm.size // _COARSE_BINS]
    if np.ptp(nominal) == 0 or np.ptp(lift_mm) == 0:
        return [expected_deg]
    bins = np.rint(angle_deg * _COARSE_BINS / 360).astype(np.intp) % _COARSE_BINS
    share = np.bincount(bins, minlength=_COARSE_BINS) / bins.size
    lift = np.bincount(bins, lift_mm - lift_mm.mean(), _COARSE_BINS) / bins.size

    def at_every_shift(weights: np.ndarray, curve: FloatArray) -> FloatArray:
        return np.fft.irfft(np.fft.rfft(weights) * np.fft.rfft(curve).conj())

    nominal_variance = at_every_shift(share, nominal**2) - at_every_shift(share, nominal) ** 2
    misfit = np.sqrt(np.maximum(lift_mm.var() + nominal_variance - 2 * at_every_shift(lift, nominal), 0.0))
    binning_error = np.abs(np.diff(nominal)).max()
    dips = (misfit <= np.roll(misfit, 1)) & (misfit <= np.roll(misfit, -1))
    shifts_deg = np.flatnonzero(dips & (misfit <= misfit.min() + binning_error / 2)) * 360 / _COARSE_BINS
    nearest_first = np.argsort(np.abs(signed_angle_deg(shifts_deg - expected_deg)))
    return [float(shift) for shift in shifts_deg[nearest_first[:_MOST_CANDIDATES]]]


def _refine(
    angle_deg: FloatArray, lift_mm: FloatArray, reference: Reference, phase_deg: float
) -> tuple[float, float]:
    """Gauss-Newton, with wild residuals clipped so that a dent on a flank does not drag the phase."""
    for _ in range(20):
        nominal_mm, slope = reference.probe_lift(angle_deg - phase_deg)
        residual = lift_mm - nominal_mm
        residual -= residual.mean()
        slope = slope - slope.mean()
        leverage = float(slope @ slope)
        if leverage < 1e-18:
            break
        reach = 3 * float(np.sqrt(np.average(residual**2, weights=slope**2)))
        move_deg = -float(slope @ np.clip(residual, -reach, reach)) / leverage
        if abs(move_deg) < 1e-9 + 1e-3 * reach / leverage**0.5:
            break
        phase_deg += min(2.0, max(-2.0, move_deg))
    return phase_deg, float(residual.std())


def _shift_to_sound_flanks_deg(residual_mm: FloatArray, slope: FloatArray) -> float:
    """Least squares gives way to a wide dent and hides part of it. Tukey's biweight leaves it out."""
    flank = np.flatnonzero(np.abs(slope) > 0.2 * np.abs(slope).max())
    if flank.size < _FEWEST_TO_LEAVE_OUT:
        return 0.0
    flank = flank[:: 1 + flank.size // _ENOUGH_FOR_A_SCALE]
    move_deg, level_mm = 0.0, float(residual_mm.mean())
    for _ in range(12):
        left_mm = residual_mm - level_mm + move_deg * slope
        reach_mm = _REACH * float(np.sort(np.abs(left_mm[flank]))[flank.size // 2]) + 1e-9
        weight = np.maximum(1 - (left_mm / reach_mm) ** 2, 0.0) ** 2
        mean_slope = weight @ slope / weight.sum()
        leverage = weight @ (slope - mean_slope) ** 2
        if leverage < 0.1 * slope.var() * slope.size:  # too little of the flanks is sound
            return 0.0
        step_deg = -float(weight @ ((slope - mean_slope) * left_mm) / leverage)
        move_deg += step_deg
        level_mm += float(weight @ left_mm / weight.sum() + step_deg * mean_slope)
        if abs(step_deg) * leverage**0.5 < 0.01 * reach_mm:
            break
    # Where the rest has form errors too, no part of the flanks has a better claim than another.
    sound_mm = left_mm[weight > 0] * np.abs(slope[weight > 0]) / np.abs(slope).max()
    is_noise = sound_mm @ sound_mm < np.sum(np.diff(sound_mm) ** 2) + sound_mm.size * 1e-7
    return move_deg if is_noise and abs(move_deg) < _LARGEST_LINEAR_MOVE_DEG else 0.0


def _zero_stations(reference: Reference, probe_deg: FloatArray, nominal_mm: FloatArray) -> BoolArray:
    on_base = reference.on_base_circle(reference.to_follower(probe_deg)[0])
    fewest = min(nominal_mm.size, max(3, round(_LOWEST_SHARE * nominal_mm.size)))
    if on_base.sum() >= fewest:
        return on_base
    return np.asarray(nominal_mm <= np.partition(nominal_mm, fewest - 1)[fewest - 1])


def _robust_mean(values: FloatArray) -> float:
    """The mean of what lies near the median, so that a dent in under half of the values is left out."""
    centre = np.median(values)
    distance = np.abs(values - centre)
    sizes = np.sort(distance)
    # On a coarse gauge most readings may be equal, and the next digit is no dent.
    reach = _REACH * sizes[sizes.size // 2] or 4 * sizes[3 * sizes.size // 4]
    return float(values[distance <= reach].mean())
