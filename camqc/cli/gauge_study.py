"""Gauge R&R by ANOVA, or a type-1 study where one operator measured one part.

FILE is a table with the columns part, operator and value; a type-1 study needs only value.
Without FILE, --check takes the study from history, where each serial number is a part.

  camqc gauge-study trials.csv --tolerance 0.05
  camqc gauge-study master.csv --tolerance 0.05 --reference 10.002
  camqc gauge-study --part "Demo cycloidal" --search GRR --check "peak lift"
  camqc gauge-study --part "V8 camshaft" --search GRR --check duration --lobe intakes
"""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path

from camqc.cli.history_options import add_search_options, opened_history, search_from
from camqc.cli.narrowing_options import add_narrowing_options, narrowing_from, refuse_without_a_check
from camqc.cli.options import number, positive_number
from camqc.cli.printout import print_paragraph, print_table
from camqc.cli.status import Status
from camqc.errors import InputError
from camqc.files.gauge_study import read_gauge_study
from camqc.history.charting.one_series import Series
from camqc.history.charting.series_report import origin_json
from camqc.reports.statistics import study_headline, study_json, study_notes, study_tables, study_title
from camqc.statistics.gauge_study import Study, gauge_study
from camqc.units import DisplayUnits


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE")
    parser.add_argument(
        "--tolerance",
        type=positive_number,
        metavar="WIDTH",
        help="upper limit less lower, in the values' unit",
    )
    parser.add_argument(
        "--reference", type=number, metavar="VALUE", help="the true value, for a type-1 study"
    )
    parser.add_argument(
        "--column", metavar="NAME", help="the column of measurements, where there are several"
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")
    group = add_search_options(parser)
    group.add_argument("--check", metavar="NAME", help="the check to study")
    add_narrowing_options(group)


def run(args: argparse.Namespace) -> Status:
    from_history = any(
        (args.check, args.search, args.part, args.since, args.until, args.simulated, args.lobe)
    )
    if (args.file and from_history) or not (args.file or args.check):
        raise InputError(
            "Give either a FILE of trials, or --check with the options that choose from history."
        )
    refuse_without_a_check(args)
    series = _from_history(args) if from_history else None
    study, notes = (
        series.gauge_study(DisplayUnits(), args.tolerance, args.reference) if series else _from_file(args)
    )
    if args.json:
        print(json.dumps(study_json(study, notes) | origin_json(series), indent=2, allow_nan=False))
        return Status.DONE
    print(study_title(study), study_headline(study), sep="\n")
    for table in study_tables(study):
        print()
        print_table(table, right=range(1, len(table[0])))
    if remarks := [*study_notes(study), *notes]:
        print()
        for remark in remarks:
            print_paragraph(f"- {remark}")
    return Status.DONE


def _from_file(args: argparse.Namespace) -> tuple[Study, Sequence[str]]:
    read = read_gauge_study(args.file, args.column)
    try:
        return gauge_study(read.trials, args.tolerance, args.reference), read.notes
    except InputError as error:
        raise InputError(" ".join((f"{args.file.name}: {error}", *read.notes))) from error


def _from_history(args: argparse.Namespace) -> Series:
    from camqc.history.charting.series import named_series, part_series

    with opened_history() as history:
        search = search_from(args, history)
        every = part_series(history, search, lobe=args.lobe, narrowing=narrowing_from(args, search.part))
    return named_series(every, args.check, args.lobe)
