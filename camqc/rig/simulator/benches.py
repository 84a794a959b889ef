"""Kinds of real bench, and one of a kind with its errors drawn from a seed."""

import math

import numpy as np

from camqc.errors import InputError, suggest
from camqc.readings.accuracy import Accuracy, Wave
from camqc.rig.simulator.bench import USUAL_RADIUS_MM, Bench, Drive, GaugeErrors

IDEAL = "ideal"
BENCHES = {
    IDEAL: "ideal",
    "motor": "motor and encoder",
    "hand": "turned by hand",
    "belt": "stepper and belt",
}

# By order: the least and the greatest amplitude.
_Sizes = dict[int, tuple[float, float]]
_ENCODER_DEG: _Sizes = {1: (0.02, 0.1), 2: (0.02, 0.1)}
_BELT_DEG: _Sizes = {1: (0.03, 0.12), 3: (0.02, 0.08), 60: (0.003, 0.01)}
_MICROSTEPS_DEG: _Sizes = dict.fromkeys((50, 100, 200), (0.005, 0.04))
_RUNOUT_MM: _Sizes = {1: (0.001, 0.005), 2: (0.0, 0.0015), 3: (0.0, 0.0015)}
_GAUGE_TRAVEL_MM = 12.7

# Each covers the worst bench of its kind. A hand's latency counts as angle error, and the belt's play
# is that on a flank of 13 mm a radian.
_ACCURACY = {
    "motor": Accuracy(gauge_mm=0.003, angle_deg=0.2, runout_mm=0.008, alignment_mm=0.75),
    "hand": Accuracy(gauge_mm=0.02, angle_deg=0.3, runout_mm=0.008, alignment_mm=0.75),
    "belt": Accuracy(gauge_mm=0.003, angle_deg=0.33, runout_mm=0.008, alignment_mm=0.75, play_deg=0.3),
}


def draw_bench(name: str, seed: int, *, noise_seed: int | None = None) -> Bench:
    """One seed gives one bench. Its noise follows from the seed too, unless that has its own."""
    if name not in BENCHES:
        raise InputError(f'"{name}" is not a simulated bench. {suggest(name, BENCHES)}')
    noise = np.random.default_rng([abs(seed if noise_seed is None else noise_seed), 1])
    if name == IDEAL:
        return Bench(name, noise)
    rng, accuracy = np.random.default_rng([abs(seed), 0]), _ACCURACY[name]
    between, sheet_mm = rng.uniform, accuracy.gauge_mm or 0.0

    def either_way(least: float, most: float) -> float:
        return math.copysign(between(least, most), between(-1, 1))

    def waves(sizes: _Sizes) -> tuple[Wave, ...]:
        drawn = [(order, between(*size), between(0, math.tau)) for order, size in sizes.items()]
        return tuple(Wave(order, size * math.cos(at), size * math.sin(at), 0.0) for order, size, at in drawn)

    def drive() -> Drive:
        return Drive(between(0.05, 0.2), between(1.0, 1.5), between(3.0, 10.0), between(10e3, 25e3))

    return Bench(
        name,
        noise,
        accuracy=accuracy,
        resolution_mm=0.01 if name == "hand" else 0.001,
        angle_deg=waves(_BELT_DEG | _MICROSTEPS_DEG if name == "belt" else _ENCODER_DEG),
        runout_mm=waves(_RUNOUT_MM),
        stem_offset_mm=either_way(0.05, 0.3) + USUAL_RADIUS_MM * math.sin(math.radians(between(-1, 1))),
        lean_deg=between(0, 1),
        gauge=GaugeErrors(
            scale=either_way(0.5, 0.5) * sheet_mm / _GAUGE_TRAVEL_MM,
            cyclic_mm=between(0.1, 0.25) * sheet_mm,
            pitch_mm=between(0.5, 2.0),
            phase_rad=between(0, math.tau),
            hysteresis_mm=between(0.2, 0.67) * sheet_mm,
        ),
        drift_mm_per_turn=either_way(0.001, 0.005),
        wander_mm=0.002,
        latency_s=between(0.005, 0.03) if name == "hand" else 0.0,
        drive=drive() if name == "belt" else None,
    )
