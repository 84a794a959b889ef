"""How often the verdict is wrong, on seeded simulated cams whose true errors are known.

python -m benchmarks.verdict [--cams N]
"""

import argparse
from collections import Counter
from dataclasses import dataclass

import numpy as np

from camqc import Trace, evaluate
from camqc.kinematics.laws import LAWS
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.parts.tolerance import Limit, Tolerance

LIFT_MM, VELOCITY_PERCENT, ACCELERATION_PERCENT, CUTOFF_UPR = 0.025, 5.0, 15.0, 30.0
LAW_NAMES = [name for name in LAWS if name != "constant-velocity"]
DEFECTS = ("none", "dent", "waviness", "wrong lift", "eccentricity")
FINE_DEG = np.arange(0, 360, 0.05)


@dataclass(frozen=True)
class Rig:
    step_deg: float = 0.5
    noise_mm: float = 0.002
    resolution_mm: float = 0.001
    angle_noise_deg: float = 0.0


def random_part(random: np.random.Generator) -> Part:
    law, span_deg = str(random.choice(LAW_NAMES)), float(random.choice([60, 75, 90, 120]))
    top_deg = float(random.choice([20, 40, 60]))
    segments = (
        Segment("rise", span_deg, 10, law),
        Segment("dwell", top_deg),
        Segment("fall", span_deg, 10, law),
        Segment("dwell", 360 - 2 * span_deg - top_deg),
    )
    tolerance = Tolerance(
        lift_mm=Limit.either_side(LIFT_MM),
        velocity_percent=Limit.either_side(VELOCITY_PERCENT),
        acceleration_percent=Limit.either_side(ACCELERATION_PERCENT),
        cutoff_upr=CUTOFF_UPR,
    )
    return Part(law, segments, tolerance=tolerance)


