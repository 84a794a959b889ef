"""Least-squares fits of motion laws to readings: one stroke alone, or a whole turn of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from camqc.kinematics.laws import LAWS
from camqc.kinematics.motion import FloatArray

_MOST_STEPS = 40
_SHORTEST_SPAN_DEG = 0.01

# Parameters in; the curve and its derivative by each parameter out.
Model = Callable[[FloatArray], tuple[FloatArray, FloatArray]]


@dataclass(frozen=True)
class Move:
    """A rise or a fall. Its angles may run on past 360°."""

    start_deg: float
    end_deg: float
    from_mm: float
    to_mm: float
    law: str = ""

    @property
    def rising(self) -> bool:
        return self.to_mm > self.from_mm

    def turned(self, by_deg: float) -> "Move":
        return replace(self, start_deg=self.start_deg + by_deg, end_deg=self.end_deg + by_deg)


@dataclass(frozen=True, eq=False)
class Chain:
    """A closed turn. Piece `i` starts at `joint_deg[i]`, from the lift `level_mm[level_of[i]]`."""

    laws: tuple[str, ...]  # empty for a dwell
    joint_deg: FloatArray
    level_mm: FloatArray
    level_of: tuple[int, ...]  # both ends of a dwell share one level

    @property
    def span_deg(self) -> FloatArray:
        return np.diff(self.joint_deg, append=self.joint_deg[0] + 360.0)

    @property
    def travel_mm(self) -> FloatArray:
        start_mm = self.level_mm[list(self.level_of)]
        return np.roll(start_mm, -1) - start_mm

    def curve(self, angle_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Lift, and its derivative by each joint and then by each level."""
        count = len(self.laws)
        angles = (angle_deg - self.joint_deg[0]) % 360.0 + self.joint_deg[0]
        lift, slopes = np.zeros(angles.size), np.zeros((angles.size, count + self.level_mm.size))
        if self.span_deg.min() < _SHORTEST_SPAN_DEG:
            return lift + math.inf, slopes
        owner = np.searchsorted(self.joint_deg, angles, side="right") - 1
        for piece, (law, start, span) in enumerate(
            zip(self.laws, self.joint_deg, self.span_deg, strict=True)
        ):
            inside, after = owner == piece, (piece + 1) % count
            first, last = self.level_of[piece], self.level_of[after]
            ends = np.array([start, start + span, self.level_mm[first], self.level_mm[last]])
            lift[inside], by_ends = _stroke(law or "constant-velocity", ends, angles[inside])
            for column, slope in zip((piece, after, count + first, count + last), by_ends.T, strict=True):
                slopes[inside, column] += slope
        return lift, slopes


def fit_move(guess: Move, law: str, angle_deg: FloatArray, lift_mm: FloatArray) -> tuple[Move, float]:
    """The best stroke of this law, with a dwell on either side, and the RMS by which it misses."""
    # Laws differ in how long they linger at their ends, so start from one as steep as the readings.
    middle, half = (guess.start_deg + guess.end_deg) / 2, (guess.end_deg - guess.start_deg) / 2
    starts = [
        np.array([middle - half * by, middle + half * by, guess.from_mm, guess.to_mm]) for by in (0.8, 1, 1.3)
    ]
    start = min(starts, key=lambda ends: float(np.std(_stroke(law, ends, angle_deg)[0] - lift_mm)))
    ends, rms_mm = _least_squares(lambda ends: _stroke(law, ends, angle_deg), start, lift_mm)
    start_deg, end_deg, from_mm, to_mm = ends.tolist()
    return Move(start_deg, end_deg, from_mm, to_mm, law), rms_mm


def fit_chain(guess: Chain, angle_deg: FloatArray, lift_mm: FloatArray) -> tuple[Chain, FloatArray]:
    """The best joints and levels, and their covariance."""
    count = len(guess.laws)

    def chain(parameters: FloatArray) -> Chain:
        return replace(guess, joint_deg=parameters[:count], level_mm=parameters[count:])

    start = np.append(guess.joint_deg, guess.level_mm)
    best, rms_mm = _least_squares(lambda parameters: chain(parameters).curve(angle_deg), start, lift_mm)
    slopes = chain(best).curve(angle_deg)[1]
    return chain(best), np.asarray(
        rms_mm**2 * np.linalg.pinv(slopes.T @ slopes, hermitian=True), dtype=np.float64
    )


def _stroke(law: str, ends: FloatArray, angle_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Lift, and its derivative by the start angle, end angle, first lift and last lift in `ends`."""
    start, end, first, last = ends
    span = max(end - start, _SHORTEST_SPAN_DEG)
    u = (angle_deg - start) / span
    inside, u = (u >= 0) & (u <= 1), np.clip(u, 0.0, 1.0)
    falling = last < first
    unit = LAWS[law](1 - u if falling else u)
    done = 1 - unit.lift if falling else unit.lift
    slope = (last - first) * unit.velocity * inside / span
    return first + (last - first) * done, np.column_stack([slope * (u - 1), -slope * u, 1 - done, done])


def _least_squares(model: Model, parameters: FloatArray, readings: FloatArray) -> tuple[FloatArray, float]:
    """Gauss-Newton with step halving. Importing SciPy's would take longer than all the fits together."""
    curve, slopes = model(parameters)
    miss = float(np.mean((readings - curve) ** 2))
    for _ in range(_MOST_STEPS):
        step = np.linalg.lstsq(slopes, readings - curve, rcond=1e-9)[0]
        for share in 0.5 ** np.arange(8):
            curve, slopes = model(parameters + share * step)
            if (tried := float(np.mean((readings - curve) ** 2))) < miss:
                break
        else:
            break
        parameters, miss, gain = parameters + share * step, tried, 1 - tried / miss
        if gain < 1e-7:
            break
    return parameters, math.sqrt(miss)
