"""`camqc measure --resume`, for a cam or a shaft: which one is meant, and whether the flags fit it."""

import argparse
from collections.abc import Sequence
from typing import TypeVar

from camqc.bench.job import Labels
from camqc.bench.resuming import is_same_serial, require_same_batch, require_same_serial
from camqc.bench.shaft.job import ShaftJob
from camqc.bench.unfinished import Unfinished
from camqc.cli.options import tell
from camqc.errors import InputError
from camqc.parts.shaft import AnyPart

Left = TypeVar("Left", Unfinished, ShaftJob)


def given_labels(args: argparse.Namespace) -> Labels:
    return Labels(args.serial, args.operator, args.batch, args.note)


def interrupted(found: Sequence[Left], args: argparse.Namespace, kind: str) -> Left:
    """The newest that has the serial number, if one is given."""
    left = next((each for each in found if is_same_serial(each.job.serial, args.serial)), found[0])
    job, subject = left.job, f"The {kind} in {left.path}"
    cure = "If another is mounted, leave out --resume; those readings will stay. If it is the same, leave out"
    require_same_serial(subject, job.serial, args.serial, f"{cure} --serial.")
    require_same_batch(subject, job.batch, args.batch, f"{cure} --batch.")
    if (
        (left.rig is None) != args.typed
        or args.step not in (None, job.step_deg)
        or args.turns not in (None, job.turns)
    ):
        options = f"{'--rig' if left.rig else '--typed'} --step {job.step_deg:g} --turns {job.turns}"
        raise InputError(f"{subject} was taken with {options}. Resume it with the same.")
    return left


def tell_of_resuming(summary: str, part: AnyPart | None, args: argparse.Namespace) -> None:
    """With no --serial, only the operator can tell that it is the same one."""
    tell(f"Going on with {summary}" + " That same one must be mounted." * (not args.serial))
    if part and not args.part:
        tell("It is judged by the part as it was then. To use the file as it is now, give --part.")
