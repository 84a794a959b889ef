"""What a turn's readings say of the cam, the rig and the operator: when it begins, and once it is resumed."""

from datetime import datetime
from typing import Any

from camqc.bench.job import Job
from camqc.bench.unfinished import Unfinished
from camqc.readings.trace import TraceInfo
from camqc.rig.config import RigConfig
from camqc.rig.sheet import Sheet


def now() -> datetime:
    return datetime.now().astimezone().replace(microsecond=0)


def first_info(job: Job, rig: RigConfig | None, sheet: Sheet) -> TraceInfo:
    check = rig.check if rig else None
    return TraceInfo(
        part=job.part.name if job.part else "",
        serial=job.serial,
        lobe=job.lobe,
        operator=job.operator,
        batch=job.batch,
        remark=job.remark,
        rig=rig.label if rig else "typed entry",
        rig_id=rig.id if rig else "",
        rig_due=rig.calibration_due if rig else None,
        measured_at=now(),
        probe=rig.probe if rig else None,
        step_deg=sheet.step_deg,
        rig_noise_mm=check.noise_mm if check else None,
        rig_runout_mm=check.runout_mm if check else None,
        accuracy=rig.accuracy if rig else None,
        calibration=rig.calibration if rig else None,
        angle_zero="start" if rig else "",
        complete=False,
        simulated=bool(rig and rig.simulated),
    )


def note_resumption(earlier: Unfinished, job: Job, rig: RigConfig | None, sheet: Sheet) -> dict[str, Any]:
    """Says so in the sheet's notes, and gives the fields of `TraceInfo` that change.

    The turn is dated anew, so that a rig that has since fallen due is flagged. The note keeps the old time.
    """
    was, resumed_at = earlier.trace.info, now()
    begun = f" of {was.measured_at:%Y-%m-%d %H:%M}" if was.measured_at else ""
    place = "" if (at := sheet.first_missing()) is None else f" at {sheet.target_deg(at) % 360:g}°"
    who = f" by {job.operator}" if job.operator else ""
    sheet.notes.append(
        f"The turn{begun} was interrupted after {len(sheet.taken())} readings, and resumed{place} on "
        f"{resumed_at:%Y-%m-%d %H:%M}{who}. {earlier.part_change}".strip()
    )
    if (
        rig
        and earlier.rig
        and (rig.accuracy, rig.calibration) != (earlier.rig.accuracy, earlier.rig.calibration)
    ):
        sheet.notes.append(
            "The rig's accuracy or calibration was changed in between. The first one is applied."
        )
    was_overdue = was.rig_due and was.measured_at and was.measured_at.date() > was.rig_due
    return {
        "part": was.part or (job.part.name if job.part else ""),
        "operator": was.operator or job.operator,
        "batch": job.batch,
        "remark": job.remark,
        "rig_id": was.rig_id or (rig.id if rig else ""),
        "rig_due": was.rig_due if was_overdue or not rig else rig.calibration_due or was.rig_due,
        "measured_at": resumed_at,
        "notes": tuple(sheet.notes),
    }
