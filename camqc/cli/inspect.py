"""Judge readings against a part: the verdict, each check with its worst error and angle, and likely causes.

examples:
  camqc inspect turn.csv --part cam.toml
  camqc inspect turn.csv --part cam.toml --report turn.pdf
  camqc inspect turn.csv --part cam.toml --rig rig.toml   with its accuracy and calibration
  camqc inspect monday/*.csv --part cam.toml --export monday.dfq
  camqc inspect shaft.cam --part shaft.toml --crank     every lobe and journal, and the cam card

A file is one cam or one shaft, with one verdict and one record in the history; --lobe judges one lobe
alone. With several files the status is the worst of them:
2 if a file cannot be read, else 1 if any fails, else 3 if any is inconclusive.
"""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from camqc.analysis.card_request import CardRequest
from camqc.bench.flow import Flow
from camqc.bench.overruled import overruled
from camqc.cli import inspect_outputs
from camqc.cli.card_options import add_card_options, card_request
from camqc.cli.options import (
    add_batch_options,
    add_micrometer_option,
    add_table_options,
    expanded,
    micrometer_readings_mm,
    tell,
    tell_notes,
)
from camqc.cli.printout import print_batch_line, print_batch_summary, print_record
from camqc.cli.reading_options import add_reading_options, probe_from, rig_from
from camqc.cli.status import Status
from camqc.errors import InputError, suggest
from camqc.files.part_file import load_part
from camqc.files.traces import Source
from camqc.history.asked import asked_for
from camqc.inspection.record import Record
from camqc.kinematics.follower import Follower
from camqc.parts.control import overriding_eccentricity
from camqc.parts.shaft import AnyPart, Shaft, shaft_of
from camqc.reports.inspection_json import FileResult, batch_json, batch_verdict
from camqc.reports.nominal import nominal_notes

if TYPE_CHECKING:
    from camqc.rig.config import RigConfig


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="readings or lift tables")
    parser.add_argument("--part", type=Path, required=True, metavar="P", help="part file")
    add_reading_options(parser)
    parser.add_argument("--json", action="store_true", help="print the result as JSON, in mm per radian")
    parser.add_argument(
        "--serial", default="", metavar="TEXT", help="the cam's serial number, where the file has none"
    )
    parser.add_argument(
        "--operator", default="", metavar="NAME", help="who measured, where the file does not say"
    )
    parser.add_argument(
        "--remove-eccentricity",
        action="store_true",
        help="take out the mounting offset found on the base circle",
    )
    parser.add_argument("--no-history", action="store_true", help="do not store these inspections")
    add_batch_options(parser)
    add_micrometer_option(parser)
    inspect_outputs.add_arguments(parser)
    add_table_options(parser)
    add_card_options(parser)


def run(args: argparse.Namespace) -> Status:
    part = load_part(args.part)
    if args.remove_eccentricity:
        part = overriding_eccentricity(part, True)
    files = list(expanded(args.files))
    if args.micrometer and len(files) > 1:
        raise InputError(
            "--micrometer gives the size of one cam or shaft. Inspect one file at a time with it."
        )
    if args.serial and len(files) > 1:
        tell(f'All of these files that name no serial number count as one cam, "{args.serial}".')
    inspect_outputs.refuse_mistakes(args, inputs=[args.part, *filter(None, [args.rig]), *files])
    probe, rig, request = probe_from(args.probe, part.unit), rig_from(args.rig), card_request(args)
    for note in nominal_notes(part):
        tell(f"{args.part}: {note}")

    results = []
    for number, file in enumerate(files, 1):
        try:
            results.append(result := _inspect_file(file, part, probe, rig, request, args))
        except InputError as error:
            if len(files) == 1:
                raise
            tell(str(error))
            results.append(result := FileResult(str(file), None, str(error)))
        if len(files) > 1:
            print_batch_line(result, number, len(files), sys.stderr if args.json else sys.stdout)

    try:
        _print(results, request, as_json=args.json)
    finally:  # a pipe that closes early, as `head` does, must not cost the report
        inspect_outputs.save(args, [result.record for result in results if result.record], request)
    return (
        Status.ERROR if any(result.error for result in results) else Status.of_verdict(batch_verdict(results))
    )


def _print(results: list[FileResult], request: CardRequest, *, as_json: bool) -> None:
    if as_json:
        print(json.dumps(batch_json(results, request), indent=2))
    elif len(results) > 1:
        print_batch_summary(results)
    elif record := results[0].record:
        print_record(record, request)


def _inspect_file(
    file: Path,
    part: AnyPart,
    probe: Follower | None,
    rig: "RigConfig | None",
    request: CardRequest,
    args: argparse.Namespace,
) -> FileResult:
    source, shaft = Source.from_file(file).turning_as(part), shaft_of(part)
    # A lobe's angle and axis come from the rest of its shaft, even where it is judged alone.
    lobe = None if shaft and source.is_shaft else args.lobe
    workpiece = source.read_workpiece(args.unit, args.angle, lobe, usual_unit=part.unit, shaft=shaft)
    flow = Flow.opened(workpiece, args.serial, args.operator, probe, rig, batch=args.batch, remark=args.note)
    for sentence in overruled(workpiece, args.serial, args.batch):
        tell(f"{file}: {sentence}")
    if args.micrometer:
        flow = flow.with_micrometer(micrometer_readings_mm(args.micrometer, list(workpiece), part.unit))
    try:
        record = flow.judge(part)
    except InputError as error:
        raise InputError(f"{file}: {error}" if shaft else str(error)) from error
    if shaft and args.lobe:
        record = record.only(_judged_lobe(record, shaft, args.lobe, file))
    tell_notes(file, flow.workpiece.values())
    if not args.no_history and (
        warning := flow.store(record, asked_for(FileResult(str(file), record), request))
    ):
        tell(warning)
    return FileResult(str(file), flow.told(record))


def _judged_lobe(record: Record, shaft: Shaft, lobe: str, file: Path) -> str:
    if (name := shaft.own_name(lobe)) is None or name not in record.lobes:
        raise InputError(
            f'{file} has no readings of a lobe "{lobe}" of this shaft. {suggest(lobe, record.lobes)}'
        )
    return name
