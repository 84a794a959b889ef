"""Turns that were stopped and passed over. Stopping must not keep a failure out of History."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from camqc.bench.flow import Flow
from camqc.bench.owed import settle
from camqc.bench.shaft.unfinished import find_unfinished_shafts
from camqc.bench.unfinished import find_unfinished
from camqc.errors import InputError
from camqc.inspection.record import Record
from camqc.inspection.result import Outcome
from camqc.parts.shaft import AnyPart
from camqc.readings.trace import Workpiece

_OF_ANY_STOP = ("incomplete", "gap", "empty_zone", "coarse_step")


def store_failures(beside: Path | None = None) -> list[str]:
    """Of the window's turns, or those `beside` a file. Their journals stay, so they can still be resumed."""
    said = []
    for workpiece, part in _stopped(beside):
        with suppress(InputError):  # too few readings to judge
            flow = Flow(workpiece)
            if _fails_plainly(record := flow.judge(part)) and not flow.told(record).story.id:
                problem = flow.store(record)
                subject = f"{part.name} {record.serial}".strip()
                stored = f"The stopped turn of {subject} fails as far as it goes, and is now in History."
                said.append(stored if flow.stored else problem)
    return said


def bring_in() -> list[str]:
    """Every verdict that this bench still owes, before History is relied on to be whole."""
    return [*settle(), *store_failures()]


def _stopped(beside: Path | None) -> Iterator[tuple[Workpiece, AnyPart]]:
    for turn in find_unfinished(beside):
        if turn.job.part and not turn.trace.info.complete:
            yield {"": turn.trace}, turn.job.part
    for job in find_unfinished_shafts(beside):
        if job.step and job.can_be_judged:
            yield job.workpiece(), job.shaft


def _fails_plainly(record: Record) -> bool:
    """Not where the readings show a fault of the set-up, which is the usual reason to stop."""
    return any(
        lobe.verdict is Outcome.FAIL
        and all(each.code in _OF_ANY_STOP for each in lobe.findings if each.blocks_pass)
        for lobe in record.lobes.values()
    )
