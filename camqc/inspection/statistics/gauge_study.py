"""Choosing the gauge study that a set of trials amounts to, and its result as plain data."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from camqc.errors import InputError
from camqc.inspection.statistics.gauge_rr import GaugeRR, gauge_rr
from camqc.inspection.statistics.trials import Trial
from camqc.inspection.statistics.type1 import Type1, type1_study

FORMAT = 1

Study = GaugeRR | Type1


def gauge_study(trials: Sequence[Trial], tolerance: float | None, reference: float | None) -> Study:
    """A type-1 study of one part and one operator; otherwise gauge R&R."""
    if len({(trial.part, trial.operator) for trial in trials}) > 1:
        if reference is not None:
            raise InputError(
                "A reference value belongs to a type-1 study, of one part by one operator. "
                "Leave it out for gauge R&R."
            )
        return gauge_rr(trials, tolerance)
    if tolerance is None:
        raise InputError(
            "Gauge R&R needs the columns part and operator. One part by one operator is a type-1 study, "
            "which needs the tolerance as a whole width, such as 0.05 for ±0.025; --tolerance gives it."
        )
    return type1_study([trial.value for trial in trials], tolerance, reference)


def study_record(study: Study, notes: Sequence[str]) -> dict[str, Any]:
    """The JSON of `camqc gauge-study`. Scripts rely on these keys."""
    figures = _gauge_rr_figures(study) if isinstance(study, GaugeRR) else _type1_figures(study)
    shared = {"rating": study.rating, "tolerance": study.tolerance, "notes": [*study.cautions, *notes]}
    return {"format": FORMAT} | figures | shared


def _gauge_rr_figures(study: GaugeRR) -> dict[str, Any]:
    return {
        "study": "gauge_rr",
        "study_variation_percent": study.gauge.study_variation_percent,
        "distinct_categories": study.distinct_categories,
        "tolerance_percent": study.gauge.tolerance_percent,
        **dict(zip(("parts", "operators", "trials"), study.data.values.shape, strict=True)),
        "interaction_pooled": study.interaction_pooled,
        "components": [asdict(each) for each in study.components],
        "anova": [asdict(each) | {"mean_square": each.mean_square} for each in study.anova],
    }


def _type1_figures(study: Type1) -> dict[str, Any]:
    names = ("cg", "cgk", "mean", "sigma", "reference", "bias", "bias_p")
    return {"study": "type1", "trials": study.values.size} | {name: getattr(study, name) for name in names}
