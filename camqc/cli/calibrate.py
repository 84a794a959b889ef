"""Work out a rig's own errors from turns of one cam, and write them into the rig file. Opens no port.

examples:
  camqc calibrate a.csv b.csv c.csv --flipped d.csv e.csv f.csv --rig rig.toml --part cam.toml
  camqc calibrate today.csv --check --rig rig.toml --part cam.toml

Any one cam will do, good or bad. Clamp it at about 0°, 105° and 255° on the spindle, then end for end at
60°, 165° and 315°, and take a turn each time with the angles counted from the rig's own zero. Two turns
are the fewest, and only flipped ones show the stem's offset.

--check takes one turn of the same cam, clamped anyhow. The status is 0 if the calibration still holds,
and 3 if it does not; no turn is then corrected until a check holds or the rig is calibrated again.
"""

import argparse
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from camqc.bench.calibration import Result, Taken, calibrate, daily_check, store_calibration
from camqc.cli.options import add_table_options, expanded, tell, tell_notes
from camqc.cli.status import Status
from camqc.errors import InputError
from camqc.files.part_file import load_cam
from camqc.files.rig_file import load_rig
from camqc.files.traces import Source
from camqc.parts.part import Part
from camqc.readings.accuracy import Calibration

FORMAT = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("turns", nargs="*", metavar="TURN", help="readings, one file for each clamping")
    parser.add_argument(
        "--flipped",
        nargs="+",
        action="extend",
        default=[],
        metavar="TURN",
        help="turns with the cam end for end",
    )
    parser.add_argument("--rig", type=Path, required=True, metavar="R", help="rig file, which is rewritten")
    parser.add_argument("--part", type=Path, required=True, metavar="P", help="part file of that cam")
    parser.add_argument("--check", action="store_true", help="see whether the calibration still holds")
    parser.add_argument("--json", action="store_true", help="print the result as JSON, in mm and degrees")
    add_table_options(parser)


def run(args: argparse.Namespace) -> Status:
    rig, part = load_rig(args.rig), load_cam(args.part)
    files = [
        (file, way) for way, names in ((False, args.turns), (True, args.flipped)) for file in expanded(names)
    ]
    if args.check and len(files) != 1:
        raise InputError(f"--check takes one turn, not {len(files)}. Leave it out to calibrate anew.")
    if not args.check and len(files) < 2:
        raise InputError(
            "A calibration needs two turns or more, with the cam clamped anew for each. Add --check to test "
            "the rig's calibration with one."
        )
    turns = [_taken(file, flipped, part, args) for file, flipped in files]
    if args.check:
        check = daily_check(turns[0], args.rig, part)
        found = {"holds": check.holds, "cause": check.cause or None, "largest_mm": check.largest_mm}
        print(_json(check.calibration, check.summary, check.warnings, found) if args.json else check.summary)
        warnings, status = check.warnings, Status.DONE if check.holds else Status.INCONCLUSIVE
    else:
        result = calibrate(turns, rig, part)
        store_calibration(result, args.rig)
        more = {"doubt_mm": result.doubt_mm, "cost": result.cost or None, "advice": result.advice}
        text = _json(result.calibration, result.summary, result.warnings, more)
        print(text if args.json else _table(result, args.rig))
        warnings, status = result.warnings, Status.DONE
    for warning in warnings:
        tell(warning)
    return status


def _taken(file: Path, flipped: bool, part: Part, args: argparse.Namespace) -> Taken:
    trace = Source.from_file(file).read(args.unit, args.angle, args.lobe, usual_unit=part.unit).trace
    tell_notes(file, [trace])
    return Taken(str(file), trace, flipped)


def _table(result: Result, rig_path: Path) -> str:
    rows = [("", "Found", "Left (95 %)"), *result.rows]
    table = "\n".join(f"{name:<22}{found:>14}{left:>14}" for name, found, left in rows)
    paragraphs = [result.summary, table, result.cost, "\n".join(result.advice), f"Written to {rig_path}."]
    return "\n\n".join(filter(None, paragraphs))


def _json(calibration: Calibration, summary: str, warnings: tuple[str, ...], more: dict[str, Any]) -> str:
    document = {"format": FORMAT, "summary": summary, **more, "warnings": warnings}
    return json.dumps(
        document | {"calibration": asdict(calibration)}, indent=2, default=lambda at: at.isoformat()
    )
