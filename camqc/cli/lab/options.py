"""What several subcommands take: a turn, positions in time, or a simulated gauge."""

import argparse
from pathlib import Path

from camqc.cli.options import add_table_options, number, positive_number, tell
from camqc.errors import InputError
from camqc.files.traces import read_trace
from camqc.files.tracks.reader import read_tracks
from camqc.files.tracks.recording import Recording, as_cycle
from camqc.kinematics.derive import METHODS
from camqc.lab.worksheet.readings import PUBLISHED, Readings, readings_of


def add_readings_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="readings (default: the published table of 24)")
    add("--step", type=positive_number, metavar="DEG", help="use only readings this far apart")
    add_table_options(parser)


def given_readings(args: argparse.Namespace) -> Readings:
    refuse_without(args.file, "FILE", args, "unit", "angle", "lobe")
    readings = (
        readings_of(read_trace(args.file, args.unit, args.angle, args.lobe)) if args.file else PUBLISHED
    )
    for note in readings.notes:
        tell(f"{args.file}: {note}")
    return readings.at_step(args.step) if args.step else readings


def add_recording_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="positions in time (default: an example)")
    add("--method", choices=METHODS, help="how to differentiate (default: adjusted)")
    add("--rate", type=positive_number, metavar="HZ", help="frames a second, in place of the file's times")
    add("--periodic", action="store_true", help="the samples are one whole cycle")


def given_recording(args: argparse.Namespace) -> Recording | None:
    """None where no file was given."""
    refuse_without(args.file, "FILE", args, "rate", "periodic")
    if args.file is None:
        return None
    recording = read_tracks(args.file, args.rate)
    for note in recording.notes:
        tell(f"{args.file}: {note}")
    return as_cycle(recording) if args.periodic else recording


def add_gauge_options(parser: argparse.ArgumentParser, *, noise_mm: float | None) -> None:
    """--noise is required unless it has a default."""
    add = parser.add_argument
    noise = "standard deviation of one reading" + (f" (default: {noise_mm:g})" if noise_mm else "")
    add("--noise", type=number, default=noise_mm, required=noise_mm is None, metavar="MM", help=noise)
    add("--resolution", type=number, default=0.0, metavar="MM", help="the gauge's last digit (default: none)")
    add("--seed", type=int, default=0, metavar="N", help="the same seed gives the same noise (default: 0)")


def refuse_without(file: Path | None, called: str, args: argparse.Namespace, *options: str) -> None:
    """Options that describe a file must not pass unnoticed when an example stands in for it."""
    for option in options:
        if file is None and getattr(args, option):
            raise InputError(f"--{option} describes a file. Give {called} too.")
