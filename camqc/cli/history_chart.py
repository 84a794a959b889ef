"""`camqc history --check`: yield, control limits and capability."""

import argparse

from camqc.cli.history_json import print_json
from camqc.cli.narrowing_options import narrowing_from
from camqc.cli.printout import print_paragraph, print_rows
from camqc.errors import InputError
from camqc.history.charting.series import named_series, part_series
from camqc.history.charting.series_report import (
    all_notes,
    failure_text,
    issue_rows,
    series_json,
    without_a_chart,
    yield_rows,
)
from camqc.history.history import History
from camqc.history.search import Entry, Search
from camqc.inspection.story import SHORT_ID
from camqc.reports.statistics import process_rows

_SIGNALS_LISTED = 20


def print_chart(history: History, search: Search, args: argparse.Namespace) -> None:
    every = part_series(history, search, args.last, args.lobe, narrowing_from(args, search.part))
    series = named_series(every, args.check, args.lobe).one_for_each_cam()
    process = series.process
    if process.chart is None:
        raise InputError(" ".join(without_a_chart(series)))
    if args.json:
        print_json(series_json(series))
        return
    part = history.open(series.entries[-1].id).first.part
    units = part.display_units
    print_paragraph(f"{series.title(part.name)}: {series.what.caption(units)}")
    print_rows([*issue_rows(series), *yield_rows(series), *process_rows(process, units)])
    failures = [
        (series.entry(each.turn), failure_text(series, each, units)) for each in series.points.failures
    ]
    print_rows([(_named(entry), f"{text} ({entry.id[:SHORT_ID]})") for entry, text in failures])
    signals = process.chart.signals[-_SIGNALS_LISTED:]
    print_rows([(_named(series.entries[point]), rule) for point, rule in signals])
    for note in all_notes(series):
        print_paragraph(note, gap=True)


def _named(entry: Entry) -> str:
    return f"{entry.time_text}  {entry.label}"
