"""`camqc history ID` with a change: it is added to the record, which itself stays as it was."""

import argparse
from typing import Any

from camqc.bench.amending import Amended, amend, amendments
from camqc.cli.history_options import one_entry
from camqc.cli.options import tell
from camqc.cli.printout import print_paragraph
from camqc.errors import InputError
from camqc.history.history import History
from camqc.inspection.story import DISPOSITIONS, SHORT_ID, Change


def add_amend_options(parser: argparse.ArgumentParser, task: Any) -> None:
    """`task` is the group of options of which one may be given."""
    task.add_argument("--correct-serial", metavar="TEXT", help="give the record its right serial number")
    task.add_argument("--correct-batch", metavar="TEXT", help="give the record its right batch")
    task.add_argument("--void", action="store_true", help="mark the record as a bad run, for good")
    task.add_argument("--note", metavar="TEXT", help="add a note to the record")
    task.add_argument(
        "--disposition",
        type=lambda text: text.lower().replace("-", " "),
        choices=DISPOSITIONS,
        metavar="D",
        help="what becomes of the cam: scrap, rework or use-as-is",
    )
    parser.add_argument("--who", default="", metavar="NAME", help="who makes that change, or accepts a loss")
    parser.add_argument("--why", default="", metavar="TEXT", help="the reason for it; a note needs none")


def asked_change(args: argparse.Namespace) -> tuple[Change, str] | None:
    """Raises InputError for flags that do not make a whole one."""
    values = {
        Change.SERIAL: args.correct_serial,
        Change.BATCH: args.correct_batch,
        Change.VOID: "" if args.void else None,
        Change.NOTE: None if args.note is None else "",
        Change.DISPOSITION: args.disposition,
    }
    asked = next(((change, value) for change, value in values.items() if value is not None), None)
    if asked is None:
        if args.who or args.why:
            raise InputError(
                "--who and --why go with --void, --note, --disposition, --correct-serial or --correct-batch."
            )
        if args.id and args.batch:
            raise InputError("--batch finds inspections. To change the batch of one, use --correct-batch.")
    elif not args.id:
        raise InputError("A change needs the id of one inspection. `camqc history` lists them.")
    elif args.lobe:
        raise InputError("A change holds for the whole shaft. Leave out --lobe.")
    elif not (args.who and (args.why or args.note)):
        raise InputError(
            "A note needs its text and --who."
            if asked[0] is Change.NOTE
            else "A change needs --who and --why."
        )
    return asked


def amend_record(history: History, args: argparse.Namespace, change: Change, value: str) -> None:
    entry = one_entry(history, args.id)
    if entry.record_id != entry.id:
        raise InputError(f"A change holds for the whole shaft. Give its id, {entry.record_id[:SHORT_ID]}.")
    why = " ".join(filter(None, (args.note, args.why)))
    made = amendments([Amended.of_entry(entry)], change, value, args.who, why)
    amend(made)  # any delay is told below, as it then stands
    for warning in history.sync().warnings:
        tell(warning)
    print_paragraph(f"Record {entry.id[:SHORT_ID]}, {entry.label}. {made[0].sentence}")
