"""For a cam with no drawing: its segments and the laws that fit them. For a shaft: its cam card.

examples:
  camqc identify turn.csv
  camqc identify turn.csv --out cam.toml    a new part: the segments if they fit, else a master
  camqc identify shaft.cam --crank --height 0.050in --height 0.006in
  camqc identify shaft.cam --intake-centreline 106 --rocker-ratio 1.5 --lash 0.2/0.3 --card card.pdf
  camqc identify shaft.cam --out shaft.toml    a new part, with the whole shaft as its master
"""

import argparse
import json
from functools import partial
from pathlib import Path
from typing import Any

from camqc.analysis.cam_card import CamCard
from camqc.analysis.identify import Identification, identify
from camqc.bench.flow import Flow
from camqc.bench.part_step import mastered_shaft
from camqc.cli.card_options import add_card_options, card_request
from camqc.cli.inspect_outputs import add_paper_option, refuse_overwriting
from camqc.cli.options import add_table_options, tell, tell_notes
from camqc.cli.printout import print_card, print_lobe, print_paragraph, print_table
from camqc.cli.status import Status
from camqc.errors import InputError
from camqc.files.part_file import load_part
from camqc.files.part_writer import save_part
from camqc.files.traces import Source
from camqc.inspection.record import Record
from camqc.parts.shaft import AnyPart, Shaft, shaft_of
from camqc.readings.trace import Workpiece, measured_lobes
from camqc.reports.card_json import card_json, figures_json, separations_json
from camqc.reports.measured_card import readings_card, record_card
from camqc.reports.outputs import save_card
from camqc.reports.segments import identification_json, segment_table
from camqc.units import DisplayUnits

_FORMAT = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="readings, a lift table or a DXF drawing")
    parser.add_argument("--json", action="store_true", help="print the result as JSON, with lengths in mm")
    parser.add_argument("--out", type=Path, metavar="PART", help="save the result as a new part file")
    parser.add_argument(
        "--part",
        type=Path,
        metavar="P",
        help="part whose height, timing, rockers and journals the card takes",
    )
    add_table_options(parser)
    add_card_options(parser)
    add_paper_option(parser)


def run(args: argparse.Namespace) -> Status:
    if args.out and args.out.exists():  # an existing part holds limits that no identification could restore
        raise InputError(f"{args.out} already exists. Give --out a new name.")
    refuse_overwriting([args.card, args.out], [args.file, *filter(None, [args.part])])
    request, part = card_request(args), load_part(args.part) if args.part else None
    units = DisplayUnits("in" if args.unit == "in" or (part and part.unit == "in") else "mm")
    source, shaft = Source.from_file(args.file).turning_as(part), shaft_of(part)
    read = partial(source.read_workpiece, args.unit, args.angle, usual_unit=units.length, shaft=shaft)
    workpiece = read(args.lobe)
    traces, is_shaft = measured_lobes(workpiece) or workpiece, len(workpiece) > 1
    tell_notes(args.file, traces.values())
    # Laws seldom fit an engine's lobes, and fitting them takes far longer than the card.
    found = {name: identify(each, units.length) for name, each in traces.items() if args.json or not is_shaft}
    # A shaft's part times a lobe by the rest, so they are read even where one is chosen.
    whole = read(None) if shaft and args.lobe and source.is_shaft else workpiece
    record = Flow(whole).judge(part) if part else None
    card = record_card(record, request) if record else readings_card(workpiece, request)
    new_part = args.out and (
        _mastered(workpiece, args, units) if is_shaft else _only(found).part(args.out.stem)
    )

    if args.json:
        print(json.dumps(_json(found, card, request.heights_mm, record), indent=2))
    elif is_shaft:
        print_paragraph(f"Cam card of {args.file.name}")
        print_card(card, units)
        print_paragraph("For one lobe's segments, laws and areas, add --lobe and its name.", gap=True)
    else:
        _print_cam(_only(found), units)
        print_lobe(card, _on_card(next(iter(found)), record), units)
    if record and not args.json:
        print_paragraph(f"Against {record.part.name}: {record.verdict.upper()}. {record.summary}", gap=True)
    if args.card and (warning := save_card(record or workpiece, args.card, units, request, args.paper)):
        tell(warning)
    if new_part:
        _save(new_part, args.out)
    return Status.DONE


def _only(found: dict[str, Identification]) -> Identification:
    (only,) = found.values()
    return only


def _mastered(workpiece: Workpiece, args: argparse.Namespace, units: DisplayUnits) -> Shaft:
    try:
        return mastered_shaft(args.out.stem, workpiece, units.length)
    except InputError as error:
        raise InputError(f"{args.file} cannot be a master: {error}") from error


def _save(part: AnyPart, path: Path) -> None:
    save_part(part, path)
    whole = "whole shaft" if isinstance(part, Shaft) else "readings"
    nominal = f"the {whole} as its master" if part.master else "these segments"
    tell(f"Saved {path} with {nominal}. Add its tolerances: without any, no cam can pass.")


def _json(
    found: dict[str, Identification], card: CamCard, heights_mm: tuple[float, ...], record: Record | None
) -> dict[str, Any]:
    lobes = [
        {
            "name": name,
            **identification_json(each),
            "lobe_figures": figures_json(card, _on_card(name, record), heights_mm),
        }
        for name, each in found.items()
    ]
    separations = separations_json(card, (_on_card(name, record) for name in found))
    return {"format": _FORMAT, "lobes": lobes, "separations": separations, "card": card_json(card)}


def _print_cam(found: Identification, units: DisplayUnits) -> None:
    print_paragraph(found.summary)
    if found.segments:
        print()
        print_table(segment_table(found, units), right=(1, 2, 3, 5))


def _on_card(name: str, record: Record | None) -> str:
    """A shaft's part may spell a lobe's name otherwise than its file does."""
    return (record and record.shaft and record.shaft.own_name(name)) or name
