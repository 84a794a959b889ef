"""The three kinds of rig that an operator can choose. The drivers load only when one is used."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from random import randrange
from typing import TYPE_CHECKING

from camqc.bench.job import Job
from camqc.errors import InputError
from camqc.parts.shaft import Shaft
from camqc.readings.accuracy import Calibration

if TYPE_CHECKING:
    from camqc.bench.measurement import Measurement
    from camqc.bench.shaft.answers import Answers
    from camqc.bench.shaft.job import ShaftJob
    from camqc.bench.shaft.measurement import ShaftMeasurement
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
    SHAFT_SHARE = 0.25  # of that, for each of a shaft's many turns

    @contextmanager
    def connected(self, job: Job, shaft: Shaft | None = None) -> Iterator["RigConfig"]:
        from camqc.rig.simulator.benches import draw_bench
        from camqc.rig.simulator.cam import Defect
        from camqc.rig.simulator.simulation import Simulation

        if (part := shaft or job.part) is None:
            raise InputError("The simulated rig needs a part to imitate. Choose one.")
        seed = randrange(2**31)  # no two cams read quite alike
        with Simulation(
            part,
            defect=Defect(self.defect) if self.defect else None,
            by_hand=self.by_hand,
            step_deg=job.step_deg,
            turn_s=self.TURN_S * (self.SHAFT_SHARE if shaft else 1),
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
    if earlier and earlier.rig:
        yield Measurement(_same_rig(earlier.rig, chosen), job, earlier=earlier)
    elif chosen:
        yield Measurement(chosen, job)
    else:
        assert isinstance(rig, Simulated)
        with rig.connected(job) as simulated:
            yield Measurement(simulated, job, journalled=False)


@contextmanager
def shaft_measurement_on(rig: RigChoice, job: "ShaftJob", answers: "Answers") -> Iterator["ShaftMeasurement"]:
    """A job that is on disk goes on with its own rig. One on a simulated bench is never put there."""
    from camqc.bench.shaft.measurement import ShaftMeasurement
    from camqc.files.rig_file import load_rig

    chosen = load_rig(rig) if isinstance(rig, Path) else None
    if config := _same_rig(job.rig, chosen) if job.folder and job.rig else chosen:
        job.go_on_with(job.shaft, config)
        job.start()
        yield ShaftMeasurement(config, job, answers.ask, shows_live=True)
    else:
        assert isinstance(rig, Simulated)
        with rig.connected(job.job, job.shaft) as simulated:
            job.go_on_with(job.shaft, simulated)
            yield ShaftMeasurement(simulated, job, answers.ask)


def _same_rig(earlier: "RigConfig", chosen: "RigConfig | None") -> "RigConfig":
    """A rig file of the same name stands in, as the port may have a new one.

    So does one that now has the gauge's port, which is then refused if it is another rig.
    """
    if chosen and (chosen.label == earlier.label or chosen.indicator.port == earlier.indicator.port):
        return chosen
    return earlier
