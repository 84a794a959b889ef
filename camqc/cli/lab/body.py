"""A planar rigid body from its landmarks: angular velocity through snap, poles and centrodes.

examples:
  camqc lab body
  camqc lab body wheel.csv --landmarks A,B,C --relative-to Back,Front
  camqc lab body positions.csv --landmarks A,B,P --periodic --method raw --rate 360

Prints CSV in radians and the file's unit, per second. FILE is as for `camqc lab track`; an empty cell
is a hidden landmark.
"""

import argparse
from dataclasses import replace

from camqc.cli.lab.options import add_recording_options, given_recording
from camqc.cli.lab.output import print_csv
from camqc.cli.status import Status
from camqc.lab.rigid.subject import BODY_EXAMPLES, Subject, example_subject, study_bodies
from camqc.lab.rigid.table import body_rows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording_options(parser)
    parser.add_argument(
        "--landmarks", type=_names, metavar="A,B,...", help="the body's tracks (default: all)"
    )
    parser.add_argument(
        "--relative-to",
        type=_names,
        metavar="C,D,...",
        help="a second body's tracks, for the relative centre",
    )


def run(args: argparse.Namespace) -> Status:
    recording = given_recording(args)
    subject = Subject(recording) if recording else example_subject(next(iter(BODY_EXAMPLES)))
    chosen = {"first": args.landmarks, "second": args.relative_to, "method": args.method}
    study = study_bodies(replace(subject, **{name: value for name, value in chosen.items() if value}))
    return print_csv(body_rows(study), *study.notes)


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))
