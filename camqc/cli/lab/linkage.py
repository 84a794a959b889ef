"""The positions of a mechanism written as equations, at equal steps of time.

examples:
  camqc lab linkage four-bar --text > mine.linkage
  camqc lab linkage mine.linkage --samples 720 --set crank=35 > positions.csv
  camqc lab linkage cam-rocker --part cam.toml --readings turn.csv

Prints CSV in the linkage's unit, per second. With --readings, prints a measured cam's error at each
output in place of the positions.
"""

import argparse
import math
import sys
from pathlib import Path

from camqc.cli.lab.options import refuse_without
from camqc.cli.lab.output import print_csv
from camqc.cli.options import add_table_options, number
from camqc.cli.status import Status
from camqc.errors import InputError, suggest
from camqc.files.part_file import load_cam
from camqc.files.traces import read_trace
from camqc.lab.linkage.cam_error import carry_error
from camqc.lab.linkage.follow import SAMPLES, follow_linkage, follow_sweep
from camqc.lab.linkage.parser import EXAMPLES, example_path, load_linkage
from camqc.lab.linkage.table import error_rows, error_summary, position_rows, run_summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, first = parser.add_argument, next(iter(EXAMPLES))
    linkages = f"a linkage file, or one of {', '.join(EXAMPLES)} (default: {first})"
    add("file", nargs="?", default=first, metavar="FILE", help=linkages)
    add("--samples", type=int, default=SAMPLES, metavar="N", help=f"in one cycle (default: {SAMPLES})")
    change = "change a constant, as in crank=35 or tilt=10deg; may be repeated"
    add("--set", type=_setting, action="append", default=[], metavar="NAME=VALUE", help=change)
    add("--text", action="store_true", help="print the linkage file in place of the positions")
    add("--part", type=Path, metavar="P", help="part file of its cam (default: the cycloidal example)")
    add("--readings", type=Path, metavar="FILE", help="a measured turn of that cam")
    add_table_options(parser)


def run(args: argparse.Namespace) -> Status:
    refuse_without(args.readings, "--readings", args, "unit", "angle", "lobe")
    linkage = load_linkage(_path(args.file), dict(args.set))
    if args.text:
        if args.set:
            raise InputError("--text prints the file as it is. Leave out --set, and edit the copy.")
        sys.stdout.flush()
        sys.stdout.buffer.write(linkage.text.encode())  # UTF-8, whatever the console's code page lacks
        return Status.DONE
    if (args.part or args.readings) and not linkage.cam:
        raise InputError(f"{linkage.source} has no cam for a part or readings. See the example cam-rocker.")
    part = load_cam(args.part) if args.part else None
    if args.readings:
        trace = read_trace(args.readings, args.unit, args.angle, args.lobe)
        nominal = follow_linkage(linkage, args.samples, part)
        error = carry_error(nominal, trace)
        worst = (error_summary(nominal, error, output) for output in error.outputs)
        return print_csv(error_rows(nominal, error), *error.notes, *worst)
    runs = follow_sweep(linkage, args.samples, part)
    remarks = (
        f"{name}{': ' * bool(name)}{' '.join([run_summary(each), *each.notes])}"
        for name, each in runs.items()
    )
    return print_csv(position_rows(runs), *remarks)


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
