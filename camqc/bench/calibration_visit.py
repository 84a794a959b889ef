"""A calibration or a daily check on the chosen rig, with the turns that it takes. Only `stop` is quick."""

import shutil
import threading
from dataclasses import replace
from pathlib import Path

from camqc.bench.calibration import CLAMPINGS, CalibrationJob, DailyCheck, Result, Taken, daily_check
from camqc.bench.job import Job
from camqc.bench.journalled_sheet import TurnEnd
from camqc.bench.measurement import Measurement
from camqc.bench.rig_accuracy import proof
from camqc.bench.rig_choice import Simulated, measurement_on
from camqc.bench.unfinished import Unfinished
from camqc.errors import InputError
from camqc.files.rig_file import load_rig, save_rig
from camqc.parts.part import Part
from camqc.readings.trace import Trace

_CLAMPED_ANYHOW_DEG = 40.0


class NoZero(InputError):
    """The rig's set-up is the cure."""


class Turn:
    """`run` blocks. The rest suits any thread, even before the ports are open."""

    def __init__(self, rig: Path | Simulated, job: Job, earlier: Unfinished | None) -> None:
        self.measurement: Measurement | None = None
        self._connecting = measurement_on(rig, job, earlier)
        self._stopped = threading.Event()

    def run(self) -> TurnEnd:
        with self._connecting as self.measurement:
            if self._stopped.is_set():
                self.measurement.stop()
            return self.measurement.run()

    def stop(self) -> None:
        self._stopped.set()
        if self.measurement:
            self.measurement.stop()


class Visit:
    """A simulated bench has no rig file to keep its calibration in, and gets one in `scratch`."""

    def __init__(self, rig: Path | Simulated, job: Job, scratch: Path) -> None:
        """The `job` gives the part, the step and the operator."""
        assert job.part
        self.part: Part = job.part
        self._rig = rig
        self.turn_job = Job(
            job.step_deg, part=job.part, serial="calibration turn", operator=job.operator, second_look_s=0.0
        )
        self.rig_path = rig if isinstance(rig, Path) else scratch / f"simulated-{rig.bench}.toml"
        if isinstance(rig, Simulated):
            with rig.connected(self.turn_job) as config:
                save_rig(config, self.rig_path)
        self.config = load_rig(self.rig_path)
        if self.config.angle_zero == "start":
            if self.is_simulated:
                raise InputError("The ideal bench has no errors to find. Choose another simulated bench.")
            raise NoZero(
                "A calibration needs a zero that is fixed to the rig: an index, a home switch or a mark on "
                "the spindle. Choose one in the rig's set-up."
            )
        self.job = CalibrationJob(self.rig_path, self.part)

    @property
    def is_simulated(self) -> bool:
        return isinstance(self._rig, Simulated)

    def instruction(self, index: int) -> str:
        said = CLAMPINGS[index].instruction
        return f"{said}\n\nThe simulated bench does this by itself." if self.is_simulated else said

    def turn(self, index: int | None, *, at_mark: bool, earlier: Unfinished | None = None) -> Turn:
        """For one of `CLAMPINGS`, or with None for the daily check."""
        rig = self._rig
        if isinstance(rig, Simulated):
            angle_deg, flipped = (_CLAMPED_ANYHOW_DEG, False) if index is None else CLAMPINGS[index][:2]
            rig = replace(rig, defect="", clamped_deg=angle_deg, flipped=flipped)
        return Turn(rig, replace(self.turn_job, at_mark=at_mark), earlier)

    def add(self, index: int, trace: Trace) -> None:
        self.job.add(index, _from_the_zero(trace))

    def require_check_cam(self) -> None:
        """Before the turn, which would be wasted."""
        if (calibration := self.config.calibration) is None:
            raise InputError("This rig has no calibration to check. Calibrate it first.")
        if calibration.part != self.part.name:
            raise InputError(
                f'The check needs the cam that calibrated the rig, which is one of "{calibration.part}". '
                "Choose that part, and try again."
            )

    def check(self, trace: Trace) -> DailyCheck:
        return daily_check(Taken("This turn", _from_the_zero(trace)), self.rig_path, self.part)

    def result(self) -> tuple[Result, str]:
        """And what the rig could then prove."""
        found, rig = self.job.result(), self.config
        return found, proof(
            self.part, rig.accuracy, found.calibration, has_zero=True, probe=rig.probe, check=rig.check
        )

    def rig_now(self) -> Path | Simulated:
        rig = self._rig
        return rig if isinstance(rig, Path) else replace(rig, calibration=load_rig(self.rig_path).calibration)

    def remove_simulated_turns(self) -> None:
        if self.is_simulated:
            shutil.rmtree(self.job.folder, ignore_errors=True)


def _from_the_zero(trace: Trace) -> Trace:
    if trace.info.angle_zero != "rig":
        why = " ".join(trace.info.notes) or "Its angles do not count from the rig's zero."
        raise InputError(f"This turn cannot be used. {why} Take it again.")
    return trace
