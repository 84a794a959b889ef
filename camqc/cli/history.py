"""List stored inspections, newest first; show or reprint one; export many; or chart a check.

  camqc history --search "A17 night" --verdict fail
  camqc history 3f9c1b7e20 --report again.pdf
  camqc history 3f9c1b7e20 --void --who Ann --why "The cam slipped in the chuck"
  camqc history --part "Demo cycloidal" --since 2026-03-01 --export march.dfq
  camqc history --batch WO17 --certificate WO17.pdf
  camqc history --part "Demo cycloidal" --check lift
  camqc history --part "V8 camshaft" --check "lobe angle" --lobe CYL2-EXH1
  camqc history --verify
  camqc history --backup monday.camqc-backup

CAMQC_DATABASE_URL, or the setting in the window, selects a shared PostgreSQL.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from camqc.cli.history_amend import add_amend_options, amend_record, asked_change
from camqc.cli.history_certificate import write_certificate
from camqc.cli.history_chart import print_chart
from camqc.cli.history_json import print_record_json
from camqc.cli.history_keeping import add_keeping_tasks, run_keeping_task
from camqc.cli.history_list import LISTED, print_list, print_one
from camqc.cli.history_options import add_search_options, count, one_entry, opened_history, search_from
from camqc.cli.inspect_outputs import add_paper_option
from camqc.cli.narrowing_options import add_narrowing_options, refuse_without_a_check
from camqc.cli.options import tell
from camqc.cli.status import Status
from camqc.errors import InputError, suggest
from camqc.files.aside import save_setting_aside
from camqc.history.charting.lobe_choice import find_choice
from camqc.history.document import lobe_id
from camqc.history.export import export
from camqc.history.history import History
from camqc.history.search import Entry, count_text
from camqc.inspection.result import Outcome
from camqc.inspection.story import SHORT_ID


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", nargs="?", metavar="ID", help="one inspection, by the start of its id")
    group = add_search_options(parser)
    group.add_argument("--verdict", choices=[str(each) for each in Outcome])
    group.add_argument("--last", type=count, metavar="N", help=f"the newest N (a list stops at {LISTED})")
    add_narrowing_options(group)
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")
    add_paper_option(parser)
    task = parser.add_mutually_exclusive_group()
    task.add_argument("--report", type=Path, metavar="PDF", help="reprint them, each with its own date")
    task.add_argument("--certificate", type=Path, metavar="PDF", help="one page on the whole of --batch")
    task.add_argument("--export", type=Path, metavar="FILE", help="their checks, as .csv or Q-DAS .dfq")
    task.add_argument("--readings", type=Path, metavar="CSV", help="the raw readings of one inspection")
    task.add_argument("--check", metavar="NAME", help="control limits and capability of one check of a part")
    add_keeping_tasks(task)
    add_amend_options(parser, task)


def run(args: argparse.Namespace) -> Status:
    if args.certificate or args.sync:
        from camqc.bench.abandoned import bring_in

        for said in bring_in():
            tell(said)
    if (status := run_keeping_task(args)) is not None:
        return status
    if args.export and args.export.suffix.lower() not in (".csv", ".dfq"):
        raise InputError(f"{args.export}: name a .csv or a .dfq file. For a PDF use --report.")
    if args.readings and not args.id:
        raise InputError("--readings needs the id of one inspection. `camqc history` lists them.")
    if args.lobe and not (args.id or args.check):
        raise InputError(
            "--lobe needs --check, or the id of one shaft. To find a lobe by name, use --search."
        )
    change = asked_change(args)
    refuse_without_a_check(args)
    with opened_history() as history:
        if history.state.alarm:
            tell(f"{history.state.alarm} `camqc history --verify` names them.")
        if change:
            amend_record(history, args, *change)
            return Status.DONE
        search = replace(search_from(args, history), verdict=args.verdict and Outcome(args.verdict))
        if args.certificate:
            return write_certificate(history, search, args)
        if args.id:
            entry = one_entry(history, args.id)
            if args.lobe and not args.check:
                entry = _lobe_entry(history, entry, args.lobe)
            search = replace(search, ids=(entry.id,))
        if path := args.report or args.export:
            entries = history.entries(search, args.last)
            kind, skipped = "pdf" if args.report else path.suffix.lower()[1:], list[str]()
            warning = export(history, entries, path, kind, paper=args.paper, skipped=skipped)
            for each in filter(None, (*skipped, warning)):
                tell(each)
            tell(f"Wrote {count_text(len(entries) - len(skipped))} to {path}.")
            if skipped:
                return Status.ERROR
        elif args.readings:
            record = history.open(entry.id)
            readings = record.workpiece if record.is_shaft else record.first.trace
            if aside := save_setting_aside(readings, args.readings):
                tell(f"What {args.readings} held is now in {aside}.")
            tell(f"Wrote the readings to {args.readings}.")
        elif args.check:
            print_chart(history, search, args)
        elif args.id:
            (print_record_json if args.json else print_one)(history, entry)
        else:
            print_list(history, search, args)
    return Status.DONE


def _lobe_entry(history: History, entry: Entry, lobe: str) -> Entry:
    record = history.open(entry.id)
    if not (name := find_choice(lobe, record.lobes)):
        cure = suggest(lobe, record.lobes) if record.is_shaft else "Leave out --lobe."
        raise InputError(f'Record {entry.id[:SHORT_ID]} has no judged lobe "{lobe}". {cure}')
    return one_entry(history, lobe_id(entry.id, name)) if record.is_shaft else entry
