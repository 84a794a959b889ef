"""The three kinds of rig that Inspect offers. No Qt here."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from random import randrange
from typing import TYPE_CHECKING

from camqc.bundled import resource
from camqc.errors import InputError

if TYPE_CHECKING:
    from camqc.bench.job import Job
    from camqc.rig.config import RigConfig

DEMO_PART = resource("parts", "cycloidal.toml")


@dataclass(frozen=True)
class Typed:
    """A plain dial gauge and a degree wheel."""


@dataclass(frozen=True)
class Simulated:
    defect: str = ""
    by_hand: bool = False

    TURN_S = 4.0  # long enough to watch, short enough to wait for

    @contextmanager
    def connected(self, job: "Job") -> Iterator["RigConfig"]:
        from camqc.rig.simulator.cam import Defect
        from camqc.rig.simulator.simulation import Simulation

        if job.part is None:
            raise InputError("The simulated rig needs a part to imitate. Choose one.")
        with Simulation(
            job.part,
            defect=Defect(self.defect) if self.defect else None,
            by_hand=self.by_hand,
            step_deg=job.step_deg,
            turn_s=self.TURN_S,
            seed=randrange(2**31),  # no two cams read quite alike
        ) as simulation:
            yield simulation.rig


RigChoice = Typed | Simulated | Path

# By the name under which the settings remember them; a rig file is remembered by its path.
BUILT_IN: dict[str, tuple[str, Typed | Simulated]] = {
    "typed": ("Dial gauge, typed in", Typed()),
    "good": ("Simulated: good cam", Simulated()),
    "dent": ("Simulated: dented cam", Simulated("dent")),
    "waviness": ("Simulated: wavy cam", Simulated("waviness")),
    "eccentricity": ("Simulated: off centre", Simulated("eccentricity")),
    "wrong-lift": ("Simulated: wrong lift", Simulated("wrong-lift")),
    "hand": ("Simulated: turned by hand", Simulated(by_hand=True)),
}
