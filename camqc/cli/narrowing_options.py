"""Keeping a chart or a gauge study to one issue of the part, one rig or one step."""

import argparse
from typing import TYPE_CHECKING

from camqc.cli.options import positive_number
from camqc.errors import InputError

if TYPE_CHECKING:
    from camqc.history.charting.narrowing import Narrowing


def add_narrowing_options(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--fingerprint", metavar="HEX", help="for --check: the part's, or its start")
    group.add_argument("--rig", metavar="NAME", help="for --check: one rig, by its id, or else its name")
    group.add_argument("--step", type=positive_number, metavar="DEG", help="for --check: one step")


def refuse_without_a_check(args: argparse.Namespace) -> None:
    for flag in ("fingerprint", "rig", "step"):
        if getattr(args, flag) is not None and not args.check:
            raise InputError(f"--{flag} narrows a chart, so it needs --check. For a list, use --search.")


def narrowing_from(args: argparse.Namespace, part_name: str | None) -> "Narrowing":
    """`part_name` is what --part was found to mean."""
    from camqc.files.part_file import load_part
    from camqc.history.charting.narrowing import Narrowing

    if not (args.part and args.part != part_name and args.part.lower().endswith(".toml")):
        return Narrowing(args.fingerprint, args.rig, args.step)
    if args.fingerprint is not None:
        raise InputError(
            f'A part file has its own fingerprint. Leave out --fingerprint, or give --part "{part_name}".'
        )
    return Narrowing(load_part(args.part), args.rig, args.step)
