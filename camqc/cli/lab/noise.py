"""Each method's error at one step, split into its systematic and random parts.

examples:
  camqc lab noise --law cycloidal --step 1 --noise 0.0254
  camqc lab noise --part cam.toml --step 5 --noise 0 --resolution 0.01 --seed 3 --curves

Prints CSV. Errors are percentages of the true peak. A law is tried on a cam with 10 mm of lift.
"""

import argparse
from pathlib import Path

from camqc.cli.lab.options import add_gauge_options
from camqc.cli.lab.output import print_csv
from camqc.cli.options import positive_number
from camqc.cli.status import Status
from camqc.files.part_file import load_cam
from camqc.kinematics.laws import LAWS
from camqc.lab.study.demonstration import Setting, law_cam, simulate_turn, split_errors
from camqc.lab.study.table import error_rows, turn_rows
from camqc.lab.trials import THESIS_NOISE_MM


def add_arguments(parser: argparse.ArgumentParser) -> None:
    cam = parser.add_mutually_exclusive_group()
    cam.add_argument(
        "--law", choices=list(LAWS), metavar="LAW", help=f"{', '.join(LAWS)} (default: cycloidal)"
    )
    cam.add_argument("--part", type=Path, metavar="P", help="a part file in place of a law")
    add = parser.add_argument
    add("--step", type=positive_number, default=2.0, metavar="DEG", help="between readings (default: 2)")
    add_gauge_options(parser, noise_mm=THESIS_NOISE_MM)
    add("--curves", action="store_true", help="print one turn's curves in place of the errors")


def run(args: argparse.Namespace) -> Status:
    part = load_cam(args.part) if args.part else law_cam(args.law or "cycloidal")
    setting = Setting(part, args.step, args.noise, args.resolution, args.seed)
    return print_csv(turn_rows(simulate_turn(setting)) if args.curves else error_rows(split_errors(setting)))
