"""The positions of a mechanism written as equations, at equal steps of time, as CSV.

With --readings, prints instead a measured cam's error at each output. To write a file of your own, start
from an example:  camqc lab linkage four-bar --text > mine.linkage
"""

import argparse
import math
import sys
from pathlib import Path

from camqc.cli.options import add_table_options, number, tell
from camqc.cli.status import Status
from camqc.errors import InputError, suggest
from camqc.files.part_file import load_part
from camqc.files.spreadsheet import csv_text
from camqc.files.traces import read_trace
from camqc.lab.linkage.cam_error import carry_error
from camqc.lab.linkage.follow import STEPS, follow_linkage, follow_sweep
from camqc.lab.linkage.parser import EXAMPLES, example_path, load_linkage
from camqc.lab.linkage.table import error_rows, error_summary, position_rows, run_summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        default=next(iter(EXAMPLES)),
        metavar="FILE",
        help=f"a linkage, or one of: {', '.join(EXAMPLES)}",
    )
    parser.add_argument(
        "--steps", type=int, default=STEPS, metavar="N", help=f"in one cycle; default: {STEPS}"
    )
    parser.add_argument(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change a constant, as in crank=35 or tilt=10deg",
    )
    parser.add_argument("--text", action="store_true", help="print the linkage file itself")
    parser.add_argument("--part", type=Path, metavar="P", help="the cam; default: the cycloidal example")
    parser.add_argument("--readings", type=Path, metavar="FILE", help="a measured turn of that cam")
    add_table_options(parser)


def run(args: argparse.Namespace) -> Status:
    linkage = load_linkage(_path(args.file), dict(args.set))
    if args.text:
        sys.stdout.flush()
        sys.stdout.buffer.write(linkage.text.encode())  # UTF-8, whatever the console's code page lacks
        return Status.DONE
    if (args.part or args.readings) and not linkage.cam:
        raise InputError(f"{linkage.source} has no cam for a part or readings. See the example cam-rocker.")
    part = load_part(args.part) if args.part else None
    if args.readings:
        trace = read_trace(args.readings, args.unit, args.angle, args.lobe)
        nominal = follow_linkage(linkage, args.steps, part)
        error = carry_error(nominal, trace)
        sys.stdout.write(csv_text(error_rows(nominal, error)))
        remarks = [*error.notes, *(error_summary(nominal, error, output) for output in error.outputs)]
    else:
        runs = follow_sweep(linkage, args.steps, part)
        sys.stdout.write(csv_text(position_rows(runs)))
        remarks = [
            f"{name}{': ' * bool(name)}{' '.join([run_summary(each), *each.notes])}"
            for name, each in runs.items()
        ]
    for remark in remarks:
        tell(remark)
    return Status.DONE


def _path(name: str) -> Path:
    if Path(name).exists() or not name.replace("-", "").isalpha():
        return Path(name)
    if name not in EXAMPLES:
        raise InputError(f'"{name}" is neither a file nor an example. {suggest(name, EXAMPLES)}')
    return example_path(name)


def _setting(text: str) -> tuple[str, float]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'"{text}" has no value. Write it like crank=35.')
    degrees = value.removesuffix("deg").removesuffix("°")
    return name.strip(), number(value) if degrees == value else math.radians(number(degrees))
