"""The readings that several subcommands work on, and the tables they print."""

import argparse
import sys
from pathlib import Path

from camqc.cli.options import add_table_options, positive_number, tell
from camqc.cli.status import Status
from camqc.files.spreadsheet import csv_text
from camqc.files.traces import read_trace
from camqc.lab.tables import Rows
from camqc.lab.worksheet.readings import PUBLISHED, Readings, readings_of


def add_readings_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="readings (default: the published table of 24)"
    )
    parser.add_argument(
        "--step", type=positive_number, metavar="DEG", help="use only readings this far apart"
    )
    add_table_options(parser)


def given_readings(args: argparse.Namespace) -> Readings:
    readings = (
        readings_of(read_trace(args.file, args.unit, args.angle, args.lobe)) if args.file else PUBLISHED
    )
    for note in readings.notes:
        tell(f"{args.file}: {note}")
    return readings.at_step(args.step) if args.step else readings


def print_rows(rows: Rows) -> Status:
    sys.stdout.write(csv_text(rows))
    return Status.DONE
