"""The correction for a grinder's table, from cams that were all ground with that table.

examples:
  camqc correct cam1.csv cam2.csv cam3.csv --part cam.toml --wheel-radius 150 --out table.csv
  camqc correct --last 5 --part cam.toml --wheel-radius 150 --share 0.7 --out table.csv
  camqc correct shaft.csv --part shaft.toml --lobe intakes --wheel-radius 150 --json

Add the correction to the table last used. It leaves the cam's size and timing alone. Nothing is stored.
"""

import argparse
import json
from pathlib import Path

from camqc.bench.grinding import Cams
from camqc.cli.grinding_options import add_source_options, files_given, judged, print_result, stored_records
from camqc.cli.inspect_outputs import refuse_overwriting
from camqc.cli.options import number, positive_number, tell
from camqc.cli.status import Status
from camqc.errors import InputError
from camqc.files.part_file import load_part
from camqc.inspection.grinding.correction import Grinder
from camqc.inspection.record import Record
from camqc.parts.control import overriding_eccentricity
from camqc.reports.grinding import correction_json, correction_rows, correction_summary, save_correction
from camqc.units import MM_PER_UNIT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--part", type=Path, metavar="P", help="part file; with --last, or the part's name")
    parser.add_argument(
        "--wheel-radius", type=positive_number, required=True, metavar="R", help="in the part's unit"
    )
    parser.add_argument("--out", type=Path, metavar="CSV", help="save the table, in the part's unit")
    parser.add_argument("--json", action="store_true", help="print the table as JSON, in mm")
    table = parser.add_argument_group("the table")
    table.add_argument("--step", type=positive_number, default=1.0, metavar="DEG", help="of work angle (1)")
    table.add_argument("--cutoff", type=positive_number, metavar="UPR", help="of the filter (the part's)")
    table.add_argument(
        "--share", type=number, default=1.0, help="of the error to correct, such as 0.7 (1, all of it)"
    )
    table.add_argument(
        "--origin", type=number, default=0.0, metavar="DEG", help="the work angle of the part's 0° (0)"
    )
    table.add_argument("--reverse", action="store_true", help="the work angle falls as the part's rises")
    add_source_options(parser)
    parser.add_argument(
        "--remove-eccentricity",
        action="store_true",
        help="take out the mounting offset found on the base circle",
    )


def run(args: argparse.Namespace) -> Status:
    files = files_given(args)
    if args.out and args.out.suffix.lower() != ".csv":
        raise InputError(f"--out cannot write {args.out}. End the name in .csv.")
    refuse_overwriting([args.out], files)
    cams = Cams.of_records(
        _judged(files, args) if files else stored_records(args, "probe", "remove_eccentricity")
    )
    grinder = Grinder(
        args.wheel_radius * MM_PER_UNIT[cams.unit],
        step_deg=args.step,
        cutoff_upr=args.cutoff,
        share=args.share,
        origin_deg=args.origin,
        reverse=args.reverse,
    )
    found = cams.correction(args.lobe, grinder)
    if args.out:
        save_correction(found, args.out)
    if args.json:
        print(json.dumps(correction_json(found), indent=2, allow_nan=False))
        return Status.DONE
    print_result(correction_summary(found), correction_rows(found), found.warnings)
    tell(f"Wrote the table to {args.out}." if args.out else "To save the table, add --out and a file name.")
    return Status.DONE


def _judged(files: list[Path], args: argparse.Namespace) -> list[Record]:
    if args.part is None:
        raise InputError(
            "Files need --part, the nominal to correct towards. With no part, see `camqc outline`."
        )
    part = load_part(args.part)
    return judged(files, args, overriding_eccentricity(part, True) if args.remove_eccentricity else part)
