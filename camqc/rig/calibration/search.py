"""The search for what only some rigs have: a belt's or a stepper's orders, and backlash."""

import math
from dataclasses import replace

import numpy as np
from scipy.ndimage import median_filter

from camqc.kinematics.motion import FloatArray
from camqc.rig.calibration.cells import Cells
from camqc.rig.calibration.solution import Problem, Sizes, Solution, differences
from camqc.rig.calibration.terms import USUAL, Term, shapes

LEAST_DRIVE_ORDER = 16  # the teeth of a small pulley. An encoder on the spindle has nothing so fast
_STEPPER_ORDERS = (50, 100, 200)
_HIGHEST_ORDER = 400
_MOST_FOUND = 16
_FALSE_FINDS = 0.002  # the chance of keeping an order that is only noise
_BAND = 21
_MEDIAN_GAIN = 2 * math.log(2)  # of noise
_THRESHOLDS = np.linspace(0.08, 0.95, 59)  # shares of the steepest slope
_SURE_OF_A_DRIVE = 45.0  # chi-square; a faint order may be the gauge's, and play would then widen every U
_SURE_OF_BACKLASH = 25.0  # five standard deviations, since a gauge's hysteresis looks much like it


def searched(cells: Cells, sizes: Sizes) -> Solution:
    """The usual terms, and one by one every other that stands out of the noise."""
    highest = min(_HIGHEST_ORDER, max(turn.rig_deg.size for turn in cells.turns) // 2)
    orders = [Term("angle", order) for order in sorted({*range(5, highest + 1), *_STEPPER_ORDERS})]
    plays = [Term("backlash", threshold=share * cells.cam.steepest) for share in _THRESHOLDS]
    order_shapes, play_shapes = _columns(cells, orders), _columns(cells, plays)
    solution = Problem(cells, USUAL).tuned(sizes, 6)
    for _ in range(_MOST_FOUND):
        terms = solution.problem.terms
        gains = _gains(solution, order_shapes, 2)[0]
        # A gauge's cyclic error, shifted by each turn's zero, raises a whole band of orders.
        floors = np.maximum(1.0, median_filter(gains, _BAND, mode="mirror") / _MEDIAN_GAIN)
        gains *= [term not in terms for term in orders]
        top = int(np.argmax(gains / floors))
        sureness = gains[top] / floors[top] / (2 * math.log(len(orders) / _FALSE_FINDS))
        alike = [term for term, gain in zip(orders, gains, strict=True) if gain >= 0.7 * gains[top]]
        best = _likeliest_alias(cells, orders[top], alike)
        if not any(term.kind == "backlash" for term in terms):
            gains, pulls = _gains(solution, play_shapes, 1)
            gains *= pulls[:, 0] > 0  # the stem can only push a cam ahead
            if gains.max() / _SURE_OF_BACKLASH > sureness:
                best, sureness = plays[int(gains.argmax())], gains.max() / _SURE_OF_BACKLASH
        if sureness < 1:
            break
        solution = Problem(cells, (*terms, best)).tuned(solution.sizes, 3)
    at_motor = any(
        term.kind == "backlash"
        or (
            term.order >= LEAST_DRIVE_ORDER
            and solution.significance(term) > _SURE_OF_A_DRIVE * floors[orders.index(term)]
        )
        for term in solution.problem.terms
    )
    return solution.problem.tuned(replace(solution.sizes, at_motor=at_motor), 12)


def _likeliest_alias(cells: Cells, found: Term, others: list[Term]) -> Term:
    """Cells of 1° cannot tell order 200 from 160, but finer stations can.

    Where they cannot either, a stepper's order is the likelier, and then the lower.
    """

    def merit(term: Term) -> float:
        sums = [at.deviation_mm @ shapes(term, at, cells.cam.steepest) for at in cells.stations]
        favour = 1.2 if term.order in _STEPPER_ORDERS else 1 - 1e-4 * term.order
        return favour * float(np.linalg.norm(np.sum(sums, axis=0)))

    folded = (found.order % cells.count, -found.order % cells.count)
    return max((term for term in others if term.order % cells.count in folded), key=merit)


def _columns(cells: Cells, terms: list[Term]) -> FloatArray:
    """A few at a time, as a fine turn's stations are many."""
    blocks = [
        cells.average(
            [
                np.hstack([shapes(t, at, cells.cam.steepest) for t in terms[first : first + 32]])
                for at in cells.stations
            ]
        )
        for first in range(0, len(terms), 32)
    ]
    return differences(np.concatenate(blocks, axis=2))


def _gains(solution: Solution, columns: FloatArray, width: int) -> tuple[FloatArray, FloatArray]:
    """The chi-square that each candidate of `width` columns would take out, and which way it is pulled."""
    rows = columns.shape[0] * columns.shape[1]
    flat, weighted = columns.reshape(rows, -1), solution.weigh(columns).reshape(rows, -1)
    shared = solution.weighted.reshape(rows, -1).T @ flat

    def products(one: FloatArray, other: FloatArray) -> FloatArray:
        one, other = (each.reshape(len(each), -1, width) for each in (one, other))
        pairs = [
            [np.einsum("rk,rk->k", one[..., a], other[..., b]) for a in range(width)] for b in range(width)
        ]
        return np.array(pairs).T

    information = products(flat, weighted) - products(shared, solution.covariance @ shared)
    information += np.eye(width) / 0.3**2  # a part that the clampings hide explains nothing
    pulls = (solution.pull.ravel() @ flat).reshape(-1, width)
    return np.sum(pulls * np.linalg.solve(information, pulls[..., None])[..., 0], axis=1), pulls
