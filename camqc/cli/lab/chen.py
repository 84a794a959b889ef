"""Chen's method: the displacement between two ends that has the second differences you prescribe.

example, a rise of 9 at constant acceleration:
  camqc lab chen --ends 0 9 1 1 0 -1 -1

Give one second difference for each station between the ends. With none, the adjusted second
differences of the published table are used. Prints CSV in the unit you typed.
"""

import argparse

import numpy as np

from camqc.cli.lab.given import print_rows
from camqc.cli.options import number
from camqc.cli.status import Status
from camqc.errors import InputError
from camqc.lab.older.chen import chen_displacement
from camqc.lab.tables import cam_rows
from camqc.lab.worksheet.differences import difference_table
from camqc.lab.worksheet.readings import PUBLISHED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("second", nargs="*", type=number, metavar="D2", help="the second differences")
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
    return print_rows(cam_rows(columns))
