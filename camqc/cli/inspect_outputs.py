"""The files that `camqc inspect` can write besides its verdict."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from camqc.analysis.card_request import CardRequest
from camqc.cli.options import tell
from camqc.errors import InputError
from camqc.files.shop import Paper
from camqc.inspection.record import Record
from camqc.reports.outputs import Output, save_output

_BY_SUFFIX: dict[str, Output] = {".csv": "checks", ".dfq": "dfq", ".dxf": "outline", ".png": "plots"}
_EXPORTS = ".csv (checks), .dfq (Q-DAS), .dxf (outline) or .png (plots)"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("files to write")
    group.add_argument("--report", type=Path, metavar="PDF", help="a report of every cam or shaft")
    group.add_argument(
        "--all-lobes", action="store_true", help="give every lobe its pages in the report, even if it passes"
    )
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
    add_paper_option(group)


def add_paper_option(parser: "argparse._ActionsContainer") -> None:
    parser.add_argument(
        "--paper",
        type=_paper,
        metavar="{a4,letter}",
        help="the size of a PDF's pages, in place of the shop's",
    )


def _paper(text: str) -> Paper:
    try:
        return Paper(text.lower())
    except ValueError:
        raise argparse.ArgumentTypeError(f'"{text}" is no size of paper. Use a4 or letter.') from None


def refuse_mistakes(args: argparse.Namespace, inputs: Sequence[Path]) -> None:
    for path in args.export:
        if path.suffix.lower() not in _BY_SUFFIX:
            raise InputError(f"--export cannot write {path}. End the name in {_EXPORTS}.")
    if args.all_lobes and not args.report:
        raise InputError("--all-lobes lengthens the report. Add --report and a file name.")
    refuse_overwriting([args.report, args.card, args.curves, *args.export], inputs)


def refuse_overwriting(outputs: Sequence[Path | None], inputs: Sequence[Path]) -> None:
    paths = [path for path in outputs if path]
    for path in paths:
        if sum(each.absolute() == path.absolute() for each in paths) > 1:
            raise InputError(f"{path} is named for two outputs. Give each its own file.")
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise InputError(f"{path} is being read, so it cannot be written. Choose another name.")


def save(args: argparse.Namespace, records: Sequence[Record], request: CardRequest) -> None:
    report: Output = "full_report" if args.all_lobes else "report"
    wanted: list[tuple[Output, Path | None]] = [(report, args.report), ("curves", args.curves)]
    wanted += [(_BY_SUFFIX[path.suffix.lower()], path) for path in args.export]
    wanted.append(("card", args.card))  # last, since a round cam has none
    told = {""}
    for output, path in wanted:
        if records and path:
            if (warning := save_output(output, records, path, request=request, paper=args.paper)) not in told:
                tell(warning)
            told.add(warning)
