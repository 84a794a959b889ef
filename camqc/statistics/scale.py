"""Which values a chart is scaled to, so that one wild cam cannot flatten the rest."""

import numpy as np

from camqc.kinematics.motion import BoolArray, FloatArray
from camqc.parts.tolerance import Limit

_DEVIATIONS = 12  # from the median, in median deviations: 8 σ of a normal process
_TOLERANCES = 3  # from the median, in its distances from the farther limit


def on_scale(values: FloatArray, usual: FloatArray, limit: Limit) -> BoolArray:
    """False for those of `values` that are far beyond both the spread of `usual` and the tolerance."""
    middle = float(np.median(usual))
    tolerance = max(abs(each - middle) for each in (limit.lower, limit.upper) if np.isfinite(each))
    reach = max(_DEVIATIONS * float(np.median(np.abs(usual - middle))), _TOLERANCES * tolerance)
    return np.asarray(np.abs(values - middle) <= reach)
