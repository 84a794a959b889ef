"""What a turn's readings say of the cam, the rig and the operator: when it begins, and once it is resumed."""

from datetime import datetime
from typing import Any

from camqc.bench.job import Job
from camqc.bench.unfinished import Unfinished
from camqc.readings.trace import TraceInfo
from camqc.readings.typed import TYPED_RIG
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
        rig=rig.label if rig else TYPED_RIG,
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


def resumed_by(job: Job) -> str:
    return f"on {now():%Y-%m-%d %H:%M}" + f" by {job.operator}" * bool(job.operator)


def note_resumption(earlier: Unfinished, job: Job, rig: RigConfig | None, sheet: Sheet) -> dict[str, Any]:
    """Says so in the sheet's notes, and gives the fields of `TraceInfo` that change.

    Where the rig has since fallen due, the turn is dated anew, and so flagged. The note has both times.
    """
    was = earlier.trace.info
    begun = f" of {was.measured_at:%Y-%m-%d %H:%M}" if was.measured_at else ""
    place = "" if (at := sheet.first_missing()) is None else f" at {sheet.target_deg(at) % 360:g}°"
    sheet.notes.append(
        f"The turn{begun} was interrupted after {len(sheet.taken())} readings, and resumed{place} "
        f"{resumed_by(job)}. {earlier.part_change}".strip()
    )
    if (
        rig
        and earlier.rig
        and (rig.accuracy, rig.calibration) != (earlier.rig.accuracy, earlier.rig.calibration)
    ):
        sheet.notes.append(
            "The rig's accuracy or calibration was changed in between. The first one is applied."
        )
    due, measured_at = was.rig_due, was.measured_at
    if rig and not (due and measured_at and measured_at.date() > due):  # a new date clears no old readings
        due = rig.calibration_due or due
        if due and measured_at and measured_at.date() <= due < now().date():
            measured_at = now()
    return {
        "part": was.part or (job.part.name if job.part else ""),
        "operator": was.operator or job.operator,
        "batch": job.batch or was.batch,
        "remark": job.remark or was.remark,
        "rig_id": was.rig_id or (rig.id if rig else ""),
        "rig_due": due,
        "measured_at": measured_at,
        "notes": tuple(sheet.notes),
    }
