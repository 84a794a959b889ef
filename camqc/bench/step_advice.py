"""The step that suits a part on the chosen rig."""

from pathlib import Path

from camqc.bench.rig_choice import RigChoice
from camqc.files.rig_file import load_rig
from camqc.inspection.result import Inspection
from camqc.lab.study.suggestion import Suggestion, suggest_step
from camqc.lab.trials import noise_before_rounding
from camqc.parts.part import Part


def best_step(part: Part, rig: RigChoice, last: Inspection | None) -> Suggestion:
    """The noise comes from the rig's own check if it has had one, or else from the last readings."""
    check = load_rig(rig).check if isinstance(rig, Path) else None
    if last is None:
        return suggest_step(part, check.noise_mm if check else None)
    noise_mm = noise_before_rounding(check.noise_mm if check else last.noise_mm, last.resolution_mm)
    return suggest_step(
        part, noise_mm, last.resolution_mm, angle_resolution_deg=last.trace.info.angle_resolution_deg
    )
