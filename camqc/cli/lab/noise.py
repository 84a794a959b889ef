"""Print each method's error at one step as CSV, split into its systematic and random parts.

examples:
  camqc lab noise --law cycloidal --step 1 --noise 0.0254
  camqc lab noise --part cam.toml --step 5 --noise 0 --resolution 0.01 --curves

Errors are percentages of the true peak. A law is tried on a cam with 10 mm of lift.
"""

import argparse
from pathlib import Path

from camqc.cli.lab.given import print_rows
from camqc.cli.options import number, positive_number
from camqc.cli.status import Status
from camqc.files.part_file import load_part
from camqc.kinematics.laws import LAWS
from camqc.lab.study.demonstration import Setting, law_cam, simulate_turn, split_errors
from camqc.lab.study.table import error_rows, turn_rows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    cam = parser.add_mutually_exclusive_group()
    cam.add_argument(
        "--law", choices=list(LAWS), metavar="LAW", help=f"{', '.join(LAWS)} (default: cycloidal)"
    )
    cam.add_argument("--part", type=Path, metavar="P", help="a part file in place of a law")
    add = parser.add_argument
    add("--step", type=positive_number, default=2.0, metavar="DEG", help="(default: 2)")
    add("--noise", type=number, default=0.0254, metavar="MM", help="standard deviation (default: 0.0254)")
    add("--resolution", type=number, default=0.0, metavar="MM", help="the gauge's last digit (default: none)")
    add("--seed", type=int, default=0, metavar="N", help="of the noise (default: 0)")
    add("--curves", action="store_true", help="print one turn's curves in place of the errors")


def run(args: argparse.Namespace) -> Status:
    part = load_part(args.part) if args.part else law_cam(args.law or "cycloidal")
    setting = Setting(part, args.step, args.noise, args.resolution, args.seed)
    return print_rows(turn_rows(simulate_turn(setting)) if args.curves else error_rows(split_errors(setting)))
