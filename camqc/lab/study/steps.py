"""The step study: which step gives the truest velocity and acceleration for a part and a gauge."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import FloatArray
from camqc.lab.trials import Error, Errors, Gauge, TrueCam, check_trials, work_for
from camqc.parts.part import Part

STEPS_DEG = (0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 3.0, 5.0, 6.0, 9.0, 10.0, 12.0, 15.0, 18.0, 20.0)
RUNS = 1000
MEASURES = ("rms", "systematic", "random", "at_peak")

Progress = Callable[[float], object]


@dataclass(frozen=True, eq=False)
class StepStudy:
    """`errors[step_deg][method, quantity]` has `rms`, `systematic`, `random` and `at_peak`, in percent."""

    part: Part
    noise_mm: float
    resolution_mm: float
    runs: int
    seed: int
    methods: tuple[str, ...]
    errors: Mapping[float, Errors]

    @property
    def steps_deg(self) -> tuple[float, ...]:
        return tuple(self.errors)

    @property
    def judged_by(self) -> str:
        """Acceleration, unless the part's is zero wherever it is finite, as at constant velocity."""
        return "velocity" if math.isnan(self.curve(self.methods[0], "acceleration")[0]) else "acceleration"

    def curve(self, method: str, quantity: str, measure: str = "rms") -> FloatArray:
        """One percentage for each step."""
        return np.array([getattr(errors[method, quantity], measure) for errors in self.errors.values()])

    def best_step_deg(self, method: str = "adjusted", quantity: str = "", measure: str = "rms") -> float:
        """The step with the least error. Prefer RMS: error at one station can cancel by luck."""
        return self.steps_deg[int(np.argmin(self.curve(method, quantity or self.judged_by, measure)))]

    def best_error(self, method: str = "adjusted") -> Error:
        return self.errors[self.best_step_deg(method)][method, self.judged_by]


def step_study(
    part: Part,
    noise_mm: float,
    *,
    resolution_mm: float = 0.0,
    steps_deg: Sequence[float] = STEPS_DEG,
    methods: Sequence[str] = ("raw", "adjusted"),
    runs: int = RUNS,
    seed: int = 0,
    progress: Progress | None = None,
) -> StepStudy:
    """Measure the part `runs` times at each step with simulated noise, and compare with its true motion.

    `noise_mm` is a standard deviation. "auto" is slow, so it gets 12 runs at most. `progress` is called
    with the fraction done, and may raise to cancel.
    """
    steps, methods = sorted({float(step) for step in steps_deg}), tuple(dict.fromkeys(methods))
    if not (steps and methods):
        raise InputError("A study needs at least one step and one method.")
    check_trials(methods, runs, seed)
    cam, gauge = TrueCam(part), Gauge(noise_mm, resolution_mm)
    total, done = sum(work_for(step, methods, runs) for step in steps), 0

    def advanced(work: int) -> None:
        nonlocal done
        done += work
        if progress:
            progress(done / total)

    errors = {step: cam.errors(step, gauge, methods, runs, seed, advanced) for step in steps}
    return StepStudy(part, noise_mm, resolution_mm, runs, seed, methods, errors)
