"""`camqc history --check`: control limits and capability."""

import argparse

from camqc.cli.history_json import print_json
from camqc.cli.printout import print_paragraph, print_rows
from camqc.errors import InputError
from camqc.history.history import History
from camqc.history.search import Search
from camqc.history.series import named_series, part_series
from camqc.reports.statistics import process_json, process_rows
from camqc.statistics.process import study_process

_SIGNALS_LISTED = 20


def print_chart(history: History, search: Search, args: argparse.Namespace) -> None:
    every = part_series(history, search, args.last, args.lobe)
    series = named_series(every, args.check, args.lobe).one_for_each_cam()
    process = study_process(series.what, series.values)
    if process.chart is None:
        raise InputError(" ".join((*process.notes, *series.notes)))
    if args.json:
        print_json(process_json(process, [each.id for each in series.entries], series.notes, series.lobe))
        return
    part = history.open(series.entries[-1].id).first.part
    units = part.display_units
    print_paragraph(f"{series.title(part.name)}: {series.what.caption(units)}")
    print_rows(process_rows(process, units))
    marked = [(series.entries[point], rule) for point, rule in process.chart.signals[-_SIGNALS_LISTED:]]
    print_rows([(f"{entry.time_text}  {entry.label}", rule) for entry, rule in marked])
    for note in (*process.notes, *series.notes):
        print_paragraph(note, gap=True)
