"""Verdicts that `camqc measure` owes to History, because it was killed or could not store them.

The readings stay in their journal beside --out until they are stored. A pointer in the data folder lets the
window, or a run with another --out, find them.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from camqc.bench.flow import Flow, Journal
from camqc.bench.shaft.unfinished import find_unfinished_shafts
from camqc.bench.unfinished import find_unfinished
from camqc.errors import InputError
from camqc.files.aside import save_without_replacing
from camqc.files.journal import STATE_SUFFIX, StateFile, is_in_use, read_state
from camqc.parts.shaft import AnyPart
from camqc.places import data_folder
from camqc.readings.trace import Workpiece

FORMAT = 1


class _Owed(NamedTuple):
    workpiece: Workpiece
    part: AnyPart
    journal: Journal


@contextmanager
def owing(out: Path) -> Iterator[None]:
    """Round a run whose readings go to `out`. Its pointer is locked, so no other run settles it early."""
    path, pointer = _folder() / f"{os.urandom(8).hex()}{STATE_SUFFIX}", None
    with suppress(InputError, OSError):  # the next run with the same --out needs none
        path.parent.mkdir(parents=True, exist_ok=True)
        pointer = StateFile(path)
        pointer.remember(format=FORMAT, out=str(_in_full(out)))
    try:
        yield
    finally:
        if pointer:
            pointer.close()
            _forget(path, out)


def settle(out: Path | None = None, *, resuming: bool = False) -> list[str]:
    """Stores what is owed, and says what became of each. What lies beside `out` is left to its resuming."""
    pointers = _idle_pointers()
    own = [_in_full(out)] if out else []
    said = []
    for place in dict.fromkeys([*own, *pointers.values()]):
        for owed in [] if resuming and place in own else _owed_beside(place):
            try:
                said.append(_store(owed, place))
            except InputError as error:  # and so would the rest
                return [
                    *said,
                    f"A verdict still waits in {owed.journal.path}, and will be tried again. {error}",
                ]
    for path, place in pointers.items():
        _forget(path, place)
    return said


def _store(owed: _Owed, out: Path) -> str:
    """History keeps the same record once, so it does no harm if it got there before the kill."""
    flow = Flow(owed.workpiece)
    try:
        record = flow.judge(owed.part)
    except InputError as error:
        said = f"An earlier run left readings that cannot be judged. {error}"
    else:
        warning = flow.store(record)
        if not flow.stored:
            raise InputError(warning)
        subject = f"{owed.part.name} {record.serial}".strip()
        said = f"The verdict of an earlier run on {subject}, {record.verdict.upper()}, is now in History."
    place = save_without_replacing(owed.workpiece.get("", owed.workpiece), out)
    owed.journal.discard()
    return f"{said} Its readings are in {place}."


def _owed_beside(out: Path) -> list[_Owed]:
    """Oldest first."""
    turns = [
        _Owed({"": each.trace}, each.job.part, each)
        for each in find_unfinished(beside=out)
        if each.trace.info.complete and each.job.part
    ]
    shafts = [
        _Owed(each.workpiece(), each.shaft, each)
        for each in find_unfinished_shafts(out)
        if each.step is None and each.can_be_judged
    ]
    return [*turns, *shafts][::-1]


def _idle_pointers() -> dict[Path, Path]:
    pointers = {}
    for path in sorted(_folder().glob(f"*{STATE_SUFFIX}")):
        with suppress(InputError, KeyError, TypeError):  # a damaged or newer one is left where it is
            if not is_in_use(path):
                pointers[path] = Path(read_state(path, FORMAT)["out"])
    return pointers


def _forget(pointer: Path, out: Path) -> None:
    with suppress(OSError):
        if not _owed_beside(out):
            pointer.unlink()


def _in_full(out: Path) -> Path:
    return out.parent.resolve() / out.name


def _folder() -> Path:
    return data_folder() / "owed"
