"""List stored inspections, newest first; show or reprint one; export many; or chart a check.

  camqc history --search "A17 night" --verdict fail
  camqc history 3f9c1b7e20 --report again.pdf
  camqc history --part "Demo cycloidal" --since 2026-03-01 --export march.dfq
  camqc history --part "Demo cycloidal" --check lift
  camqc history --part "V8 camshaft" --check "lobe angle" --lobe CYL2-EXH1

CAMQC_DATABASE_URL, or the setting in the window, selects a shared PostgreSQL.
"""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from camqc.cli.history_options import add_search_options, count, one_entry, opened_history, search_from
from camqc.cli.options import tell
from camqc.cli.printout import print_paragraph, print_record, print_rows, print_table
from camqc.cli.status import Status
from camqc.errors import InputError, suggest
from camqc.files.readings import save_readings
from camqc.history.document import lobe_id
from camqc.history.export import export
from camqc.history.history import History
from camqc.history.lobe_choice import find_choice
from camqc.history.search import SHORT_ID, Entry, Search, count_text, tally_text
from camqc.history.series import named_series, part_series
from camqc.inspection.record import Record
from camqc.inspection.result import Outcome
from camqc.reports.inspection_json import FileResult, batch_json, inspection_json
from camqc.reports.shaft_rows import shaft_verdict
from camqc.reports.statistics import process_json, process_rows
from camqc.statistics.process import study_process

FORMAT = 1
_LISTED = 50
_SIGNALS_LISTED = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", nargs="?", metavar="ID", help="one inspection, by the start of its id")
    group = add_search_options(parser)
    group.add_argument("--verdict", choices=[str(each) for each in Outcome])
    group.add_argument("--last", type=count, metavar="N", help=f"the newest N (a list stops at {_LISTED})")
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")
    task = parser.add_mutually_exclusive_group()
    task.add_argument("--report", type=Path, metavar="PDF", help="reprint them, each with its own date")
    task.add_argument("--export", type=Path, metavar="FILE", help="their checks, as .csv or Q-DAS .dfq")
    task.add_argument("--readings", type=Path, metavar="CSV", help="the raw readings of one inspection")
    task.add_argument("--check", metavar="NAME", help="control limits and capability of one check of a part")
    task.add_argument(
        "--sync", action="store_true", help="only send waiting inspections to the shared server"
    )


def run(args: argparse.Namespace) -> Status:
    if args.export and args.export.suffix.lower() not in (".csv", ".dfq"):
        raise InputError(f"{args.export}: name a .csv or a .dfq file. For a PDF use --report.")
    if args.readings and not args.id:
        raise InputError("--readings needs the id of one inspection. `camqc history` lists them.")
    if args.lobe and not (args.id or args.check):
        raise InputError(
            "--lobe needs --check, or the id of one shaft. To find a lobe by name, use --search."
        )
    with opened_history() as history:
        if args.sync:
            if history.state.problem:
                return Status.ERROR
            print_paragraph(f"Up to date. {history.state.summary}.")
            return Status.DONE
        search = replace(search_from(args, history), verdict=args.verdict and Outcome(args.verdict))
        if args.id:
            entry = one_entry(history, args.id)
            if args.lobe and not args.check:
                entry = _lobe_entry(history, entry, args.lobe)
            search = replace(search, ids=(entry.id,))
        if path := args.report or args.export:
            entries = history.entries(search, args.last)
            export(history, entries, path, "pdf" if args.report else path.suffix.lower()[1:])
            tell(f"Wrote {count_text(len(entries))} to {path}.")
        elif args.readings:
            record = history.open(entry.id)
            save_readings(record.workpiece if record.is_shaft else record.first.trace, args.readings)
            tell(f"Wrote the readings to {args.readings}.")
        elif args.check:
            _chart(history, search, args)
        elif args.id:
            _show(history, entry, as_json=args.json)
        else:
            _list(history, search, args)
    return Status.DONE


def _lobe_entry(history: History, entry: Entry, lobe: str) -> Entry:
    record = history.open(entry.id)
    if not (name := find_choice(lobe, record.lobes)):
        cure = suggest(lobe, record.lobes) if record.is_shaft else "Leave out --lobe."
        raise InputError(f'Record {entry.id[:SHORT_ID]} has no judged lobe "{lobe}". {cure}')
    return one_entry(history, lobe_id(entry.id, name)) if record.is_shaft else entry


def _list(history: History, search: Search, args: argparse.Namespace) -> None:
    entries = history.entries(search, args.last or (None if args.json else _LISTED))
    if args.json:
        listed = [each._asdict() | {"taken_at": each.taken_at.isoformat()} for each in entries]
        _print_json({"format": FORMAT, "inspections": listed})
        return
    if entries:
        heading = ("Id", "Time", "Part", "Serial", "Lobe", "Operator", "Verdict", "File", "")
        columns = zip(heading, *map(_line, entries), strict=True)
        print_table(list(zip(*(column for column in columns if any(column[1:])), strict=True)))
        print()
    tally = history.tally(search)
    more = f" The newest {len(entries)} are listed; --last lists more." * (sum(tally.values()) > len(entries))
    print_paragraph(f"{tally_text(tally)}.{more}")


def _line(entry: Entry) -> tuple[str, ...]:
    names = (entry.part, entry.serial, entry.lobe, entry.operator)
    mark = " ".join(filter(None, ("simulated" * entry.simulated, entry.shaft_caution)))
    return (entry.id[:SHORT_ID], entry.time_text, *names, entry.verdict, entry.source, mark)


def _show(history: History, entry: Entry, *, as_json: bool) -> None:
    record = history.open(entry.id)
    if as_json:
        _print_json(_record_json(record, entry) | {"id": entry.id, "taken_at": entry.taken_at.isoformat()})
        return
    print_record(record)
    stored = {
        "Id": entry.id,
        "Time": entry.time_text,
        "Operator": entry.operator,
        "Rig": entry.rig,
        "File": entry.source,
        "Judged by": f"camqc {entry.program_version}",
    }
    print_rows([(label, text) for label, text in stored.items() if text])


def _record_json(record: Record, entry: Entry) -> dict[str, Any]:
    if not record.is_shaft:
        return inspection_json(record.first) | {"shaft_verdict": shaft_verdict(record)}
    found = batch_json([FileResult(entry.source, record)])
    for each, lobe in zip(found["inspections"], record.lobes, strict=True):
        each["id"] = lobe_id(entry.id, lobe)
    return found


def _chart(history: History, search: Search, args: argparse.Namespace) -> None:
    every = part_series(history, search, args.last, args.lobe)
    series = named_series(every, args.check, args.lobe).one_for_each_cam()
    process = study_process(series.what, series.values)
    if process.chart is None:
        raise InputError(" ".join((*process.notes, *series.notes)))
    if args.json:
        _print_json(process_json(process, [each.id for each in series.entries], series.notes, series.lobe))
        return
    part = history.open(series.entries[-1].id).first.part
    units = part.display_units
    print_paragraph(f"{series.title(part.name)}: {series.what.caption(units)}")
    print_rows(process_rows(process, units))
    marked = [(series.entries[point], rule) for point, rule in process.chart.signals[-_SIGNALS_LISTED:]]
    print_rows([(f"{entry.time_text}  {entry.label}", rule) for entry, rule in marked])
    for note in (*process.notes, *series.notes):
        print_paragraph(note, gap=True)


def _print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))
