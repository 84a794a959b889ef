"""Turns on one grid of the cam's own angle, where taking away their mean takes away the cam."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from camqc.kinematics.motion import FloatArray
from camqc.rig.calibration.cam import Cam, Clamped, Stations
from camqc.rig.calibration.terms import OWN, Term, shapes

_WANDER_DEG = (8.0, 45.0)  # over which wander is alike; a mix of the two serves for lengths between
LIFT, ANGLE = slice(0, 3), slice(3, 6)  # of `Cells.noise_kinds`


class Cells:
    """Readings and shapes are averaged over a cell in the same way, so averaging biases nothing.

    `like` is the same but for some of its turns, and spares working out the others again.
    """

    def __init__(
        self,
        cam: Cam,
        turns: Sequence[Clamped],
        least_deg: float,
        form_mm: FloatArray | None = None,
        like: "Cells | None" = None,
    ) -> None:
        self.cam, self.turns = cam, turns
        self.count = round(360 / max(least_deg, *(turn.step_deg for turn in turns)))
        known = dict(zip(like.turns, like._averages, strict=True)) if like else {}
        self._averages: list[_Average] = [
            known.get(turn) or _Average(cam.stations(turn, form_mm), self.count) for turn in turns
        ]
        self.stations = [each.stations for each in self._averages]
        self.deviation_mm = self.average([each.deviation_mm[:, None] for each in self.stations])[..., 0]
        slopes = self.average([each.turn.sign * each.slope[:, None] for each in self.stations])
        self.slope: FloatArray = slopes.mean(axis=0)[:, 0]

    def average(self, columns: Sequence[FloatArray]) -> FloatArray:
        """From (station, column) for each turn to (turn, cell, column)."""
        return np.array([average(each) for average, each in zip(self._averages, columns, strict=True)])

    def shapes(self, term: Term) -> FloatArray:
        """(turn, cell, coefficient). A term of a turn's own has coefficients for every turn."""
        found = np.array([each.shapes(term, self.cam.steepest) for each in self._averages])
        if term in OWN:
            found = np.einsum("tnc,tu->tnuc", found, np.eye(len(found))).reshape(*found.shape[:2], -1)
        return found

    @cached_property
    def noise_kinds(self) -> FloatArray:
        """Covariances between cells, for a unit of each: three of lift, three of angle, and a rough form.

        The first of each three is the independent noise of a reading, and the others are wander.
        """
        apart = np.abs(np.subtract.outer(np.arange(self.count), np.arange(self.count)))
        apart = np.minimum(apart, self.count - apart)
        own, shared = np.mean([each.noise_shares for each in self._averages], axis=0)
        of_lift = [own * (apart == 0) + shared * (apart == 1)]
        of_lift += [np.exp(-apart * 360 / self.count / length_deg) for length_deg in _WANDER_DEG]
        slopes = np.outer(self.slope, self.slope)
        rough = np.diag(roughness_mm(self.deviation_mm.mean(axis=0)) ** 2)
        return np.array([*of_lift, *(each * slopes for each in of_lift), rough])


def roughness_mm(form_mm: FloatArray) -> FloatArray:
    """At a dent or a step, what is read depends on just where the stations fall."""
    bend_mm = np.abs(np.roll(form_mm, 1) - 2 * form_mm + np.roll(form_mm, -1))
    bend_mm = np.maximum(bend_mm - 4 * np.median(bend_mm), 0.0)
    return np.asarray(np.max([np.roll(bend_mm, by) for by in (-1, 0, 1)], axis=0))


class _Average:
    """Each reading holds from half way to the station before until half way to the next."""

    def __init__(self, stations: Stations, count: int) -> None:
        self.stations = stations
        self._shapes: dict[Term, FloatArray] = {}
        self._order = np.argsort(stations.cam_deg)
        angle_deg = stations.cam_deg[self._order]
        starts_deg = (angle_deg + np.append(angle_deg[-1] - 360.0, angle_deg[:-1])) / 2
        self._gain = stations.gain[self._order, None]
        self._widths = np.diff(starts_deg, append=starts_deg[0] + 360.0)[:, None] * count / 360
        laps, edges_deg = np.divmod((np.arange(count + 1) - 0.5) * 360 / count - starts_deg[0], 360.0)
        self._laps = laps[:, None]
        self._at = np.searchsorted(starts_deg - starts_deg[0], edges_deg, side="right") - 1
        before = (edges_deg + starts_deg[0] - starts_deg[self._at])[:, None] * count / 360
        self._beyond = self._widths[self._at] - before  # of the station that each edge of a cell cuts
        whole = float(np.sum(self._widths**2)) / count
        shared = min(float(np.mean(before * self._beyond)), whole / 4.2)  # short of a singular covariance
        self.noise_shares = (whole - 2 * shared, shared)  # a cell's variance, and what neighbours share

    def __call__(self, columns: FloatArray) -> FloatArray:
        values = columns[self._order] * self._gain
        sums = np.cumsum(values * self._widths, axis=0)
        return np.diff(sums[self._at] - self._beyond * values[self._at] + self._laps * sums[-1], axis=0)

    def shapes(self, term: Term, steepest: float) -> FloatArray:
        if term not in self._shapes:
            self._shapes[term] = self(shapes(term, self.stations, steepest))
        return self._shapes[term]
