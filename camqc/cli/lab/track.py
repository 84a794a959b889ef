"""Velocity and acceleration of points from their positions in time.

examples:
  camqc lab track
  camqc lab track ball.csv --method auto --rate 30
  camqc lab track positions.csv --track P --periodic
  camqc lab track --stream --rate 100

Prints CSV in the file's unit, per second. FILE comes from Tracker or Kinovea, or is any table with times
and one to three coordinates a point. With --stream, each line of standard input is one position, and each
answer comes six lines late.
"""

import argparse
import math
import re
import sys
from collections.abc import Iterable, Iterator

from camqc.cli.lab.options import add_recording_options, given_recording
from camqc.cli.lab.output import print_csv
from camqc.cli.status import Status
from camqc.errors import InputError
from camqc.files.tables.cells import is_blank
from camqc.lab.tracks.examples import TRACK_EXAMPLES, example_recording
from camqc.lab.tracks.motion import motion_of
from camqc.lab.tracks.stream import Sample, TrackStream
from camqc.lab.tracks.table import track_cells, track_headings, track_remarks, track_rows
from camqc.units import parse_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording_options(parser)
    parser.add_argument("--track", metavar="NAME", help="only this track (default: all)")
    parser.add_argument("--stream", action="store_true", help="adjust positions as they arrive; needs --rate")


def run(args: argparse.Namespace) -> Status:
    if args.stream:
        if not args.rate or args.file or args.track or args.periodic or args.method not in (None, "adjusted"):
            raise InputError(
                "--stream adjusts the positions on standard input. Give it --rate and nothing else."
            )
        _stream(args.rate)
        return Status.DONE
    recording = given_recording(args) or example_recording(next(iter(TRACK_EXAMPLES)))
    tracks = [recording.track(args.track)] if args.track else recording.tracks
    motions = [motion_of(track, args.method or "adjusted") for track in tracks]
    remarks = (
        f"{track.name}: {' '.join(track_remarks(track, motion))}"
        for track, motion in zip(tracks, motions, strict=True)
    )
    return print_csv(track_rows(tracks, motions), *remarks)


def _stream(rate_hz: float) -> None:
    for count, (time_s, *vectors) in enumerate(_samples(sys.stdin, TrackStream(1 / rate_hz))):
        axes = vectors[0].size
        headings = [] if count else [track_headings(axes, "")]
        print_csv([*headings, track_cells(time_s, vectors, axes)])


def _samples(lines: Iterable[str], stream: TrackStream) -> Iterator[Sample]:
    try:
        for number, line in enumerate(lines, 1):
            if not (line := line.partition("#")[0].strip("\ufeff \t\r\n")):
                continue
            # A comma is a decimal mark wherever something else parts the coordinates.
            cells = re.split(r"\s*;\s*|,?\s+" if re.search(r"[;\s]", line) else ",", line)
            try:
                sample = stream.push([math.nan if is_blank(cell) else parse_number(cell) for cell in cells])
            except InputError as error:
                raise InputError(f"Standard input, line {number}: {error}") from error
            if sample is not None:
                yield sample
    except UnicodeDecodeError as error:
        raise InputError("Standard input is not text. Send one position a line.") from error
    yield from stream.finish()
