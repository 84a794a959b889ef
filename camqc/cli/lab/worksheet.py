"""The difference table of a turn: first and second differences, raw and adjusted.

examples:
  camqc lab worksheet
  camqc lab worksheet turn.csv --step 15

Prints CSV in mm per step. first_mm is from a row to the next. A cell is empty where a reading it needs
is missing.
"""

import argparse

from camqc.cli.lab.options import add_readings_options, given_readings
from camqc.cli.lab.output import print_csv
from camqc.cli.status import Status
from camqc.lab.worksheet.differences import worksheet_rows

add_arguments = add_readings_options


def run(args: argparse.Namespace) -> Status:
    return print_csv(worksheet_rows(given_readings(args)))
