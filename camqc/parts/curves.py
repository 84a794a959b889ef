"""The exact curves that a drawing is made of. Each runs from 0 to 1, and its points are complex."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from camqc.kinematics.motion import ComplexArray, FloatArray


class Map(NamedTuple):
    """Takes z to turn × z + mirror × conj(z) + shift, which is any affine map of the plane."""

    turn: complex = 1
    mirror: complex = 0
    shift: complex = 0

    def __call__(self, point: complex) -> complex:
        return self.turn * point + self.mirror * point.conjugate() + self.shift

    def after(self, first: "Map") -> "Map":
        return Map(
            self.turn * first.turn + self.mirror * first.mirror.conjugate(),
            self.turn * first.mirror + self.mirror * first.turn.conjugate(),
            self(first.shift),
        )


@dataclass(frozen=True, slots=True)
class Line:
    start: complex
    end: complex

    def at(self, along: FloatArray) -> ComplexArray:
        """Three rows: the points, and their first and second derivatives."""
        chord = self.end - self.start
        return np.array([self.start + chord * along, np.full(along.shape, chord), 0 * along], np.complex128)

    def between(self, first: float, last: float) -> "Line":
        chord = self.end - self.start
        return Line(self.start + chord * first, self.start + chord * last)

    def moved(self, by: Map) -> "Line":
        return Line(by(self.start), by(self.end))


@dataclass(frozen=True, slots=True)
class Arc:
    centre: complex
    radius: float
    start_rad: float
    sweep_rad: float  # negative clockwise

    @property
    def start(self) -> complex:
        return self.centre + cmath.rect(self.radius, self.start_rad)

    @property
    def end(self) -> complex:
        return self.centre + cmath.rect(self.radius, self.start_rad + self.sweep_rad)

    def at(self, along: FloatArray) -> ComplexArray:
        spoke = self.radius * np.exp(1j * (self.start_rad + self.sweep_rad * along))
        return np.array([self.centre + spoke, 1j * self.sweep_rad * spoke, -(self.sweep_rad**2) * spoke])

    def between(self, first: float, last: float) -> "Arc":
        return Arc(
            self.centre, self.radius, self.start_rad + self.sweep_rad * first, self.sweep_rad * (last - first)
        )

    def moved(self, by: Map) -> "Arc | Spline":
        """An uneven scale makes an ellipse of it."""
        if abs(by.mirror) <= 1e-12 * abs(by.turn):
            start_rad = cmath.phase(by.turn) + self.start_rad
            return Arc(by(self.centre), self.radius * abs(by.turn), start_rad, self.sweep_rad)
        if abs(by.turn) <= 1e-12 * abs(by.mirror):
            start_rad = cmath.phase(by.mirror) - self.start_rad
            return Arc(by(self.centre), self.radius * abs(by.mirror), start_rad, -self.sweep_rad)
        half = self.sweep_rad / 8  # of each of four rational quadratics
        weights = tuple(math.cos(half) if at % 2 else 1.0 for at in range(9))
        points = tuple(
            by(self.centre + cmath.rect(self.radius / weight, self.start_rad + at * half))
            for at, weight in enumerate(weights)
        )
        return Spline(2, (0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4), points, weights, 0.0, 4.0)


@dataclass(frozen=True)
class Spline:
    """A NURBS curve, from one value of its parameter to another, which may be the lower."""

    degree: int
    knots: tuple[float, ...]
    points: tuple[complex, ...]
    weights: tuple[float, ...]  # empty where all are 1
    first: float
    last: float

    @cached_property
    def start(self) -> complex:
        return complex(self.at(np.zeros(1))[0, 0])

    @cached_property
    def end(self) -> complex:
        return complex(self.at(np.ones(1))[0, 0])

    @cached_property
    def _arrays(self) -> tuple[FloatArray, ComplexArray, FloatArray]:
        weights = np.array(self.weights or np.ones(len(self.points)))
        return np.array(self.knots, np.float64), np.array(self.points) * weights, weights

    def at(self, along: FloatArray) -> ComplexArray:
        (knots, weighted, weights), span = self._arrays, self.last - self.first
        columns, values = basis(knots, self.degree, self.first + span * along, 2)
        top, weight = ((values * each[columns]).sum(axis=-1) for each in (weighted, weights))
        point = top[0] / weight[0]
        slope = (top[1] - weight[1] * point) / weight[0]
        bend = (top[2] - 2 * weight[1] * slope - weight[2] * point) / weight[0]
        return np.array([point, slope * span, bend * span**2])

    def knots_along(self) -> tuple[FloatArray, NDArray[np.bool_]]:
        """Both ends and the knots between them, and whether the curvature may jump at each."""
        knots, counts = np.unique(self._arrays[0], return_counts=True)
        along = (knots - self.first) / (self.last - self.first)
        inside = np.flatnonzero((along > 1e-9) & (along < 1 - 1e-9))[:: 1 if self.last > self.first else -1]
        return np.r_[0.0, along[inside], 1.0], np.r_[True, counts[inside] >= self.degree - 1, True]

    def between(self, first: float, last: float) -> "Spline":
        span = self.last - self.first
        return replace(self, first=self.first + span * first, last=self.first + span * last)

    def moved(self, by: Map) -> "Spline":
        return replace(self, points=tuple(by(each) for each in self.points))


Curve: TypeAlias = Line | Arc | Spline


def backwards(curves: Sequence[Curve]) -> tuple[Curve, ...]:
    return tuple(
        Line(each.end, each.start) if isinstance(each, Line) else each.between(1, 0) for each in curves[::-1]
    )


def basis(
    knots: FloatArray, degree: int, parameter: FloatArray, order: int = 0
) -> tuple[NDArray[np.intp], FloatArray]:
    """Which B-splines are not zero at each parameter, and their values and derivatives up to `order`."""
    lowest = np.searchsorted(knots, knots[degree], side="right") - 1
    highest = np.searchsorted(knots, knots[-degree - 1], side="left") - 1
    span = np.clip(np.searchsorted(knots, parameter, side="right") - 1, lowest, highest)[:, None]
    values = np.zeros((order + 1, parameter.size, 1))
    values[0] = 1.0
    for level in range(1, degree + 1):
        left, right = knots[span + np.arange(1 - level, 1)], knots[span + np.arange(1, level + 1)]
        shares = values / (right - left)
        values = np.zeros((order + 1, parameter.size, level + 1))
        values[0, :, :-1] = shares[0] * (right - parameter[:, None])
        values[0, :, 1:] += shares[0] * (parameter[:, None] - left)
        values[1:, :, :-1] = -level * shares[:-1]
        values[1:, :, 1:] += level * shares[:-1]
    return span + np.arange(-degree, 1), values
