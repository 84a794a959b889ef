"""How the spread of a process compares with its tolerance."""

import math
from dataclasses import dataclass

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import FloatArray
from camqc.parts.tolerance import Limit
from camqc.statistics.control import ControlChart

FEWEST_VALUES = 10
_ENOUGH_VALUES = 30
_NORMAL_TAIL = 0.00135  # beyond three standard deviations, on one side
_NOT_NORMAL = 1.035  # the 1 % point of the Anderson–Darling statistic, with mean and spread estimated


@dataclass(frozen=True)
class Capability:
    """Cp and Cpk use the σ within, from moving ranges; Pp and Ppk the overall one.

    A size has one limit, so no Cp or Pp. It has `ppk_skewed`, which allows for its long upper tail.
    """

    count: int
    mean: float
    sigma_within: float
    sigma_overall: float
    cp: float | None
    cpk: float
    pp: float | None
    ppk: float
    ppk_interval: tuple[float, float]  # 95 %
    ppk_skewed: float | None
    beyond_limit: int
    cautions: tuple[str, ...]


def capability(chart: ControlChart, limit: Limit) -> Capability:
    values, mean = chart.values, chart.centre
    if values.size < FEWEST_VALUES:
        raise InputError(
            f"Capability needs at least {FEWEST_VALUES} values, and there are {values.size}. "
            f"Inspect more cams; {_ENOUGH_VALUES} or more give a figure to rely on."
        )
    within, overall = chart.sigma_within, float(values.std(ddof=1))
    room, width = min(limit.upper - mean, mean - limit.lower), limit.upper - limit.lower
    ppk = room / (3 * overall)
    doubt = 1.96 * math.sqrt(1 / (9 * values.size) + ppk**2 / (2 * (values.size - 1)))  # Bissell's formula
    return Capability(
        count=values.size,
        mean=mean,
        sigma_within=within,
        sigma_overall=overall,
        cp=None if limit.one_sided else width / (6 * within),
        cpk=room / (3 * within),
        pp=None if limit.one_sided else width / (6 * overall),
        ppk=ppk,
        ppk_interval=(ppk - doubt, ppk + doubt),
        ppk_skewed=_index_of_maxima(mean, overall, limit.upper) if limit.is_maximum else None,
        beyond_limit=int(((values < limit.lower) | (values > limit.upper)).sum()),
        cautions=_cautions(chart, limit),
    )


def anderson_darling(values: FloatArray) -> float:
    """The statistic against a normal distribution with the values' own mean and spread."""
    scores = np.sort(values - values.mean()) / values.std(ddof=1) / math.sqrt(2)
    below, above = (np.log([max(math.erfc(x) / 2, 1e-300) for x in side]) for side in (-scores, scores))
    return float(-values.size - np.mean((2 * np.arange(values.size) + 1) * (below + above[::-1])))


def _index_of_maxima(mean: float, sigma: float, upper: float) -> float:
    """Ppk by percentiles of the largest-value (Gumbel) distribution with this mean and spread."""
    scale = sigma * math.sqrt(6) / math.pi
    median, top = (
        mean - scale * (np.euler_gamma + math.log(-math.log(share))) for share in (0.5, 1 - _NORMAL_TAIL)
    )
    return (upper - median) / (top - median)


def _cautions(chart: ControlChart, limit: Limit) -> tuple[str, ...]:
    count, found = chart.values.size, []
    if count < _ENOUGH_VALUES:
        found.append(f"With {count} values the indices are provisional. Use {_ENOUGH_VALUES} or more.")
    points = len({signal.point for signal in chart.signals})
    # The rules together mark about 2 % of a steady process, so a long chart always has a few marks.
    if points > 0.04 * count:
        found.append("The process is not in control, so the indices do not predict the next cams.")
    if anderson_darling(chart.values) * (1 + 0.75 / count + 2.25 / count**2) > _NOT_NORMAL:
        cure = "Go by the Ppk for skew." if limit.is_maximum else "Look at the histogram before using them."
        found.append(f"The values are not normally distributed, as Cpk and Ppk assume. {cure}")
    return tuple(found)
