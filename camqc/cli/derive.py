"""Print lift, velocity and acceleration as CSV on standard output, in mm per radian.

examples:
  camqc derive turn.csv > curves.csv
  camqc derive turn.csv --method adjusted
  camqc derive shaft.cam --lobe CYL2-EXH1

A value that cannot be known, such as at the ends of a part turn, is NaN.
"""

import argparse
import math
from pathlib import Path

from camqc.cli.options import add_table_options, tell_notes
from camqc.cli.status import Status
from camqc.files.traces import read_trace
from camqc.kinematics.derive import METHODS
from camqc.readings.derivatives import derive_trace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="readings, a lift table or a DXF drawing")
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="auto",
        help="raw differences, adjustment calculus, or smoothing chosen from the readings (the default)",
    )
    add_table_options(parser)


def run(args: argparse.Namespace) -> Status:
    trace = read_trace(args.file, args.unit, args.angle, args.lobe)
    angle_deg, curves = derive_trace(trace, args.method)
    tell_notes(args.file, [trace])
    print("angle_deg,lift_mm,velocity_mm_per_rad,acceleration_mm_per_rad2")
    columns = (angle_deg, curves.lift, curves.velocity, curves.acceleration)
    for row in zip(*(column.tolist() for column in columns), strict=True):
        print(",".join("NaN" if math.isnan(value) else f"{value:z.12g}" for value in row))
    return Status.DONE
