"""Simulated turns at one step, and how far each method's velocity and acceleration lie from the truth."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from camqc.errors import InputError, suggest
from camqc.kinematics.derive import METHODS, derive
from camqc.kinematics.differences import STENCILS, apply_stencil
from camqc.kinematics.motion import FloatArray, Motion
from camqc.parts.part import Part

ORDERS = {"velocity": 1, "acceleration": 2}
THESIS_NOISE_MM = 0.0254  # a thousandth of an inch; the examples open on it
AUTO_RUNS = 12  # at most: it costs a thousand times what fixed weights do
FINEST_STEP_DEG, COARSEST_STEP_DEG = 0.01, 45.0

_LARGEST_NOISE_MM = 1000.0
_READINGS_AT_ONCE = 30_000  # few enough to stay in the processor's cache
_PEAK_GRID_DEG = np.linspace(0.0, 360.0, 14_400, endpoint=False)


@dataclass(frozen=True)
class Error:
    """Percentages of the true peak; NaN for a curve that has none.

    `systematic` is what the method gets wrong on average and `random` is the scatter about that, both as
    RMS over the turn. `at_peak` is the mean absolute error at the stations where the true curve is largest.
    """

    systematic: float
    random: float
    at_peak: float

    @property
    def rms(self) -> float:
        return math.hypot(self.systematic, self.random)


Errors = dict[tuple[str, str], Error]  # by method and quantity


@dataclass(frozen=True)
class Gauge:
    """Adds normal noise to the true lift, then rounds to its last digit."""

    noise_mm: float
    resolution_mm: float = 0.0

    def __post_init__(self) -> None:
        for name, size_mm in (("noise", self.noise_mm), ("resolution", self.resolution_mm)):
            if not 0 <= size_mm <= _LARGEST_NOISE_MM:
                raise InputError(
                    f"The {name} is {size_mm:g} mm. Give one from 0 to {_LARGEST_NOISE_MM:g} mm."
                )

    def read(self, lift_mm: FloatArray, turns: int, random: np.random.Generator) -> FloatArray:
        """One row for each turn."""
        readings = lift_mm + self.noise_mm * random.standard_normal((turns, lift_mm.size))
        if self.resolution_mm < 1e-12:
            return readings
        # The zero falls anywhere between two digits, so rounding differs from turn to turn.
        zero = random.random((turns, 1))
        return (np.rint(readings / self.resolution_mm + zero) - zero) * self.resolution_mm


def noise_before_rounding(scatter_mm: float, resolution_mm: float) -> float:
    """The scatter found in real readings includes their rounding, which a `Gauge` would add again."""
    return float(f"{math.sqrt(max(0.0, scatter_mm**2 - resolution_mm**2 / 12 - 1e-15)):.2g}")


def stations_deg(step_deg: float) -> FloatArray:
    if not FINEST_STEP_DEG <= step_deg <= COARSEST_STEP_DEG:
        raise InputError(
            f"The step is {step_deg:g}°. Give one from {FINEST_STEP_DEG:g}° to {COARSEST_STEP_DEG:g}°."
        )
    count = round(360 / step_deg)
    if abs(count * step_deg - 360) > 1e-3:
        raise InputError(f"A step of {step_deg:g}° does not divide the turn. Use {360 / count:.7g}°.")
    return np.arange(count) * 360 / count


class TrueCam:
    """A part as the truth behind simulated readings."""

    def __init__(self, part: Part) -> None:
        # A master's own noise is no part of the truth: its smoothed lift is what has those derivatives.
        self.motion = part.master.smooth_motion if part.master else part.motion
        dense = self.motion(_PEAK_GRID_DEG)
        self.peaks = {name: float(np.abs(getattr(dense, name)).max()) for name in ORDERS}
        if self.peaks["velocity"] < 1e-9:
            raise InputError(
                f'The follower of "{part.name}" never moves. Choose a part with a rise and a fall.'
            )

    def errors(
        self,
        step_deg: float,
        gauge: Gauge,
        methods: Sequence[str],
        runs: int,
        seed: int,
        advanced: Callable[[int], object] = lambda work: None,
    ) -> Errors:
        """Every method sees the same turns. `advanced` hears of each part of `work_for` that is done."""
        truth = self.motion(stations_deg(step_deg))
        tallies = {(method, name): _Tally(getattr(truth, name)) for method in methods for name in ORDERS}
        step_rad, count = math.radians(step_deg), truth.lift.size
        fixed = [method for method in methods if method != "auto"]
        # Seeded by the step too, so that a step's figures do not depend on which others are studied.
        random = np.random.default_rng([seed, count])
        at_once = max(1, _READINGS_AT_ONCE // count)
        for done in range(0, runs if fixed else 0, at_once):
            readings = gauge.read(truth.lift, min(at_once, runs - done), random)
            for method in fixed:
                for name in ORDERS:
                    tallies[method, name].add(_by_weights(readings, step_rad, method, name))
            advanced(readings.size)
        if "auto" in methods:
            for turn in gauge.read(truth.lift, min(runs, AUTO_RUNS), np.random.default_rng([seed, count])):
                found = derive(turn, step_rad, "auto")
                for name in ORDERS:
                    tallies["auto", name].add(getattr(found, name)[None])
                advanced(_auto_work(count))
        return {
            (method, name): tally.error(self.peaks[name], _noiseless(truth, step_rad, method, name))
            for (method, name), tally in tallies.items()
        }


def check_trials(methods: Sequence[str], runs: int, seed: int) -> None:
    for method in methods:
        if method not in METHODS:
            raise InputError(f'"{method}" is not a method. {suggest(method, METHODS)}')
    if not 2 <= runs <= 1_000_000:
        raise InputError(f"{runs} runs were asked for. Give from 2 to 1000000.")
    if seed < 0:
        raise InputError(f"The seed is {seed}. Give a whole number from 0 up.")


def work_for(step_deg: float, methods: Sequence[str], runs: int) -> int:
    """The cost of `TrueCam.errors`, counted in readings put through fixed weights."""
    count = stations_deg(step_deg).size
    fixed = count * runs * any(method != "auto" for method in methods)
    return fixed + _auto_work(count) * min(runs, AUTO_RUNS) * ("auto" in methods)


def _auto_work(count: int) -> int:
    return 200 * (count + 1000)


def _by_weights(readings: FloatArray, step_rad: float, method: str, name: str) -> FloatArray:
    order = ORDERS[name]
    return apply_stencil(readings, STENCILS[method][order] / step_rad**order, periodic=True)


def _noiseless(truth: Motion, step_rad: float, method: str, name: str) -> FloatArray | None:
    """Fixed weights are linear, so their average over endless runs is known exactly. Auto's is not."""
    return None if method == "auto" else _by_weights(truth.lift, step_rad, method, name)


