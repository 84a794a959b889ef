"""`camqc measure` on a whole shaft: prompts on standard error, answers from standard input."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from queue import Empty

from camqc.bench.flow import Flow
from camqc.bench.job import Job
from camqc.bench.resuming import require_same_batch, require_same_serial
from camqc.bench.shaft.answers import Answer, obey, refusal
from camqc.bench.shaft.folder import read_saved_shaft
from camqc.bench.shaft.job import ShaftJob
from camqc.bench.shaft.measurement import ShaftEnd, ShaftMeasurement, ShaftProgress
from camqc.bench.shaft.steps import Step
from camqc.bench.shaft.unfinished import find_unfinished_shafts, load_shaft_job, shaft_folders
from camqc.cli import measure_end
from camqc.cli.measure_resume import given_labels, interrupted, tell_of_resuming
from camqc.cli.options import micrometer_readings_mm, tell
from camqc.cli.terminal import Lines, ProgressLine, patience_s, type_turn
from camqc.errors import InputError, RigError
from camqc.parts.shaft import Shaft
from camqc.readings.trace import Workpiece
from camqc.rig.config import RigConfig
from camqc.rig.line import Stopped

_HELP = (
    'Enter takes the turn. "r" takes the last one again, and a name takes that one next. "s" skips, '
    '"f" finishes early, and "q" stops for now.'
)


def new_job(args: argparse.Namespace, shaft: Shaft, job: Job, rig: RigConfig | None) -> ShaftJob:
    if others := find_unfinished_shafts(args.out):
        tell(f"An interrupted shaft stays in {others[0].path}. To go on with it, stop and add --resume.")
    saved = _saved_shaft(args.out, shaft) if args.lobe else {}
    if info := next((trace.info for trace in saved.values() if len(trace)), None):
        subject, cure = f"The shaft in {args.out}", "If it is the one that is mounted, leave out"
        require_same_serial(
            subject, info.serial, args.serial, f"{cure} --serial. If not, give --out its own file."
        )
        require_same_batch(subject, info.batch, args.batch, f"{cure} --batch.")
        job = replace(
            job,
            serial=info.serial,
            batch=info.batch or job.batch,
            step_deg=args.step or info.step_deg or job.step_deg,
        )
    shaft_job = ShaftJob(shaft, job, rig, args.unit or shaft.unit)
    if saved:
        shaft_job.retake(saved, args.lobe)
    return shaft_job


def interrupted_job(args: argparse.Namespace, shaft: Shaft | None, rig: RigConfig | None) -> ShaftJob:
    if not (found := find_unfinished_shafts(args.out)):
        for folder in shaft_folders(args.out):
            load_shaft_job(folder)  # for its complaint
        raise InputError(f"There is no interrupted shaft beside {args.out}. Leave out --resume to begin one.")
    job = interrupted(found, args, "shaft")
    job.job = replace(job.job, at_mark=args.at_mark or job.job.at_mark, second_look_s=args.second_look)
    job.resume(given_labels(args), shaft or job.shaft)
    job.go_on_with(job.shaft, rig)
    tell_of_resuming(job.summary, job.shaft, args)
    return job


def measured(job: ShaftJob, args: argparse.Namespace) -> Flow:
    """Only a finished shaft takes the place of --out; anything less stays beside it."""
    names = list(job.shaft.parts)
    job.micrometer_mm |= micrometer_readings_mm(args.micrometer or [], names, job.shaft.unit)
    job.start(args.out)
    terminal = _Terminal(job)
    print(_HELP, file=sys.stderr)
    if job.rig:
        end = ShaftMeasurement(job.rig, job, terminal.ask, keys=terminal.lines, patience_s=patience_s()).run(
            terminal.show
        )
    else:
        end = _typed(job, terminal)
    terminal.line.clear()
    if not end.finished:
        kept = f" The readings so far are in {job.path}. To go on, add --resume." if job.folder else ""
        raise RigError(f"{end.problem or 'Stopped.'}{kept}")
    if not job.can_be_judged:
        job.discard()
        raise RigError(f"Nothing was measured, so {args.out} was not written.")
    if end.remark:
        print(end.remark, file=sys.stderr)
    flow = job.flow()
    taken = sum(bool(len(flow.workpiece[name])) for name in names)
    measure_end.save(flow, args.out, f"{taken} of {len(names)} turns")
    return flow


def _saved_shaft(path: Path, shaft: Shaft) -> Workpiece:
    if not (saved := read_saved_shaft(path)):
        raise InputError(f"--lobe takes one lobe of a saved shaft again, but camqc saved no shaft in {path}.")
    if others := {trace.info.part for trace in saved.values()} - {"", shaft.name}:
        raise InputError(f'{path} holds readings of "{min(others)}", not of "{shaft.name}". Give that part.')
    return saved


def _typed(job: ShaftJob, terminal: "_Terminal") -> ShaftEnd:
    try:
        while step := job.step:
            terminal.show(ShaftProgress(step))
            if (answer := terminal.answer(step, sys.stdin.readline())) and answer.word != "go":
                obey(job, answer)
            elif answer:
                job.took(end := type_turn(job.begin_typed()))
                if end.problem or end.stopped:
                    return ShaftEnd(job, False, end.problem)
        return ShaftEnd(job, True, remark=job.remark)
    except (Stopped, KeyboardInterrupt):
        return ShaftEnd(job, False)
    except InputError as error:
        return ShaftEnd(job, False, str(error))
    finally:
        job.close()


class _Terminal:
    def __init__(self, job: ShaftJob) -> None:
        self._job, self._at_keyboard = job, sys.stdin.isatty()
        self.line, self.lines = ProgressLine(), Lines()
        self._step: Step | None = None
        self._has_turned = False

    def show(self, progress: ShaftProgress) -> None:
        if (step := progress.step) is not self._step:
            self.line.clear()
            self._step, self.line = step, ProgressLine(lines_when_piped=2)
            if self._at_keyboard and self._has_turned:
                self.lines.forget()  # an Enter from during the turn is no word that the gauge was moved
            keep = ' To keep it, type "k".' * step.can_keep
            remark = f"{step.remark}{keep}\n" if step.remark else ""
            said = " ".join(
                filter(None, [f"{step.prompt}, and press Enter.", step.detail, f"({step.tally})"])
            )
            print(f"\n{remark}{said}", file=sys.stderr, flush=True)
        self._has_turned = not progress.waits
        if progress.turn:
            self.line.show(progress.turn)

    def ask(self, step: Step) -> Answer | None:
        try:
            return self.answer(step, self.lines.take())
        except Empty:
            return None

    def answer(self, step: Step, line: str) -> Answer | None:
        """A person may try again. Piped lines stop there, or the rest would answer the wrong prompts."""
        word, _, rest = line.strip().partition(" ")
        if not line or line.strip().lower() in ("q", "quit"):
            raise Stopped
        try:
            match word.lower(), rest.strip():
                case "", _:
                    answer = Answer("go")
                case "s" | "skip", "":
                    answer = Answer("skip")
                case "k" | "keep", "":
                    answer = Answer("keep")
                case "f" | "finish", "":
                    answer = Answer("finish")
                case "r" | "retake", name:
                    answer = Answer("choose", name and self._job.named(name))
                case _:
                    answer = Answer("choose", self._job.named(line.strip()))
            if why := refusal(step, answer):
                raise InputError(why)
        except InputError as error:
            if not self._at_keyboard:
                raise
            tell(str(error))
            return None
        return answer
