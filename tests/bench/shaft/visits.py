"""A small shaft, and an operator who follows a script."""

from contextlib import suppress

import numpy as np

from camqc.bench.job import Job
from camqc.bench.journalled_sheet import TurnEnd
from camqc.bench.shaft.answers import Answer, obey
from camqc.bench.shaft.job import ShaftJob
from camqc.bench.shaft.measurement import ShaftEnd, ShaftMeasurement
from camqc.bench.shaft.unfinished import find_unfinished_shafts
from camqc.inspection.judge import judge
from camqc.parts.bearings import BearingJournal
from camqc.parts.tolerance import CheckKind
from camqc.readings.trace import Trace, TraceInfo
from camqc.rig.config import Connection, RigConfig
from camqc.rig.line import Stopped
from camqc.rig.simulator.benches import IDEAL, draw_bench
from camqc.rig.simulator.shaft import SimulatedShaft
from tests.rig.benches import finish, impatient
from tests.shafts import twin

STEP_DEG = 10
TWIN = twin()
FIRST, SECOND, THIRD, LAST = TWIN.lobes
JOURNALLED = twin(listed_journals=(BearingJournal("Front", diameter_mm=40),))


class OnPaper:
    """The simulated shaft without ports or files, for what depends on neither."""

    rig = RigConfig(Connection("indicator", "camqc", "none"), Connection("angle", "camqc", "none"))

    def __init__(self, shaft=TWIN, start_deg=30.0, defect=None):
        self.shaft = SimulatedShaft(shaft, defect, draw_bench(IDEAL, 0), start_deg, flipped=False)
        self._random = np.random.default_rng(0)

    def run(self, job, ask):
        with suppress(Stopped):
            while step := job.step:
                if (answer := ask(step)).word != "go":
                    obey(job, answer)
                    continue
                self.shaft.move_gauge(step.name)
                job.took(TurnEnd(self._turn(job.begin().job.step_deg), None))
        end = ShaftEnd(job, job.step is None)
        job.close()
        return end

    def _turn(self, step_deg):
        angle_deg = np.arange(0, 360.1, step_deg)
        lift_mm = [self.shaft(each) for each in angle_deg] + self._random.normal(0, 0.001, angle_deg.size)
        return Trace(angle_deg, lift_mm.round(3), info=TraceInfo(step_deg=step_deg, resolution_mm=0.001))


def new_job(sim, shaft=TWIN, step_deg=STEP_DEG):
    job = ShaftJob(shaft, Job(step_deg, serial="S1", second_look_s=0), sim.rig)
    if not isinstance(sim, OnPaper):
        job.start()
    return job


def resumed(sim):
    (job,) = find_unfinished_shafts()
    job.job = Job(job.job.step_deg, serial=job.job.serial, second_look_s=0)
    job.go_on_with(job.shaft, sim.rig)
    job.start()
    return job


def visit(sim, job, script=None):
    """`script` has, by the number of the prompt, an answer or something to do before Enter.

    Gives the end, and the steps that were shown.
    """
    steps = []

    def ask(step):
        steps.append(step)
        assert len(steps) < 40
        answer = (script or {}).get(len(steps) - 1)
        if isinstance(answer, str):
            return Answer(*answer.split())
        if answer:
            answer()
        return Answer("go")

    if isinstance(sim, OnPaper):
        return sim.run(job, ask), steps
    return finish(ShaftMeasurement(impatient(sim.rig, 1.0), job, ask), lambda progress: None), steps


def stop():
    raise Stopped


def asked(steps):
    return [f"{step.purpose} {step.name}" for step in steps]


def angle_checks(job):
    record = judge(job.workpiece(), job.shaft)
    return [
        check for each in record.lobes.values() for check in each.checks if check.kind is CheckKind.LOBE_ANGLE
    ]


def assert_angles_true(job, within_deg=0.05):
    checks = angle_checks(job)
    assert len(checks) >= len(job.shaft.lobes) - 1
    assert all(check.outcome == "pass" and abs(check.error) < within_deg for check in checks), checks
