"""Choosing the gauge study that a set of trials amounts to."""

from collections.abc import Sequence

from camqc.errors import InputError
from camqc.statistics.gauge_rr import GaugeRR, gauge_rr
from camqc.statistics.trials import Trial, spelt_alike
from camqc.statistics.type1 import Type1, type1_study

Study = GaugeRR | Type1


def gauge_study(trials: Sequence[Trial], tolerance: float | None, reference: float | None) -> Study:
    """A type-1 study of one part and one operator; otherwise gauge R&R."""
    if len({(trial.part, trial.operator) for trial in spelt_alike(trials)}) > 1:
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
