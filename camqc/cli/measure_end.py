"""The end of `camqc measure`, for a cam or a shaft. The journal goes last, so a kill loses nothing."""

import sys
from pathlib import Path

from camqc.bench.flow import Flow
from camqc.cli.options import tell
from camqc.cli.printout import print_record
from camqc.cli.status import Status
from camqc.errors import InputError
from camqc.files.aside import save_setting_aside
from camqc.parts.shaft import AnyPart


def save(flow: Flow, out: Path, what: str) -> None:
    try:
        aside = save_setting_aside(flow.workpiece.get("", flow.workpiece), out)
    except InputError as error:
        kept = (
            f" The readings are in {flow.journal.path}; to save them, add --resume." if flow.journal else ""
        )
        raise InputError(f"{error}{kept}") from error
    if aside:
        tell(f"{out} was there already. What it held is now in {aside}.")
    print(f"Saved {what} in {out}.", file=sys.stderr)


def conclude(flow: Flow, part: AnyPart | None) -> Status:
    """After `save`."""
    if part is None:
        _owe_nothing(flow)
        return Status.DONE
    try:
        record = flow.judge(part)
    except InputError:
        _owe_nothing(flow)
        raise
    if warning := flow.store(record):
        tell(warning)
    if flow.journal:
        tell(f"It waits in {flow.journal.path}. The next measure stores it, and so does --resume.")
    print_record(flow.told(record))
    return Status.of_verdict(record.verdict)


def _owe_nothing(flow: Flow) -> None:
    if flow.journal:
        flow.journal.discard()
