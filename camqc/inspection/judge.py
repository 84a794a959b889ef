"""From a workpiece and its part to the one record."""

from collections.abc import Iterator, Mapping, Sequence
from typing import overload

from camqc.errors import InputError, in_lobe
from camqc.inspection.evaluate import examine
from camqc.inspection.record import Record, listed
from camqc.inspection.result import Finding, Inspection
from camqc.inspection.shaft.whole import inspect_shaft
from camqc.parts.bearings import journal_names
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart, Shaft
from camqc.readings.trace import Trace, Workpiece, measured_lobes

_LEAST_NOISE_MM = 2e-4  # below it, the readings may be a design table


@overload
def evaluate(trace: Trace, part: AnyPart) -> Inspection: ...
@overload
def evaluate(trace: Workpiece, part: AnyPart) -> Record: ...
def evaluate(trace: Trace | Workpiece, part: AnyPart) -> Inspection | Record:
    """Judge readings against a part. `.verdict` equals "pass", "fail" or "inconclusive".

    For a shaft, give its traces in a dictionary, by name. One trace is judged alone, against its namesake.
    """
    if not isinstance(trace, Trace):
        return judge(trace, part)
    return (
        examine(trace, part).inspection
        if isinstance(part, Part)
        else judge({trace.info.lobe: trace}, part).first
    )


def judge(workpiece: Workpiece, part: AnyPart) -> Record:
    if isinstance(part, Shaft):
        return _judge_shaft(workpiece, part)
    lobes = {}
    for name, trace in (measured_lobes(workpiece) or workpiece).items():
        with in_lobe(name):
            lobes[name] = examine(trace, part).inspection
    if not lobes:
        raise InputError("There are no readings to judge.")
    unjudged = {name: trace for name, trace in workpiece.items() if name not in lobes}
    return Record(lobes, missing=tuple(unjudged), unjudged=unjudged, findings=tuple(_missing(list(unjudged))))


def _judge_shaft(workpiece: Workpiece, shaft: Shaft) -> Record:
    traces: dict[str, Trace] = {}
    for name, trace in workpiece.items():
        own = shaft.own_name(name) if name or len(shaft.parts) > 1 else next(iter(shaft.parts))
        name = own if own and own not in traces else name
        traces[name] = trace if trace.info.lobe == name else trace.with_info(lobe=name)
    measured = measured_lobes(traces)
    if not any(name in shaft.parts for name in measured):
        names = [name for name in measured if name]
        has = f"are of {listed(names)}" if names else "name no lobe"
        raise InputError(
            f'The readings {has}, but the shaft "{shaft.name}" has {listed(list(shaft.lobes))}. '
            "Name the lobes alike in both, or choose another part."
        )
    lobes, findings = inspect_shaft(measured, shaft)
    missing = [name for name in shaft.parts if name not in lobes]
    unjudged = {name: trace for name, trace in traces.items() if name not in lobes}
    findings += [*_missing(missing), *_unlisted(measured, shaft), *_retaken(measured), *_copied(lobes)]
    return Record(lobes, shaft=shaft, missing=tuple(missing), unjudged=unjudged, findings=tuple(findings))


def _missing(names: Sequence[str]) -> Iterator[Finding]:
    if names:
        message = f"There are no readings of {listed(names)}. Measure {'them' if len(names) > 1 else 'it'}."
        yield Finding("missing_lobe", message, blocks_pass=True)


def _unlisted(measured: Workpiece, shaft: Shaft) -> Iterator[Finding]:
    """A lobe that the part does not know may be a bad one. Readings of a journal need not be judged."""
    if names := [name for name in measured if name not in shaft.parts]:
        is_lobe = not set(names) <= set(journal_names(measured))
        message = f"Not judged, since the part has no such name: {listed(names)}."
        yield Finding(
            "unlisted_lobe", message + " Correct the part, or choose another." * is_lobe, blocks_pass=is_lobe
        )


def _retaken(measured: Workpiece) -> Iterator[Finding]:
    """Measuring until a lobe passes, or measuring its twin, must leave a mark."""
    if names := [name for name, trace in measured.items() if trace.info.earlier_turns]:
        count = sum(measured[name].info.earlier_turns for name in names)
        yield Finding(
            "retaken", f"Taken again, setting {count} earlier turn{'s' * (count > 1)} aside: {listed(names)}."
        )


def _copied(lobes: Mapping[str, Inspection]) -> Iterator[Finding]:
    """Two turns of a gauge that flickers never agree to the last digit."""
    first_with: dict[bytes, str] = {}
    for name, each in lobes.items():
        flickers = each.noise_mm > max(each.resolution_mm / 2, _LEAST_NOISE_MM)
        if flickers and (other := first_with.setdefault(each.trace.lift_mm.tobytes(), name)) != name:
            message = f"{name} has the very readings of {other}, as if copied. Measure it."
            yield Finding("copied_lobe", message, blocks_pass=True)
