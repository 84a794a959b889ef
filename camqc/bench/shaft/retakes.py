"""Which lobes of a judged shaft can be taken again."""

from camqc.inspection.record import Record


def to_retake(record: Record | None, lobe: str) -> list[str]:
    """That one; or if it lacks a turn that counts, all that do. None of a shaft that another program read."""
    if record is None or record.shaft is None or lobe not in record.shaft.parts:
        return []
    if not any(trace.info.rig not in ("", "CamWerks") for trace in record.workpiece.values()):
        return []
    lacking = [name for name in record.shaft.parts if _lacks_a_turn(record, name)]
    return list(dict.fromkeys([lobe, *lacking])) if lobe in lacking else [lobe]


def _lacks_a_turn(record: Record, name: str) -> bool:
    if name not in record.lobes:
        return True
    info = record.lobes[name].trace.info
    return not info.complete or info.lost_shaft_zero
