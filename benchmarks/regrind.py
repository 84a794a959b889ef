"""A simulated grind, measurement and regrind: the worst lift error in µm, for docs/grinding.md."""

import numpy as np

from camqc import evaluate
from camqc.inspection.grinding.correction import correct
from camqc.inspection.grinding.path import WORK_DEG, nominal_path
from tests.grinder import FLAT, WHEEL, grind, lobe, machine_fault_mm, measure, swinging

DEG = np.arange(360.0)
TRIALS = 20


def worst_um(part, table_mm):
    inspection = evaluate(measure(grind(DEG, table_mm + machine_fault_mm(DEG)), part), part)
    return 1000 * np.abs(inspection.lift_mm - inspection.nominal.lift).max()


def left_um(part, table_mm, cams=1, trial=0, noise=0.0):
    ground_mm = grind(DEG, table_mm + machine_fault_mm(DEG))
    turns = [
        measure(ground_mm, part, noise=noise, gauge=noise, seed=cams * trial + n, turned=37.3 + 11.1 * n)
        for n in range(cams)
    ]
    return worst_um(part, correct([evaluate(each, part) for each in turns], WHEEL).corrected_mm)


def main():
    print("| Follower | Before | Perfect gauge | Noisy, 1 cam | Noisy, 5 cams |")
    for name, part in {"Flat": lobe(FLAT), "Roller": lobe(), "Swinging roller": swinging()}.items():
        table_mm = np.interp(DEG, WORK_DEG, nominal_path(part, WHEEL.wheel_radius_mm).distance_mm)
        cells = [name, f"{worst_um(part, table_mm):.1f}", f"{left_um(part, table_mm):.2f}"]
        for cams in (1, 5):
            left = [left_um(part, table_mm, cams, trial, 0.001) for trial in range(TRIALS)]
            cells.append(f"{np.median(left):.2f} ({max(left):.2f})")
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
