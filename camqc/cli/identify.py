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
from camqc.analysis.lobe_figures import LobeFigures, measure_lobes
from camqc.cli.options import add_lobe_options, add_table_options, tell, tell_notes
from camqc.cli.printout import print_paragraph, print_rows, print_table
from camqc.cli.status import Status
from camqc.errors import InputError
from camqc.files.part_writer import save_part
from camqc.files.traces import Source
from camqc.readings.trace import measured_lobes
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
    workpiece = Source.from_file(args.file).read_workpiece(args.unit, args.angle, args.lobe)
    traces = measured_lobes(workpiece) or workpiece
    if args.out and len(traces) > 1:
        raise InputError(f"A part describes one lobe, and {args.file} has {', '.join(traces)}. Add --lobe.")
    tell_notes(args.file, traces.values())
    units = DisplayUnits("in" if args.unit == "in" else "mm")
    found = {name: identify(trace, units.length) for name, trace in traces.items()}
    figures = measure_lobes(traces, args.height)

    if args.json:
        lobes = [
            {"name": name, **identification_json(each), "lobe_figures": lobe_figures_json(figures.get(name))}
            for name, each in found.items()
        ]
        print(
            json.dumps(
                {"format": _FORMAT, "lobes": lobes, "separations": separations_json(figures)}, indent=2
            )
        )
    else:
        _print(found, figures, units, "crank" if args.crank else "cam")
    if args.out:
        (only,) = found.values()
        save_part(only.part(args.out.stem), args.out)
        nominal = "these segments" if only.fits else "the readings as its master"
        tell(f"Saved {args.out} with {nominal}. Add its tolerances: without any, no cam can pass.")
    return Status.DONE


def _print(
    found: dict[str, Identification], figures: dict[str, LobeFigures], units: DisplayUnits, degrees: Degrees
) -> None:
    for number, (name, each) in enumerate(found.items()):
        print_paragraph(f"{name}: {each.summary}" if len(found) > 1 else each.summary, gap=number > 0)
        if each.segments:
            print()
            print_table(segment_table(each, units), right=(1, 2, 3, 5))
        print_rows(lobe_rows(figures[name], units, degrees) if name in figures else [])
    print_rows(separation_rows(figures, degrees))
