"""Whether a fit hides a fault or makes one, on seeded awkward parts whose true errors are known.

python -m benchmarks.awkward [--cams N] [--seed N]

The truth is worked out here by brute force, with none of the product's fits. A cam is good if its error is
within its limits as made, and from the mean and the median of its base circle too. It is bad if no phase, and
no zero on its base circle, brings it within 1.2 times them.
"""

import argparse
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from camqc import Trace, evaluate
from camqc.inspection.result import Inspection
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.parts.tolerance import Limit, LocalLimits, Tolerance, Zone

KINDS = ("like lobes", "steps", "zones", "unequal limits", "masters", "short base circles")
GROUPS = ("within half", "within", "between", "bad")
FINE_DEG = np.arange(0, 360, 0.1) + 0.013
_LAWS = ("cycloidal", "harmonic", "modified-sine", "modified-trapezoid")
_BAD_SHARE = 1.2


@dataclass(frozen=True)
class Case:
    kind: str
    group: str
    inspection: Inspection
    error_mm: np.ndarray  # at FINE_DEG


def _lobes(count: int, base_deg: float, random: np.random.Generator) -> tuple[Segment, ...]:
    law, lift_mm = str(random.choice(_LAWS)), random.uniform(3, 12) / count**0.5
    shares = random.dirichlet([6, 1.5, 6]) * (360 - base_deg) / count
    lobe = [
        Segment("rise", shares[0], lift_mm, law),
        Segment("dwell", shares[1]),
        Segment("fall", shares[2], lift_mm, law),
    ]
    return (*lobe, *([Segment("dwell", base_deg / count)] if base_deg else [])) * count


def _zones(random: np.random.Generator, unequal: bool = False) -> tuple[Zone, ...]:
    starts_deg = random.uniform(0, 360, random.integers(1, 4))
    return tuple(
        Zone(
            f"zone {at}", start, start + random.uniform(20, 170), LocalLimits(lift_mm=_limit(random, unequal))
        )
        for at, start in enumerate(starts_deg)
    )


def _limit(random: np.random.Generator, unequal: bool = False) -> Limit:
    sizes_mm = random.choice([0.015, 0.025, 0.05, 0.1], 2)
    return Limit(-sizes_mm[0], sizes_mm[1]) if unequal else Limit.either_side(sizes_mm[0])


def awkward_part(kind: str, random: np.random.Generator) -> tuple[Part, Part]:
    """As drawn, and as camqc is told of it."""
    count = int(random.integers(2, 6)) if kind == "like lobes" else int(random.choice([1, 1, 2]))
    base_deg = (
        float(random.choice([0, 20, 55, 70, 90])) if kind == "short base circles" else random.uniform(80, 200)
    )
    segments = _lobes(count, base_deg, random)
    if kind == "steps":
        drop_deg, lift_mm = float(random.choice([0.01, 0.1, 0.5])), random.uniform(3, 10)
        climb = Segment(
            "rise", 360 - base_deg - drop_deg, lift_mm, str(random.choice(["constant-velocity", *_LAWS]))
        )
        segments = (
            climb,
            Segment("fall", drop_deg, lift_mm, "constant-velocity"),
            Segment("dwell", base_deg),
        )
    unequal = kind == "unequal limits"
    has_zones = kind == "zones" or random.random() < (0.7 if kind == "like lobes" else 0.25)
    has_datum = count > 1 and random.random() < 0.5
    tolerance = Tolerance(
        lift_mm=_limit(random, unequal),
        timing_deg=Limit.either_side(2.0) if has_datum else None,
        remove_eccentricity=kind == "short base circles" and random.random() < 0.5,
    )
    zones = _zones(random, unequal) if has_zones else ()
    drawn = Part(kind, segments, tolerance=tolerance, zones=zones, datum_deg=0.0 if has_datum else None)
    if kind != "masters":
        return drawn, drawn
    step_deg = float(random.choice([0.5, 1, 2, 5, 10]))
    angle_deg = np.arange(0, 360, step_deg)
    lift_mm = drawn.motion(angle_deg).lift + random.normal(0, 0.001 * (step_deg <= 2), angle_deg.size)
    return drawn, replace(drawn, segments=(), master=Master(Trace(angle_deg, lift_mm.round(4))))


def _limits_mm(part: Part, angle_deg: np.ndarray) -> np.ndarray:
    limits = np.tile([[part.tolerance.lift_mm.lower], [part.tolerance.lift_mm.upper]], angle_deg.size)
    for zone in part.zones:
        inside = (angle_deg - zone.start_deg) % 360 < zone.end_deg - zone.start_deg
        limits[:, inside] = [[zone.limits.lift_mm.lower], [zone.limits.lift_mm.upper]]
    return limits


