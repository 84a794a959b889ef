"""A step study in words, and as the JSON of `camqc study`. Scripts rely on these keys."""

import math
from collections.abc import Mapping
from typing import Any

from camqc.lab.study.steps import MEASURES, StepStudy
from camqc.lab.study.suggestion import Suggestion
from camqc.lab.trials import ORDERS
from camqc.lab.wording import percent_text, short_length
from camqc.units import DisplayUnits
from camqc.version import __version__

FORMAT = 1


def setting_text(study: StepStudy, units: DisplayUnits) -> str:
    noise, resolution = (short_length(each_mm, units) for each_mm in (study.noise_mm, study.resolution_mm))
    rounding = f", resolution {resolution}" if study.resolution_mm else ""
    return f"{study.part.name}, noise {noise}{rounding}, {study.runs} runs, seed {study.seed}"


def best_step_text(study: StepStudy) -> str:
    error = percent_text(study.best_error().rms)
    return f"Adjusted {study.judged_by} is then out by {error}\xa0% of its peak, as RMS over the turn."


def caveats(study: StepStudy) -> list[str]:
    found = []
    if any(jump.order == 1 for jump in study.part.jumps):
        found.append(
            "This cam's velocity jumps, so its true acceleration is unbounded there and no step shows it."
        )
    if len(study.steps_deg) > 1 and study.best_step_deg() in (study.steps_deg[0], study.steps_deg[-1]):
        found.append("The best step is at the end of those tried, so one beyond them may be better.")
    return found


def effect_summary(studies: Mapping[str, StepStudy]) -> list[list[str]]:
    return [_summary_row(label, study, "adjusted") for label, study in studies.items()]


def method_summary(study: StepStudy) -> list[list[str]]:
    return [_summary_row(method.capitalize(), study, method) for method in study.methods]


def study_json(study: StepStudy, suggestion: Suggestion, effects: Mapping[str, StepStudy]) -> dict[str, Any]:
    """Errors are percentages of the true peak; None where the curve has no peak."""
    return {
        "format": FORMAT,
        "program_version": __version__,
        "part": study.part.name,
        "noise_mm": study.noise_mm,
        "resolution_mm": study.resolution_mm,
        "runs": study.runs,
        "seed": study.seed,
        **_best(study),
        "judged_by": study.judged_by,
        "notes": caveats(study),
        "inspection": {
            "step_deg": suggestion.step_deg,
            "can_pass": suggestion.can_pass,
            "reason": suggestion.reason,
        },
        "steps": [_step_json(study, step_deg) for step_deg in study.steps_deg],
        "variants": [{"name": label, **_best(variant)} for label, variant in effects.items()],
    }


def _summary_row(label: str, study: StepStudy, method: str) -> list[str]:
    return [label, f"{study.best_step_deg(method):g}°", f"{percent_text(study.best_error(method).rms)} %"]


def _best(study: StepStudy) -> dict[str, float]:
    return {"best_step_deg": study.best_step_deg(), "best_rms_percent": study.best_error().rms}


def _step_json(study: StepStudy, step_deg: float) -> dict[str, Any]:
    def percentages(method: str, quantity: str) -> dict[str, float | None]:
        error = study.errors[step_deg][method, quantity]
        return {
            f"{name}_percent": None if math.isnan(error.rms) else getattr(error, name) for name in MEASURES
        }

    by_method = {method: {name: percentages(method, name) for name in ORDERS} for method in study.methods}
    return {"step_deg": step_deg, **by_method}
