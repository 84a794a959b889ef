"""Seeded turns through real ports, each with a fault, on every pair of drivers in turn.

Every reading kept is compared with the simulated cam. A turn that a fault ends is resumed once the fault has
been cleared. Run as `python -m benchmarks.soak [TURNS] [FIRST_SEED]`.
"""

import random
import re
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from camqc.bench.job import Job
from camqc.bench.journalled_sheet import TurnEnd
from camqc.bench.measurement import Measurement
from camqc.bench.unfinished import find_unfinished
from camqc.bundled import resource
from camqc.files.part_file import load_part
from camqc.inspection.evaluate import evaluate
from camqc.readings.trace import Trace
from camqc.rig.config import RigConfig
from camqc.rig.drivers import MANUAL, driver_names
from camqc.rig.sheet import Mode, Progress
from camqc.rig.simulator.cam import Defect
from camqc.rig.simulator.simulation import Simulation
from camqc.rig.simulator.wire import BOOT_NOISE

FAULTS = (
    *("unplug", "silence", "error replies", "split", "corrupt", "truncate", "drop", "late", "noise"),
    *("reset", "unit switched", "counter wrap", "lost counts", "stuck stem", "alarm", "stop"),
)
PART = load_part(resource("parts", "cycloidal.toml"))
STEP_DEG = 4.0
WRONG_MM = 0.012  # half the lift limit: beyond noise, rounding and a count's worth of flank
HANG_S = 60.0
_TIMEOUT_S = 0.15


@dataclass
class Result:
    seed: int
    case: str
    ending: str = ""
    unseen: bool = False  # readings were wrong, in a way that nothing on this rig could show
    failures: list[str] = field(default_factory=list)


