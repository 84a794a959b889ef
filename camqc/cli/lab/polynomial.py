"""Fit one polynomial to the readings by least squares, and differentiate that.

examples:
  camqc lab polynomial --degree largest-drop
  camqc lab polynomial turn.csv --arc 0 90 --degree 5
  camqc lab polynomial turn.csv --scatter

Prints CSV in mm per step, with the raw, adjusted and auto second differences beside the polynomial's.
"""

import argparse

import numpy as np

from camqc.cli.lab.given import add_readings_arguments, given_readings, print_rows
from camqc.cli.options import number, tell
from camqc.cli.status import Status
from camqc.lab.older.comparison import by_our_methods, by_polynomial, older_rows
from camqc.lab.older.polynomial import fit_polynomial
from camqc.lab.tables import cam_rows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_readings_arguments(parser)
    parser.add_argument(
        "--degree",
        type=lambda text: int(text) if text.isdecimal() else text,
        default="significant",
        metavar="N",
        help="a number; significant (the default), the highest degree that lowers the scatter by more than "
        "chance; or largest-drop, the one that lowers it most",
    )
    parser.add_argument(
        "--arc", nargs=2, type=number, metavar=("FROM", "TO"), help="in degrees (default: the turn)"
    )
    parser.add_argument("--scatter", action="store_true", help="print the scatter at each degree instead")


def run(args: argparse.Namespace) -> Status:
    readings = given_readings(args)
    rows = readings.arc(*args.arc) if args.arc else readings.usual_arc()
    fit = fit_polynomial(readings.lift_mm[rows], args.degree)
    tell(f"Degree {fit.degree} leaves a scatter of {fit.scatter[fit.degree]:.3g} mm.")
    if args.scatter:
        degrees = np.arange(fit.scatter.size, dtype=np.float64)
        return print_rows(cam_rows({"degree": degrees, "scatter_mm": fit.scatter}))
    fitted = by_polynomial(readings, rows, fit)
    return print_rows(older_rows(readings, "polynomial", fitted, by_our_methods(readings)))
