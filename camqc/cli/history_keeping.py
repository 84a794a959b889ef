"""`camqc history`: sync, verify, back up, restore, and accept a loss."""

import argparse
from pathlib import Path

from camqc.cli.history_json import print_json
from camqc.cli.history_options import opened_history
from camqc.cli.options import tell
from camqc.cli.printout import print_paragraph, printable
from camqc.cli.status import Status
from camqc.errors import InputError
from camqc.history import safekeeping
from camqc.history.keeping.faults import Verification
from camqc.history.search import count_text

_CHOOSING = ("id", "search", "part", "since", "until", "simulated", "lobe", "batch", "verdict", "last")
_COMMANDS = (
    "The commands are `camqc history --restore [FILE]` and `--sync`. To go on after a loss that cannot be "
    "mended: `camqc history --accept-loss --who NAME --why TEXT`."
)


def add_keeping_tasks(task: argparse._MutuallyExclusiveGroup) -> None:
    task.add_argument(
        "--sync", action="store_true", help="send the shared server whatever it lacks, and verify this bench"
    )
    task.add_argument(
        "--verify", action="store_true", help="status 0 if every record is as it was stored, else 1"
    )
    task.add_argument("--backup", type=Path, metavar="FILE", help="save all of this bench's History")
    task.add_argument(
        "--restore",
        type=Path,
        nargs="?",
        const=True,
        metavar="FILE",
        help="put back and mend records, from a backup or else the server; newer ones stay",
    )
    task.add_argument(
        "--accept-loss", action="store_true", help="go on after faults that cannot be mended; it is recorded"
    )


def run_keeping_task(args: argparse.Namespace) -> Status | None:
    """None if none was asked for."""
    if args.sync:
        return _sync()
    if not (args.verify or args.backup or args.restore or args.accept_loss):
        return None
    if chosen := next((name for name in _CHOOSING if getattr(args, name)), None):
        raise InputError(
            f"This covers all of History. Leave out {'the id' if chosen == 'id' else f'--{chosen}'}."
        )
    if args.backup:
        for sentence in filter(None, safekeeping.back_up(args.backup)):
            tell(sentence)
        return Status.DONE
    if args.restore:
        done, found = safekeeping.restore(None if args.restore is True else args.restore)
        tell(done)
    elif args.accept_loss:
        if not (args.who.strip() and args.why.strip()):
            raise InputError("--accept-loss needs --who NAME and --why TEXT, which are kept with it.")
        found = safekeeping.accept_loss(args.who, args.why)
    else:
        found = safekeeping.verify()
    return _report(found, as_json=args.json)


def _sync() -> Status:
    with opened_history() as history:
        state = history.state
    if state.problem:
        return Status.ERROR
    # An edited value shows only so. The server is read whole only if there is cause, as that is slow.
    if not (found := safekeeping.verify(with_server=bool(state.alarm))).is_whole:
        _report(found, as_json=False)
    if state.waiting or state.is_stuck or not found.is_whole:
        unsent = f" Not sent: {count_text(state.waiting)}." * bool(state.waiting)
        tell(f"History is not up to date.{unsent}")
        return Status.ERROR
    print_paragraph(f"Up to date. {state.place}.")
    return Status.DONE


def _report(found: Verification, *, as_json: bool) -> Status:
    if as_json:
        print_json(found.plain())
    else:
        print("\n".join(map(printable, found.lines())))
        if found.faults:
            print_paragraph(_COMMANDS, gap=True)
    if found.problem:
        tell(found.problem)
    return Status.FAIL if found.faults else Status.ERROR if found.problem else Status.DONE
