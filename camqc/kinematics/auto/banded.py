"""Symmetric cyclic band matrices, solved in linear time with NumPy alone.

A matrix is held as `band[i, d] = A[i, (i + d) % size]`, for d from 0 to its reach. Cut into blocks of that
many rows it is block tridiagonal, and cyclic reduction eliminates every second block in one array operation.
The way back gives the same band of the inverse, which is all that variances need.
"""

import math

import numpy as np

from camqc.kinematics.motion import FloatArray

REACH = 6  # of a spline's matrix
_FEWEST_BLOCKS = 4
_MOST_DENSE_BLOCKS = 11  # up to here one dense inverse beats another reduction


def good_size(at_least: float) -> int:
    """The next size whose blocks can be halved all the way down to a dense matrix."""
    blocks, halvings = max(at_least / REACH, _FEWEST_BLOCKS), 0
    while blocks > _MOST_DENSE_BLOCKS:
        blocks, halvings = blocks / 2, halvings + 1
    return (REACH * math.ceil(blocks)) << halvings


def solve(band: FloatArray, right: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The solution for each column of `right`, and the band of the inverse."""
    reach = band.shape[1] - 1
    blocks, row = band.shape[0] // reach, np.arange(reach)[:, None]
    column = row + np.arange(reach + 1)
    strip = np.zeros((blocks, reach, 2 * reach))
    strip[:, row, column] = band.reshape(blocks, reach, reach + 1)
    upper = strip[..., :reach]
    own = np.where(row <= row.T, upper, upper.mT)
    solution, own, onward = _reduce(own, strip[..., reach:], right.reshape(blocks, reach, right.shape[1]))
    inverse = np.concatenate([own, onward], axis=2)[:, row, column]
    return solution.reshape(right.shape), inverse.reshape(band.shape)


def _reduce(
    own: FloatArray, onward: FloatArray, right: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """`own[i]` is block (i, i) and `onward[i]` block (i, i + 1). Gives the solution, and the same blocks
    of the inverse."""
    blocks, reach = own.shape[:2]
    if blocks <= _MOST_DENSE_BLOCKS:
        return _dense(own, onward, right)
    before, after = np.arange(-1, blocks // 2 - 1), np.arange(1, blocks // 2 + 1) % (blocks // 2)
    left_half, right_half = slice(reach), slice(reach, None)

    root = _inverse_root(own[1::2])
    ties = root @ np.concatenate(
        [onward[::2].mT, onward[1::2]], axis=2
    )  # of each odd block to its neighbours
    load = root @ right[1::2]
    lost, moved, pull = ties.mT @ ties, ties.mT @ load, root.mT @ ties
    even, even_own, even_onward = _reduce(
        own[::2] - lost[:, left_half, left_half] - lost[before, right_half, right_half],
        -lost[:, left_half, right_half],
        right[::2] - moved[:, left_half] - moved[before, right_half],
    )

    odd = root.mT @ load - pull @ np.concatenate([even, even[after]], axis=1)
    to_left = -pull @ np.concatenate([even_own, even_onward.mT], axis=1)
    to_right = -pull @ np.concatenate([even_onward, even_own[after]], axis=1)
    odd_own = root.mT @ root - np.concatenate([to_left, to_right], axis=2) @ pull.mT
    return _interleave(even, odd), _interleave(even_own, odd_own), _interleave(to_left.mT, to_right)


def _dense(
    own: FloatArray, onward: FloatArray, right: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    blocks, reach = own.shape[:2]
    here, after = np.arange(blocks), np.arange(1, blocks + 1) % blocks
    matrix = np.zeros((blocks, reach, blocks, reach))
    matrix[here, :, here], matrix[here, :, after], matrix[after, :, here] = own, onward, onward.mT
    root = _inverse_root(matrix.reshape(blocks * reach, -1))
    solution = root.T @ (root @ right.reshape(blocks * reach, right.shape[2]))
    by_block = (root.T @ root).reshape(matrix.shape)
    return solution.reshape(right.shape), by_block[here, :, here], by_block[here, :, after]


def _inverse_root(matrix: FloatArray) -> FloatArray:
    """The inverse of the Cholesky factor. Working with the matrix's own inverse loses twice the digits."""
    return np.asarray(np.linalg.inv(np.linalg.cholesky(matrix)), dtype=np.float64)


def _interleave(even: FloatArray, odd: FloatArray) -> FloatArray:
    return np.concatenate([even, odd], axis=1).reshape(2 * even.shape[0], *even.shape[1:])


def windows(size: int, offsets: np.ndarray) -> np.ndarray:
    """For each row, the rows at these offsets from it, round the cycle."""
    return np.asarray((np.arange(size)[:, None] + offsets) % size)


def trace_of_product(one: FloatArray, other: FloatArray) -> float:
    return float(2 * np.vdot(one, other) - one[:, 0] @ other[:, 0])
