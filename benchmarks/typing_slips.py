"""How many typing slips are caught, and how often a good cam is queried.

python -m benchmarks.typing_slips [--turns 4] [--seed 1]
"""

import argparse
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from camqc.bench.typed_table import digit_mm
from camqc.bench.typing_slips import SlipFinder
from camqc.bundled import resource
from camqc.files.part_file import load_part
from camqc.parts.limits import tightest_lift_limit_mm
from camqc.parts.part import Part
from camqc.readings.trace import Reading
from camqc.units import MM_PER_UNIT

STEPS_DEG = (5, 10, 15)
_WHEEL_DEG = 0.1  # standard deviation of setting it by eye
_DIALS = (("mm", 2, 1.0), ("mm", 3, 0.2), ("in", 4, 0.1))  # unit, decimals, and one turn of the needle


@dataclass(frozen=True)
class Turn:
    texts: list[str]  # one more than the turn has, for a station that is skipped
    unit: str
    needle: float

    def lifts_mm(self, texts: list[str]) -> list[float]:
        return [round(float(each) * MM_PER_UNIT[self.unit], 9) for each in texts[: len(self.texts) - 1]]


def good_turn(part: Part, step_deg: float, rng: np.random.Generator) -> Turn:
    """At any phase and zero, with a form error of up to 60 % of the limit."""
    unit, decimals, needle = _DIALS[rng.integers(len(_DIALS))]
    angle_deg = np.arange(360 // step_deg + 2) * step_deg + rng.uniform(0, 360)
    form_mm = sum(0.2 * np.cos(order * np.radians(angle_deg) + rng.uniform(0, 7)) for order in (1, 2, 3))
    lift_mm = part.motion(angle_deg + rng.normal(0, _WHEEL_DEG, angle_deg.size)).lift
    lift_mm = lift_mm + form_mm * (tightest_lift_limit_mm(part) or 0.025) + rng.normal(0, 0.002, lift_mm.size)
    lift_mm -= (lift_mm.min(), lift_mm[0], -rng.uniform(0, 3))[rng.integers(3)]
    return Turn([f"{each / MM_PER_UNIT[unit]:z.{decimals}f}" for each in lift_mm], unit, needle)


def slipped(kind: str, turn: Turn, at: int, rng: np.random.Generator) -> list[str]:
    texts, text = list(turn.texts), turn.texts[at]
    digits = [i for i, each in enumerate(text) if each.isdigit()]
    which = int(rng.integers(len(digits) - 1))
    i, j = digits[which], digits[which + 1]
    slips: dict[str, Callable[[], list[str]]] = {
        "decimal point": lambda: [f"{float(text) * rng.choice([0.1, 10]):.5f}"],
        "transposed digits": lambda: [text[:i] + text[j] + text[i + 1 : j] + text[i] + text[j + 1 :]],
        "doubled digit": lambda: [text[: i + 1] + text[i:]],
        "dropped digit": lambda: [text[:i] + text[i + 1 :]],
        "wrong sign": lambda: [f"{-float(text):.4f}"],
        "turn of the needle": lambda: [f"{float(text) + rng.choice([-1, 1]) * turn.needle:.4f}"],
        "station skipped": list,
        "station typed twice": lambda: [texts[at - 1], text],
    }
    texts[at : at + 1] = slips[kind]()
    return texts


KINDS = (
    "decimal point",
    "transposed digits",
    "doubled digit",
    "dropped digit",
    "wrong sign",
    "turn of the needle",
    "station skipped",
    "station typed twice",
)


def _evidence(lift_mm: list[float]) -> tuple[list[float], float]:
    return lift_mm, digit_mm([Reading(0.0, each) for each in lift_mm])


def queries(finder: SlipFinder, lift_mm: list[float]) -> list[int]:
    return [at for at in range(len(lift_mm)) if finder.doubts_last(*_evidence(lift_mm[: at + 1]))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turns", type=int, default=4, help="for each part and step")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    rng, began = np.random.default_rng(args.seed), time.process_time()
    parts = [load_part(path) for path in sorted(resource("parts").glob("*.toml"))]
    found: dict[tuple[str, bool, float], list[tuple[float, float]]] = defaultdict(list)
    for part, step_deg in ((part, step) for part in parts for step in STEPS_DEG for _ in range(args.turns)):
        assert isinstance(part, Part)
        finders = {True: SlipFinder(step_deg, part), False: SlipFinder(step_deg, None)}
        turn = good_turn(part, step_deg, rng)
        good_mm = turn.lifts_mm(turn.texts)
        for known, finder in finders.items():
            counts = len(queries(finder, good_mm)), len(finder.doubted(*_evidence(good_mm)))
            found["good", known, step_deg].append(counts)
        for kind in KINDS:
            for _ in range(20):  # until it is one that matters
                at = int(rng.integers("station" in kind, len(good_mm)))
                lift_mm = turn.lifts_mm(slipped(kind, turn, at, rng))
                if abs(lift_mm[at] - good_mm[at]) > 2 * (tightest_lift_limit_mm(part) or 0.025):
                    break
            else:
                continue
            for known, finder in finders.items():
                at_once = finder.doubts_last(*_evidence(lift_mm[: at + 1]))
                later = at_once or at in finder.doubted(*_evidence(lift_mm))
                found[kind, known, step_deg].append((at_once, later))
    print(f"{len(parts)} parts, {args.turns} turns of each at each step. Queried / queried or flagged:")
    columns = [(known, step) for known in (True, False) for step in STEPS_DEG]
    print("| |", " | ".join(f"{'Part' if known else 'No part'}, {step}°" for known, step in columns), "|")
    for kind in KINDS:
        shares = [100 * np.mean(found[kind, *each], axis=0) for each in columns]
        print(f"| {kind.capitalize()}, % |", " | ".join(f"{a:.0f} / {b:.0f}" for a, b in shares), "|")
    means = [np.mean(found["good", *each], axis=0) for each in columns]
    print("| A good turn: queries / flags |", " | ".join(f"{a:.2f} / {b:.2f}" for a, b in means), "|")
    print(f"{time.process_time() - began:.0f} s")


if __name__ == "__main__":
    main()
