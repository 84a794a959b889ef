"""The files that `camqc inspect` can write besides its verdict."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from camqc.errors import InputError
from camqc.inspection.record import Record
from camqc.reports.outputs import Output, save_output

_BY_SUFFIX: dict[str, Output] = {".csv": "checks", ".dfq": "dfq", ".dxf": "outline", ".png": "plots"}
_EXPORTS = ".csv (checks), .dfq (Q-DAS), .dxf (outline) or .png (plots)"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("files to write")
    group.add_argument("--report", type=Path, metavar="PDF", help="a report of every inspection")
    group.add_argument(
        "--export",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help=f"{_EXPORTS}; may be repeated",
    )
    group.add_argument(
        "--curves", type=Path, metavar="CSV", help="nominal, measured and error at each station"
    )


def refuse_mistakes(args: argparse.Namespace, inputs: Sequence[Path]) -> None:
    for path in args.export:
        if path.suffix.lower() not in _BY_SUFFIX:
            raise InputError(f"--export cannot write {path}. End the name in {_EXPORTS}.")
    for path in filter(None, (args.report, args.curves, *args.export)):
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise InputError(f"{path} is being read, so it cannot be written. Choose another name.")


def save(args: argparse.Namespace, records: Sequence[Record]) -> None:
    wanted: list[tuple[Output, Path | None]] = [("report", args.report), ("curves", args.curves)]
    for output, path in wanted + [(_BY_SUFFIX[path.suffix.lower()], path) for path in args.export]:
        if records and path:
            save_output(output, records, path)
