"""How often the verdict is wrong where the probe is not the follower: swinging arms and standard shapes.

python -m benchmarks.followers [--cams N]

Each error is put into the follower's own motion. The cam that gives that motion is cut, and the probe is
lowered on to it, so nothing is linearised. Turns have 1° steps, a 1 µm digit and 1 µm of noise.
"""

import argparse
from collections import Counter
from dataclasses import replace

import numpy as np

from benchmarks.verdict import DEFECTS, FINE_DEG, defect_mm
from camqc import Trace, evaluate
from camqc.bundled import resource
from camqc.files.part_file import load_cam
from camqc.kinematics.follower import Follower, Lever
from camqc.kinematics.geometry import outline
from camqc.kinematics.motion import Motion
from camqc.kinematics.ride import follower_lift
from camqc.readings.trace import TraceInfo

SHARES = (0.0, 0.5, 1.2, 2.0)
SET_UPS = {
    "Swinging roller, 1.5 mm ball": ("swinging-roller", Follower("roller", 1.5)),
    "Swinging roller, flat probe": ("swinging-roller", Follower("flat")),
    "Swinging roller, gauge on the arm": ("swinging-roller", Follower("flat", lever=Lever(36, -8))),
    "Swinging face, 1.5 mm ball": ("swinging-flat", Follower("roller", 1.5)),
    "Swinging face, flat probe": ("swinging-flat", Follower("flat")),
    "Concave arcs, 1.5 mm ball": ("concave-arc", Follower("roller", 1.5)),
}
_DENT_DEG = 16.0
_NOISE_MM = _DIGIT_MM = 0.001


def verdicts(name: str, probe: Follower, share: float, cams: int) -> Counter[str]:
    part, found = load_cam(resource("parts", f"{name}.toml")), Counter[str]()
    part = replace(part, tolerance=load_cam(resource("parts", "swinging-roller.toml")).tolerance)
    assert part.base_radius_mm and part.follower
    nominal, angle_deg = part.motion(FINE_DEG), np.arange(360.0)
    for seed in range(cams):
        random = np.random.default_rng([seed, round(10 * share)])
        error_mm = defect_mm(part, DEFECTS[1 + seed % 4] if share else "none", share, random, _DENT_DEG)
        slope = (np.roll(error_mm, -1) - np.roll(error_mm, 1)) / np.radians(2 * FINE_DEG[1])
        motion = Motion(nominal.lift + error_mm, nominal.velocity + slope, nominal.acceleration, nominal.jerk)
        cam = outline(FINE_DEG, motion, part.base_radius_mm, part.follower)
        at_deg = angle_deg - random.uniform(0, 360)
        lift_mm = follower_lift(cam, part.base_radius_mm, probe.on_arm_of(part.follower), at_deg)
        lift_mm = np.round((lift_mm + random.normal(0, _NOISE_MM, 360)) / _DIGIT_MM) * _DIGIT_MM
        found[evaluate(Trace(angle_deg, lift_mm, info=TraceInfo(probe=probe)), part).verdict] += 1
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cams", type=int, default=200, help="in each cell")
    cams = parser.parse_args().cams
    print("| Set-up | Perfect | Half | 1.2 times | Twice |\n|---|---|---|---|---|")
    for set_up, (name, probe) in SET_UPS.items():
        cells = [verdicts(name, probe, share, cams) for share in SHARES]
        texts = [" / ".join(str(cell[each]) for each in ("pass", "inconclusive", "fail")) for cell in cells]
        print(f"| {set_up} | {' | '.join(texts)} |", flush=True)


if __name__ == "__main__":
    main()
