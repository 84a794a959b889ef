"""A linkage's equations F(x) = 0, scaled so that lengths and angles weigh alike."""

import time
from typing import NamedTuple

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import BoolArray, FloatArray
from camqc.lab.linkage.formulas import Lift
from camqc.lab.linkage.model import Linkage

LONGEST_SECONDS = 20.0
SOLVED = 1e-11  # the largest scaled miss that counts as none
_NEWTON_STEPS = 12
_POSITIONS_AT_ONCE = 500


class Corrected(NamedTuple):
    """Each is indexed by position first."""

    x: FloatArray
    tangent: FloatArray  # scaled to advance by one along the direction that was given
    solved: BoolArray
    matrix: FloatArray  # the Jacobian with that direction as its last row; only the first position's is kept


class System:
    """`x` is the unknowns over `scale`. Work stops once this thread has run until `deadline`."""

    def __init__(self, linkage: Linkage, lift: Lift | None, deadline: float | None = None) -> None:
        self.linkage, self.lift = linkage, lift
        self.deadline = time.thread_time() + LONGEST_SECONDS if deadline is None else deadline
        self.drive = list(linkage.drive.unknowns)
        guess = np.array(linkage.guess)
        points = linkage.formulas.values(linkage.coordinates, guess[None], lift).reshape(
            len(linkage.points), -1
        )
        self.size = float(np.ptp(np.nan_to_num(points), axis=0).max() or np.abs(guess).max() or 1.0)
        self.scale = np.full(guess.size, self.size)
        self.scale[list(linkage.scalars & linkage.formulas.angles)] = 1.0
        self.guess = guess / self.scale
        self._terms = [equation.miss for equation in linkage.equations]
        self._weights = np.ones(len(self._terms))
        self.weigh_at(self.guess)

    def weigh_at(self, x: FloatArray) -> None:
        """Scales each equation so that near `x` its miss is a distance."""
        steepness = np.linalg.norm(self.misses(x[None])[1][0], axis=1) / self._weights
        self._weights = 1 / np.where(steepness > 1e-30, steepness, 1.0)

    def misses(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        """F and its Jacobian, at `x[position, unknown]`."""
        if time.thread_time() > self.deadline:
            raise InputError(
                f"{self.linkage.source} is not solved after {LONGEST_SECONDS:g} s. Simplify it, take fewer "
                'steps, or end the drive\'s line with a time, as in "for 5".'
            )
        values, slopes = self.linkage.formulas.slopes(self._terms, x * self.scale, self.lift)
        return values * self._weights, slopes * self._weights[:, None] * self.scale

    def written_misses(self, x: FloatArray) -> FloatArray:
        """Left side less right side, as the file writes them."""
        return self.linkage.formulas.values(self._terms, x * self.scale, self.lift)

    def points(self, x: FloatArray) -> FloatArray:
        """[position, point, axis]"""
        found = self.linkage.formulas.values(self.linkage.coordinates, x * self.scale, self.lift)
        return found.reshape(len(x), len(self.linkage.points), -1)

    def correct(self, x: FloatArray, direction: FloatArray) -> Corrected:
        """Newton's method back onto F = 0, moving each position only across its `direction`."""
        direction = np.broadcast_to(direction, x.shape)
        batches = [slice(at, at + _POSITIONS_AT_ONCE) for at in range(0, len(x), _POSITIONS_AT_ONCE)]
        found = [self._newton(x[batch], direction[batch]) for batch in batches]
        return Corrected(*(np.concatenate(each) for each in zip(*found, strict=True)))

    def _newton(self, x: FloatArray, direction: FloatArray) -> Corrected:
        for _ in range(_NEWTON_STEPS):
            values, slopes = self.misses(x)
            matrix = np.concatenate([slopes, direction[:, None]], axis=1)
            matrix[~np.isfinite(matrix)] = 0.0
            # A pseudo-inverse also serves where one equation repeats the others, and at a change point.
            inverse = np.linalg.pinv(matrix, rcond=1e-9)
            worst = np.abs(values).max(axis=1, initial=0.0)
            move = (inverse[:, :, :-1] @ np.nan_to_num(values)[:, :, None])[:, :, 0]
            unsettled = worst > 2e-15 * (1 + np.abs(x).max())
            # Near a change point, chasing rounding error would throw a good position far off.
            harmless = np.abs(move).max(axis=1) < 1e-13
            x = x - np.clip(move, -1.0, 1.0) * (unsettled | harmless)[:, None]
            if not unsettled.any():
                break
        return Corrected(x, inverse[:, :, -1].copy(), worst < SOLVED, matrix[:1].copy())
