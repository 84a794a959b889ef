"""What a rig can prove of a part, before any cam is measured."""

from camqc.parts.part import Part
from camqc.readings.trace import TraceInfo


def what_it_can_prove(part: Part, rig: TraceInfo) -> str:
    """One or two sentences. `rig` holds what a turn on it would record."""
    raise NotImplementedError
