"""The fits of eccentricity, phase and zero as one linear step, to send a source's errors through."""

import numpy as np

from camqc.inspection.comparison import Comparison
from camqc.kinematics.motion import FloatArray


class SetUp:
    """For errors of the probe's readings, one a row: `errors @ weights @ shapes` is what the fits take up."""

    def __init__(self, comparison: Comparison) -> None:
        alignment, gain, slope = comparison.alignment, comparison.gain, comparison.probe_slope
        self.weights, self.shapes = np.empty((gain.size, 0)), np.empty((0, gain.size))
        if comparison.removed_offset_mm is not None and comparison.offset_weights is not None:
            self._add(comparison.offset_weights * gain[:, None], comparison.offset_waves / gain)
        heed = alignment.phase_weights[comparison.station]
        centred = slope - heed @ slope / heed.sum()
        leverage = float(heed @ centred**2)
        to_phase = (heed * centred / leverage if leverage > 1e-18 else 0 * heed)[:, None]
        self.phase_weights = self._after_earlier_fits(to_phase)
        if not comparison.part.tolerance.form_at_datum:
            self._add(to_phase, slope[None])
        self._add(alignment.zero_weights[comparison.station, None], np.ones((1, gain.size)))

    def _add(self, weights: FloatArray, shapes: FloatArray) -> None:
        self.weights = np.hstack([self.weights, self._after_earlier_fits(weights)])
        self.shapes = np.vstack([self.shapes, shapes])

    def _after_earlier_fits(self, weights: FloatArray) -> FloatArray:
        return weights - self.weights @ (self.shapes @ weights)
