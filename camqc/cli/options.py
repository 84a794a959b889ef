"""Options and argument types that several commands share."""

import argparse
import sys

from camqc.errors import InputError
from camqc.units import CAM_DEG_PER_UNIT, MM_PER_UNIT, parse_number


def number(text: str) -> float:
    try:
        return parse_number(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def positive_number(text: str) -> float:
    if (value := number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text} must be above zero")
    return value


def add_table_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading a table")
    group.add_argument("--unit", choices=list(MM_PER_UNIT), help="unit of lift, where the file does not say")
    group.add_argument(
        "--angle", choices=list(CAM_DEG_PER_UNIT), help="angles are cam degrees, crank degrees or radians"
    )
    group.add_argument("--lobe", metavar="NAME", help="the lobe or column to read, where there are several")


def tell(message: str) -> None:
    """Say something to the user without touching standard output, which may be a table or JSON."""
    print(f"camqc: {message}", file=sys.stderr)
