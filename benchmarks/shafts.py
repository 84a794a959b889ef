"""How fast a shaft is judged, and how often a lobe's angle or duration is judged wrongly on modelled benches.

python -m benchmarks.shafts [--benches N]

Each bench measures the four lobes of a twin at 1° steps, and states its data-sheet bounds. On a rail its stem
keeps its line to 0.02 mm from lobe to lobe; on a stand it is set up anew, anywhere within its stated
alignment. One lobe is late, or lasts too long, by a share of the limit.
"""

import argparse
import math
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from benchmarks.speed import medians_ms
from camqc import Trace, evaluate, load_part
from camqc.bundled import resource
from camqc.files.part_file import part_from_text
from camqc.kinematics.follower import Follower
from camqc.parts.master import MasterShaft
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.parts.shaft import Shaft
from camqc.parts.tolerance import CheckKind
from camqc.rig.simulator.benches import draw_bench

SHARES = (0.0, 0.5, 1.2, 2.0)
ANGLE_DEG, DURATION_DEG, RAIL_MM = 0.5, 2.0, 0.02
BALL, FLAT = Follower("roller", 1.5), Follower("flat")
SET_UPS = {"flat tip": (FLAT, None), "ball on a rail": (BALL, RAIL_MM), "ball on a stand": (BALL, None)}
CARD = f"""
base_radius = 23.5
[card]
height = 1.27
firing_order = [1, 4, 3, 2]
cylinders = [1, 2]
lobe_separation = 108
intake = {{ duration = 224, lift = 8 }}
exhaust = {{ duration = 224, lift = 8 }}
[tolerance]
duration = {DURATION_DEG}
lobe_angle = {ANGLE_DEG}
"""


def harmonic_lobe(duration_deg: float) -> Part:
    """8 mm, about 180°, of another law than a card's sketch."""
    flank_deg = duration_deg / 4 / (1 - math.acos(1 - 2 * 1.27 / 8) / math.pi)
    dwell = Segment("dwell", 180 - flank_deg)
    return Part(
        "Lobe",
        (dwell, Segment("rise", flank_deg, 8, "harmonic"), Segment("fall", flank_deg, 8, "harmonic"), dwell),
    )


def measured(kind: str, seed: int, set_up: str, shaft: Shaft, share: float) -> dict[str, Trace]:
    """The last lobe is late, and the one before it too long."""
    (tip, rail_mm), bench = SET_UPS[set_up], draw_bench(kind, seed)
    assert bench.accuracy
    accuracy, random = replace(bench.accuracy, traverse_mm=rail_mm), np.random.default_rng([seed, 3])
    clamped_deg, radius_mm, traces = random.uniform(0, 360), math.inf if tip is FLAT else 25.0, {}
    for at, (name, lobe) in enumerate(shaft.lobes.items()):
        miss_mm = (
            bench.stem_offset_mm + random.uniform(-rail_mm, rail_mm)
            if rail_mm
            else random.uniform(-1, 1) * (accuracy.alignment_mm or 0)
        )
        late_deg = (
            (lobe.angle_deg or 0.0)
            + share * ANGLE_DEG * (at == 3)
            - math.degrees(math.asin(miss_mm / radius_mm))
        )
        truth = harmonic_lobe(224 + share * DURATION_DEG * (at == 2))
        trace = replace(bench, stem_offset_mm=miss_mm).turn(
            lambda angle_deg, truth=truth: truth.motion(angle_deg).lift,
            clamped_deg=clamped_deg - late_deg,
            radius_mm=radius_mm,
        )
        traces[name] = trace.with_info(accuracy=accuracy, probe=tip)
    return traces


def verdicts(benches: int) -> None:
    print("| Bench | Tip | Check | Perfect | Half | 1.2 times | Twice | Within U | U |")
    print("|---|---|---|---|---|---|---|--:|--:|")
    shaft = part_from_text(CARD)
    assert isinstance(shaft, Shaft)
    for kind, set_up in [*(("motor", each) for each in SET_UPS), ("hand", "flat tip"), ("belt", "flat tip")]:
        found = defaultdict(list)
        for seed, share in ((seed, share) for seed in range(benches) for share in SHARES):
            lobes = list(evaluate(measured(kind, seed, set_up, shaft, share), shaft).lobes.values())
            for lobe, check_kind in ((lobes[3], CheckKind.LOBE_ANGLE), (lobes[2], CheckKind.DURATION)):
                found[check_kind] += [(share, check) for check in lobe.checks if check.kind is check_kind]
        for check_kind, checks in found.items():
            counts = Counter((share, check.outcome) for share, check in checks)
            cells = [
                " / ".join(str(counts[share, each]) for each in ("pass", "inconclusive", "fail"))
                for share in SHARES
            ]
            within = np.mean(
                [abs(check.error - share * check.limit.upper) <= check.uncertainty for share, check in checks]
            )
            cells += [
                f"{100 * within:.1f} %",
                f"{np.median([check.uncertainty for _, check in checks]):.2f}°",
            ]
            print(f"| {kind} | {set_up} | {check_kind.label} | {' | '.join(cells)} |", flush=True)


def speed() -> None:
    v8, random = load_part(resource("shafts", "v8.toml")), np.random.default_rng(0)
    card = part_from_text(
        CARD.replace("[1, 4, 3, 2]", "[1, 8, 4, 3, 6, 5, 7, 2]").replace(
            "cylinders = [1, 2]", "lifter_angle = 90"
        )
    )
    assert isinstance(v8, Shaft)
    assert isinstance(card, Shaft)
    angle_deg = np.arange(3601) / 10

    def readings(shaft: Shaft) -> dict[str, Trace]:
        late_deg = {name: 37.3 + (lobe.angle_deg or 0.0) for name, lobe in shaft.lobes.items()}
        return {
            name: Trace(
                angle_deg,
                (part.motion(angle_deg - late_deg.get(name, 0)).lift + random.normal(0, 0.001, 3601)).round(
                    3
                ),
            )
            for name, part in shaft.parts.items()
        }

    limits = replace(v8.limits, journal_runout_mm=None, roundness_mm=None, bend_mm=None)
    listed = replace(v8, listed_journals=(), limits=limits)
    master = replace(listed, listed=(), master=MasterShaft(readings(listed)))
    cases = {
        "listed lobes": (listed, listed),
        "a card": (card, card),
        "a master": (master, listed),
        "listed lobes, and 3 journals": (v8, v8),
    }
    lone = readings(listed)
    for label, (shaft, truth) in cases.items():
        traces = readings(truth)
        assert evaluate(traces, shaft).verdict == "pass"
        shaft_ms, lone_ms = medians_ms(
            lambda traces=traces, shaft=shaft: evaluate(traces, shaft),
            lambda: [evaluate(each, listed.lobes[name].part) for name, each in lone.items()],
            runs=9,
        )
        print(
            f"16 lobes of 3600 readings against {label}: {shaft_ms:.0f} ms (at most 600), "
            f"16 lone cams {lone_ms:.0f} ms, ratio {shaft_ms / lone_ms:.2f}"
        )
    (first_ms,) = medians_ms(
        lambda: evaluate(lone, replace(master, master=MasterShaft(readings(listed)))), runs=3
    )
    print(f"the first shaft against a master, which is smoothed once: {first_ms:.0f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--benches", type=int, default=200, help="of each kind; 0 for the speed alone")
    benches = parser.parse_args().benches
    speed()
    if benches:
        verdicts(benches)


if __name__ == "__main__":
    main()
