"""The Lab's computations. Each subcommand has its own --help.

With nothing to work on, a subcommand runs its page's opening example. Tables are printed as CSV, and
remarks go to standard error. The step study is `camqc study`.
"""

import argparse
from importlib import import_module

from camqc.cli.status import Status
from camqc.errors import InputError, suggest

# Each is a module here with `add_arguments(parser)` and `run(args)`. Only the chosen one is imported.
SUBCOMMANDS = {
    "worksheet": "the difference table of a turn, raw and adjusted",
    "exercise": "exercise sheets for mystery cams, and their answer key",
    "noise": "each method's systematic and random error at one step",
    "johnson": "Johnson's method: the smoothest acceleration within a bound on each nudge",
    "polynomial": "a least-squares polynomial, with its choice of degree",
    "chen": "Chen's method: displacement from prescribed second differences",
    "track": "velocity and acceleration of points from their positions in time",
    "body": "a rigid body's angular rates, poles and centrodes from its landmarks",
    "linkage": "the positions of a mechanism written as equations",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    listing = "\n".join(f"  {name:<12}{summary}" for name, summary in SUBCOMMANDS.items())
    parser.usage = "camqc lab SUBCOMMAND ..."
    parser.epilog = f"subcommands:\n{listing}"
    parser.add_argument("subcommand", nargs="?", help=argparse.SUPPRESS)
    parser.add_argument("rest", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)


def run(args: argparse.Namespace) -> Status:
    name = args.subcommand
    if name not in SUBCOMMANDS:
        problem = f'"{name}" is not a subcommand of camqc lab.' if name else "camqc lab needs a subcommand."
        raise InputError(f"{problem} {suggest(name or '', SUBCOMMANDS)}")
    command = import_module(f"camqc.cli.lab.{name}")
    parser = argparse.ArgumentParser(
        prog=f"camqc lab {name}",
        description=command.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    command.add_arguments(parser)
    return Status(command.run(parser.parse_args(args.rest)))
