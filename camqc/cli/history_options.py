"""Choosing stored inspections, for the commands that read history."""

import argparse
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date
from typing import TYPE_CHECKING

from camqc.cli.options import tell
from camqc.errors import InputError, suggest
from camqc.history.search import Entry, Search

if TYPE_CHECKING:
    from camqc.history.history import History


def add_search_options(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("choosing from history")
    group.add_argument(
        "--search", metavar="WORDS", help="in the part, serial, batch, lobe, operator, rig or file name"
    )
    group.add_argument("--part", metavar="NAME", help="the part's name, or its file")
    group.add_argument("--revision", metavar="REV", help="the part's revision")
    group.add_argument("--batch", metavar="TEXT", help="the batch or work order, in full")
    group.add_argument("--since", type=_day, metavar="DAY", help="the first day, like 2026-03-14")
    group.add_argument("--until", type=_day, metavar="DAY", help="the last day")
    group.add_argument("--simulated", action="store_true", help="only turns of the simulated rig")
    group.add_argument(
        "--lobe",
        metavar="NAME",
        help="of a shaft: a lobe or journal, or for --check also intakes, exhausts or all",
    )
    return group


@contextmanager
def opened_history() -> Iterator["History"]:
    from camqc.history.history import History

    with closing(History()) as history:
        state = history.sync()
        for warning in state.warnings:
            tell(warning)
        try:
            yield history
        finally:
            if history.state.problem:  # it may have gone away since
                tell(f"{history.state.problem} {history.state.summary}.")


def search_from(args: argparse.Namespace, history: "History") -> Search:
    return Search(
        text=args.search or "",
        part=args.part and part_name(args.part, history.part_names()),
        revision=args.revision,
        batch=args.batch,
        since=args.since,
        until=args.until,
        simulated=args.simulated or None,
    )


def part_name(given: str, stored: list[str]) -> str:
    if given in stored:
        return given
    if given.lower().endswith(".toml"):
        from camqc.files.part_file import load_part

        return load_part(given).name
    for name in stored:
        if name.casefold() == given.casefold():
            return name
    raise InputError(f'History has no part "{given}". {suggest(given, stored) if stored else "It is empty."}')


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f'"{text}" is not a day. Write it like 2026-03-14') from None


def one_entry(history: "History", start: str) -> Entry:
    found = history.entries(Search(ids=(start.lower(),)), limit=2)
    if not found:
        raise InputError(f'No inspection has the id "{start}". To look for a serial number, use --search.')
    if len(found) > 1:
        raise InputError(f'Several ids start with "{start}". Give more of it.')
    return found[0]


def count(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 10**9):
        raise argparse.ArgumentTypeError(f'"{text}" is not a count. Give a whole number above zero')
    return int(text)
