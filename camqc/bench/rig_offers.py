"""What the chosen rig could still do for the verdict on show."""

from typing import TYPE_CHECKING

from camqc.bench.flow import Flow
from camqc.inspection.record import Record
from camqc.inspection.result import Inspection, Outcome

if TYPE_CHECKING:
    from camqc.rig.config import RigConfig


def cure_is_to_calibrate(record: Record) -> bool:
    return record.verdict is Outcome.INCONCLUSIVE and any(map(_wants_calibration, record.lobes.values()))


def taken_on(flow: Flow, rig: "RigConfig") -> Flow:
    """The same readings, so History takes no second verdict on them unasked."""
    again = Flow.opened(flow.workpiece, "", "", rig=rig)
    again.sent, again.stored = flow.sent, flow.stored
    return again


def adds_to(flow: Flow, rig: "RigConfig") -> bool:
    """Whether the rig knows something of its probe or its errors that the readings do not record."""
    pairs = zip(flow.workpiece.values(), taken_on(flow, rig).workpiece.values(), strict=True)
    return any(
        getattr(own.info, name) != getattr(given.info, name)
        for own, given in pairs
        for name in ("probe", "accuracy", "calibration")
    )


def _wants_calibration(inspection: Inspection) -> bool:
    if inspection.trace.info.lacks_zero:
        return False
    in_doubt = (check for check in inspection.checks if check.outcome is Outcome.INCONCLUSIVE)
    return any(each.code == "not_calibrated" for each in inspection.findings) or any(
        "calibrate" in check.advice.lower() for check in in_doubt
    )
