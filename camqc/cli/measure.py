"""Take a turn on a rig and save the readings. With --part, also judge them and end with the verdict's status.

  camqc measure --rig rig.toml --step 1 --out cam.csv --part cam.toml
  camqc measure --typed --step 10 --out cam.csv       readings typed from a plain dial gauge
  camqc measure --typed --out cam.csv --retype 140=9.87      correct one typed reading afterwards
  camqc measure --rig rig.toml --out cam.csv --resume
  camqc measure --rig rig.toml --check                noise and runout, on a plain cylinder
  camqc measure --rig rig.toml --out shaft.csv --part shaft.toml      every lobe and journal, with prompts
  camqc measure --rig rig.toml --out shaft.csv --part shaft.toml --lobe CYL2-EXH1      only that one again

Until the turn is whole, its readings are in NAME.incomplete.csv beside --out; a shaft's are in the folder
NAME.incomplete. A file that is already at --out is kept as NAME.earlier_SERIAL_TIME.csv.
Ctrl-C halts the motor.
"""

import argparse
from contextlib import nullcontext, suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from camqc.bench.abandoned import store_failures
from camqc.bench.flow import Flow
from camqc.bench.job import Job
from camqc.bench.journalled_sheet import TurnEnd
from camqc.bench.measurement import Measurement
from camqc.bench.owed import owing, settle
from camqc.bench.resuming import going_on
from camqc.bench.rig_due import due_notice
from camqc.bench.shaft.unfinished import shaft_folders
from camqc.bench.typed import TypedEntry
from camqc.bench.unfinished import Unfinished, find_unfinished
from camqc.cli import measure_end, measure_shaft
from camqc.cli.measure_resume import given_labels, interrupted, tell_of_resuming
from camqc.cli.options import (
    add_batch_options,
    add_micrometer_option,
    micrometer_readings_mm,
    number,
    positive_number,
    tell,
)
from camqc.cli.retype import add_retype_option, retyped
from camqc.cli.signals import ending_like_ctrl_c
from camqc.cli.status import Status
from camqc.cli.terminal import Lines, ProgressLine, patience_s, type_turn
from camqc.errors import InputError, RigError
from camqc.files.part_file import load_part
from camqc.files.readings import save_readings
from camqc.files.rig_file import load_rig, save_rig
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart, Shaft
from camqc.rig.check import require_enough, rig_check
from camqc.rig.config import RigConfig

_USUAL_STEP_DEG = 1.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--rig", type=Path, metavar="R", help="rig file")
    source.add_argument("--typed", action="store_true", help="type the readings, or pipe them in, one a line")
    parser.add_argument("--step", type=positive_number, metavar="DEG", help="between stations (default 1)")
    parser.add_argument("--out", type=Path, metavar="CSV", help="where to save the readings")
    parser.add_argument("--part", type=Path, metavar="P", help="part file to judge them against")
    parser.add_argument("--turns", type=int, metavar="N", help="turns to take (default 1)")
    parser.add_argument("--serial", default="", metavar="TEXT", help="the cam's serial number")
    parser.add_argument("--operator", default="", metavar="NAME", help="who is measuring")
    add_batch_options(parser)
    parser.add_argument("--unit", choices=["mm", "in"], help="of typed readings (default the part's, or mm)")
    parser.add_argument(
        "--at-mark", action="store_true", help='the spindle stands at its mark, on a rig with zero = "mark"'
    )
    parser.add_argument(
        "--second-look",
        type=number,
        metavar="S",
        help="seconds in which a motor may read doubtful arcs again; 0 never (default the rig's, or 30)",
    )
    add_micrometer_option(parser)
    add_retype_option(parser)
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--resume", action="store_true", help="go on with what was interrupted beside --out")
    kind.add_argument(
        "--lobe", action="append", metavar="NAME", help="take only this again, of the shaft saved in --out"
    )
    kind.add_argument(
        "--check",
        action="store_true",
        help="measure a plain cylinder; store noise and runout in the rig file",
    )


def run(args: argparse.Namespace) -> Status:
    _refuse_conflicts(args)
    rig = load_rig(args.rig) if args.rig else None
    if args.at_mark and not (rig and rig.angle_zero == "mark"):
        raise InputError(
            '--at-mark is for a rig with zero = "mark" under [angle]. Add that, or leave it out.'
        )
    part = load_part(args.part) if args.part else None
    for said in settle(args.out, resuming=args.resume):
        tell(said)
    if args.retype:
        return measure_end.conclude(retyped(args, part), part)
    for said in store_failures(args.out) if args.out and not args.resume else ():
        tell(said)
    if notice := due_notice(rig, datetime.now().astimezone().date()):
        tell(notice.in_full)
    with owing(args.out) if args.out else nullcontext():
        return _measure_workpiece(args, part, rig)