class FaultedTurn:
    def __init__(self, seed: int) -> None:
        self.chance = chance = random.Random(seed)
        self.fault = FAULTS[seed % len(FAULTS)]
        self.learn_settle = bool(seed // len(FAULTS) % 2)  # in every other round, since it takes time
        self.indicator = chance.choice(driver_names("indicator"))
        self.angle = chance.choice(["camqc", "grbl"] if self.fault == "alarm" else driver_names("angle"))
        by_hand = self.angle == "camqc" and self.fault != "alarm" and chance.random() < 0.4
        self.dented = chance.random() < 0.5
        start_deg = chance.uniform(0, 360)
        self.at_deg = chance.uniform(10, 340)
        if self.fault == "stuck stem":  # on a dwell, a stuck stem and a perfect cam read the same
            start_deg = chance.uniform(100, 170)
            self.at_deg = chance.choice([220, 395]) - start_deg
        self.sim = Simulation(
            PART,
            defect=Defect("dent", angle_deg=chance.uniform(0, 360)) if self.dented else None,
            start_deg=start_deg,
            seed=seed,
            indicator=self.indicator,
            angle=self.angle,
            by_hand=by_hand,
            operator=False,
            step_deg=STEP_DEG,
        )
        self.counts_alone = by_hand or self.angle in ("qsb", "touchdro")
        self.measurement = Measurement(self.sim.rig, Job(STEP_DEG))
        self.shown: Progress | None = None
        self._turning = False
        name = f"{self.indicator} + {self.angle}{' by hand' * by_hand}"
        self.result = Result(seed, f"{name}, {self.fault} at {self.at_deg:.0f}°")

    def run(self, out: Path) -> Result:
        with self.sim:
            if self.fault == "counter wrap":
                self.sim.stand.first_count = 2**31 - 5000
            self.sim.when(lambda: self.sim.stand.shaft_deg >= self.at_deg, self._strike)
            outcome = self._take(Measurement(self._rig(), Job(STEP_DEG), beside=out), out)
            self.result.ending = "recovered"
            if outcome.trace is None or not outcome.trace.info.complete:
                self.result.ending = "ended, readings kept"
                if (found := find_unfinished(beside=out)) and found[0].resumable:
                    self._repair()
                    outcome = self._take(Measurement(self._rig(), found[0].job, earlier=found[0]), out)
                    if outcome.trace and outcome.trace.info.complete:
                        self.result.ending = "resumed"
            self._judge(outcome)
        return self.result

    def _rig(self) -> RigConfig:
        rig = self.sim.rig
        angle = rig.angle if self.angle == MANUAL else rig.angle.with_keys(timeout=_TIMEOUT_S)
        gauge = rig.indicator.with_keys(timeout=_TIMEOUT_S, learn_settle=self.learn_settle)
        return replace(rig, indicator=gauge, angle=angle)

    def _strike(self) -> None:
        sim, stand, chance = self.sim, self.sim.stand, self.chance
        wire = chance.choice([sim.gauge_wire, sim.angle_wire])
        match self.fault:
            case "split" | "corrupt" | "truncate" | "drop" | "noise" | "late":
                wire.late_s = _TIMEOUT_S * chance.uniform(1.1, 3.0)
                wire.mishaps.extend([self.fault] * chance.randint(1, 3))
            case "unplug":
                sim.unplug()
            case "silence":
                wire.silent = True
                self._after(chance.choice([0.2, 3.0]), lambda: setattr(wire, "silent", False))
            case "error replies":
                stand.gauge_error = True
                self._after(chance.choice([0.05, 3.0]), lambda: setattr(stand, "gauge_error", False))
            case "reset":
                wire.emulator.send(BOOT_NOISE)
                wire.emulator.reset()
            case "unit switched":
                stand.unit = "in"
            case "lost counts":
                stand.lost_deg = STEP_DEG * chance.choice([0.25, 1, 2])
            case "stuck stem":
                stand.stuck_mm = stand.cam(stand.shaft_deg - STEP_DEG / 2)
                free_deg = stand.shaft_deg + 2.5 * STEP_DEG
                sim.when(lambda: stand.shaft_deg > free_deg, lambda: setattr(stand, "stuck_mm", None))
            case "alarm":
                stand.alarm = True
            case "stop":
                self.measurement.stop()

    def _after(self, seconds: float, action: Callable[[], object]) -> None:
        due = time.monotonic() + seconds
        self.sim.when(lambda: time.monotonic() > due, action)

    def _repair(self) -> None:
        def repair() -> None:
            stand = self.sim.stand
            if stand.alarm:
                stand.alarm = False
                self.sim.angle_wire.emulator.reset()
            stand.unit, stand.gauge_error = "mm", False
            self.sim.gauge_wire.silent = self.sim.angle_wire.silent = False
            self.sim.replug()
            done.set()

        done = threading.Event()
        self.sim.when(lambda: True, repair)
        done.wait(HANG_S)

    def _take(self, measurement: Measurement, out: Path) -> TurnEnd:
        self.measurement, self.shown, self._turning = measurement, None, False
        watchdog = threading.Timer(HANG_S, lambda: (self.result.failures.append("hang"), measurement.stop()))
        watchdog.start()
        outcome = measurement.run(self._operate)
        watchdog.cancel()
        self._turning = False
        on_disk = [turn.trace.as_taken()[1].tolist() for turn in find_unfinished(beside=out)]
        if self.shown and self.shown.done and on_disk != [self.shown.lift_mm.tolist()]:
            self.result.failures.append("lost")
        return outcome

    def _operate(self, progress: Progress) -> None:
        """Do as the prompt says."""
        stand, is_new = self.sim.stand, not self.shown or progress.prompt != self.shown.prompt
        self.shown = progress
        if progress.mode is Mode.HAND and progress.prompt and not self._turning:
            self._turning = True
            self._turn_on()
        if is_new and (asked := re.search(r"wheel to ([\d.]+)°", progress.prompt)):
            angle_deg = 360.0 if "close" in progress.prompt else float(asked[1])
            self.sim.when(lambda: True, lambda: (stand.move_to(angle_deg), self.measurement.confirm()))

    def _turn_on(self) -> None:
        stand, reads, measurement = self.sim.stand, self.sim.stand.reads, self.measurement

        def advance() -> None:
            if self._turning and measurement is self.measurement:
                counted_deg = stand.shaft_deg - stand.lost_deg
                stand.move_to(round(counted_deg / STEP_DEG + 1) * STEP_DEG + stand.lost_deg)
                self._turn_on()

        # A brisk hand, which misses some stations. One stuck station alone is only a spike, so none of those.
        self.sim.when(lambda: stand.reads >= reads + (6 if stand.stuck_mm is None else 60), advance)

    def _judge(self, outcome: TurnEnd) -> None:
        if (trace := outcome.trace) is None:
            return
        verdict = evaluate(trace, PART).verdict if len(trace) >= 4 else "none"
        if verdict == "pass" and (self.dented or not trace.info.complete):
            self.result.failures.append("false pass")
        if self._worst_error_mm(trace) > WRONG_MM and not (
            outcome.unfinished and outcome.unfinished.angles_lost
        ):
            # Counts lost before the first flank shift all flanks alike, so no second look can show them.
            self.result.unseen = self.fault == "lost counts" and self.counts_alone and verdict != "pass"
            if not self.result.unseen:
                self.result.failures.append("wrong reading")
        elif trace.info.complete and not self.dented and verdict == "fail":
            self.result.failures.append("false fail")

    def _worst_error_mm(self, trace: Trace) -> float:
        angle_deg, lift_mm = trace.as_taken()
        return float(np.abs(lift_mm - [self.sim.stand.cam(angle) for angle in angle_deg]).max())


def faulted_turn(seed: int) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        return FaultedTurn(seed).run(Path(folder) / "cam.csv")


def main() -> int:
    turns, first_seed = [int(word) for word in sys.argv[1:3]] + [500, 0][len(sys.argv) - 1 :]
    started = time.monotonic()
    with ThreadPoolExecutor(4) as pool:  # most of a turn is spent waiting
        results = list(pool.map(faulted_turn, range(first_seed, first_seed + turns)))
    print(f"{turns} faulted turns in {time.monotonic() - started:.0f} s")
    for ending, count in Counter(result.ending for result in results).most_common():
        print(f"  {ending:<24}{count:>5}")
    unseen = sum(result.unseen for result in results)
    print(f"{unseen} of all turns kept wrong angles from counts lost with no motor; none of those passed")
    for kind in ("wrong reading", "false pass", "false fail", "hang", "lost"):
        print(f"{kind:<26}{sum(kind in result.failures for result in results):>5}")
    for result in (failed := [result for result in results if result.failures]):
        print(f"seed {result.seed}: {result.case}: {result.ending}: {', '.join(result.failures)}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
