"""The words for typed readings that were changed, for the window, the terminal and paper."""

from camqc.readings.trace import Trace, Workpiece
from camqc.readings.typed import Notation, by_station, lifts_by_station


def retyped_sentences(trace: Trace) -> list[str]:
    """One for each station, by the wheel's angle and in the unit that was typed. The late ones come first."""
    if not trace.info.retyped:
        return []
    now_mm, written = lifts_by_station(trace), Notation.of(trace.as_taken()[1])
    late: list[str] = []
    early: list[str] = []
    for angle_deg, earlier in by_station(trace.info.retyped).items():
        was = ", then ".join(written.number(each.was_mm) for each in earlier)
        now = f"changed to {written.number(now_mm[angle_deg])}" if angle_deg in now_mm else "taken back"
        is_late = any(each.is_late for each in earlier)
        when = "after" if is_late else "during"
        (late if is_late else early).append(f"{angle_deg:g}°: {was} {written.unit} {now} {when} the turn.")
    return late + early


def workpiece_retyped(workpiece: Workpiece) -> list[str]:
    """Of a cam or a whole shaft, where each names its lobe."""
    named = len(workpiece) > 1
    return [
        f"{name}, " * named + sentence
        for name, trace in workpiece.items()
        for sentence in retyped_sentences(trace)
    ]
