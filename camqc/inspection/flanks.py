"""The phase that the rises would choose alone, and the one that the falls would."""

from typing import NamedTuple

import numpy as np

from camqc.inspection.comparison import Comparison

_FEWEST_STATIONS = 8


class FlankFit(NamedTuple):
    move_deg: float  # from the comparison's phase
    misfit_mm: float  # RMS, on those flanks


def flank_fits(comparison: Comparison) -> list[FlankFit]:
    """There are none for a part that is judged at its datum. A sudden drop is no flank."""
    if comparison.part.tolerance.form_at_datum or comparison.reference.edges_deg.size:
        return []
    slope, fits = comparison.slope_mm_per_deg, []
    for along in (slope, -slope):
        flank = (along > 0.05 * along.max()) & comparison.sound
        if flank.sum() >= _FEWEST_STATIONS:
            error_mm, gain = comparison.deviation_mm[flank], slope[flank]
            move_deg = -float(gain @ error_mm / (gain @ gain))
            fits.append(FlankFit(move_deg, float(np.sqrt(np.mean((error_mm + move_deg * gain) ** 2)))))
    return fits
