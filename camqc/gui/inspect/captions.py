"""The words round the verdict: whose it is, and how it could be mistaken. No Qt here."""

from camqc.gui.inspect.review import Review
from camqc.inspection.result import Outcome
from camqc.readings.trace import TraceInfo


def whose(review: Review) -> str:
    """The cam on one line, and the part on the next."""
    info = review.trace.info if review.trace else TraceInfo()
    # A rig left on the simulator must never seem to have passed the cam on the bench.
    names = ["SIMULATED" if info.simulated else "", review.lobe or info.lobe, info.serial or info.source]
    return f"{' · '.join(filter(None, names))}\n{review.part.name if review.part else ''}".strip()


def cautions(review: Review) -> list[str]:
    """Why the verdict is not simply that of the cam on the bench."""
    if review.inspection is None:
        return []
    said = []
    if review.from_history:
        info = review.inspection.trace.info
        when = (info.measured_at or review.inspection.judged_at).astimezone()
        who = f", {info.operator}" if info.operator else ""
        said.append(f"Readings from History: {when:%Y-%m-%d %H:%M}{who}.")
    if review.shaft is not None:
        others = [lobe.inspection for lobe in review.shaft.lobes if lobe.name != review.lobe]
        if count := sum(each is None or each.verdict is not Outcome.PASS for each in others):
            said.append(f"Verdict of one lobe. {count} other{' does' if count == 1 else 's do'} not pass.")
    return said
