"""Chen's method: the displacement between two ends that has the second differences you prescribe.

examples:
  camqc lab chen
  camqc lab chen --ends 0 9 1 1 0 -1 -1

Prints CSV in the unit you typed. The second example is a rise of 9 at constant acceleration.
"""

import argparse

import numpy as np

from camqc.cli.lab.output import print_csv
from camqc.cli.options import number
from camqc.cli.status import Status
from camqc.errors import InputError
from camqc.lab.older.chen import chen_displacement
from camqc.lab.tables import cam_rows
from camqc.lab.worksheet.differences import difference_table
from camqc.lab.worksheet.readings import PUBLISHED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "second",
        nargs="*",
        type=number,
        metavar="D2",
        help="one for each station between the ends (default: the published table's adjusted values)",
    )
    parser.add_argument(
        "--ends", nargs=2, type=number, metavar=("Y0", "YN"), help="the first and last displacement"
    )


def run(args: argparse.Namespace) -> Status:
    if args.second and not args.ends:
        raise InputError("Second differences fix the shape but not the ends. Add them, as in --ends 0 10.")
    second = args.second or difference_table(PUBLISHED.lift_mm).adjusted_second[1:-1]
    displacement = chen_displacement(second, *(args.ends or PUBLISHED.lift_mm[[0, -1]]))
    columns = {
        "station": np.arange(displacement.size, dtype=np.float64),
        "displacement": displacement,
        "second": np.pad(second, 1, constant_values=np.nan),
    }
    return print_csv(cam_rows(columns))
