"""What a plot holds. Values are in the reader's units, a role names a colour, and NaN breaks a line."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from camqc.kinematics.motion import FloatArray, runs


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    role: str
    x: FloatArray
    y: FloatArray
    width_pt: float = 0.8
    _: KW_ONLY
    sets_scale: bool = True  # a wild raw curve must not flatten the rest
    bars: bool = False  # upright lines from zero, as in a spectrum


@dataclass(frozen=True, eq=False)
class Band:
    label: str
    role: str
    x: FloatArray
    lower: FloatArray
    upper: FloatArray


Layer = TypeVar("Layer", Curve, Band)


@dataclass(frozen=True)
class Mark:
    """The worst place of a check that did not pass."""

    x: float
    y: float
    role: str
    text: str


@dataclass(frozen=True)
class Figure:
    name: str
    unit: str
    curves: Sequence[Curve]
    _: KW_ONLY
    limits: Band | None = None
    uncertainty: Band | None = None
    outside: Curve | None = None  # the judged value where it breaks its limits, and NaN elsewhere
    marks: Sequence[Mark] = ()
    decimals: int = 3  # of a value read off it
    x_start: float = 0.0
    x_end: float = 360.0
    x_unit: str = "°"

    def over(self, start_deg: float, end_deg: float) -> "Figure":
        """A figure of one turn, on an arc that may run across 0°."""
        if (start_deg, end_deg) == (self.x_start, self.x_end):
            return self

        def moved(layer: Layer) -> Layer:
            one_turn = np.flatnonzero((layer.x >= 0) & (layer.x < 360))
            x = np.add.outer((-360, 0, 360), layer.x[one_turn]).ravel()
            shown = in_view(x, start_deg, end_deg)
            names = ("lower", "upper") if isinstance(layer, Band) else ("y",)
            heights = {name: getattr(layer, name)[np.tile(one_turn, 3)[shown]] for name in names}
            return replace(layer, x=x[shown], **heights)

        marks = [replace(mark, x=turned_into(mark.x, start_deg, end_deg)) for mark in self.marks]
        return replace(
            self,
            curves=[moved(curve) for curve in self.curves],
            limits=moved(self.limits) if self.limits else None,
            uncertainty=moved(self.uncertainty) if self.uncertainty else None,
            outside=moved(self.outside) if self.outside else None,
            marks=[mark for mark in marks if start_deg <= mark.x <= end_deg],
            x_start=start_deg,
            x_end=end_deg,
        )

    def to_fit(self, low: float, high: float) -> list[FloatArray]:
        """The values that must be in view over this range of x."""
        lines = [(curve.x, curve.y) for curve in self.curves if curve.sets_scale]
        lines += (
            [(self.limits.x, self.limits.lower), (self.limits.x, self.limits.upper)] if self.limits else []
        )
        return [y[in_view(x, low, high)] for x, y in lines]


def turned_into(angle_deg: float, start_deg: float, end_deg: float) -> float:
    """The same angle, in this arc or as near it as may be."""
    return angle_deg + 360 * round(((start_deg + end_deg) / 2 - angle_deg) / 360)


def in_view(x: FloatArray, low: float, high: float) -> slice:
    """Of rising x, with the point beyond each end."""
    first, last = np.searchsorted(x, (low, high))
    return slice(max(first - 1, 0), last + 1)


def bars(x: FloatArray, heights: FloatArray) -> tuple[FloatArray, FloatArray]:
    return np.repeat(x, 3), np.outer(heights, (0.0, 1.0, np.nan)).ravel()


def finite_runs(values: FloatArray) -> list[slice]:
    return [slice(*run) for run in runs(np.isfinite(values))]


def extremes(values: FloatArray, most: int) -> NDArray[np.intp]:
    """Indices of about `most` values that keep every peak and every gap, so a dent never thins away."""
    if values.size <= most:
        return np.arange(values.size)
    width = -(-2 * values.size // most)
    bins = np.append(values, np.full(-values.size % width, values[-1])).reshape(-1, width)
    picks = [bins.argmin(axis=1), bins.argmax(axis=1)]
    if np.isnan(values.max()):  # those picked the gap, and not the peak beside it
        gaps = np.isnan(bins)
        picks[1:] = np.where(gaps, np.inf, bins).argmin(axis=1), np.where(gaps, -np.inf, bins).argmax(axis=1)
    chosen = np.sort(picks, axis=0) + width * np.arange(len(bins))
    return np.concatenate([[0], chosen.T.ravel(), [values.size - 1]])