class _Tally:
    """Running sums of one curve's error, so that memory does not grow with the runs."""

    def __init__(self, truth: FloatArray) -> None:
        self._truth = truth
        # A symmetrical cam has several equal peaks, and rounding should not choose between them.
        self._peaks = np.flatnonzero(np.abs(truth) >= np.abs(truth).max() * (1 - 1e-9))
        self._runs, self._sum, self._squares, self._at_peak = 0, np.zeros(truth.size), 0.0, 0.0

    def add(self, found: FloatArray) -> None:
        error = found - self._truth
        self._runs += len(error)
        self._sum += error.sum(axis=0)
        self._squares += float(np.einsum("ij,ij->", error, error))
        self._at_peak += float(np.abs(error[:, self._peaks]).mean(axis=1).sum())

    def error(self, peak: float, noiseless: FloatArray | None) -> Error:
        runs, mean = self._runs, self._sum / self._runs
        mean_square = float(np.mean(mean**2))
        variance = max(0.0, self._squares / mean.size - runs * mean_square) / (runs - 1)
        if noiseless is None:
            systematic = math.sqrt(max(0.0, mean_square - variance / runs))  # less the scatter left in a mean
        else:
            systematic = math.sqrt(np.mean((noiseless - self._truth) ** 2))
        percent = 100 / peak if peak > 1e-9 else math.nan
        return Error(systematic * percent, math.sqrt(variance) * percent, self._at_peak / runs * percent)
