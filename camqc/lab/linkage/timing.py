"""Positions at equal steps of the drive's travel, which at constant speed are equal steps of time."""

import numpy as np
from numpy.polynomial import legendre

from camqc.kinematics.motion import FloatArray
from camqc.lab.linkage.curve import Curve
from camqc.lab.linkage.system import Corrected, System

# Snap magnifies an error in timing ten million times, so travel is integrated to rounding error.
_GAUSS_POINTS = legendre.leggauss(8)[0]
_SHORT_CHORD = 3e-4
_STILL = 1e-9


class Timing:
    """The drive's travel along a curve, in scaled units."""

    def __init__(self, system: System, curve: Curve) -> None:
        self._system = system
        self._nodes = nodes = _with_reversals(system, curve.nodes)
        chords = np.diff(nodes, axis=0)
        segment = np.repeat(np.arange(len(chords)), _GAUSS_POINTS.size)
        share = np.tile((_GAUSS_POINTS + 1) / 2, len(chords))
        tangents = _between(system, nodes, segment, share).tangent[:, system.drive]
        speeds = (
            np.linalg.norm(tangents, axis=1).reshape(len(chords), -1).T * np.linalg.norm(chords, axis=1) / 2
        )
        fitted = legendre.legfit(_GAUSS_POINTS, speeds, _GAUSS_POINTS.size - 1)
        self._travel_within = legendre.legint(fitted, lbnd=-1)
        moves = chords[:, system.drive]
        integrated = legendre.legval(1.0, self._travel_within)
        # Steps are short at a change point, where tangents are unsure and a chord is as long as its arc.
        straight = (np.linalg.norm(chords, axis=1) < _SHORT_CHORD) | (len(system.drive) == 1)
        lengths = np.where(straight, np.linalg.norm(moves, axis=1), integrated)
        self._travel_within *= lengths / np.maximum(integrated, 1e-300)
        self._travel = np.append(0.0, np.cumsum(lengths))
        self.total = float(self._travel[-1])

        moving = np.flatnonzero(np.linalg.norm(moves, axis=1) > 1e-14)
        turns_back = (moves[moving] * np.roll(moves[moving], 1, axis=0)).sum(axis=1) < 0
        turns_back[:1] &= curve.closed
        self.reversals: FloatArray = self._travel[moving[turns_back]]

    def positions(self, travel: FloatArray) -> Corrected:
        system, nodes = self._system, self._nodes
        segment = np.clip(np.searchsorted(self._travel, travel, side="right") - 1, 0, len(nodes) - 2)
        left, polynomials = travel - self._travel[segment], self._travel_within[:, segment]
        place = np.zeros(travel.size)
        for halving in range(1, 54):
            place -= np.sign(legendre.legval(place, polynomials, tensor=False) - left) * 0.5**halving
        found = _between(system, nodes, segment, (place + 1) / 2)
        if len(system.drive) > 1:
            return found
        # One unknown's travel is known exactly, even across the corners of a cam, where a polynomial errs.
        (drive,) = system.drive
        x = found.x.copy()
        x[:, drive] = nodes[segment, drive] + left * np.sign(
            nodes[segment + 1, drive] - nodes[segment, drive]
        )
        held = system.correct(x, np.eye(x.shape[1])[drive])
        better = held.solved & (np.abs(found.tangent[:, drive]) > 1e-2)
        return found._replace(x=np.where(better[:, None], held.x, found.x), solved=better | found.solved)


def _between(system: System, nodes: FloatArray, segment: np.ndarray, share: FloatArray) -> Corrected:
    """The solutions abreast of these shares of the chords from one node to the next."""
    chords = nodes[segment + 1] - nodes[segment]
    directions = chords / np.linalg.norm(chords, axis=1, keepdims=True)
    return system.correct(nodes[segment] + share[:, None] * chords, directions)


def _with_reversals(system: System, nodes: FloatArray) -> FloatArray:
    """With a node wherever the drive turns back, so that its speed is smooth between nodes."""
    every = np.arange(len(nodes) - 1)
    before, after = (
        _between(system, nodes, every, np.full(every.size, share)).tangent[:, system.drive]
        for share in (0.0, 1.0)
    )
    moving = np.minimum(np.linalg.norm(before, axis=1), np.linalg.norm(after, axis=1)) > _STILL
    segment = np.flatnonzero(moving & ((before * after).sum(axis=1) < 0))
    if not segment.size:
        return nodes
    share = np.full(segment.size, 0.5)
    for halving in range(2, 28):
        found = _between(system, nodes, segment, share)
        share = share + np.sign((found.tangent[:, system.drive] * before[segment]).sum(axis=1)) * 0.5**halving
    return np.insert(nodes, segment + 1, found.x, axis=0)
