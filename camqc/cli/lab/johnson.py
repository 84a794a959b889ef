"""Johnson's method: nudge each reading, within a bound, for the smoothest second differences.

examples:
  camqc lab johnson --bound 0.3
  camqc lab johnson turn.csv --step 10 --bound 0.01

Prints CSV in mm per step, with the raw, adjusted and auto second differences beside Johnson's.
"""

import argparse

from camqc.cli.lab.options import add_readings_options, given_readings
from camqc.cli.lab.output import print_csv
from camqc.cli.options import positive_number
from camqc.cli.status import Status
from camqc.lab.older.comparison import by_nudges, by_our_methods, older_rows, usual_bound_mm
from camqc.lab.older.johnson import johnson_nudges


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_readings_options(parser)
    parser.add_argument(
        "--bound", type=positive_number, metavar="MM", help="the largest nudge (default: from the scatter)"
    )


def run(args: argparse.Namespace) -> Status:
    readings = given_readings(args)
    bound_mm = args.bound or usual_bound_mm(readings)
    nudged = by_nudges(readings, johnson_nudges(readings.lift_mm, bound_mm))
    rows = older_rows(readings, "johnson", nudged, by_our_methods(readings))
    return print_csv(rows, f"No reading was nudged by more than {bound_mm:g} mm.")
