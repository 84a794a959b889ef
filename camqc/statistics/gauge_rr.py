"""Gauge repeatability and reproducibility, by analysis of variance of a crossed study."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import FloatArray
from camqc.statistics.control import varies
from camqc.statistics.trials import Crossed, Trial, cross

POOL_FROM_P = 0.05
STUDY_SIGMAS = 6
_USUAL_PARTS = 10


@dataclass(frozen=True)
class Source:
    """A row of the analysis of variance."""

    name: str
    freedom: int
    sum_of_squares: float
    f: float | None = None
    p: float | None = None

    @property
    def mean_square(self) -> float:
        return self.sum_of_squares / self.freedom


@dataclass(frozen=True)
class Component:
    name: str
    variance: float
    sigma: float
    contribution_percent: float
    study_variation_percent: float
    tolerance_percent: float | None


@dataclass(frozen=True, eq=False)
class GaugeRR:
    data: Crossed
    tolerance: float | None
    anova: tuple[Source, ...]  # with the interaction, pooled or not
    interaction_pooled: bool
    components: tuple[Component, ...]  # the first is the gauge's whole R&R
    distinct_categories: int
    cautions: tuple[str, ...]

    @property
    def gauge(self) -> Component:
        return self.components[0]

    @property
    def rating(self) -> str:
        percent = self.gauge.study_variation_percent
        return "acceptable" if percent < 10 else "conditional" if percent <= 30 else "unacceptable"


def gauge_rr(trials: Sequence[Trial], tolerance: float | None = None) -> GaugeRR:
    """`tolerance` is the whole width allowed, in the unit of the values."""
    data = cross(trials)
    if not any(varies(of_part) for of_part in data.values):
        raise InputError(
            "Every part read the same each time, so the gauge is too coarse to show its own scatter. "
            "Use a finer gauge, or record more digits."
        )
    parts, operators, repeats = data.values.shape
    anova = _anova(data.values)
    error = residual = anova["Repeatability"].mean_square
    pooled, operator, interaction = False, 0.0, 0.0
    if operators > 1:
        both = anova["Part × operator"], anova["Repeatability"]
        residual = both[0].mean_square
        if pooled := both[0].p is None or both[0].p >= POOL_FROM_P:
            error = residual = sum(each.sum_of_squares for each in both) / sum(each.freedom for each in both)
        operator = max(0.0, (anova["Operator"].mean_square - residual) / (parts * repeats))
        interaction = max(0.0, (residual - error) / repeats)
    part = max(0.0, (anova["Part"].mean_square - residual) / (operators * repeats))
    gauge = error + operator + interaction
    variances = {"Gauge R&R": gauge, "Repeatability": error}
    if operators > 1:
        variances["Reproducibility"] = operator + interaction
        variances |= {} if pooled else {"Operator": operator, "Part × operator": interaction}
    variances |= {"Part to part": part, "Total": gauge + part}
    components = tuple(_component(name, each, gauge + part, tolerance) for name, each in variances.items())
    categories = max(1, math.floor(1.41 * math.sqrt(part / gauge)))
    cautions = _cautions(data, categories)
    return GaugeRR(data, tolerance, tuple(anova.values()), pooled, components, categories, cautions)


def _anova(values: FloatArray) -> dict[str, Source]:
    parts, operators, repeats = values.shape
    centred = values - values.mean()
    cell = centred.mean(axis=2, keepdims=True)
    part, operator = cell.mean(axis=1, keepdims=True), cell.mean(axis=0, keepdims=True)

    def source(name: str, freedom: int, effect: FloatArray) -> Source:
        return Source(name, freedom, float((np.broadcast_to(effect, values.shape) ** 2).sum()))

    error = source("Repeatability", parts * operators * (repeats - 1), centred - cell)
    between_parts = source("Part", parts - 1, part)
    if operators == 1:
        rows = [_tested(between_parts, error)]
    else:
        interaction = source("Part × operator", (parts - 1) * (operators - 1), cell - part - operator)
        between_operators = source("Operator", operators - 1, operator)
        rows = [
            _tested(between_parts, interaction),
            _tested(between_operators, interaction),
            _tested(interaction, error),
        ]
    return {each.name: each for each in (*rows, error, source("Total", values.size - 1, centred))}


def _tested(source: Source, against: Source) -> Source:
    from scipy.special import fdtrc

    if against.mean_square <= 1e-20 * source.mean_square:
        return replace(source, p=0.0) if source.mean_square else source
    f = source.mean_square / against.mean_square
    return replace(source, f=f, p=float(fdtrc(source.freedom, against.freedom, f)))


def _component(name: str, variance: float, total: float, tolerance: float | None) -> Component:
    sigma = math.sqrt(variance)
    of_tolerance = 100 * STUDY_SIGMAS * sigma / tolerance if tolerance else None
    return Component(name, variance, sigma, 100 * variance / total, 100 * sigma / total**0.5, of_tolerance)


def _cautions(data: Crossed, categories: int) -> tuple[str, ...]:
    found = []
    if categories < 5:
        found.append("With fewer than 5 distinct categories the gauge cannot tell these parts apart well.")
    if len(data.parts) < _USUAL_PARTS:
        found.append(
            f"{len(data.parts)} parts give only a rough part-to-part spread. {_USUAL_PARTS} are usual."
        )
    if len(data.operators) == 1:
        found.append("With one operator the study shows repeatability only.")
    if (np.ptp(data.values, axis=2) == 0).mean() > 0.5:
        found.append("Most repeats read exactly the same, so the gauge's resolution hides its scatter.")
    return tuple(found)
