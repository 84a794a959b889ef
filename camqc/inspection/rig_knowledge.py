"""Which rig's errors are in a cam's readings and its master's, and the correction for the known ones."""

import re
from dataclasses import replace

import numpy as np

from camqc.kinematics.motion import FloatArray
from camqc.parts.part import Part
from camqc.parts.reference import Reference, assumed_radius_mm, tip_path_radius_mm
from camqc.readings.trace import TraceInfo
from camqc.readings.typed import TYPED_RIG

_NO_ONE_RIG = ("", "CamWerks", TYPED_RIG)  # these name a kind of rig at most


def shares_rig(part: Part, cam: TraceInfo) -> bool:
    """Whether the part's master was taken on the rig that took this cam."""
    if (master := part.master) is None:
        return False
    return master.same_rig or (cam.rig not in _NO_ONE_RIG and master.trace.info.rig == cam.rig)


def is_surely_shared(part: Part, cam: TraceInfo) -> bool:
    """A rig with no name goes by its drivers, as the next bench may too."""
    return bool(part.master and part.master.same_rig) or not re.fullmatch(r"[a-z]+( \+ [a-z]+)?", cam.rig)


def is_unchanged(master: TraceInfo, cam: TraceInfo) -> bool:
    """Nothing says that the rig was adjusted between the two turns, and both are corrected or neither."""
    made = {each.calibration and each.calibration.made_at for each in (master, cam)}
    lapsed = any(each.calibration and each.calibration.lapsed for each in (master, cam))
    return len(made) == 1 and not lapsed and bool(master.correction) == bool(cam.correction)


def master_info(part: Part, cam: TraceInfo) -> TraceInfo | None:
    """What a master's file leaves out is supplied from the cam's, where the rig is the same."""
    if part.master is None:
        return None
    info = part.master.trace.info
    if part.master.same_rig:
        info = replace(
            info, calibration=info.calibration or cam.calibration, angle_zero=info.angle_zero or "rig"
        )
    if shares_rig(part, cam):
        info = replace(info, accuracy=cam.accuracy or info.accuracy, probe=info.probe or cam.probe)
    return info


def stem_radius_mm(part: Part, info: TraceInfo) -> tuple[float, bool]:
    """The radius at which a stem's offset acts, and whether a calibrated offset is true for it."""
    known_mm, found = tip_path_radius_mm(part, info.probe), info.correction
    if found and found.radius_mm is None:  # the offset is scaled to the radius that was assumed for that cam
        is_same_cam = found.part == part.name
        return (assumed_radius_mm(part) if is_same_cam or not known_mm else known_mm), is_same_cam
    return known_mm or assumed_radius_mm(part), known_mm is not None


def is_corrected(part: Part, cam: TraceInfo) -> bool:
    master = master_info(part, cam)
    return bool(cam.correction or (master and master.correction))


def known_error_mm(reference: Reference, cam: TraceInfo, rig_deg: FloatArray, phase_deg: float) -> FloatArray:
    """What calibrations put down to the rig in each reading, less what they find in the master there."""
    part, error_mm = reference.part, np.zeros_like(rig_deg)
    if found := cam.correction:
        lift_mm, slope = reference.probe_lift(rig_deg - phase_deg)
        lift_mm = lift_mm - reference.probe_grid_mm.min()
        error_mm += found.error_mm(rig_deg, slope, lift_mm, stem_radius_mm(part, cam)[0])
    if (master := master_info(part, cam)) and (found := master.correction):
        part_deg, gain = reference.to_follower(rig_deg - phase_deg)
        motion, radius_mm = part.motion(part_deg), stem_radius_mm(part, master)[0]
        error_mm -= found.error_mm(part_deg, np.radians(motion.velocity), motion.lift, radius_mm) / gain
    return error_mm
