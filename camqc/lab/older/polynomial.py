"""A least-squares polynomial through the readings, and the choice of its degree."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

from camqc.errors import InputError, suggest
from camqc.inspection.decision import coverage_factor
from camqc.kinematics.motion import FloatArray
from camqc.lab.worksheet.readings import checked_series

RULES = ("significant", "largest-drop")
HIGHEST_DEGREE = 30

_FEWEST_READINGS = 5


@dataclass(frozen=True, eq=False)
class PolynomialFit:
    """The polynomial and its derivatives per step at each reading; NaN where the reading is missing.

    `scatter[n]` is the standard error of the fit of degree n, sqrt(Σ residual² / (m − n − 1)).
    """

    degree: int
    scatter: FloatArray
    lift: FloatArray
    velocity: FloatArray
    acceleration: FloatArray


def fit_polynomial(readings: ArrayLike, degree: int | str = "significant") -> PolynomialFit:
    """Fit equally spaced readings as an open series. NaN is a missing reading.

    `degree` is a number or a rule: "significant" takes the highest degree that lowers the scatter by more
    than chance would (at 95 %), and "largest-drop" the one that lowers it by the largest factor.
    """
    values = checked_series(readings, fewest=1)
    rows = np.flatnonzero(np.isfinite(values))
    if rows.size < _FEWEST_READINGS:
        raise InputError(f"A polynomial fit needs {_FEWEST_READINGS} readings or more. Choose a longer arc.")
    highest = min(rows.size - 2, HIGHEST_DEGREE)
    per_step = 2 / (rows[-1] - rows[0])
    x = (rows - rows[0]) * per_step - 1
    # In a basis orthogonal on these very points, raising the degree leaves the lower terms as they are.
    basis, triangle = np.linalg.qr(legendre.legvander(x, highest))
    terms = basis.T @ values[rows]
    residuals = values[rows, None] - np.cumsum(basis * terms, axis=1)
    scatter = np.sqrt((residuals**2).sum(axis=0) / (rows.size - 1 - np.arange(highest + 1)))
    if isinstance(degree, str):
        degree = _choose_degree(degree, terms, scatter, rows.size)
    elif not 0 <= degree <= highest:
        raise InputError(f"Degree {degree} cannot be fitted to {rows.size} readings. Use 0 to {highest}.")
    coefficients = np.linalg.solve(triangle[: degree + 1, : degree + 1], terms[: degree + 1])
    curves = np.full((3, values.size), np.nan)
    for order, curve in enumerate(curves):
        curve[rows] = legendre.legval(x, legendre.legder(coefficients, order, scl=per_step))
    return PolynomialFit(degree, scatter, *curves)


def _choose_degree(rule: str, terms: FloatArray, scatter: FloatArray, count: int) -> int:
    if rule not in RULES:
        raise InputError(f'"{rule}" is not a degree or a rule for one. {suggest(rule, RULES)}')
    # Past half the readings, too few are left over to measure the scatter by.
    degrees = np.arange(1, min(scatter.size - 1, (count + 1) // 2) + 1)
    scatter = np.maximum(scatter, 1e-12 * np.abs(terms).max() + 1e-300)  # an exact fit leaves only rounding
    if rule == "largest-drop":
        return int(degrees[np.argmax(scatter[degrees - 1] / scatter[degrees])])
    # Every degree is another chance for noise to look significant.
    chance = [coverage_factor(count - 1 - int(degree), degrees.size) * scatter[degree] for degree in degrees]
    return int(degrees[np.abs(terms[degrees]) > chance].max(initial=0))
