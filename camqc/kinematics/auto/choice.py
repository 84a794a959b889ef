"""Which fit the readings call for: how many knots, with what noise, and with wander or without."""

import numpy as np

from camqc.kinematics.auto import banded
from camqc.kinematics.auto.basis import DEGREE, Basis
from camqc.kinematics.auto.coarse import CoarseNoise
from camqc.kinematics.auto.fit import Fit
from camqc.kinematics.auto.survey import survey
from camqc.kinematics.auto.wander import Wander, find_wander
from camqc.kinematics.motion import FloatArray

_KNOTS_PER_CYCLE = 6  # at the cut-off, which leaves room to be sharper in places
# Wander is strongest at the lowest orders, where a lull in the harmonics of a lobe can pass for their end.
_LOWEST_CUTOFF_UNDER_WANDER = 18.0
_COARSE_KNOTS, _COARSE_CUTOFF = 2, 0.35  # for each reading; knots between readings let the band doubt them
_THINNED_QUANTILE = 0.8  # of the spacing, so that hardly a reading is used twice
_GAP_STEPS = 2.1


def fit_fine(t: FloatArray, values: FloatArray, closed: bool, least_noise: float) -> Fit:
    """To readings close enough together to show their own noise."""
    spacing = np.diff(t)
    even = np.ptp(np.diff(t, append=1 + t[0]) if closed else spacing) < 1e-3 * spacing.mean()
    cells = min(round(1 / float(np.quantile(spacing, 0.3))), 4 * values.size)
    evened, grid = (values, cells) if even else (_evened(t, values, closed, cells), 8 * cells)
    independent = survey(evened, closed, least_noise)

    def tuned(wander: Wander | None, waves: list[float]) -> Fit:
        found = survey(evened, closed, least_noise, wander) if wander else independent
        cutoff = max(found.cutoff, min(independent.cutoff, _LOWEST_CUTOFF_UNDER_WANDER))
        basis = _basis(t, min(_KNOTS_PER_CYCLE * cutoff, cells), closed)
        waves = waves + [wave for wave in found.waves if wave not in waves]
        fit = Fit(basis, values, cutoff, found.noise, waves, wander)
        fit.tune(least_noise, grid)
        return fit

    def wander_in(fit: Fit) -> Wander | None:
        return find_wander(fit.without_waves() if even else _thinned(fit), least_noise)

    plain = tuned(None, [])
    if not (wander := wander_in(plain)):
        return plain
    fit = tuned(wander, plain.waves)
    # A wave is also as strong in one place as in another, so wander must not hang on any one of them.
    wander = wander_in(fit.with_one_more_wave(grid))
    if not set(fit.waves) <= set(plain.waves):
        return tuned(wander, fit.waves)
    return fit if wander else plain


def fit_coarse(t: FloatArray, values: FloatArray, closed: bool, noise: CoarseNoise) -> Fit:
    fit = Fit(_basis(t, _COARSE_KNOTS * t.size, closed), values, _COARSE_CUTOFF * t.size, noise.most, [])
    fit.tune(noise.least, t.size, noise.most)
    return fit


def _basis(t: FloatArray, intervals: float, closed: bool) -> Basis:
    return Basis(t, banded.good_size(intervals + (0 if closed else DEGREE)), closed)


def _evened(t: FloatArray, values: FloatArray, closed: bool, cells: int) -> FloatArray:
    """The readings moved onto even steps along a rough curve. Interpolating would colour their noise."""
    basis = Basis(t, banded.good_size(min(values.size / 2, 128)), closed)
    rough = Fit(basis, values, basis.intervals / 4, 1.0, [])
    grid = np.arange(cells + (not closed)) / cells
    nearest = np.rint(t * cells).astype(np.intp) % grid.size
    return np.asarray(rough.curve(0, basis.at(grid)) + np.bincount(nearest, rough.residuals(), grid.size))


def _thinned(fit: Fit) -> FloatArray:
    """One reading for each of even steps, less its waves and moved along the spline. NaN in a gap.

    Unlike `_evened`, this keeps the noise as large in one place as in another.
    """
    t = fit.basis.t
    step = float(np.quantile(np.diff(t), _THINNED_QUANTILE))
    grid = np.linspace(t[0], t[-1], min(round((t[-1] - t[0]) / step) + 1, 4 * t.size))
    nearest = np.searchsorted((t[1:] + t[:-1]) / 2, grid)
    moved = fit.spline(0, fit.basis.at(grid)) + (fit.without_waves() - fit.spline(0, fit.basis))[nearest]
    return np.where(np.abs(t[nearest] - grid) < _GAP_STEPS * step, moved, np.nan)