def _measure_workpiece(args: argparse.Namespace, part: AnyPart | None, rig: RigConfig | None) -> Status:
    if isinstance(part, Shaft) or (part is None and args.resume and _is_a_shaft_left(args.out)):
        if part is None or args.resume:
            shaft_job = measure_shaft.interrupted_job(args, part, rig)
        else:
            shaft_job = measure_shaft.new_job(args, part, _job(args, None), rig)
        with ending_like_ctrl_c():
            flow = measure_shaft.measured(shaft_job, args)
        return measure_end.conclude(flow, shaft_job.shaft)
    if args.lobe:
        raise InputError("--lobe takes one lobe of a shaft again. Give the shaft's part file with --part.")
    return _measure_cam(args, part, rig)


def _is_a_shaft_left(out: Path) -> bool:
    return bool(shaft_folders(out)) and not find_unfinished(beside=out)


def _measure_cam(args: argparse.Namespace, part: Part | None, rig: RigConfig | None) -> Status:
    earlier = _interrupted_turn(args, part) if args.resume else None
    job = replace(earlier.job if earlier else _job(args, part), second_look_s=args.second_look)
    if args.out and not earlier and (left := find_unfinished(beside=args.out)):
        tell(f"Earlier readings stay in {left[0].path}. {left[0].summary} To go on with them, add --resume.")
    unit = args.unit or (job.part.unit if job.part else "mm")
    sizes_mm = micrometer_readings_mm(args.micrometer or [], [""], job.part.unit if job.part else unit)
    with ending_like_ctrl_c():
        if earlier and earlier.trace.info.complete:  # it was whole, but could not be saved
            end = TurnEnd(earlier.trace, earlier)
        elif rig:
            end = _measure(rig, job, args.out, earlier)
        else:
            end = type_turn(
                TypedEntry.resuming(earlier) if earlier else TypedEntry(job, unit, beside=args.out)
            )
    flow = _saved(end, args.out, sizes_mm)
    status = measure_end.conclude(flow, job.part)
    if rig and args.check:
        check = rig_check(flow.workpiece[""])
        save_rig(replace(rig, check=check), args.rig)
        print(f"Noise {check.noise_mm:.4f} mm (σ), runout {check.runout_mm:.4f} mm. Stored in {args.rig}.")
    return status


def _refuse_conflicts(args: argparse.Namespace) -> None:
    if args.check and (args.typed or args.part):
        raise InputError("--check measures a plain cylinder on a rig. Give --rig, and no --part.")
    if args.second_look and args.typed:
        raise InputError("--second-look needs a rig with a motor. Leave it out.")
    if args.retype and (args.batch or args.note):
        raise InputError("--retype changes only readings. Correct a batch, or add a note, in History.")
    if args.unit and args.rig:
        raise InputError("--unit is for typed readings. Give a gauge's unit in the rig file.")
    if args.out is None:
        if not args.check:
            raise InputError("Say where to save the readings, as in --out cam.csv.")
    elif args.out.exists():
        if not args.out.is_file():
            raise InputError(f"{args.out} is not an ordinary file. Give --out the name of a file to write.")
        if any(each and each.exists() and args.out.samefile(each) for each in (args.rig, args.part)):
            raise InputError(f"Saving the readings would overwrite {args.out}. Give --out another name.")


def _job(args: argparse.Namespace, part: Part | None) -> Job:
    turns = 1 if args.turns is None else args.turns
    job = Job(
        args.step or _USUAL_STEP_DEG,
        turns,
        part=part,
        serial=args.serial,
        operator=args.operator,
        batch=args.batch,
        remark=args.note,
        at_mark=args.at_mark,
        second_look_s=args.second_look,
    )
    if args.check:
        require_enough((job.readings - 1) // turns)
    return job


def _interrupted_turn(args: argparse.Namespace, part: Part | None) -> Unfinished:
    if not (found := find_unfinished(beside=args.out)):
        raise InputError(f"There is no interrupted turn beside {args.out}. Leave out --resume to begin one.")
    earlier = going_on(interrupted(found, args, "turn"), given_labels(args), part)
    tell_of_resuming(earlier.summary, earlier.job.part, args)
    return earlier


def _measure(rig: RigConfig, job: Job, out: Path | None, earlier: Unfinished | None) -> TurnEnd:
    measurement = Measurement(
        rig,
        job,
        journalled=out is not None,
        beside=out,
        patience_s=patience_s(),
        earlier=earlier,
        keys=Lines(),
    )
    line = ProgressLine()
    end = measurement.run(line.show)
    line.clear()
    return end


def _saved(end: TurnEnd, out: Path | None, sizes_mm: dict[str, float]) -> Flow:
    """Only a whole turn takes the place of `out`; anything less stays beside it."""
    trace, journal = end.trace, end.unfinished
    if trace is None or not trace.info.complete:
        kept = f" The readings so far are in {journal.path}, marked incomplete." if journal else ""
        kept += " To go on, add --resume." if journal and journal.resumable else ""
        raise RigError(f"{end.problem or 'Stopped.'}{kept}")
    flow = Flow.measured(trace, journal).with_micrometer(sizes_mm)
    if out and journal:
        with suppress(InputError):  # with its size, so that after a kill it makes the same record
            save_readings(flow.workpiece[""], journal.path)
        measure_end.save(flow, out, f"{trace.as_taken()[0].size} readings")
    return flow
