"""What rides on the cam, as flat pieces to paint. Points are complex mm, in the fixed frame of guides.py."""

import cmath
import math
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from camqc.kinematics.follower import Follower, Lever
from camqc.kinematics.guides import Swing, guide_of
from camqc.kinematics.motion import ComplexArray

Look = Literal["moving", "fixed", "pin", "gap", "arrow"]
FILLS: dict[Look, str] = {
    "moving": "selection",
    "fixed": "border",
    "pin": "surface",
    "gap": "surface",
    "arrow": "accent",
}

_LONGEST_ARM = 1.7  # times the cam's own radius; a longer one is drawn broken, or the cam would be a dot
_CIRCLE = np.exp(2j * np.pi * np.arange(48) / 48)


class Piece(NamedTuple):
    look: Look
    point_mm: ComplexArray  # a closed polygon


class Slider:
    is_shortened = False

    def __init__(self, follower: Follower, base_mm: float, reach_mm: float) -> None:
        self._follower, self._base_mm = follower, base_mm
        self._top_mm = reach_mm + max(2 * follower.radius_mm, 0.25 * reach_mm)

    def pieces(self, lift_mm: float) -> list[Piece]:
        follower, half = self._follower, 0.07 * self._base_mm
        tip = complex(follower.offset_mm, guide_of(follower, self._base_mm).rest_height_mm + lift_mm)
        shoulder, top = tip + 2.5j * half, complex(tip.real, self._top_mm)
        stem = Piece("moving", np.array([tip, shoulder + half, top + half, top - half, shoulder - half]))
        if follower.kind == "flat":
            middle, half_face = 1j * (tip.imag + 1.25 * half), 0.8 * self._base_mm
            return [stem, _plank(middle - half_face, middle + half_face, 1.25 * half)]
        return [stem, *disc(tip, follower.radius_mm)]


class _Pose(NamedTuple):
    tip: complex  # the roller's centre, or the middle of the arm above where it rests on the cam
    heel: complex  # where the arm leaves the pivot
    outward: complex  # along the arm, from the pivot
    turn: complex  # since it was at rest