def shares_of_limits(part: Part, error_mm: np.ndarray) -> np.ndarray:
    """The true worst lift, velocity and acceleration errors over their limits, from a noise-free fine grid.

    Written apart from the product's code, from the definitions in docs/verdict.md.
    """
    nominal = part.motion(FINE_DEG)
    slope = nominal.velocity
    form_mm = error_mm - slope * (slope @ error_mm) / (slope @ slope)
    form_mm -= form_mm[(nominal.lift < 1e-9) & (slope == 0)].mean()
    order = np.arange(FINE_DEG.size // 2 + 1)
    filtered = np.fft.rfft(form_mm) / (1 + (order / CUTOFF_UPR) ** 8)
    errors = [form_mm, np.fft.irfft(1j * order * filtered), np.fft.irfft(-(order**2) * filtered)]
    if not part.tolerance.velocity_percent:
        return np.abs(errors[:1]).max(axis=1) / LIFT_MM
    limits = [
        LIFT_MM,
        VELOCITY_PERCENT / 100 * np.abs(slope).max(),
        ACCELERATION_PERCENT / 100 * np.abs(nominal.acceleration).max(),
    ]
    return np.abs(errors).max(axis=1) / limits


def defect_mm(
    part: Part, defect: str, share: float, random: np.random.Generator, dent_deg: float = 2.0
) -> np.ndarray:
    """A form error whose worst check is at `share` of its limit."""
    at_deg, sign = random.uniform(0, 360), random.choice([-1, 1])
    from_it_deg = (FINE_DEG - at_deg + 180) % 360 - 180
    shape = {
        "none": np.zeros_like(FINE_DEG),
        "dent": np.cos(np.pi * np.clip(from_it_deg / dent_deg, -0.5, 0.5)) ** 2,
        "waviness": np.cos(random.integers(5, 31) * np.radians(from_it_deg)),
        "wrong lift": part.motion(FINE_DEG).lift,
        "eccentricity": np.cos(np.radians(from_it_deg)),
    }[defect]
    return shape if defect == "none" else sign * share * shape / shares_of_limits(part, shape).max()


def measure(part: Part, error_mm: np.ndarray, rig: Rig, random: np.random.Generator) -> str:
    angle_deg = np.arange(0, 360, rig.step_deg)
    true_deg = angle_deg - random.uniform(0, 360) + random.normal(0, rig.angle_noise_deg, angle_deg.size)
    lift_mm = part.motion(true_deg).lift + np.interp(true_deg, FINE_DEG, error_mm, period=360)
    lift_mm += random.uniform(-5, 5) + random.normal(0, rig.noise_mm, angle_deg.size)
    return str(
        evaluate(Trace(angle_deg, np.round(lift_mm / rig.resolution_mm) * rig.resolution_mm), part).verdict
    )


def good_cams(count: int, least_share: float = 0.0, seed: int = 1) -> Counter[str]:
    """Each between `least_share` and half of its nearest limit."""
    random = np.random.default_rng(seed)
    verdicts: Counter[str] = Counter()
    for index in range(count):
        part = random_part(random)
        error_mm = defect_mm(part, DEFECTS[index % len(DEFECTS)], random.uniform(least_share, 0.5), random)
        verdicts[measure(part, error_mm, Rig(), random)] += 1
    return verdicts


def bad_cams(defect: str, count: int, seed: int = 2) -> Counter[str]:
    """Each at twice a limit. The waviness is inside the lift limit, so only acceleration can catch it."""
    random = np.random.default_rng(seed)
    verdicts: Counter[str] = Counter()
    while verdicts.total() < count:
        part = random_part(random)
        error_mm = defect_mm(part, defect, 2.0, random)
        if defect != "waviness" or shares_of_limits(part, error_mm)[0] < 1:
            verdicts[measure(part, error_mm, Rig(), random)] += 1
    return verdicts


BANDS = ("0 to 0.5", "0.5 to 1", "1 to 1.25", "1.25 to 2", "2 to 3")


def mixed_cams(count: int, seed: int = 3) -> dict[tuple[str, str], Counter[str]]:
    """Any rig and any size of defect, by true share of the limit and whether the step can see it."""
    random = np.random.default_rng(seed)
    groups: dict[tuple[str, str], Counter[str]] = {}
    for _ in range(count):
        rig = Rig(
            step_deg=random.choice([0.1, 0.25, 0.5, 1, 2, 3]),
            noise_mm=random.choice([0.0005, 0.001, 0.002, 0.005, 0.01]),
            resolution_mm=random.choice([0.0001, 0.001, 0.005, 0.01]),
            angle_noise_deg=random.choice([0, 0, 0.005, 0.02]),
        )
        part, defect, share = random_part(random), str(random.choice(DEFECTS[1:])), random.uniform(0, 3)
        band = BANDS[int(np.searchsorted([0.5, 1, 1.25, 2], share))]
        seen = "2° dent at steps of 1° to 3°" if defect == "dent" and rig.step_deg > 0.5 else "all others"
        verdict = measure(part, defect_mm(part, defect, share, random), rig, random)
        groups.setdefault((seen, band), Counter())[verdict] += 1
    return groups


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--cams", type=int, default=1000, help="cams in each group; 4 times as many are mixed"
    )
    count = parser.parse_args().cams

    def show(label: str, verdicts: Counter[str]) -> None:
        counts = (verdicts.total(), verdicts["pass"], verdicts["inconclusive"], verdicts["fail"])
        print(f"| {label} | {' | '.join(map(str, counts))} |")

    print("| 0.5° steps, 2 µm of noise | Cams | Pass | Inconclusive | Fail |\n|---|--:|--:|--:|--:|")
    show("Within half of every limit", good_cams(count))
    show("At exactly half of a limit", good_cams(count, least_share=0.5))
    for defect in DEFECTS[1:]:
        show(f"At twice a limit: {defect}", bad_cams(defect, count))
    print("\n| Any rig: true error over limit | Cams | Pass | Inconclusive | Fail |\n|---|--:|--:|--:|--:|")
    for (seen, band), verdicts in sorted(mixed_cams(4 * count).items()):
        show(f"{band}, {seen}", verdicts)


if __name__ == "__main__":
    main()
