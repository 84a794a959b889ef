"""The step study on the thesis's seven cams: its figures beside theirs, then its time and memory.

The peer is the script one would write with SciPy: every run of a step at once, through `correlate1d`.
"""

import math
import time
import tracemalloc
from collections.abc import Callable

import numpy as np
from scipy.ndimage import correlate1d

from camqc.bundled import resource
from camqc.files.part_file import load_part
from camqc.kinematics.differences import STENCILS
from camqc.lab.study.steps import RUNS, STEPS_DEG, step_study
from camqc.parts.part import Part

NOISE_MM = 0.0254
MOST_SECONDS, MOST_MEGABYTES = 10, 500

# S. S. Nudurupati, 2012: raw and adjusted error at peak acceleration at 1°, in percent, and the best step.
THESIS = {
    "cycloidal": (638, 50.6, "5°"),
    "harmonic": (3290, 267, "18°"),
    "polynomial-345": (698, 59.1, "6°"),
    "polynomial-p1p2": (772, 64.4, "10°"),
    "polynomial-4567": (522, 43.7, "5°"),
    "modified-trapezoid": (1480, 119, "5°"),
    "sine": (1680, 129, "none"),
}


def with_scipy(part: Part) -> None:
    random = np.random.default_rng(0)
    for step_deg in STEPS_DEG:
        truth = part.motion(np.arange(round(360 / step_deg)) * step_deg)
        readings = truth.lift + random.normal(0, NOISE_MM, (RUNS, truth.lift.size))
        for stencils in STENCILS.values():
            for order, true in ((1, truth.velocity), (2, truth.acceleration)):
                error = (
                    correlate1d(readings, stencils[order] / math.radians(step_deg) ** order, mode="wrap")
                    - true
                )
                np.mean(error**2), np.abs(error[:, np.abs(true).argmax()]).mean()


def cost(study: Callable[[Part], object], parts: list[Part]) -> tuple[float, float]:
    """Processor seconds for all the parts, and the most megabytes allocated at once for one of them."""
    start = time.process_time()
    for part in parts:
        study(part)
    seconds = time.process_time() - start
    tracemalloc.start()
    study(parts[0])
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return seconds, megabytes


def main() -> int:
    parts = [load_part(resource("parts", f"{name}.toml")) for name in THESIS]
    print("cam                 raw at 1° (thesis)  adjusted (thesis)  best by RMS   by peak (thesis)")
    for part, (name, (raw, adjusted, best)) in zip(parts, THESIS.items(), strict=True):
        study = step_study(part, NOISE_MM)
        ours = [study.errors[1][method, "acceleration"].at_peak for method in study.methods]
        print(
            f"{name:20}{ours[0]:8.0f} ({raw:4}){ours[1]:14.1f} ({adjusted:5.1f})"
            f"{study.best_step_deg():6g}° {study.best_error().rms:4.1f} %"
            f"{study.best_step_deg(measure='at_peak'):8g}° ({best})"
        )
    seconds, megabytes = cost(lambda part: step_study(part, NOISE_MM), parts)
    peer_seconds, peer_megabytes = cost(with_scipy, parts)
    print(f"\n{len(parts)} cams, {len(STEPS_DEG)} steps, {RUNS} runs, raw and adjusted")
    print(f"time    {seconds:5.1f} s   {seconds / peer_seconds:.2f} of SciPy's {peer_seconds:.1f} s")
    print(f"memory  {megabytes:5.1f} MB  {megabytes / peer_megabytes:.2f} of SciPy's {peer_megabytes:.0f} MB")
    return int(seconds > MOST_SECONDS or megabytes > MOST_MEGABYTES)


if __name__ == "__main__":
    raise SystemExit(main())
