"""The type-1 study: one operator measures one reference part many times."""

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from camqc.errors import InputError
from camqc.kinematics.motion import FloatArray, frozen_array
from camqc.statistics.control import varies

FEWEST_VALUES = 10
PASS_MARK = 1.33
TOLERANCE_SHARE = 0.2  # of the tolerance, which six standard deviations are held against
_ENOUGH_VALUES = 25


@dataclass(frozen=True, eq=False)
class Type1:
    """Without a reference value there is no bias, and so no Cgk."""

    values: FloatArray
    tolerance: float
    reference: float | None
    mean: float
    sigma: float
    cg: float
    bias: float | None
    bias_p: float | None  # two-sided t-test
    cgk: float | None
    cautions: tuple[str, ...]

    @property
    def rating(self) -> str:
        if (self.cg if self.cgk is None else self.cgk) < PASS_MARK:
            return "unacceptable"
        return "conditional" if self.cgk is None else "acceptable"


def type1_study(values: ArrayLike, tolerance: float, reference: float | None = None) -> Type1:
    """`tolerance` is the whole width allowed, and `reference` the part's true value."""
    series = frozen_array(values)
    if series.size < FEWEST_VALUES:
        raise InputError(
            f"A type-1 study needs at least {FEWEST_VALUES} measurements of one part, and there "
            f"{'is' if series.size == 1 else 'are'} {series.size}. {_ENOUGH_VALUES} to 50 are usual."
        )
    if not varies(series):
        raise InputError(
            f"All {series.size} measurements are the same, so the gauge is too coarse to show its own "
            "scatter. Use a finer gauge, or record more digits."
        )
    mean, sigma = float(series.mean()), float(series.std(ddof=1))
    allowed = TOLERANCE_SHARE * tolerance
    cautions = []
    if series.size < _ENOUGH_VALUES:
        cautions.append(f"With {series.size} measurements the result is provisional. Use {_ENOUGH_VALUES}.")
    bias = bias_p = cgk = None
    if reference is None:
        cautions.append("Without the part's reference value, bias is unknown and there is no Cgk.")
    else:
        from scipy.special import stdtr

        bias = mean - reference
        bias_p = float(2 * stdtr(series.size - 1, -abs(bias) * math.sqrt(series.size) / sigma))
        cgk = (allowed / 2 - abs(bias)) / (3 * sigma)
        if bias_p < 0.05:
            cautions.append("The bias is more than chance would give. Set the gauge against the reference.")
    cg = allowed / (6 * sigma)
    return Type1(series, tolerance, reference, mean, sigma, cg, bias, bias_p, cgk, tuple(cautions))
