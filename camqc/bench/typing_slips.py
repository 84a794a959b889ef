"""Which typed readings are unlikely. It only raises questions: no verdict rests on it."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from camqc.kinematics.motion import BoolArray, FloatArray
from camqc.parts.limits import limit_band
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind

_LATEST = 400  # readings looked at, which bounds the time that Enter takes
_PHASES = 1440
_WHEEL_BINS = 2  # of those, by which a wheel that is set by eye may miss its station
_WHEEL_DEG = 0.3  # the same where no phase is rounded
_USUAL_LIMIT_MM = 0.03  # where no part states one
_FEW = 12  # readings that rule out most phases cheaply
_SHARPEST_PER_DEG2 = 0.003  # acceleration over lift, of a sharp law on a 50° flank
_STEEPEST_PER_DEG = 0.045  # velocity over lift, of the same
_NEEDLE_TURNS_MM = (1.0, 2.54)
_USUAL_LIFT_MM = 14.0  # until the readings show more
_COARSEST_DEG = 20.0  # beyond it, a whole lobe may be one reading
_AROUND = 4  # neighbours on each side that show how smooth the cam is there
_STANDS_OUT = 7.0


class SlipFinder:
    """For lifts at 0°, one step, two steps and so on, at any phase and zero."""

    def __init__(self, step_deg: float, part: Part | None) -> None:
        self._step_deg = step_deg
        self._part = None if part is None or part.is_sketch else part

    def doubts_last(self, lift_mm: Sequence[float], digit_mm: float) -> bool:
        """From the readings before it."""
        lifts = np.array(lift_mm[-_LATEST:])
        if lifts.size < 2:
            return False
        if self._part:
            fits = self._best_fits(lifts[:-1], digit_mm)
            misfits = _misfits(fits)
            if _is_the_part(misfits) and not (misfits.size > 2 and misfits[-2:].all()):  # twice is enough
                return bool(self._best_fits(lifts, digit_mm)[0].sum() <= fits[0].sum())
        floor_mm = _floor_mm(digit_mm)
        if self._unlike_last_turn(lifts, floor_mm)[-1]:
            return True
        # One wild reading spoils the course for the next two.
        return self._jumps(lifts, floor_mm) and not any(self._jumps(lifts[:-by], floor_mm) for by in (1, 2))

    def doubted(self, lift_mm: Sequence[float], digit_mm: float) -> list[int]:
        """The stations, now that their later neighbours are known too."""
        lifts = np.array(lift_mm[-_LATEST:])
        if lifts.size < 3:
            return []
        doubted = _misfits(self._best_fits(lifts, digit_mm)) if self._part else None
        if doubted is None or not _is_the_part(doubted):
            floor_mm = _floor_mm(digit_mm)
            doubted = self._spikes(lifts, floor_mm) | self._unlike_last_turn(lifts, floor_mm)
        return [len(lift_mm) - lifts.size + at for at in np.flatnonzero(doubted).tolist()]

    @cached_property
    def _band_mm(self) -> tuple[FloatArray, FloatArray]:
        """The least and the most that a good cam may read at each angle."""
        assert self._part
        angle_deg = np.linspace(0.0, 360.0, _PHASES, endpoint=False)
        nominal_mm = self._part.motion(angle_deg).lift
        lower, upper = limit_band(self._part, CheckKind.LIFT, angle_deg)
        near = np.array([np.roll(nominal_mm, by) for by in range(-_WHEEL_BINS, _WHEEL_BINS + 1)])
        return (
            near.min(axis=0) + np.nan_to_num(lower, nan=-_USUAL_LIMIT_MM),
            near.max(axis=0) + np.nan_to_num(upper, nan=_USUAL_LIMIT_MM),
        )

    def _zeros_mm(
        self, lifts: FloatArray, stations: np.ndarray, phases: np.ndarray, digit_mm: float
    ) -> tuple[FloatArray, FloatArray]:
        """For each phase and reading, the range of zeros that would make it a good cam's."""
        at = (phases[:, None] + np.rint(stations * self._step_deg * _PHASES / 360).astype(int)) % _PHASES
        least, most = self._band_mm
        return lifts[stations] - most[at] - digit_mm, lifts[stations] - least[at] + digit_mm

    def _best_fits(self, lifts: FloatArray, digit_mm: float) -> BoolArray:
        """A row for each phase at which the most readings fit, saying which do."""
        phases, stations = np.arange(_PHASES), np.arange(lifts.size)
        if lifts.size > 2 * _FEW:
            some = np.linspace(0, lifts.size - 1, _FEW).astype(int)
            counts = _most_shared(*self._zeros_mm(lifts, some, phases, digit_mm)).sum(axis=1)
            phases = phases[counts >= counts.max() - 3]
        fits = _most_shared(*self._zeros_mm(lifts, stations, phases, digit_mm))
        counts = fits.sum(axis=1)
        return np.asarray(fits[counts == counts.max()])

    def _jumps(self, lifts: FloatArray, floor_mm: float) -> bool:
        """Whether no cam would go on so from the readings before."""
        earlier, step_deg = lifts[:-1], self._step_deg
        if lifts.size < 2:
            return False
        span_mm, moves_mm = max(float(np.ptp(earlier)), _USUAL_LIFT_MM), np.diff(lifts)
        if step_deg > _COARSEST_DEG or earlier.size < 2:
            return bool(abs(moves_mm[-1]) > min(_STEEPEST_PER_DEG * step_deg, 3.0) * span_mm + floor_mm)
        bends_mm, allowed_mm = np.diff(moves_mm), _SHARPEST_PER_DEG2 * span_mm * step_deg**2
        seen_mm = bends_mm[:-1]
        if earlier.size * step_deg >= 180 and min(seen_mm.max(), -seen_mm.min()) > floor_mm:
            allowed_mm = min(allowed_mm, 2.5 * float(np.abs(seen_mm).max()))
        floor_mm += 2 * float(self._by_wheel_mm(moves_mm[-2]))
        return abs(bends_mm[-1]) > allowed_mm + floor_mm or _looks_like_a_slip(lifts, floor_mm)

    def _spikes(self, lifts: FloatArray, floor_mm: float) -> BoolArray:
        """Readings that alone make a smooth stretch rough."""
        stations = np.arange(lifts.size)
        if self._step_deg > _COARSEST_DEG or lifts.size < 2 * _AROUND:
            return np.zeros(lifts.size, bool)
        width = min(2 * _AROUND + 3, lifts.size)
        starts = np.clip(stations - width // 2, 0, lifts.size - width)
        windows = sliding_window_view(lifts, width)[starts]
        rough = np.diff(windows, 4)
        own = np.diff(np.eye(width)[stations - starts], 4)  # what 1 mm at the station adds
        weight = np.square(own).sum(axis=1)
        off_mm = (rough * own).sum(axis=1) / weight
        rest_mm = np.sqrt(np.square(rough - off_mm[:, None] * own).mean(axis=1) / weight)
        moves_mm = np.median(np.abs(np.diff(windows)), axis=1)
        least_mm = floor_mm + 2 * self._by_wheel_mm(moves_mm) + _STANDS_OUT * rest_mm
        least_mm[[0, -1]] += (
            _SHARPEST_PER_DEG2 * _USUAL_LIFT_MM * self._step_deg**2
        )  # a flank may begin there
        times = np.abs(off_mm) / least_mm
        return np.asarray((times > 1) & (times == sliding_window_view(np.pad(times, 2), 5).max(axis=1)))

    def _unlike_last_turn(self, lifts: FloatArray, floor_mm: float) -> BoolArray:
        unlike, per_turn = np.zeros(lifts.size, bool), round(360 / self._step_deg)
        if lifts.size > per_turn:
            moves_mm = np.abs(np.diff(lifts[: -per_turn + 1]))
            moves_mm = np.maximum(moves_mm, np.abs(np.diff(lifts[per_turn - 1 :])))
            apart_mm = np.abs(lifts[per_turn:] - lifts[:-per_turn])
            unlike[per_turn:] = apart_mm > floor_mm + 2 * self._by_wheel_mm(moves_mm)
        return unlike

    def _by_wheel_mm(self, moves_mm: FloatArray) -> FloatArray:
        return np.abs(moves_mm) * _WHEEL_DEG / self._step_deg


def _looks_like_a_slip(lifts: FloatArray, floor_mm: float) -> bool:
    """Whether the last is off the course of those before, and a common slip would put it back on."""
    last, moves_mm = float(lifts[-1]), np.diff(lifts[-4:-1])
    bend_mm = float(moves_mm[-1] - moves_mm[0])
    course = float(lifts[-2] + moves_mm[-1]) + bend_mm / 2
    if (miss_mm := abs(last - course)) < 2 * (floor_mm + abs(bend_mm)):
        return False
    rescaled = any(
        abs(meant - course) < min(miss_mm, abs(meant)) / 5 for meant in (-last, 10 * last, last / 10)
    )
    by_needle = any(abs(miss_mm - turn_mm) < turn_mm / 25 for turn_mm in _NEEDLE_TURNS_MM)
    # A sharp nose turns back too, but no faster than it came.
    turns_back = (last - lifts[-2]) * moves_mm[-1] < -2 * moves_mm[-1] ** 2
    was_moving = abs(moves_mm[-1]) > floor_mm and lifts.size > 3
    return bool(rescaled or by_needle or (was_moving and (turns_back or last == lifts[-2])))


def _floor_mm(digit_mm: float) -> float:
    return 2 * (_USUAL_LIMIT_MM + digit_mm)


def _misfits(fits: BoolArray) -> BoolArray:
    return np.asarray(~fits.all(axis=0))


def _is_the_part(misfits: BoolArray) -> bool:
    """Where many readings miss it, the cam or the set-up is at fault, and the verdict will say so."""
    return int(misfits.sum()) <= max(3, math.ceil(misfits.size / 8))


def _most_shared(lower: FloatArray, upper: FloatArray) -> BoolArray:
    """In each row, the ranges that hold the value which the most of them hold."""
    ends = np.concatenate([lower, upper], axis=1)
    order = np.argsort(ends, axis=1)
    depth = np.cumsum(np.where(order < lower.shape[1], 1, -1), axis=1)
    value = np.take_along_axis(ends, np.take_along_axis(order, depth.argmax(axis=1)[:, None], 1), 1)
    return np.asarray((lower <= value) & (value <= upper))
