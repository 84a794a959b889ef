"""What can be said of a step before the turn is taken."""

from pathlib import Path

import numpy as np

from camqc.bench.job import Job
from camqc.bench.rig_choice import RigChoice
from camqc.files.rig_file import load_rig
from camqc.inspection.evaluate import evaluate
from camqc.inspection.result import Inspection
from camqc.lab.study.suggestion import Suggestion, suggest_step
from camqc.lab.trials import noise_before_rounding
from camqc.parts.part import Part
from camqc.readings.trace import Trace


def best_step(part: Part, rig: RigChoice, last: Inspection | None) -> Suggestion:
    """The noise comes from the rig's own check if it has had one, or else from the last readings."""
    check = load_rig(rig).check if isinstance(rig, Path) else None
    if last is None:
        return suggest_step(part, check.noise_mm if check else None)
    noise_mm = noise_before_rounding(check.noise_mm if check else last.noise_mm, last.resolution_mm)
    return suggest_step(
        part, noise_mm, last.resolution_mm, angle_resolution_deg=last.trace.info.angle_resolution_deg
    )


def why_none_can_pass(job: Job) -> str:
    """What would keep even a perfect cam from passing, or ""."""
    if (part := job.part) is None:
        return ""
    angle_deg = np.linspace(0.0, 360.0, round(360 / job.step_deg), endpoint=False)
    perfect = evaluate(Trace(angle_deg + (part.datum_deg or 0.0), part.motion(angle_deg).lift), part)
    return next((finding.message for finding in perfect.findings if finding.blocks_pass), "")
