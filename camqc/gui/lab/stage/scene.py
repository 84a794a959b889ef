"""What a stage shows: a part that stands still, and a part that moves with time."""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camqc.gui.kit.series import Role
from camqc.gui.lab.stage.canvas import Canvas
from camqc.gui.lab.stage.view import View
from camqc.kinematics.motion import FloatArray


class Key(NamedTuple):
    """An entry of the legend. A number as its sign is a marker with that many corners."""

    sign: Literal["line", "dashes", "arrow", "dot", "ring"] | int
    role: Role
    text: str


class Scene:
    """A moment is a sample's index, with a fraction between one sample and the next."""

    against_time = False  # whether x stands for time, and so has no scale of length

    def __init__(self, time_s: FloatArray, cyclic: bool, extent: FloatArray, unit: str) -> None:
        self.time_s, self.cyclic, self.unit = time_s, cyclic, unit
        known = extent[np.isfinite(extent).all(axis=1)]
        self.extent = known if known.size else np.zeros((1, extent.shape[1]))
        self.legend: list[Key] = []

    def draw_still(self, canvas: Canvas, view: View) -> None:
        raise NotImplementedError

    def draw_moving(self, canvas: Canvas, view: View, moment: float) -> None:
        raise NotImplementedError

    def at(self, samples: NDArray[Any], moment: float) -> Any:
        """Between two samples, so that slow motion is smooth. Beside a gap, the nearer sample."""
        index, share = int(moment), moment % 1
        here = samples[index]
        there = samples[(index + 1) % len(samples) if self.cyclic else min(index + 1, len(samples) - 1)]
        return np.where(
            np.isfinite(here + there), here + share * (there - here), there if share > 0.5 else here
        )

    def loop(self, samples: NDArray[Any]) -> NDArray[Any]:
        """A whole path, closed if the motion repeats."""
        return np.concatenate([samples, samples[:1]]) if self.cyclic else samples
