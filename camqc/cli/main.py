"""The `camqc` command: pick a command, run it, and turn every error into one message."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from camqc.cli.console import spell_out_missing_symbols
from camqc.cli.options import tell
from camqc.cli.status import Status
from camqc.errors import CamqcError, InputError, suggest
from camqc.version import __version__

# Only the chosen command's module is imported, which keeps every command quick to start.
COMMANDS = {
    "demo": "measure an example cam on the simulated rig, in the window",
    "inspect": "judge readings against a part",
    "derive": "print lift, velocity and acceleration as CSV",
    "identify": "find the segments and laws of a cam that has no drawing",
    "correct": "work out the correction for a grinder's table",
    "outline": "make a smoothed outline from readings, for a replacement cam",
    "measure": "take a turn on a rig and save the readings",
    "calibrate": "work out a rig's errors from turns of one cam, or check them",
    "simulate": "serve a simulated rig to other programs",
    "ports": "list the serial ports",
    "history": "list, reprint and export stored inspections",
    "gauge-study": "gauge R&R or a type-1 study",
    "study": "find the best step for a part and a noise level",
    "lab": "the Lab's computations",
}

_STATUSES = "exit status: 0 pass or done, 1 fail, 2 bad input or rig fault, 3 inconclusive"


def main(argv: Sequence[str] | None = None) -> int:
    spell_out_missing_symbols()
    try:
        status = _run(list(sys.argv[1:] if argv is None else argv))
        if sys.stdout:  # there is none under the Windows launcher that has no console
            sys.stdout.flush()
        return int(status)
    except CamqcError as error:
        tell(str(error))
    except KeyboardInterrupt:
        tell("Stopped.")
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:  # left alone it would exit with 1, which a script takes for a failed cam
        from camqc.crash_log import log_crash

        tell(log_crash(error))
    return Status.ERROR


def _run(arguments: list[str]) -> Status:
    if arguments and arguments[0] in COMMANDS:
        name = arguments.pop(0)
        command = import_module(f"camqc.cli.{name.replace('-', '_')}")
        parser = argparse.ArgumentParser(
            prog=f"camqc {name}",
            description=command.__doc__,
            epilog=_STATUSES,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # or each new flag could break a script that shortens an old one
        )
        command.add_arguments(parser)
        return Status(command.run(parser.parse_args(arguments)))
    if arguments and arguments[0].replace("-", "").isalpha() and arguments[0][0] != "-":
        word = arguments[0]
        if not Path(word).exists():
            raise InputError(f'"{word}" is neither a command nor a file. {suggest(word, COMMANDS)}')
    file = _window_parser().parse_args(arguments).file
    from camqc.cli.window import open_window

    return open_window(file)


def _window_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:<13}{summary}" for name, summary in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="camqc",
        usage="camqc [FILE]\n       camqc COMMAND ...",
        description="Measure a cam and say whether it is good. With no command, opens the window.",
        epilog=f"commands (each has its own --help):\n{listing}\n\n{_STATUSES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="readings, a part or a rig to open"
    )
    parser.add_argument("--version", action="version", version=f"camqc {__version__}")
    return parser
