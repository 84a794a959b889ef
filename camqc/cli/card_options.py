"""The options of the cam card, which `inspect` and `identify` share."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

from camqc.analysis.card_request import CardRequest
from camqc.cli.options import add_lobe_options, number
from camqc.parts.engine import VALVES, Valve
from camqc.units import MM_PER_UNIT


def add_card_options(parser: argparse.ArgumentParser) -> None:
    add_lobe_options(parser)
    group = parser.add_argument_group("cam card", "These override the part's card.")
    timing = group.add_mutually_exclusive_group()
    timing.add_argument(
        "--intake-centreline",
        type=number,
        metavar="DEG",
        help="as installed: crank degrees after top dead centre",
    )
    timing.add_argument(
        "--advance", type=number, metavar="DEG", help="as installed: crank degrees, or negative"
    )
    group.add_argument(
        "--rocker-ratio",
        type=partial(_by_valve, number),
        default={},
        metavar="R",
        help="as 1.5, or 1.6/1.5 for intake/exhaust",
    )
    group.add_argument(
        "--lash",
        type=partial(_by_valve, _lash_mm),
        default={},
        metavar="GAP",
        help="at the valve, in mm or as 0.006in/0.008in",
    )
    group.add_argument("--card", type=Path, metavar="PDF", help="save the cam card, with its timing diagram")


def card_request(args: argparse.Namespace) -> CardRequest:
    return CardRequest(
        tuple(args.height or ()),
        "crank" if args.crank else "cam",
        intake_centreline_deg=args.intake_centreline,
        advance_deg=args.advance,
        rocker_ratio=args.rocker_ratio,
        lash_mm=args.lash,
    )


def _by_valve(read: Callable[[str], float], text: str) -> dict[Valve, float]:
    intake, *others = text.split("/")
    if len(others) > 1:
        raise argparse.ArgumentTypeError(f'"{text}" must be one value, or two as intake/exhaust')
    exhaust = others[0] if others else intake
    # In 0.006/0.008in the unit is meant for both.
    intake += "in" * (exhaust.endswith("in") and not intake.endswith(("in", "mm")))
    return dict(zip(VALVES, map(read, (intake, exhaust)), strict=True))


def _lash_mm(text: str) -> float:
    unit = "in" if text.endswith("in") else "mm"
    return number(text.removesuffix(unit)) * MM_PER_UNIT[unit]
