"""Print the difference table of a turn as CSV: first and second differences, raw and adjusted.

examples:
  camqc lab worksheet
  camqc lab worksheet turn.csv --step 15

Everything is in mm, per step. first_mm is from a row to the next. A cell is empty where a reading it
needs is missing.
"""

import argparse

from camqc.cli.lab.given import add_readings_arguments, given_readings, print_rows
from camqc.cli.status import Status
from camqc.lab.worksheet.differences import worksheet_rows

add_arguments = add_readings_arguments


def run(args: argparse.Namespace) -> Status:
    return print_rows(worksheet_rows(given_readings(args)))
