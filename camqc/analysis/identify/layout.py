"""Where the strokes of an unknown cam lie, and how they join into a turn with round dimensions."""

import math
from dataclasses import replace

import numpy as np

from camqc.analysis.identify.fit import Chain, Move, fit_chain
from camqc.kinematics.motion import Estimate, FloatArray

_FOOT_SHARE = 0.08  # of a stroke's peak velocity: slower than this, it has all but ended
_LEAST_TRAVEL_SHARE = 0.025  # of the whole lift: less is runout, or the tail of a larger stroke
_SURE = 3.0  # standard errors
_ROUND_SPANS_DEG = (5.0, 1.0, 0.5, 0.1, 0.01)
_ROUND_LIFTS = (0.5, 0.1, 0.05, 0.01, 0.005, 0.001, 0.0001)


def find_moves(angle_deg: FloatArray, estimate: Estimate) -> list[Move]:
    """Rough rises and falls in order of angle: each hump of velocity, from foot to foot."""
    count, lift = angle_deg.size, estimate.lift
    least_mm = max(_LEAST_TRAVEL_SHARE * float(np.ptp(lift)), 4 * (estimate.noise or 0.0))
    velocity = estimate.velocity.copy()
    moves = []
    while np.abs(velocity).max() > least_mm / (2 * np.pi):  # anything slower needs more than a turn
        peak = int(np.argmax(np.abs(velocity)))
        slow = np.flatnonzero(np.roll(velocity, -peak) / velocity[peak] < _FOOT_SHARE)
        if slow.size == 0:
            break
        first, last = (peak + slow[-1]) % count, (peak + slow[0]) % count
        velocity[np.arange(peak + slow[-1] + 1 - count, peak + slow[0]) % count] = 0.0
        if abs(lift[last] - lift[first]) > least_mm:
            end_deg = angle_deg[first] + (angle_deg[last] - angle_deg[first]) % 360.0
            moves.append(Move(float(angle_deg[first]), float(end_deg), float(lift[first]), float(lift[last])))
    return sorted(moves, key=lambda move: move.start_deg)


def surroundings_deg(moves: list[Move]) -> list[tuple[float, float]]:
    """For each stroke, the arc from the middle of the rest before it to the middle of the rest after."""
    edges = [
        (move.start_deg + before.end_deg) / 2
        for before, move in zip([moves[-1], *moves], moves, strict=False)
    ]
    edges[0] -= 180.0
    return list(zip(edges, [*edges[1:], edges[0] + 360.0], strict=True))


def join(moves: list[Move], angle_deg: FloatArray, lift_mm: FloatArray) -> tuple[Chain, FloatArray]:
    """One turn fitted to all the readings, with a dwell wherever they show one, and its covariance."""
    rests_deg = [
        (after.start_deg - move.end_deg) for move, after in zip(moves, [*moves[1:], moves[0]], strict=True)
    ]
    rests_deg[-1] += 360.0
    shortest_deg = max(1.0, float(np.median(np.diff(angle_deg))) / 2)
    dwells = [rest > shortest_deg for rest in rests_deg]
    while True:
        chain, covariance = fit_chain(_chain(moves, rests_deg, dwells), angle_deg, lift_mm)
        at_dwells = [piece for piece, law in enumerate(chain.laws) if not law]
        least_deg = np.maximum(_SURE * _span_errors_deg(chain, covariance), shortest_deg)
        doubtful = (chain.span_deg < least_deg)[at_dwells]
        if not doubtful.any():
            return chain, covariance
        dwells[np.flatnonzero(dwells)[np.argmax(doubtful)]] = False


def rounded(chain: Chain, covariance: FloatArray, mm_per_unit: float) -> Chain:
    """The roundest spans and lifts that the readings cannot tell from the fitted ones.

    Dimensions are fixed one by one, the surest first, and each moves the others as their errors are tied.
    """
    count, size = len(chain.laws), len(covariance)
    fitted = np.append(chain.joint_deg, chain.level_mm)
    base = count + int(np.argmin(chain.level_mm))
    # Joints are measured from the first, and levels from the lowest.
    datum = np.where(np.arange(size) < count, 0, base)
    dimensions = np.delete(np.eye(size) - np.eye(size)[datum], [0, base], axis=0)
    for dimension in sorted(dimensions, key=lambda row: row @ covariance @ row):
        steps = _ROUND_SPANS_DEG if dimension[0] else tuple(step * mm_per_unit for step in _ROUND_LIFTS)
        covariance = covariance + 1e-16 * np.outer(dimension, dimension)  # exact readings leave no error
        value, tied = dimension @ fitted, covariance @ dimension
        variance = dimension @ tied
        fitted = fitted + tied / variance * (_roundest(value, math.sqrt(abs(variance)), steps) - value)
        covariance = covariance - np.outer(tied, tied) / variance
    tidy = replace(chain, joint_deg=fitted[:count], level_mm=fitted[count:])
    # Rounding must not erase a small stroke or a short dwell.
    sizes, tidy_sizes = (np.append(each.span_deg, each.travel_mm) for each in (chain, tidy))
    return tidy if np.all(np.abs(tidy_sizes - sizes) <= np.abs(sizes) / 2) else chain


def _chain(moves: list[Move], rests_deg: list[float], dwells: list[bool]) -> Chain:
    laws, joints_deg, level_of = [], [], []
    for index, move in enumerate(moves):
        laws.append(move.law)
        joints_deg.append(move.start_deg - (0.0 if dwells[index - 1] else rests_deg[index - 1] / 2))
        level_of.append(index)
        if dwells[index]:
            laws.append("")
            joints_deg.append(move.end_deg)
            level_of.append((index + 1) % len(moves))
    levels_mm = [(moves[index - 1].to_mm + move.from_mm) / 2 for index, move in enumerate(moves)]
    return Chain(tuple(laws), np.array(joints_deg), np.array(levels_mm), tuple(level_of))


def _span_errors_deg(chain: Chain, covariance: FloatArray) -> FloatArray:
    start = np.arange(len(chain.laws))
    end = np.roll(start, -1)
    return np.asarray(
        np.sqrt(np.abs(covariance[start, start] + covariance[end, end] - 2 * covariance[start, end]))
    )


def _roundest(value: float, error: float, steps: tuple[float, ...]) -> float:
    for step in steps:
        if abs((nearest := round(value / step) * step) - value) <= _SURE * error:
            break
    return nearest
