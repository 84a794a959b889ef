"""A planar rigid body from its landmarks, as CSV.

Prints angular velocity through snap, the instant centre and the higher poles, the moving centrode, and
the curvature of both centrodes. FILE is as for `camqc lab track`; an empty cell is a hidden landmark.
"""

import argparse
import sys
from dataclasses import replace

from camqc.cli.lab.track import add_recording_options, read_recording
from camqc.cli.options import tell
from camqc.cli.status import Status
from camqc.files.spreadsheet import csv_text
from camqc.lab.rigid.subject import BODY_EXAMPLES, Subject, example_subject, study_bodies
from camqc.lab.rigid.table import body_rows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording_options(parser)
    parser.add_argument("--landmarks", type=_names, metavar="A,B,...", help="the body's tracks; default: all")
    parser.add_argument(
        "--relative-to",
        type=_names,
        metavar="C,D,...",
        help="a second body's tracks, for the relative centre",
    )


def run(args: argparse.Namespace) -> Status:
    recording = read_recording(args)
    subject = Subject(recording) if recording else example_subject(next(iter(BODY_EXAMPLES)))
    chosen = {"first": args.landmarks, "second": args.relative_to, "method": args.method}
    study = study_bodies(replace(subject, **{name: value for name, value in chosen.items() if value}))
    sys.stdout.write(csv_text(body_rows(study)))
    for note in study.notes:
        tell(note)
    return Status.DONE


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))
