"""`camqc measure --retype`: correcting typed readings that are already saved."""

import argparse
import sys
from pathlib import Path

from camqc.bench.flow import Flow
from camqc.bench.lift_text import parse_correction
from camqc.bench.retyping import Retyping
from camqc.bench.shaft.folder import read_saved_shaft
from camqc.bench.typed_table import row_at
from camqc.errors import InputError
from camqc.files.readings import readings_from_text, save_readings
from camqc.files.text import read_text
from camqc.inspection.story import serial_key
from camqc.parts.shaft import AnyPart
from camqc.readings.trace import Workpiece
from camqc.reports.retyped import workpiece_retyped


def add_retype_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--retype",
        action="append",
        metavar="DEG=LIFT",
        help="correct a typed reading saved in --out (of a shaft's --lobe); its first value is kept",
    )


def retyped(args: argparse.Namespace, part: AnyPart | None) -> Flow:
    """Saves the corrected readings in --out, which keeps the values that they replace."""
    if not args.typed or args.resume or args.micrometer:
        raise InputError(
            "--retype corrects a whole typed turn. Give --typed, and no --resume or --micrometer."
        )
    shaft = read_saved_shaft(args.out)
    saved = dict(shaft) or {"": readings_from_text(read_text(args.out), str(args.out))}
    name = _lobe_meant(saved, args.lobe or [], args.out)
    info = saved[name].info
    if args.serial and serial_key(args.serial) != serial_key(info.serial):
        raise InputError(f'{args.out} has the serial number "{info.serial}". Check --out and --serial.')
    if part and not shaft and info.part not in ("", part.name):
        raise InputError(f'{args.out} holds readings of "{info.part}", not of "{part.name}". Give that part.')
    try:
        retyping = Retyping(saved[name], None, args.unit or "")
        for angle_deg, lift in map(parse_correction, args.retype):
            retyping.correct(row_at(retyping.readings, angle_deg), lift)
    except InputError as error:
        raise InputError(f"{args.out} was not changed. {error}") from error
    if retyping.changes:
        saved[name] = retyping.trace()
        save_readings(saved if shaft else saved[name], args.out)
        print(f"Corrected {args.out}:", *workpiece_retyped(saved), sep="\n  ", file=sys.stderr)
    else:
        print(f"{args.out} holds those values already.", file=sys.stderr)
    return Flow(saved)


def _lobe_meant(saved: Workpiece, lobes: list[str], path: Path) -> str:
    if "" in saved:
        if lobes:
            raise InputError(f"{path} holds one cam. Leave out --lobe.")
        return ""
    found = [name for name in saved if [name.casefold()] == [each.casefold() for each in lobes]]
    if not found:
        raise InputError(f"{path} holds a shaft. Give --lobe once, with one of {', '.join(saved)}.")
    return found[0]
