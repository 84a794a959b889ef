"""Adjustment calculus on positions as they arrive."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from camqc.errors import InputError
from camqc.kinematics.differences import STENCILS, apply_stencil
from camqc.kinematics.motion import FloatArray
from camqc.lab.tracks.motion import LAG


class Sample(NamedTuple):
    time_s: float
    position: FloatArray
    velocity: FloatArray
    acceleration: FloatArray


class TrackStream:
    """Adjustment calculus on positions as they arrive, `step_s` apart from time zero.

    Each result comes six samples late, and equals that of `derive_track`.
    """

    def __init__(self, step_s: float) -> None:
        if not 1e-15 < step_s < 1e15:
            raise InputError("The time step must be above zero.")
        self._step_s = step_s
        self._window = np.empty((0, 0))  # [axis, sample], the newest last
        self._count = 0

    def push(self, position: ArrayLike) -> Sample | None:
        """Takes the next position, NaN if it was hidden. Gives the sample six before it, if there was one."""
        point = np.atleast_1d(np.asarray(position, dtype=np.float64))
        if not self._count and point.ndim == 1 and 1 <= point.size <= 3:
            self._window = np.full((point.size, 2 * LAG + 1), np.nan)
        if not point.size or point.shape != self._window.shape[:1] or np.isinf(point).any():
            raise InputError("Give one to three finite coordinates, and as many each time.")
        self._window = np.column_stack([self._window[:, 1:], point])
        self._count += 1
        if self._count <= LAG:
            return None
        curves = (
            apply_stencil(self._window, stencil, periodic=False)[:, LAG] / self._step_s**order
            for order, stencil in enumerate(STENCILS["adjusted"][:3])
        )
        return Sample((self._count - 1 - LAG) * self._step_s, *curves)

    def finish(self) -> list[Sample]:
        """The samples still owed when the positions end. The stream then starts afresh."""
        owed = [self.push(np.full(len(self._window), np.nan)) for _ in range(LAG if self._count else 0)]
        self._count = 0
        return [sample for sample in owed if sample is not None]
