"""The three kinds of rig that an operator can choose. The drivers load only when one is used."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from random import randrange
from typing import TYPE_CHECKING

from camqc.bench.job import Job
from camqc.errors import InputError
from camqc.readings.accuracy import Calibration

if TYPE_CHECKING:
    from camqc.bench.measurement import Measurement
    from camqc.bench.unfinished import Unfinished
    from camqc.rig.config import RigConfig


@dataclass(frozen=True)
class Typed:
    """A plain dial gauge and a degree wheel."""


@dataclass(frozen=True)
class Simulated:
    """There is one `bench` of each kind, which keeps its errors from turn to turn."""

    defect: str = ""
    by_hand: bool = False
    _: KW_ONLY
    bench: str = "ideal"
    clamped_deg: float = 0.0  # the part's angle at the rig's 0°
    flipped: bool = False
    calibration: Calibration | None = None

    BENCH_SEED = 4
    TURN_S = 4.0  # long enough to watch, short enough to wait for

    @contextmanager
    def connected(self, job: Job) -> Iterator["RigConfig"]:
        from camqc.rig.simulator.benches import draw_bench
        from camqc.rig.simulator.cam import Defect
        from camqc.rig.simulator.simulation import Simulation

        if job.part is None:
            raise InputError("The simulated rig needs a part to imitate. Choose one.")
        seed = randrange(2**31)  # no two cams read quite alike
        with Simulation(
            job.part,
            defect=Defect(self.defect) if self.defect else None,
            by_hand=self.by_hand,
            step_deg=job.step_deg,
            turn_s=self.TURN_S,
            seed=seed,
            bench=draw_bench(self.bench, self.BENCH_SEED, noise_seed=seed),
            start_deg=self.clamped_deg,
            flipped=self.flipped,
            calibration=self.calibration,
        ) as simulation:
            yield simulation.rig


RigChoice = Typed | Simulated | Path


@contextmanager
def measurement_on(rig: RigChoice, job: Job, earlier: "Unfinished | None") -> Iterator["Measurement"]:
    from camqc.bench.measurement import Measurement
    from camqc.files.rig_file import load_rig

    chosen = load_rig(rig) if isinstance(rig, Path) else None
    if earlier and earlier.rig:  # a rig file of the same name stands in, as the port may have a new one
        yield Measurement(
            chosen if chosen and chosen.label == earlier.rig.label else earlier.rig, job, earlier=earlier
        )
    elif chosen:
        yield Measurement(chosen, job)
    else:
        assert isinstance(rig, Simulated)
        with rig.connected(job) as simulated:
            yield Measurement(simulated, job, journalled=False)
