"""Going on with readings that were left: with the same cam, part and rig, or not at all."""

from dataclasses import replace

from camqc.bench.job import Job, Labels
from camqc.bench.unfinished import Unfinished
from camqc.errors import InputError
from camqc.inspection.story import serial_key
from camqc.parts.control import designation, fingerprint
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart
from camqc.rig.config import RigConfig


def is_same_serial(kept: str, given: str) -> bool:
    """Giving none contradicts nothing. But readings that have none may be of any cam, so they gain none."""
    return serial_key(given) in ("", serial_key(kept))


def require_same_serial(subject: str, kept: str, given: str, cure: str) -> None:
    if not is_same_serial(kept, given):
        has = f'the serial number "{kept}", not' if kept else "no serial number, so it may not be"
        raise InputError(f'{subject} has {has} "{given}". {cure}')


def require_same_batch(subject: str, kept: str, given: str, cure: str) -> None:
    if kept and not is_same_serial(kept, given):
        raise InputError(f'{subject} is of the batch "{kept}", not "{given}". {cure}')


def is_same_part(one: AnyPart, other: AnyPart) -> bool:
    """Whatever its revision, and though it has been given a number since."""
    return one.name == other.name and len({one.number, other.number} - {""}) < 2


def require_same_part(kept: AnyPart | None, given: AnyPart | None) -> None:
    if kept and given and not is_same_part(kept, given):
        was, now = (designation(each.name, each.number, "") for each in (kept, given))
        raise InputError(f'The readings so far are of "{was}", not of "{now}". Resume with their own part.')


def require_same_rig(kept: RigConfig, given: RigConfig) -> None:
    """Its ports and settings may have changed."""
    if kept.label != given.label or len({kept.id, given.id} - {""}) > 1:
        was, now = (f"{each.label} {each.id}".strip() for each in (kept, given))
        problem = f'on the rig "{was}", not on "{now}"'
    elif kept.probe != given.probe:
        problem = "with another probe than the rig file now names"
    elif kept.simulated != given.simulated:
        problem = f"on a {'simulated' if kept.simulated else 'real'} rig, and this is not one"
    else:
        return
    raise InputError(f"The readings so far were taken {problem}. Resume on their own rig, or begin again.")


def part_change(kept: AnyPart | None, given: AnyPart | None) -> str:
    if kept and given and (was := fingerprint(kept)) != fingerprint(given):
        return f"The part was changed in between; its fingerprint had been {was}."
    return ""


def relabelled(job: Job, given: Labels) -> Job:
    """Whoever goes on is the operator from here, and a further note is added to the first."""
    return replace(
        job,
        operator=given.operator or job.operator,
        batch=job.batch or given.batch,
        remark=joined_remarks(job.remark, given.remark),
    )


def joined_remarks(kept: str, given: str) -> str:
    return kept if given in kept else " / ".join(filter(None, (kept, given)))


def going_on(earlier: Unfinished, given: Labels, part: Part | None) -> Unfinished:
    """To be judged by the part as it now is."""
    require_same_part(earlier.job.part, part)
    job = replace(relabelled(earlier.job, given), part=part or earlier.job.part)
    return replace(
        earlier,
        job=job,
        trace=earlier.trace.with_info(batch=job.batch, remark=job.remark),
        part_change=part_change(earlier.job.part, part) or earlier.part_change,
    )
