"""Every phase at which readings might lie over the nominal, by least squares."""

from typing import NamedTuple

import numpy as np

from camqc.kinematics.motion import FloatArray
from camqc.parts.reference import Reference

_COARSE_BINS = 1440
_MOST_CANDIDATES = 12  # besides those that tie with the best, as like lobes do
_ENOUGH_ELSEWHERE = 60
_EDGE_SCAN_DEG = np.linspace(-0.5, 0.5, 101)


class PhaseFit(NamedTuple):
    phase_deg: float
    misfit_mm: float  # RMS of what remains, about its own mean


def likely_phases(
    angle_deg: FloatArray, lift_mm: FloatArray, reference: Reference, slack_mm: float
) -> list[PhaseFit]:
    """Best first, and each with a misfit of at most twice the best one's plus `slack_mm`."""
    starts_deg = _dips_deg(angle_deg, lift_mm, reference, slack_mm)
    fits = [refine_phase(angle_deg, lift_mm, reference, start) for start in starts_deg]
    fits.sort(key=lambda fit: fit.misfit_mm)
    return [fit for fit in fits if fit.misfit_mm <= 2 * fits[0].misfit_mm + slack_mm]


def least_misfit_mm(angle_deg: FloatArray, lift_mm: FloatArray, reference: Reference) -> float:
    """For comparing whole readings of a file, where it does not matter which lobe fits."""
    starts_deg = _dips_deg(angle_deg, lift_mm, reference, 0.0)[:2] or [0.0]
    return min(refine_phase(angle_deg, lift_mm, reference, start).misfit_mm for start in starts_deg)


def refine_phase(
    angle_deg: FloatArray, lift_mm: FloatArray, reference: Reference, phase_deg: float
) -> PhaseFit:
    """Gauss-Newton, with wild residuals clipped so that a dent on a flank does not drag the phase."""
    if reference.edges_deg.size:
        phase_deg = _across_edges_deg(angle_deg, lift_mm, reference, phase_deg)
    fit = PhaseFit(phase_deg, np.inf)
    for _ in range(20):
        nominal_mm, slope = reference.probe_lift(angle_deg - phase_deg)
        residual = lift_mm - nominal_mm
        residual -= residual.mean()
        if residual.std() > 2 * fit.misfit_mm + 1e-6:  # the last move took a station over an edge
            break
        fit = PhaseFit(phase_deg, float(residual.std()))
        slope = slope - slope.mean()
        leverage = float(slope @ slope)
        if leverage < 1e-18:
            break
        reach = 3 * float(np.sqrt(np.average(residual**2, weights=slope**2)))
        move_deg = -float(slope @ np.clip(residual, -reach, reach)) / leverage
        if abs(move_deg) < 1e-9 + 1e-3 * reach / leverage**0.5:
            break
        phase_deg += min(2.0, max(-2.0, move_deg))
    return fit


def _across_edges_deg(
    angle_deg: FloatArray, lift_mm: FloatArray, reference: Reference, phase_deg: float
) -> float:
    """No slope leads a station to the right side of a sudden drop, so the phases near by are each tried."""
    near_edge = np.isin(
        np.floor(angle_deg - phase_deg) % 360, np.floor(reference.edges_deg[:, None] + [-1, 0, 1]) % 360
    )
    tried = near_edge | (np.arange(angle_deg.size) % (1 + angle_deg.size // _ENOUGH_ELSEWHERE) == 0)
    part_deg = angle_deg[tried] - phase_deg - _EDGE_SCAN_DEG[:, None]
    residual_mm = lift_mm[tried] - reference.probe_lift(part_deg.ravel())[0].reshape(part_deg.shape)
    return phase_deg + float(_EDGE_SCAN_DEG[residual_mm.std(axis=1).argmin()])


def _dips_deg(
    angle_deg: FloatArray, lift_mm: FloatArray, reference: Reference, slack_mm: float
) -> list[float]:
    """Every shift whose misfit, found for all shifts at once by FFT, might turn out among the least."""
    nominal = reference.probe_grid_mm[:: reference.probe_grid_mm.size // _COARSE_BINS]
    if np.ptp(nominal) == 0 or np.ptp(lift_mm) == 0:
        return []
    bins = np.rint(angle_deg * _COARSE_BINS / 360).astype(np.intp) % _COARSE_BINS
    share = np.bincount(bins, minlength=_COARSE_BINS) / bins.size
    lift = np.bincount(bins, lift_mm - lift_mm.mean(), _COARSE_BINS) / bins.size

    def at_every_shift(weights: np.ndarray, curve: FloatArray) -> FloatArray:
        return np.fft.irfft(np.fft.rfft(weights) * np.fft.rfft(curve).conj())

    nominal_variance = at_every_shift(share, nominal**2) - at_every_shift(share, nominal) ** 2
    misfit = np.sqrt(np.maximum(lift_mm.var() + nominal_variance - 2 * at_every_shift(lift, nominal), 0.0))
    binning_mm = float(np.diff(nominal, append=nominal[0]).std())
    # Where nothing fits, every dip is as good as the next, and none is worth a second look.
    fits = misfit.min() < 0.3 * nominal.std() + binning_mm
    reach_mm = binning_mm + (2 * misfit.min() + slack_mm if fits else misfit.min())
    dips = np.flatnonzero(
        (misfit < np.roll(misfit, 1)) & (misfit <= np.roll(misfit, -1)) & (misfit <= reach_mm)
    )
    dips = dips[np.argsort(misfit[dips])]
    ties = (
        int(np.sum(misfit[dips] <= misfit.min() + binning_mm)) if fits and not reference.edges_deg.size else 0
    )
    return [float(dip) * 360 / _COARSE_BINS for dip in dips[: max(ties, _MOST_CANDIDATES)]]
