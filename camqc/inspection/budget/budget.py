"""From sources to the U of any figure that is linear in the readings."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from camqc.inspection.budget.set_up import SetUp
from camqc.inspection.budget.source import Source, independent_shapes
from camqc.inspection.comparison import Comparison
from camqc.inspection.decision import Uncertainty, coverage_factor
from camqc.inspection.result import Eccentricity
from camqc.kinematics.lowpass import colouring, through
from camqc.kinematics.motion import FloatArray
from camqc.parts.tolerance import Rule

_SECOND_LOOK_CHANCES = 5  # 99 %, so that two looks pass a cam at its limit hardly more often than one


class Fitted(NamedTuple):
    """A source after the set-up fits, in the follower's terms."""

    source: Source
    shapes_mm: FloatArray  # one a row; they include what its shapeless errors do to the fits
    variance: FloatArray | None


class Effect(NamedTuple):
    """What one source does to a figure, at each of its places."""

    common_variance: FloatArray  # from shapes, which get one chance however many places there are
    random_variance: FloatArray | float = 0.0
    chances: int = 1
    stairs: float = 0.0
    jump: float = 0.0


@dataclass(frozen=True, eq=False)
class Budget:
    comparison: Comparison
    set_up: SetUp
    lines: tuple[Fitted, ...]
    cancels_against_master: bool

    @classmethod
    def of(cls, comparison: Comparison, sources: Iterable[Source], cancels_against_master: bool) -> "Budget":
        set_up, gain, lines = SetUp(comparison), comparison.gain, []
        for source in sources:
            shapes = _rows(source, gain.size)
            shapes = np.vstack([shapes - shapes @ set_up.weights @ set_up.shapes, *source.misfits_mm])
            if source.variance is not None:
                covariance = _covariance(source, set_up.weights, comparison)
                shapes = np.vstack([shapes, independent_shapes(covariance, set_up.shapes)])
            lines.append(
                Fitted(source, shapes * gain, None if source.variance is None else source.variance * gain**2)
            )
        return cls(comparison, set_up, tuple(lines), cancels_against_master)

    def uncertainty(self, count: int, effect_of: Callable[[Fitted], Effect]) -> Uncertainty:
        """At `count` places."""
        is_simple = self.comparison.part.tolerance.rule is Rule.SIMPLE
        lines = [line for line in self.lines if line.source.is_fault or not is_simple]
        to_pass, to_fail = np.zeros((2, len(lines), count))
        for row, line in enumerate(lines):
            source, effect = line.source, effect_of(line)
            looks = _SECOND_LOOK_CHANCES if source.is_redrawn else 1
            one, every = (coverage_factor(source.freedom, looks * each) for each in (1, effect.chances))
            common = one**2 * effect.common_variance + effect.jump**2
            to_pass[row] = common + one**2 * effect.random_variance
            to_fail[row] = common + np.maximum(every**2 * effect.random_variance, effect.stairs**2)
        return Uncertainty(tuple((line.source.name, line.source.cure) for line in lines), to_pass, to_fail)

    def of_a_sum(self, weights: FloatArray, source: Source) -> FloatArray:
        """The covariance of the readings' errors times `weights`, one column a figure, before any fit."""
        sums = np.vstack([_rows(source, weights.shape[0]), *source.misfits_mm]) @ weights
        shapeless = 0.0 if source.variance is None else _covariance(source, weights, self.comparison)
        return sums.T @ sums + shapeless

    def of_weights(self, weights: FloatArray) -> Uncertainty:
        """Of the readings times these, before any fit."""
        reach = float(np.abs(np.cumsum(weights[self.comparison.in_order_taken])).max())
        return self.uncertainty(
            1,
            lambda line: Effect(
                self.of_a_sum(weights[:, None], line.source)[0], jump=line.source.jump_mm * reach
            ),
        )

    @property
    def phase_weights(self) -> FloatArray:
        """The readings' errors times these is the error of the phase, in degrees."""
        return -self.set_up.phase_weights[:, 0]

    @cached_property
    def eccentricity(self) -> Eccentricity | None:
        """Its U is for the direction in which the offset is least certain."""
        comparison, weights = self.comparison, self.comparison.offset_weights
        if weights is None:
            return None
        removed_mm = comparison.removed_offset_mm
        offset_mm = complex(*(comparison.deviation_mm @ weights if removed_mm is None else removed_mm))
        weights = weights * comparison.gain[:, None]
        squares = [
            coverage_factor(each.source.freedom) ** 2 * self.of_a_sum(weights, each.source)
            for each in self.lines
        ]
        uncertainty_mm = math.sqrt(max(np.linalg.eigvalsh(np.sum(squares, axis=0))[-1], 0.0))
        angle_deg = float(np.angle(offset_mm, deg=True)) % 360.0
        return Eccentricity(abs(offset_mm), angle_deg, uncertainty_mm, removed_mm is not None)


def _rows(source: Source, count: int) -> FloatArray:
    return np.reshape(source.shapes_mm, (-1, count))


def _covariance(source: Source, weights: FloatArray, comparison: Comparison) -> FloatArray:
    assert source.variance is not None
    rows = weights.T * np.sqrt(source.variance)
    if source.alike_deg:
        rows = through(rows, colouring(rows.shape[1], source.alike_deg / comparison.turn.step_deg))
    return rows @ rows.T
