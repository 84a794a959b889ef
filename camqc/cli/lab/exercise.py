"""Print a blank exercise sheet for each student, every one with its own mystery cam, and an answer key.

example:
  camqc lab exercise --students 24 --seed 7 --out sheets.pdf

The same seed gives the same cams again. It is printed on every page.
"""

import argparse
from pathlib import Path

from camqc.cli.options import tell
from camqc.cli.status import Status
from camqc.lab.worksheet.exercise import key_path_for, save_exercises


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--students", type=int, default=1, metavar="N", help="how many sheets (default: 1)")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="which set of cams (default: 1)")
    parser.add_argument("--out", required=True, type=Path, metavar="PDF", help="the sheets")
    parser.add_argument(
        "--key", type=Path, metavar="PDF", help="the answer key (default: beside them, NAME-key.pdf)"
    )


def run(args: argparse.Namespace) -> Status:
    key_path = args.key or key_path_for(args.out)
    save_exercises(args.students, args.seed, args.out, key_path)
    tell(f"The sheets are in {args.out} and the answer key is in {key_path}.")
    return Status.DONE
