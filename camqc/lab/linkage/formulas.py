"""Formulas as a flat list of arithmetic steps. Nothing a file says is ever run as code.

Every step works on complex numbers, so that a tiny imaginary nudge to an unknown comes out as the
derivative, exact to rounding (the complex-step method).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import ComplexArray, FloatArray

MOST_STEPS = 3000
LARGEST_NUMBER = 1e12
_NUDGE = 1e-40
_VALUES_AT_ONCE = 1_000_000

Lift = Callable[[FloatArray], tuple[FloatArray, FloatArray]]  # a cam's lift and its slope, at radians


def _within(function: Callable[[Any], Any], low: float, high: float = np.inf) -> Callable[[Any], Any]:
    """Outside its real domain, a complex function would give an answer where there is none."""
    return lambda z: np.where((z.real >= low) & (z.real <= high), function(z), np.nan)


def _power(base: Any, exponent: Any) -> Any:
    whole = (exponent == np.rint(exponent.real)) & (abs(exponent) < 100)
    return np.where(whole | (base.real >= 0), np.power(base, exponent), np.nan)


def _atan2(y: Any, x: Any) -> Any:
    square = x.real**2 + y.real**2
    return np.arctan2(y.real, x.real) + 1j * (x.real * y.imag - y.real * x.imag) / np.where(square, square, 1)


FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": _within(np.arcsin, -1, 1),
    "acos": _within(np.arccos, -1, 1),
    "atan": np.arctan,
    "sqrt": _within(np.sqrt, 0),
    "exp": np.exp,
    "log": _within(np.log, 0),
    "abs": lambda z: np.where(z.real < 0, -z, z),
}
_OPERATIONS: dict[str, Callable[..., Any]] = {
    **FUNCTIONS,
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": _power,
    "atan2": _atan2,
}


@dataclass(frozen=True)
class Varying:
    """The result of step `index`, which depends on these unknowns."""

    index: int
    unknowns: frozenset[int]


Term = float | Varying


class Formulas:
    def __init__(self) -> None:
        self._steps: list[tuple[str, tuple[Term, ...]]] = []
        self.unknown_count = 0
        self.angles: set[int] = set()  # unknowns that reach a periodic function

    def new_unknown(self) -> Varying:
        self.unknown_count += 1
        return self._add("unknown", (float(self.unknown_count - 1),), frozenset([self.unknown_count - 1]))

    def apply(self, operation: str, *terms: Term) -> Term:
        """A new step, or its result at once if every term is a number."""
        unknowns = frozenset().union(*(term.unknowns for term in terms if isinstance(term, Varying)))
        if operation in ("sin", "cos", "tan", "lift"):
            self.angles |= unknowns
        if unknowns:
            return self._add(operation, terms, unknowns)
        with np.errstate(all="ignore"):
            value = float(np.real(_OPERATIONS[operation](*np.array(terms, dtype=np.complex128))))
        if not abs(value) <= LARGEST_NUMBER**2:
            raise InputError(
                "this has no value. Look for a division by zero, a negative root or a huge power."
            )
        return value

    def values(self, terms: Sequence[Term], unknowns: FloatArray, lift: Lift | None) -> FloatArray:
        """[position, term], from `unknowns[position, unknown]`. NaN where a term has no value."""
        return self._run(terms, unknowns[:, :, None].astype(np.complex128), lift)[:, :, 0].real

    def slopes(
        self, terms: Sequence[Term], unknowns: FloatArray, lift: Lift | None
    ) -> tuple[FloatArray, FloatArray]:
        """The values, and their Jacobian as [position, term, unknown]."""
        found = self._run(terms, unknowns[:, :, None] + 1j * _NUDGE * np.eye(self.unknown_count), lift)
        return found[:, :, 0].real, found.imag / _NUDGE

    def _add(self, operation: str, terms: tuple[Term, ...], unknowns: frozenset[int]) -> Varying:
        if len(self._steps) >= MOST_STEPS:
            raise InputError(f"the formulas take over {MOST_STEPS} operations. Name repeated parts with let.")
        self._steps.append((operation, terms))
        return Varying(len(self._steps) - 1, unknowns)

    def _run(self, terms: Sequence[Term], inputs: ComplexArray, lift: Lift | None) -> ComplexArray:
        found = np.empty((len(inputs), len(terms), inputs.shape[2]), dtype=np.complex128)
        needed = self._steps[
            : max((term.index + 1 for term in terms if isinstance(term, Varying)), default=0)
        ]
        batch = max(1, _VALUES_AT_ONCE // (len(self._steps) * inputs.shape[2]))
        for start in range(0, len(inputs), batch):
            results: list[Any] = []
            with np.errstate(all="ignore"):
                for operation, arguments in needed:
                    given: list[Any] = [
                        results[each.index] if isinstance(each, Varying) else each for each in arguments
                    ]
                    if operation == "unknown":
                        results.append(inputs[start : start + batch, int(given[0])])
                    elif operation == "lift":
                        assert lift is not None
                        height, slope = lift(given[0].real[:, 0])
                        results.append(height[:, None] + 1j * slope[:, None] * given[0].imag)
                    else:
                        results.append(_OPERATIONS[operation](*given))
            for at, term in enumerate(terms):
                found[start : start + batch, at] = results[term.index] if isinstance(term, Varying) else term
        return np.where(np.abs(found.real) + np.abs(found.imag) < 1e100, found, np.nan)
