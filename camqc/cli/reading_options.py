"""Options that say how readings were taken, where their file does not."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from camqc.errors import InputError
from camqc.kinematics.follower import Follower, Lever
from camqc.units import MM_PER_UNIT, parse_number

if TYPE_CHECKING:
    from camqc.rig.config import RigConfig


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rig",
        type=Path,
        metavar="R",
        help="rig file whose accuracy and calibration apply; angles must count from that rig's own zero",
    )
    parser.add_argument(
        "--probe",
        metavar="TIP",
        help="what touched the cam, where the file does not say: flat, knife, a ball's radius in the "
        "part's unit, or on-arm:LENGTH[:ANGLE] for a gauge on a swinging follower's arm",
    )


def probe_from(text: str | None, unit: str) -> Follower | None:
    if text is None:
        return None
    if text in ("flat", "knife"):
        return Follower("flat" if text == "flat" else "knife")
    try:
        if text.startswith("on-arm:"):
            length, _, angle = text.removeprefix("on-arm:").partition(":")
            lever = Lever(parse_number(length) * MM_PER_UNIT[unit], parse_number(angle or "0"))
            return Follower("flat", lever=lever)
        return Follower("roller", parse_number(text) * MM_PER_UNIT[unit])
    except ValueError as error:
        raise InputError(
            f'--probe cannot be "{text}". Give flat, knife, a radius such as 1.5, or on-arm:52.'
        ) from error


def rig_from(path: Path | None) -> "RigConfig | None":
    if path is None:
        return None
    from camqc.files.rig_file import load_rig  # it loads every driver

    return load_rig(path)
