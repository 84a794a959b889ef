"""`camqc history`: the list, and one record as text."""

import argparse
from typing import Any

from camqc.cli.history_json import print_json
from camqc.cli.printout import print_paragraph, print_record, print_rows, print_table
from camqc.history.history import History
from camqc.history.search import Entry, Search, tally_text
from camqc.inspection.story import SHORT_ID

FORMAT = 1
LISTED = 50


def print_list(history: History, search: Search, args: argparse.Namespace) -> None:
    entries = history.entries(search, args.last or (None if args.json else LISTED))
    if args.json:
        listed = [*map(_plain, entries)]
        print_json({"format": FORMAT, "inspections": listed})
        return
    if entries:
        heading = ("Id", "Time", "Part", "Serial", "Batch", "Lobe", "Operator", "Verdict", "File", "")
        columns = zip(heading, *map(_line, entries), strict=True)
        print_table(list(zip(*(column for column in columns if any(column[1:])), strict=True)))
        print()
    tally = history.tally(search)
    more = f" The newest {len(entries)} are listed; --last lists more." * (sum(tally.values()) > len(entries))
    print_paragraph(f"{tally_text(tally)}.{more}")


def _plain(entry: Entry) -> dict[str, Any]:
    values = entry._asdict() | {"taken_at": entry.taken_at.isoformat()}
    del values["record_id"]  # the id again, since a list has no lobes
    return values


def _line(entry: Entry) -> tuple[str, ...]:
    names = (entry.designation, entry.serial, entry.batch, entry.lobe, entry.operator)
    mark = "; ".join(filter(None, (*entry.remarks, entry.shaft_caution)))
    return (entry.id[:SHORT_ID], entry.time_text, *names, entry.verdict_text, entry.source, mark)


def print_one(history: History, entry: Entry) -> None:
    record = history.open(entry.id)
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
