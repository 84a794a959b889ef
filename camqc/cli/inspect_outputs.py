"""The files that `camqc inspect` can write besides its verdict."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from camqc.errors import InputError
from camqc.inspection.result import Inspection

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
        if path.suffix.lower() not in (".csv", ".dfq", ".dxf", ".png"):
            raise InputError(f"--export cannot write {path}. End the name in {_EXPORTS}.")
    for path in filter(None, (args.report, args.curves, *args.export)):
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise InputError(f"{path} is being read, so it cannot be written. Choose another name.")


def save(args: argparse.Namespace, inspections: Sequence[Inspection]) -> None:
    if not inspections or not (args.report or args.curves or args.export):
        return
    from camqc.reports.csv_tables import save_checks, save_curves
    from camqc.reports.dfq import save_dfq
    from camqc.reports.dxf import save_dxf
    from camqc.reports.outputs import save_plot, save_report

    def only_one(path: Path) -> Inspection:
        if len(inspections) > 1:
            raise InputError(
                f"{path} can hold one cam, and there are {len(inspections)}. Give one file, and --lobe."
            )
        return inspections[0]

    if args.report:
        save_report(inspections, args.report)
    if args.curves:
        save_curves(only_one(args.curves), args.curves)
    for path in args.export:
        match path.suffix.lower():
            case ".csv":
                save_checks(inspections, path)
            case ".dfq":
                save_dfq(inspections, path)
            case ".dxf":
                save_dxf(only_one(path), path)
            case _:
                save_plot(only_one(path), path)
