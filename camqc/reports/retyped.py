"""The words for typed readings that were changed, for the window, the terminal and paper."""

from collections.abc import Iterator

from camqc.readings.trace import Trace, Workpiece
from camqc.readings.typed import Notation, by_station, lifts_by_station


def retyped_sentences(trace: Trace) -> list[str]:
    return workpiece_retyped({"": trace})


def workpiece_retyped(workpiece: Workpiece) -> list[str]:
    """One for each station, by the wheel's angle and in the unit that was typed. The late ones come first."""
    said = [
        (is_late, f"{name}, " * (len(workpiece) > 1) + sentence)
        for name, trace in workpiece.items()
        if trace.info.retyped
        for is_late, sentence in _changes(trace)
    ]
    return [sentence for _, sentence in sorted(said, key=lambda pair: not pair[0])]


def _changes(trace: Trace) -> Iterator[tuple[bool, str]]:
    now_mm, written = lifts_by_station(trace), Notation.of(trace.as_taken()[1])
    for angle_deg, earlier in by_station(trace.info.retyped).items():
        was = ", then ".join(written.number(each.was_mm) for each in earlier)
        now = f"changed to {written.number(now_mm[angle_deg])}" if angle_deg in now_mm else "taken back"
        is_late = any(each.is_late for each in earlier)
        yield (
            is_late,
            f"{angle_deg:g}°: {was} {written.unit} {now} {'after' if is_late else 'during'} the turn.",
        )
