"""What a second look settles, and whether it lets a cam at its limit pass more often.

python -m benchmarks.second_look [--cams N]

The gauge has 4 µm of independent noise and drifts by 5 µm before the second look, of at most 600 readings.
"""

import argparse
from collections import Counter
from collections.abc import Callable

import numpy as np

from benchmarks.benches import CYCLOIDAL
from camqc import Trace, evaluate
from camqc.inspection.second_look import plan_second_look
from camqc.parts.part import Part
from camqc.readings.trace import TraceInfo


def two_looks(
    part: Part,
    error_mm: Callable[[np.ndarray], np.ndarray],
    seed: int,
    step_deg: float = 1.0,
    noise_mm: float = 0.004,
    most_readings: int = 600,
) -> tuple[Trace, Trace]:
    random = np.random.default_rng(seed)

    def read(rig_deg: np.ndarray) -> np.ndarray:
        part_deg = (rig_deg - 40) % 360
        return (
            part.motion(part_deg).lift + error_mm(part_deg) + random.normal(0, noise_mm, rig_deg.size)
        ).round(3)

    rig_deg = np.arange(0, 360 + step_deg / 2, step_deg)
    first = Trace(rig_deg, read(rig_deg), info=TraceInfo(step_deg=step_deg))
    again_deg = np.concatenate([np.empty(0), *plan_second_look(first, part, most_readings)])
    return first, first.with_info(
        second_look=tuple(zip(again_deg.tolist(), (read(again_deg) + 0.005).tolist(), strict=True))
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cams", type=int, default=500)
    count = parser.parse_args().cams
    print("| Narrow dent, over its limit | One look | Two looks |\n|---|---|---|")
    for share in (0.0, 0.6, 1.0, 1.2, 1.5):

        def dent_mm(at_deg: np.ndarray, depth_mm: float = 0.025 * share) -> np.ndarray:
            return -depth_mm * (np.abs(at_deg - 135) < 0.5)

        looks: tuple[Counter[str], ...] = Counter(), Counter()
        for seed in range(count):
            for verdicts, trace in zip(looks, two_looks(CYCLOIDAL, dent_mm, seed), strict=True):
                verdicts[evaluate(trace, CYCLOIDAL).verdict] += 1
        cells = (" / ".join(str(each[key]) for key in ("pass", "inconclusive", "fail")) for each in looks)
        print(f"| {share:g} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
