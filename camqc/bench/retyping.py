"""Correcting typed readings after their turn. Each change is marked as late, and makes a new record."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from camqc.bench.flow import Flow
from camqc.bench.journalled_sheet import shown_resolution_mm
from camqc.bench.lift_text import parse_lift
from camqc.bench.typed_table import Row, digit_mm, rows_of
from camqc.bench.typing_slips import SlipFinder
from camqc.bench.unfinished import Unfinished
from camqc.errors import InputError
from camqc.files.readings import save_readings
from camqc.inspection.record import Record
from camqc.inspection.story import Change
from camqc.parts.part import Part
from camqc.readings.trace import FEWEST_STATIONS, Reading, Retyped, Trace
from camqc.readings.typed import Notation, is_typed


def _why_not(trace: Trace, record: Record | None = None) -> str:
    """Gives "" where its readings may be corrected."""
    if not is_typed(trace.info):
        return "These readings were not typed into camqc, so they cannot be changed. Measure the cam again."
    if len(trace) < FEWEST_STATIONS or not trace.info.complete:
        return "That turn is not whole. Resume it, and correct its readings there."
    if record and record.story.latest(Change.VOID):
        return "That record is void, so its readings cannot be changed. Measure the cam again."
    return ""


def may_retype(trace: Trace | None, record: Record | None) -> bool:
    return trace is not None and not _why_not(trace, record)


class Retyping:
    """Text that cannot be used raises InputError and changes nothing."""

    def __init__(self, trace: Trace, part: Part | None, unit: str = "") -> None:
        if why := _why_not(trace):
            raise InputError(why)
        self._trace = trace
        angle_deg, lift_mm = trace.as_taken()
        self.unit = unit or Notation.of(lift_mm).unit
        self._before = [Reading(*each) for each in zip(angle_deg.tolist(), lift_mm.tolist(), strict=True)]
        self.readings = list(self._before)
        self._slips = SlipFinder(trace.info.step_deg or 360 / len(trace), part)

    @property
    def changes(self) -> tuple[Retyped, ...]:
        pairs = zip(self._before, self.readings, strict=True)
        return tuple(Retyped(*was, is_late=True) for was, now in pairs if was != now)

    @property
    def rows(self) -> list[Row]:
        doubted = self._slips.doubted([each.lift_mm for each in self.readings], digit_mm(self.readings))
        return rows_of(self.readings, (*self._trace.info.retyped, *self.changes), doubted, self.unit)

    def correct(self, row: int, text: str) -> None:
        self.readings[row] = self.readings[row]._replace(lift_mm=parse_lift(text, self.unit).mm)

    def trace(self) -> Trace:
        angle_deg, lift_mm = np.array(self.readings).T
        info = self._trace.info
        # A digit too many in the slip made the gauge seem finer than it is.
        resolution_mm = shown_resolution_mm(lift_mm, info.resolution_mm or 0.0)
        retyped = (*info.retyped, *self.changes)
        return Trace(angle_deg, lift_mm, info=replace(info, retyped=retyped, resolution_mm=resolution_mm))


def retyped_flow(flow: Flow, name: str, trace: Trace, record: Record | None = None) -> Flow:
    """With `trace` for that lobe. That is new evidence, so its verdict is due for History again.

    What was corrected in the story of `record` is carried over, since it is still the same cam.
    """
    traces = {**flow.workpiece, name: trace}
    if record:
        traces = {lobe: _as_corrected(each, record) for lobe, each in traces.items()}
    if isinstance(flow.journal, Unfinished) and not flow.sent:  # so far, the only copy
        with suppress(InputError):
            save_readings(traces[name], flow.journal.path)
    retyped = Flow(traces, flow.journal)
    retyped.from_history = flow.from_history
    return retyped


def _as_corrected(trace: Trace, record: Record) -> Trace:
    for change in (Change.SERIAL, Change.BATCH):
        if amendment := record.story.latest(change):
            notes = (*trace.info.notes, amendment.sentence)
            trace = trace.with_info(**{change.value: amendment.value}, notes=notes)
    return trace