def _share(error_mm: np.ndarray, limits_mm: np.ndarray) -> np.ndarray:
    return np.maximum(error_mm / limits_mm[0], error_mm / limits_mm[1]).max(axis=-1)


def _form_mm(part: Part, step_deg: float, random: np.random.Generator) -> np.ndarray:
    """One or two faults, each at least four steps wide."""
    lift_mm, error_mm = part.motion(FINE_DEG).lift, np.zeros_like(FINE_DEG)
    for _ in range(random.integers(1, 3)):
        away_deg = (FINE_DEG - random.uniform(0, 360) + 180) % 360 - 180
        widths_deg = (random.uniform(4, 8) * step_deg, random.uniform(30, 120))
        shapes = [np.cos(np.pi * np.clip(away_deg / width, -0.5, 0.5)) ** 2 for width in widths_deg]
        shapes += [lift_mm / lift_mm.max(), np.cos(random.integers(2, 12) * np.radians(away_deg))]
        error_mm += random.choice([-1, 1]) * random.uniform(0.3, 1) * shapes[random.integers(len(shapes))]
    return error_mm


def _least_share(part: Part, error_mm: np.ndarray, base: np.ndarray, limits_mm: np.ndarray) -> float:
    slope = np.radians(part.motion(FINE_DEG).velocity)
    smooth = np.abs(slope) < 5  # a sudden drop is not read, and does not hold the phase
    reach_deg = 3 * np.abs(error_mm).max() / np.abs(slope[smooth]).max()
    moved_mm = error_mm[smooth] + np.linspace(-reach_deg, reach_deg, 61)[:, None] * slope[smooth]
    zeros_mm = np.linspace(error_mm[base].min(), error_mm[base].max(), 9)
    return float(min(_share(moved_mm - zero_mm, limits_mm[:, smooth]).min() for zero_mm in zeros_mm))


def cases(indices: Iterable[int], seed: int = 1) -> Iterator[Case]:
    for index in indices:
        random, kind = np.random.default_rng([seed, index]), KINDS[index % len(KINDS)]
        drawn, told = awkward_part(kind, random)
        step_deg = float(random.choice([0.5, 1, 1, 2]))
        nominal = drawn.motion(FINE_DEG)
        base = nominal.lift <= max(1e-9, np.quantile(nominal.lift, 0.1))
        limits_mm = _limits_mm(drawn, FINE_DEG)
        error_mm = _form_mm(drawn, step_deg, random)
        share = float(random.choice([0.0, 0.45, 0.9, 1.3, 1.6, 2.5]))
        zeros_mm = np.array([[0.0], [error_mm[base].mean()], [np.median(error_mm[base])]])
        error_mm *= share / _share(error_mm - zeros_mm, limits_mm).max()
        group = GROUPS[int(share > 0.5) + int(share > 1)]
        if share > 1 and _least_share(drawn, error_mm, base, limits_mm) >= _BAD_SHARE:
            group = "bad"

        rig_deg = np.arange(0, 360 + step_deg / 2, step_deg)
        part_deg = rig_deg - (
            random.uniform(0, 360) if drawn.datum_deg is None else random.uniform(-0.5, 0.5)
        )
        lift_mm = drawn.motion(part_deg).lift + np.interp(part_deg, FINE_DEG, error_mm, period=360)
        lift_mm += random.uniform(-2, 2) + random.normal(0, random.choice([0, 0.0005, 0.0015]), rig_deg.size)
        if drawn.tolerance.remove_eccentricity and sum(base) * 0.1 > 52:
            lift_mm += random.uniform(0, 0.05) * np.cos(np.radians(part_deg - random.uniform(0, 360)))
        yield Case(kind, group, evaluate(Trace(rig_deg, lift_mm.round(3)), told), error_mm)


def is_wrong(case: Case) -> bool:
    verdict = case.inspection.verdict
    return verdict == "pass" if case.group == "bad" else verdict == "fail" and case.group.startswith("within")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cams", type=int, default=6000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    tally: Counter[tuple[str, str, str]] = Counter()
    for index, case in enumerate(cases(range(args.cams), args.seed)):
        tally[case.kind, case.group, case.inspection.verdict] += 1
        if is_wrong(case):
            print(f"Wrong: cam {index}, {case.kind}, {case.group}: {case.inspection.summary}")
    print(f"| Pass / inconclusive / fail | {' | '.join(GROUPS).capitalize()} |\n|---|{'---|' * len(GROUPS)}")
    for kind in KINDS:
        cells = (
            " / ".join(str(tally[kind, group, each]) for each in ("pass", "inconclusive", "fail"))
            for group in GROUPS
        )
        print(f"| {kind.capitalize()} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
