"""An exercise sheet for each student, every one with its own mystery cam, and an answer key.

examples:
  camqc lab exercise --students 2 --seed 7 --out sheets.pdf

Writes the key beside the sheets, as sheets-key.pdf. The seed is printed on every page as the set number.
"""

import argparse
from pathlib import Path

from camqc.cli.options import tell
from camqc.cli.status import Status
from camqc.lab.worksheet.exercise import STUDENTS, key_path_for, save_exercises


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", required=True, type=Path, metavar="PDF", help="the sheets")
    add("--students", type=int, default=STUDENTS, metavar="N", help=f"how many sheets (default: {STUDENTS})")
    add("--seed", type=int, default=1, metavar="N", help="the same seed gives the same cams (default: 1)")


def run(args: argparse.Namespace) -> Status:
    save_exercises(args.students, args.seed, args.out)
    tell(f"The sheets are in {args.out} and the answer key is in {key_path_for(args.out)}.")
    return Status.DONE
