"""A smoothed outline for making a replacement for a cam that has no drawing.

examples:
  camqc outline worn.csv --probe 1.5 --base-radius 25 --out cam.dxf
  camqc outline a.csv b.csv c.csv --probe flat --micrometer 60.02 --out cam.dxf --out cam.csv
  camqc outline shaft.cam --lobe intakes --probe flat --base-radius 14.5 --cutoff 20 --out intake.dxf

Several cams are aligned and averaged. Lengths are in mm, or in inches with --unit in or a part in inches.
"""

import argparse
import json
from pathlib import Path

from camqc.bench.grinding import Cams
from camqc.cli.grinding_options import (
    add_source_options,
    files_given,
    judged,
    opened,
    print_result,
    stored_records,
)
from camqc.cli.inspect_outputs import refuse_overwriting
from camqc.cli.options import positive_number, tell
from camqc.cli.reading_options import probe_from
from camqc.cli.status import Status
from camqc.errors import InputError
from camqc.files.part_file import load_part
from camqc.inspection.grinding.replacement import Copying, LengthUnit
from camqc.reports.grinding import replacement_json, replacement_rows, replacement_summary, save_replacement
from camqc.units import MM_PER_UNIT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--part",
        type=Path,
        metavar="P",
        help="a part whose base radius and follower serve where none is given",
    )
    size = parser.add_mutually_exclusive_group()
    size.add_argument("--base-radius", type=positive_number, metavar="R", help="of the cam")
    size.add_argument(
        "--micrometer", type=positive_number, metavar="SIZE", help="or its size from heel to nose"
    )
    parser.add_argument(
        "--cutoff",
        type=positive_number,
        metavar="UPR",
        help="smooth away finer waves too, not only the noise",
    )
    parser.add_argument(
        "--out",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="save it as .dxf, or as x and y in a .csv; may be repeated",
    )
    parser.add_argument("--json", action="store_true", help="print the outline as JSON, in mm")
    add_source_options(parser)


def run(args: argparse.Namespace) -> Status:
    files = files_given(args)
    for path in args.out:
        if path.suffix.lower() not in (".dxf", ".csv"):
            raise InputError(f"--out cannot write {path}. End the name in .dxf or .csv.")
    refuse_overwriting(args.out, files)
    unit: LengthUnit = "in" if args.unit == "in" else "mm"
    if files and not args.part:
        cams = Cams([opened(file, args, None, unit).workpiece for file in files], unit=unit)
    else:
        cams = Cams.of_records(judged(files, args, load_part(args.part)) if files else stored_records(args))
    mm = MM_PER_UNIT[cams.unit]
    copying = Copying(
        probe=probe_from(args.probe, cams.unit),
        base_radius_mm=args.base_radius and args.base_radius * mm,
        micrometer_mm=args.micrometer and args.micrometer * mm,
        cutoff_upr=args.cutoff,
        unit=cams.unit,
    )
    found = cams.replacement(args.lobe, copying)
    for path in args.out:
        save_replacement(found, path)
    if args.json:
        print(json.dumps(replacement_json(found), indent=2, allow_nan=False))
        return Status.DONE
    print_result(replacement_summary(found), replacement_rows(found), found.warnings)
    saved = " and ".join(map(str, args.out))
    tell(f"Wrote the outline to {saved}." if saved else "To save the outline, add --out and a file name.")
    return Status.DONE
