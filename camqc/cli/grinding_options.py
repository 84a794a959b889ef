"""What `camqc correct` and `camqc outline` share: their cams come from files or from history."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from camqc.bench.flow import Flow
from camqc.cli.history_options import count, one_entry, opened_history, part_name
from camqc.cli.options import add_table_options, expanded, tell_notes
from camqc.cli.printout import print_paragraph
from camqc.cli.reading_options import add_reading_options, probe_from, rig_from
from camqc.errors import InputError
from camqc.files.traces import Source
from camqc.history.search import Search
from camqc.inspection.record import Record
from camqc.parts.shaft import AnyPart, shaft_of


def add_source_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="readings; several are averaged")
    group = parser.add_argument_group("from history, in place of files").add_mutually_exclusive_group()
    group.add_argument("--id", nargs="+", default=[], help="inspections, by the starts of their ids")
    group.add_argument("--last", type=count, metavar="N", help="the newest N inspections of --part")
    add_reading_options(parser)
    add_table_options(parser)


def files_given(args: argparse.Namespace) -> list[Path]:
    """Empty, where history is asked for."""
    if bool(args.files) == bool(args.id or args.last):
        raise InputError("Give either files of readings, or --id or --last to choose from history.")
    return list(expanded(args.files))


def opened(file: Path, args: argparse.Namespace, part: AnyPart | None, unit: str) -> Flow:
    source, shaft = Source.from_file(file).turning_as(part), shaft_of(part)
    # A lobe's axis comes from the rest of its shaft, and --lobe may name a group.
    lobe = None if source.is_shaft else args.lobe
    workpiece = source.read_workpiece(args.unit, args.angle, lobe, usual_unit=unit, shaft=shaft)
    tell_notes(file, workpiece.values())
    if lobe:
        workpiece = dict.fromkeys([lobe], *workpiece.values())
    return Flow.opened(workpiece, "", "", probe_from(args.probe, unit), rig_from(args.rig))


def judged(files: Sequence[Path], args: argparse.Namespace, part: AnyPart) -> list[Record]:
    records = []
    for file in files:
        flow = opened(file, args, part, part.unit)
        try:
            records.append(flow.judge(part))
        except InputError as error:
            raise InputError(f"{file}: {error}" if shaft_of(part) else str(error)) from error
    return records


def stored_records(args: argparse.Namespace, *for_files: str) -> list[Record]:
    for flag in ("unit", "angle", "rig", *for_files):
        if getattr(args, flag):
            raise InputError(
                f"--{flag.replace('_', '-')} is for files: a record stays as it was judged. "
                "To judge it anew, save it with `camqc history ID --readings CSV`."
            )
    if bool(args.part) == bool(args.id):
        raise InputError(
            "A record holds its own part. Leave out --part." if args.id else "--last needs --part."
        )
    with opened_history() as history:
        if args.id:
            return [history.open(one_entry(history, each).id) for each in args.id]
        name = part_name(str(args.part), history.part_names())
        # Someone trying the demo has only simulated turns.
        found = history.entries(Search(part=name, simulated=False)) or history.entries(Search(part=name))
        entries = [each for each in found if not each.void][: args.last]
        if len(entries) < args.last:
            raise InputError(f'History has only {len(entries)} inspections of "{name}". Lower --last.')
        return list(history.open_all(entries))


def print_result(summary: str, rows: Sequence[tuple[str, str]], warnings: Sequence[str]) -> None:
    print_paragraph(summary)
    print()
    for label, text in rows:
        print_paragraph(f"{label}: {text}")
    for at, warning in enumerate(warnings):
        print_paragraph(f"! {warning}", gap=not at)
