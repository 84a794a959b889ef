"""The speed that a user feels, each figure beside its baseline from the same run.

python -m benchmarks.speed
"""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import camqc
from camqc.bundled import resource
from camqc.files.readings import save_readings

PART_FILE = resource("parts", "cycloidal.toml")
PART = camqc.load_part(PART_FILE)


def readings(count: int) -> camqc.Trace:
    angle_deg = np.linspace(0, 360, count, endpoint=False)
    noise_mm = np.random.default_rng(0).normal(0, 0.002, count)
    return camqc.Trace(angle_deg, (PART.motion(angle_deg - 37.3).lift + noise_mm).round(3))


def medians_ms(*jobs: Callable[[], object], runs: int = 15) -> list[float]:
    """The jobs take turns, so that a busy moment falls on all of them."""

    def elapsed_ms(job: Callable[[], object]) -> float:
        began = time.perf_counter()
        job()
        return 1000 * (time.perf_counter() - began)

    return np.median([[elapsed_ms(job) for job in jobs] for _ in range(runs)], axis=0).tolist()


def inspect_command() -> None:
    compileall.compile_dir(Path(camqc.__file__).parent, quiet=1)  # as installing does
    with tempfile.TemporaryDirectory() as home:
        save_readings(readings(3600), file := Path(home, "turn.csv"))

        def python(*arguments: object) -> Callable[[], object]:
            command = [sys.executable, *map(str, arguments)]
            environment = os.environ | {"CAMQC_HOME": home}
            return lambda: subprocess.run(command, env=environment, check=True, capture_output=True)

        ours_ms, numpy_ms = medians_ms(
            python("-m", "camqc", "inspect", file, "--part", PART_FILE), python("-c", "import numpy")
        )
    print(
        f"camqc inspect, 3600 points, stored in history: {ours_ms:.0f} ms, "
        f"import numpy {numpy_ms:.0f} ms, ratio {ours_ms / numpy_ms:.2f} (at most 4)"
    )


def verdict_and_curves() -> None:
    def both(trace: camqc.Trace) -> Callable[[], object]:
        return lambda: (camqc.evaluate(trace, PART), camqc.derive(trace.lift_mm, 2 * np.pi / len(trace)))

    few_ms, many_ms = medians_ms(both(readings(3600)), both(readings(36_000)))
    print(
        f"verdict and auto curves: 3600 points {few_ms:.0f} ms (at most 50), "
        f"36000 points {many_ms:.0f} ms, ratio {many_ms / few_ms:.1f} (at most 13)"
    )


def main() -> None:
    inspect_command()
    verdict_and_curves()
    from benchmarks import window

    window.main()


if __name__ == "__main__":
    main()
