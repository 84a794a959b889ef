"""For a cam with no drawing: its rises, dwells and falls, the laws that fit them, and its lobe figures.

examples:
  camqc identify turn.csv
  camqc identify turn.csv --out cam.toml    a new part: the segments if they fit, else a master
  camqc identify shaft.cam --crank --height 0.006in --height 0.050in
"""

import argparse
import json
from pathlib import Path

from camqc.analysis.identify import Identification, identify
from camqc.analysis.lobe_figures import CHECKING_HEIGHTS_MM
from camqc.cli.options import add_lobe_options, add_table_options, tell, tell_notes
from camqc.cli.printout import print_paragraph, print_rows, print_table
from camqc.cli.status import Status
from camqc.errors import InputError
from camqc.files.part_writer import save_part
from camqc.files.traces import read_lobes
from camqc.inspection.shaft import Shaft, inspect_shaft
from camqc.reports.lobe_figures import (
    Degrees,
    lobe_figures_json,
    lobe_rows,
    separation_rows,
    separations_json,
)
from camqc.reports.segments import identification_json, segment_table
from camqc.units import DisplayUnits

_FORMAT = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="readings or a lift table")
    parser.add_argument("--json", action="store_true", help="print the result as JSON, in mm and cam degrees")
    parser.add_argument("--out", type=Path, metavar="PART", help="save the result as a new part file")
    add_table_options(parser)
    add_lobe_options(parser)


def run(args: argparse.Namespace) -> Status:
    if args.out and args.out.exists():  # an existing part holds limits that no identification could restore
        raise InputError(f"{args.out} already exists. Give --out a new name.")
    traces = read_lobes(args.file, args.unit, args.angle, args.lobe)
    if args.out and len(traces) > 1:
        raise InputError(f"A part describes one lobe, and {args.file} has {', '.join(traces)}. Add --lobe.")
    tell_notes(args.file, traces.values())
    units = DisplayUnits("in" if args.unit == "in" else "mm")
    found = [identify(trace, units.length) for trace in traces.values()]
    shaft = inspect_shaft(traces, None, args.height or CHECKING_HEIGHTS_MM)

    if args.json:
        lobes = [
            {
                "name": lobe.name,
                **identification_json(each),
                "lobe_figures": lobe.figures and lobe_figures_json(lobe.figures),
            }
            for lobe, each in zip(shaft.lobes, found, strict=True)
        ]
        print(
            json.dumps({"format": _FORMAT, "lobes": lobes, "separations": separations_json(shaft)}, indent=2)
        )
    else:
        _print(shaft, found, units, "crank" if args.crank else "cam")
    if args.out:
        save_part(found[0].part(args.out.stem), args.out)
        nominal = "these segments" if found[0].fits else "the readings as its master"
        tell(f"Saved {args.out} with {nominal}. Add its tolerances: without any, no cam can pass.")
    return Status.DONE


def _print(shaft: Shaft, found: list[Identification], units: DisplayUnits, degrees: Degrees) -> None:
    for number, (lobe, each) in enumerate(zip(shaft.lobes, found, strict=True)):
        if number:
            print()
        print_paragraph(f"{lobe.name}: {each.summary}" if len(found) > 1 else each.summary)
        if each.segments:
            print()
            print_table(segment_table(each, units), right=(1, 2, 3, 5))
        print_rows(lobe_rows(lobe.figures, units, degrees) if lobe.figures else [])
    print_rows(separation_rows(shaft, degrees))
