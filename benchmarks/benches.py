"""How often the verdict is wrong on modelled real benches, with stated accuracy alone and once calibrated.

python -m benchmarks.benches [--benches N] [--kind NAME]...

Each bench measures a perfect cam and four of known error at 1° steps, and each turn is judged as if the rig
stated nothing, with its data-sheet bounds, and with a calibration from six turns of a cam that is itself bad.
Then, with the bounds alone, it is judged against a perfect cam that the same bench measured as a master.
"""

import argparse
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

import numpy as np

from benchmarks.verdict import (
    ACCELERATION_PERCENT,
    CUTOFF_UPR,
    DEFECTS,
    FINE_DEG,
    LIFT_MM,
    VELOCITY_PERCENT,
    defect_mm,
)
from camqc import Trace, evaluate
from camqc.kinematics.follower import Follower
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.parts.tolerance import CheckKind, Limit, Tolerance
from camqc.readings.accuracy import Calibration
from camqc.rig.calibration.cam import Cam, Taken
from camqc.rig.calibration.fit import fit
from camqc.rig.simulator.bench import Bench
from camqc.rig.simulator.benches import draw_bench

KINDS = ("motor", "hand", "belt", "unmodelled", "engine")
KNOWN = ("nothing stated", "stated", "calibrated", "master, clamped alike", "master, clamped anyhow")
SHARES = (0.0, 0.5, 1.2, 2.0)
_DENT_DEG = 8.0
_BALL = Follower("roller", 1.5)
CYCLOIDAL = Part(
    "Cycloidal",
    (
        Segment("rise", 90, 10, "cycloidal"),
        Segment("dwell", 90),
        Segment("fall", 90, 10, "cycloidal"),
        Segment("dwell", 90),
    ),
    tolerance=Tolerance(
        lift_mm=Limit.either_side(LIFT_MM),
        velocity_percent=Limit.either_side(VELOCITY_PERCENT),
        acceleration_percent=Limit.either_side(ACCELERATION_PERCENT),
        cutoff_upr=CUTOFF_UPR,
    ),
    base_radius_mm=23.5,
    follower=_BALL,
)
ENGINE = replace(
    CYCLOIDAL,
    name="Engine lobe",
    segments=(
        Segment("rise", 75, 8, "modified-sine"),
        Segment("fall", 75, 8, "modified-sine"),
        Segment("dwell", 210),
    ),
    tolerance=Tolerance(lift_mm=Limit.either_side(LIFT_MM)),
)


@dataclass
class Tally:
    verdicts: defaultdict[float, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    within_u: list[float] = field(default_factory=list)  # these three are of the perfect cams
    u_mm: list[float] = field(default_factory=list)  # of the lift check
    error_mm: list[float] = field(default_factory=list)


def bench_of(kind: str, seed: int) -> Bench:
    """The unmodelled one has angle errors of orders that no data sheet or first guess allows for."""
    bench = draw_bench(kind if kind in ("hand", "belt") else "motor", seed)
    for order in bench.random.choice(np.arange(5, 16), 4, replace=False) if kind == "unmodelled" else ():
        bench = bench.with_angle_error(int(order), bench.random.uniform(0.01, 0.03))
    return replace(bench, latency_s=0.03) if kind == "unmodelled" else bench


def turn(bench: Bench, part: Part, error_mm: np.ndarray, clamped_deg: float, flipped: bool = False) -> Trace:
    def lift_at(angle_deg: np.ndarray) -> np.ndarray:
        return part.motion(angle_deg).lift + np.interp(angle_deg, FINE_DEG, error_mm, period=360)

    return bench.turn(lift_at, clamped_deg=clamped_deg, flipped=flipped)


def calibration_of(bench: Bench, part: Part, random: np.random.Generator) -> Calibration:
    """Each clamping is up to 10° from where it was meant to be."""
    error_mm = defect_mm(part, str(random.choice(DEFECTS)), 2.0, random, _DENT_DEG)
    taken = [
        Taken(
            f"Turn {at}",
            turn(bench, part, error_mm, 60 * at + random.uniform(-10, 10), at % 2 == 1),
            at % 2 == 1,
        )
        for at in range(6)
    ]
    return fit(Cam(part, _BALL), taken, bench.accuracy, datetime.now(UTC)).calibration


def run(kind: str, benches: int, first_seed: int = 0) -> dict[str, Tally]:
    part, tallies = ENGINE if kind == "engine" else CYCLOIDAL, {known: Tally() for known in KNOWN}
    for seed in range(first_seed, first_seed + benches):
        bench, random = bench_of(kind, seed), np.random.default_rng([seed, 2])
        calibration = calibration_of(bench, part, random)
        master_deg = random.uniform(0, 360)
        master = Master(turn(bench, part, 0 * FINE_DEG, master_deg), same_rig=True)
        mastered = replace(part, segments=(), master=master)
        for share in SHARES:
            error_mm = defect_mm(part, DEFECTS[1 + seed % 4] if share else "none", share, random, _DENT_DEG)
            bare = turn(bench, part, error_mm, random.uniform(0, 360))
            stated = bare.with_info(accuracy=bench.accuracy)
            alike = turn(bench, part, error_mm, master_deg + random.uniform(-0.5, 0.5))
            inspections = (
                evaluate(bare, part),
                evaluate(stated, part),
                evaluate(stated.with_info(calibration=calibration), part),
                evaluate(alike.with_info(accuracy=bench.accuracy), mastered),
                evaluate(stated, mastered),
            )
            for inspection, tally in zip(inspections, tallies.values(), strict=True):
                tally.verdicts[share][inspection.verdict] += 1
                if not share:
                    lift = inspection.deviations[CheckKind.LIFT]
                    tally.within_u.append(float(np.mean(np.abs(lift.error) <= lift.uncertainty)))
                    tally.u_mm.append(inspection.checks[0].uncertainty)
                    tally.error_mm.append(abs(inspection.checks[0].error))
    return tallies


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--benches", type=int, default=200, help="of each kind")
    parser.add_argument("--kind", choices=KINDS, action="append")
    parser.add_argument("--seed", type=int, default=0, help="of the first bench")
    args = parser.parse_args()
    print("| Bench | Known | Perfect | Half | 1.2 times | Twice | Within U | Error, µm | U, µm | Largest U |")
    print("|---|---|---|---|---|---|--:|--:|--:|--:|")
    for kind in args.kind or KINDS:
        for known, tally in run(kind, args.benches, args.seed).items():
            cells = [
                " / ".join(str(tally.verdicts[share][each]) for each in ("pass", "inconclusive", "fail"))
                for share in SHARES
            ]
            cells.append(f"{100 * np.mean(tally.within_u):.1f} %")
            cells += [
                f"{1000 * mm:.1f}"
                for mm in (np.median(tally.error_mm), np.median(tally.u_mm), max(tally.u_mm))
            ]
            print(f"| {kind} | {known} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
