"""How well self-calibration and the daily check do, on benches whose errors are known.

    python -m benchmarks.calibration_fit [--benches 30] [--only WORD]

The benches are those of the tests, which share no code with the simulator or with the fit.
"""

import argparse
import time
from collections import Counter
from dataclasses import replace

import numpy as np

from camqc.rig.calibration.cam import Taken
from camqc.rig.calibration.check import change_since
from tests.rig.calibration import benches
from tests.rig.calibration.benches import EVEN, PART, UNEVEN, angle_left_deg, bad_form, fitted, later_turn

CASES = {
    "Motor and encoder": (benches.encoder_bench, UNEVEN, {}),
    "Even clampings, 50 µm of form error": (benches.encoder_bench, EVEN, {"form": bad_form}),
    "Four turns, two flipped": (benches.encoder_bench, UNEVEN[:2] + UNEVEN[3:5], {}),
    "Three turns, none flipped": (benches.encoder_bench, UNEVEN[:3], {}),
    "Hand and encoder": (benches.hand_bench, UNEVEN, {}),
    "Stepper and belt": (benches.belt_bench, UNEVEN, {}),
    "Angle orders 5 to 12 as well": (benches.rough_bench, UNEVEN, {}),
    "One turn lost its zero": (benches.encoder_bench, UNEVEN, {"lost": True}),
}


def turns(bench, clampings, form=None, lost=False):
    start_deg, taken = bench.rng.uniform(0, 360), []
    for number, (at, flipped) in enumerate(clampings):
        lost_deg = bench.rng.uniform(40, 320) if lost and number == 1 else 0.0
        trace = bench.turn(PART, start_deg + at - lost_deg, flipped, form=form, lost_deg=lost_deg)
        taken.append(Taken(str(number), trace, flipped))
    return taken


def calibrations(name, count):
    draw, clampings, how = CASES[name]
    rows = []
    for seed in range(100, 100 + count):
        bench = draw(seed)
        taken, began_s = turns(bench, clampings, **how), time.process_time()
        found = fitted(taken).calibration
        spent_s = time.process_time() - began_s
        later = [later_turn(bench, found) for _ in range(6)]
        rows.append(
            [
                angle_left_deg(bench, found).std(),
                (found.stem_offset_mm or 0.0) - bench.stem_mm,
                1000 * later[0][1].max(),
                np.mean([np.abs(error) <= doubt for error, doubt in later]),
                spent_s,
            ]
        )
    angle_deg, stem_mm, doubt_um, within, seconds = np.array(rows).T
    print(
        f"| {name} | {np.sqrt(np.mean(angle_deg**2)):.3f}° | {np.sqrt(np.mean(stem_mm**2)):.3f} mm | "
        f"{np.median(doubt_um):.1f} µm | {within.mean():.0%} | {np.median(seconds):.1f} s |",
        flush=True,
    )


def checks(count):
    alarms, tries = Counter(), Counter()
    for seed in range(100, 100 + count):
        bench = benches.encoder_bench(seed)
        found = fitted(bench.turns(form=bad_form))
        days = [("Nothing", bench, 0)] * 12
        days += [(f"Stem {by} mm", replace(bench, stem_mm=bench.stem_mm + by), 0) for by in (0.1, 0.2)]
        days += [(f"Order 1 {by}°", bench.with_waves(o1=(by, by)), 0) for by in (0.05, 0.1)]
        days += [(f"Zero {by}°", bench, by) for by in (15, 30, 90)]
        for name, today, lost_deg in days:
            turn = Taken("", today.turn(PART, bench.rng.uniform(0, 360), form=bad_form, lost_deg=lost_deg))
            tries[name] += 1
            alarms[name] += (
                change_since(found.calibration, found.check_cam, found.cam, turn).cause is not None
            )
    for name, tried in tries.items():
        print(f"| {name} | {alarms[name]} of {tried} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--benches", type=int, default=30)
    parser.add_argument("--only", default="", help='a word of one case, or "check"')
    args = parser.parse_args()
    print("| Case | Angle error left | Stem error | Stated, 95 % | Stations within | Time |")
    for case in CASES:
        if args.only.lower() in case.lower():
            calibrations(case, args.benches)
    if args.only in "check":
        checks(args.benches)
