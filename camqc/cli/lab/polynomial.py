"""One polynomial fitted to the readings by least squares, and its second differences.

examples:
  camqc lab polynomial --degree largest-drop
  camqc lab polynomial turn.csv --arc 0 90 --degree 5
  camqc lab polynomial turn.csv --step 10 --scatter

Prints CSV in mm per step, with the raw, adjusted and auto second differences beside the polynomial's.
"""

import argparse

import numpy as np

from camqc.cli.lab.options import add_readings_options, given_readings
from camqc.cli.lab.output import print_csv
from camqc.cli.options import number
from camqc.cli.status import Status
from camqc.lab.older.comparison import by_our_methods, by_polynomial, older_rows
from camqc.lab.older.polynomial import fit_polynomial
from camqc.lab.tables import cam_rows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_readings_options(parser)
    parser.add_argument(
        "--degree",
        type=lambda text: int(text) if text.isdecimal() else text,
        default="significant",
        metavar="N",
        help="a number; or significant, the highest degree that lowers the scatter by more than chance; or "
        "largest-drop, the one that lowers it most (default: significant)",
    )
    parser.add_argument(
        "--arc", nargs=2, type=number, metavar=("FROM", "TO"), help="the angles to fit (default: all)"
    )
    parser.add_argument(
        "--scatter", action="store_true", help="print the scatter at each degree in place of the fit"
    )


def run(args: argparse.Namespace) -> Status:
    readings = given_readings(args)
    rows = readings.arc(*args.arc) if args.arc else readings.usual_arc()
    fit = fit_polynomial(readings.lift_mm[rows], args.degree)
    remark = f"Degree {fit.degree} leaves a scatter of {fit.scatter[fit.degree]:.3g} mm."
    if args.scatter:
        degrees = np.arange(fit.scatter.size, dtype=np.float64)
        return print_csv(cam_rows({"degree": degrees, "scatter_mm": fit.scatter}), remark)
    fitted = by_polynomial(readings, rows, fit)
    return print_csv(older_rows(readings, "polynomial", fitted, by_our_methods(readings)), remark)
