"""What to tell an operator, before a turn, of the day on which the rig's calibration is due."""

from datetime import date
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from camqc.rig.config import RigConfig

_NOTICE_DAYS = 14


class DueNotice(NamedTuple):
    is_overdue: bool
    brief: str
    in_full: str


def due_notice(rig: "RigConfig | None", today: date) -> DueNotice | None:
    """None while it is far off. The calibration still holds on the day itself."""
    if rig is None or (due := rig.calibration_due) is None or (days := (due - today).days) > _NOTICE_DAYS:
        return None
    subject = f"The rig {rig.id}".strip()
    if days < 0:
        return DueNotice(
            True,
            f"Calibration overdue: {due}",
            f"{subject} is overdue for calibration, which was due on {due}. Every record will say so, until "
            "it is calibrated and its rig file has the next date.",
        )
    when = {0: "today", 1: "tomorrow"}.get(days, f"in {days} days")
    return DueNotice(False, f"Calibration due {when}", f"{subject} is due for calibration {when}, on {due}.")