class SwingingArm:
    """A part does not say where its valve lies round the pivot, so that is drawn where there is room."""

    def __init__(
        self,
        follower: Follower,
        base_mm: float,
        reach_mm: float,
        valve: Lever | None = None,
        face_mm: tuple[float, float] = (0.0, 0.0),
    ) -> None:
        """`face_mm` is how far the cam's touch moves along a flat face: towards the pivot, and outward."""
        assert follower.arm is not None
        self.arm, self._follower, self._valve, self._sign = follower.arm, follower, valve, follower.arm.sign
        self._base_mm, self._reach_mm, self._face_mm = base_mm, reach_mm, face_mm
        self._guide = Swing(follower, follower.arm, base_mm)
        self._half_mm = 0.065 * reach_mm
        self._is_flat = follower.kind == "flat"
        above = {"roller": 0, "flat": 1, "knife": 3}[follower.kind]
        self._rest = 1j * (self._guide.rest_height_mm + above * self._half_mm)
        true_mm = self._guide.pivot_mm - self._rest
        self._shrink = min(1.0, (_LONGEST_ARM * reach_mm + follower.radius_mm) / abs(true_mm))
        self._shrink = 1.0 if self._shrink > 0.8 else self._shrink  # not worth a break
        self.pivot_mm = self._rest + true_mm * self._shrink

    @property
    def is_shortened(self) -> bool:
        return self._shrink < 1 or (self._valve is not None and self._pad[1])

    def pieces(self, lift_mm: float) -> list[Piece]:
        pose, half, pivot = self._pose(lift_mm), self._half_mm, self.pivot_mm
        is_clear = abs(pivot - 3.6j * half) > self._reach_mm + half
        across = half if is_clear or pivot.imag < 0 else -half  # it hangs, where a stand would meet the cam
        foot = pivot - 3.6j * across
        pieces = [
            Piece("fixed", np.array([pivot + 1j * across, foot + 2.4 * across, foot - 2.4 * across])),
            _plank(foot - 3.4 * across, foot + 3.4 * across, 0.35 * half, "fixed"),
        ]
        near = pose.tip - pose.outward * self._follower.radius_mm
        if self._valve:
            pieces += self._valve_pieces(pose, self._valve)
        if self._is_flat:
            inner, outer = (pose.tip + pose.outward * mm for mm in (-self._face_mm[0], self._face_mm[1]))
            near = inner - 3 * half * pose.outward if self._shrink < 1 else pose.heel
            joints = (pivot, pose.heel, near, outer + 2 * half * pose.outward)
            pieces += [bar(start, end, half) for start, end in pairwise(joints) if start != end]
        else:
            pieces += [bar(pivot, pose.tip, half), *disc(pose.tip, self._follower.radius_mm)]
            if self._follower.kind == "knife":
                pieces.append(Piece("moving", pose.tip + pose.turn * half * np.array([-3j, 1, -1])))
        if self._shrink < 1:
            pieces.append(_break(pose.heel, near, half))
        if self._valve:
            pieces.append(Piece("moving", self._pad_at(pose) + self._pad_radius_mm * _CIRCLE))
        return [*pieces, *disc(pivot, 1.7 * half, pin=0.4), turning_arrow(self._base_mm)]

    @property
    def _pad_radius_mm(self) -> float:
        return 1.6 * self._half_mm

    def _pose(self, lift_mm: float) -> _Pose:
        guide, pivot = self._guide, self.pivot_mm
        turn = cmath.exp(-1j * guide.tilt_per_mm * lift_mm)
        tip = guide.pivot_mm + (self._rest - guide.pivot_mm) * turn
        if not self._is_flat:
            return _Pose(tip, pivot, _unit(tip - pivot), turn)
        return _Pose(tip, pivot + 1j * (self._rest - pivot).imag * turn, -self._sign * turn, turn)

    @cached_property
    def _pad(self) -> tuple[float | None, bool]:
        """How far it is beyond the tip, or None across the pivot; and whether that is not to scale."""
        assert self._valve is not None
        length_mm, to_tip = self._valve.length_mm, self._rest - self._guide.pivot_mm
        if self._is_flat:
            beyond_mm = math.sqrt(max(length_mm**2 - to_tip.imag**2, 0.0)) - abs(to_tip.real)
            least_mm = -self._face_mm[0] if self._shrink < 1 else 4 * self._half_mm - abs(to_tip.real)
        else:
            beyond_mm, least_mm = length_mm - abs(to_tip), self._follower.radius_mm + self._pad_radius_mm
        if beyond_mm < least_mm:
            return None, length_mm != self._across_mm
        most_mm = _LONGEST_ARM * self._reach_mm + self._follower.radius_mm
        return min(beyond_mm, most_mm), beyond_mm > most_mm

    @property
    def _across_mm(self) -> float:
        assert self._valve is not None
        return min(max(self._valve.length_mm, 6 * self._half_mm), _LONGEST_ARM * self._reach_mm)

    def _pad_at(self, pose: _Pose) -> complex:
        if (beyond_mm := self._pad[0]) is None:
            return self.pivot_mm - pose.outward * self._across_mm
        return pose.tip + pose.outward * beyond_mm

    def _valve_pieces(self, pose: _Pose, valve: Lever) -> list[Piece]:
        half, pad, rest = self._half_mm, self._pad_at(pose), self._pad_at(self._pose(0.0))
        line, angle = _unit(rest - self.pivot_mm), math.radians(valve.angle_deg)
        opening = line * (math.sin(angle) - 1j * self._sign * math.cos(angle))
        open_mm = max(((pad - rest) / opening).real, valve.lash_mm)
        # The valve's profile, in half thicknesses of the arm: across its stem, and along it.
        side = np.array([2.2, 2.2 + 0.8j, 0.55 + 0.8j, 0.55 + 6.5j, 3 + 8.3j, 3 + 9j]) * half
        shape = np.concatenate([side, -side[::-1].conj()]) + 1j * (self._pad_radius_mm + open_mm)
        seat = np.asarray(np.array([1.6 + 7.2j, 3.1 + 8.3j, 4.6 + 8.3j, 4.6 + 7.2j]) * half, np.complex128)
        seat += 1j * (self._pad_radius_mm + valve.lash_mm)
        seats = (Piece("fixed", rest + opening / 1j * each) for each in (seat, -seat.conj()))
        start = self.pivot_mm if self._pad[0] is None else pose.tip
        return [*seats, Piece("fixed", rest + opening / 1j * shape), bar(start, pad, half)]


Mechanism = Slider | SwingingArm


def turning_arrow(base_mm: float) -> Piece:
    """Anticlockwise, on the face of the cam."""
    way = base_mm * np.exp(1j * np.radians(np.linspace(15, 130, 20)))
    head = np.array([0.79 * way[-1], 0.63 * base_mm * cmath.exp(1j * math.radians(168)), 0.47 * way[-1]])
    return Piece("arrow", np.concatenate([0.665 * way, head, 0.595 * way[::-1]]))


def _unit(way: complex) -> complex:
    return way / abs(way) if way else 1.0


def disc(centre: complex, radius_mm: float, pin: float = 1 / 6) -> list[Piece]:
    if not radius_mm:
        return []
    return [Piece("moving", centre + radius_mm * _CIRCLE), Piece("pin", centre + pin * radius_mm * _CIRCLE)]


def _plank(start: complex, end: complex, half_mm: float, look: Look = "moving") -> Piece:
    side = 1j * half_mm * _unit(end - start)
    return Piece(look, np.array([start + side, end + side, end - side, start - side]))


def bar(start: complex, end: complex, half_mm: float) -> Piece:
    cap = -1j * half_mm * _unit(end - start) * _CIRCLE[: _CIRCLE.size // 2 + 1]
    return Piece("moving", np.concatenate([end + cap, start - cap]))


def _break(start: complex, end: complex, half_mm: float) -> Piece:
    edge = np.array([0.5 + 1.9j, -0.4 + 0.5j, 0.4 - 0.5j, -0.5 - 1.9j])
    across = np.concatenate([edge - 0.55, edge[::-1] + 0.55])
    return Piece("gap", np.asarray((start + end) / 2 + across * half_mm * _unit(end - start)))
