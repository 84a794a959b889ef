"""Options and argument types that several commands share."""

import argparse
import glob
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from camqc.errors import InputError, suggest
from camqc.files.traces import ANGLE_KINDS
from camqc.parts.engine import name_key
from camqc.readings.trace import Trace
from camqc.units import MM_PER_UNIT, parse_number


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
    group.add_argument("--unit", choices=list(MM_PER_UNIT), help="unit of lift in a table, or of a drawing")
    group.add_argument(
        "--angle",
        choices=ANGLE_KINDS,
        help="angles are cam degrees, crank degrees, radians, or a count of equal steps round one turn",
    )
    group.add_argument(
        "--lobe", metavar="NAME", help="the lobe, column or drawing's layer to read, where there are several"
    )


def expanded(names: list[str]) -> Iterator[Path]:
    """Windows shells leave * and ? to the program."""
    for name in names:
        is_pattern = any(mark in name for mark in "*?") and not Path(name).exists()
        yield from map(Path, (sorted(glob.glob(name)) if is_pattern else []) or [name])  # noqa: PTH207


def tell(message: str) -> None:
    """Say something to the user without touching standard output, which may be a table or JSON."""
    print(f"camqc: {message}", file=sys.stderr)


def tell_notes(file: Path, traces: Iterable[Trace]) -> None:
    """What the reader had to assume, once for all the lobes of a file."""
    for note in dict.fromkeys(note for trace in traces for note in trace.info.notes):
        tell(f"{file}: {note}")


def add_lobe_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("lobe figures")
    group.add_argument(
        "--height",
        type=length_mm,
        action="append",
        metavar="LIFT",
        help="checking height in mm, or as 0.050in; may be repeated (default 0.050in and 1)",
    )
    group.add_argument("--crank", action="store_true", help="print lobe figures in crank degrees")


def length_mm(text: str) -> float:
    unit = "in" if text.endswith("in") else "mm"
    return positive_number(text.removesuffix(unit)) * MM_PER_UNIT[unit]


def add_batch_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--batch", type=str.strip, default="", metavar="TEXT", help="batch or work order")
    parser.add_argument("--note", type=str.strip, default="", metavar="TEXT", help="a note for the record")


def add_micrometer_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--micrometer",
        action="append",
        metavar="[LOBE=]SIZE",
        help="micrometer reading from heel to nose, or across a journal, in the part's unit; one a lobe",
    )


def micrometer_readings_mm(given: Iterable[str], names: Sequence[str], unit: str) -> dict[str, float]:
    by_key, readings_mm = {name_key(name): name for name in names}, {}
    for text in given:
        lobe, _, size = text.rpartition("=")
        name = by_key.get(name_key(lobe)) if lobe else names[0] if len(names) == 1 else None
        if name is None:
            cure = (
                suggest(lobe, names)
                if lobe and any(names)
                else f"Write it as {f'{names[0]}=' * any(names)}{size}."
            )
            raise InputError(
                f'--micrometer "{text}" does not name a lobe or journal of these readings. {cure}'
            )
        if not (size_mm := parse_number(size) * MM_PER_UNIT[unit]) > 0:
            raise InputError(f'--micrometer "{text}" must be above zero.')
        readings_mm[name] = size_mm
    return readings_mm
