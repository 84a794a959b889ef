"""Turns on one grid of the cam's own angle, where taking away their mean takes away the cam."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from camqc.kinematics.motion import FloatArray
from camqc.rig.calibration.cam import Cam, Clamped, Stations
from camqc.rig.calibration.terms import OWN, Term, shapes

WANDER_DEG = (8.0, 45.0)  # over which wander is alike; a mix of the two serves for lengths between
LIFT, ANGLE = slice(0, 4), slice(4, 8)  # of the kinds of noise


class Cells:
    """Readings and shapes are averaged over a cell in the same way, so averaging biases nothing."""

    def __init__(
        self, cam: Cam, turns: Sequence[Clamped], least_deg: float, form_mm: FloatArray | None = None
    ) -> None:
        self.cam, self.turns = cam, turns
        self.count = round(360 / max(least_deg, *(turn.step_deg for turn in turns)))
        self.stations = [cam.stations(turn, form_mm) for turn in turns]
        self._averages = [_Average(each, self.count) for each in self.stations]
        self._shapes: dict[Term, FloatArray] = {}
        self.deviation_mm = self.average([each.deviation_mm[:, None] for each in self.stations])[..., 0]
        slopes = self.average([each.turn.sign * each.slope[:, None] for each in self.stations])
        self.slope: FloatArray = slopes.mean(axis=0)[:, 0]

    def average(self, columns: Sequence[FloatArray]) -> FloatArray:
        """From (station, column) for each turn to (turn, cell, column)."""
        return np.stack([average(each) for average, each in zip(self._averages, columns, strict=True)])

    def shapes(self, term: Term) -> FloatArray:
        """(turn, cell, coefficient). A term of a turn's own has coefficients for every turn."""
        if term not in self._shapes:
            found = self.average([shapes(term, each, self.cam.steepest) for each in self.stations])
            if term in OWN:
                found = np.einsum("tnc,tu->tnuc", found, np.eye(len(found))).reshape(*found.shape[:2], -1)
            self._shapes[term] = found
        return self._shapes[term]

    @cached_property
    def noise_kinds(self) -> FloatArray:
        """Correlations between cells: four of lift, the same four of angle, and one for a rough form.

        The first two of each four are independent noise, as read and as averaged between two stations.
        """
        of_lift = [np.eye(self.count), np.maximum(1 - self._apart / 2, 0.0), *self.wander]
        slopes = np.outer(self.slope, self.slope)
        rough = np.diag(roughness_mm(self.deviation_mm.mean(axis=0)) ** 2)
        return np.array([*of_lift, *(each * slopes for each in of_lift), rough])

    @cached_property
    def wander(self) -> list[FloatArray]:
        """Correlation between cells, for each of `WANDER_DEG`."""
        return [np.exp(-self._apart * 360 / self.count / length_deg) for length_deg in WANDER_DEG]

    @cached_property
    def _apart(self) -> FloatArray:
        """In cells, the shorter way round."""
        apart = np.abs(np.subtract.outer(np.arange(self.count), np.arange(self.count)))
        return np.asarray(np.minimum(apart, self.count - apart), np.float64)


def roughness_mm(form_mm: FloatArray) -> FloatArray:
    """At a dent or a step, what is read depends on just where the stations fall."""
    bend_mm = np.abs(np.roll(form_mm, 1) - 2 * form_mm + np.roll(form_mm, -1))
    bend_mm = np.maximum(bend_mm - 4 * np.median(bend_mm), 0.0)
    return np.asarray(np.max([np.roll(bend_mm, by) for by in (-1, 0, 1)], axis=0))


class _Average:
    """Each reading holds from half way to the station before until half way to the next."""

    def __init__(self, stations: Stations, count: int) -> None:
        self._order = np.argsort(stations.cam_deg)
        angle_deg = stations.cam_deg[self._order]
        starts_deg = (angle_deg + np.append(angle_deg[-1] - 360.0, angle_deg[:-1])) / 2
        self._gain = stations.gain[self._order, None]
        self._widths = np.diff(starts_deg, append=starts_deg[0] + 360.0)[:, None] * count / 360
        laps, edges_deg = np.divmod((np.arange(count + 1) - 0.5) * 360 / count - starts_deg[0], 360.0)
        self._laps = laps[:, None]
        self._at = np.searchsorted(starts_deg - starts_deg[0], edges_deg, side="right") - 1
        self._into = (edges_deg + starts_deg[0] - starts_deg[self._at])[:, None] * count / 360

    def __call__(self, columns: FloatArray) -> FloatArray:
        values = columns[self._order] * self._gain
        sums = np.cumsum(values * self._widths, axis=0)
        at = self._at
        return np.diff(
            sums[at] + (self._into - self._widths[at]) * values[at] + self._laps * sums[-1], axis=0
        )
