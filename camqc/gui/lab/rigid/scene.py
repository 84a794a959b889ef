"""A body in motion, with its moving centrode rolling on its fixed one."""

import numpy as np

from camqc.gui.lab.stage.canvas import Canvas
from camqc.gui.lab.stage.scene import Key, Scene
from camqc.gui.lab.stage.view import View
from camqc.kinematics.motion import ComplexArray
from camqc.lab.rigid.body import ORDERS, as_complex, as_pairs
from camqc.lab.rigid.subject import BodyStudy

BODY, MOVING, FIXED, SECOND = 0, 1, 2, 3
_POLE = 4
_POLE_CORNERS = (3, 4, 5)
_IN_VIEW = 1.0  # sizes of the motion, from its middle: how far the view reaches out for a centre


class BodyScene(Scene):
    """Shows the poles up to `orders`: 1 is the instant centre alone."""

    def __init__(self, study: BodyStudy, orders: int) -> None:
        self._study, self._orders = study, orders
        body = study.first
        self._links = [
            as_complex(np.stack([study.points[name] for name in ends], axis=1))
            for ends in study.subject.links
        ]
        bodies = [each.landmarks for each in (body, study.second) if each]
        points = np.hstack([*bodies, *self._links]).ravel()
        points = points[np.isfinite(points)]
        middle, size = points.mean(), max(np.ptp(points.real), np.ptp(points.imag))
        self._reach = 3 * size
        near = body.centre[np.abs(body.centre - middle) < _IN_VIEW * size]
        if near.size == np.isfinite(body.centre).sum() and study.period_s:  # closed, and worth seeing whole
            near = body.pose.place(body.moving_centrode[:: near.size // 24 + 1]).ravel()
        super().__init__(
            body.time_s, study.period_s is not None, as_pairs(np.append(points, near)), study.unit
        )
        self._rolling = self._unbroken(body.moving_centrode)
        self._turn = np.exp(1j * body.pose.angle)
        self.legend = [
            Key("dot", "text", "Instant centre"),
            Key("line", FIXED, "Fixed centrode"),
            Key("dashes", MOVING, "Moving centrode"),
            *(
                Key(_POLE_CORNERS[order - 1], _POLE, f"{ORDERS[order].capitalize()} pole")
                for order in range(1, orders)
            ),
            *[Key(6, SECOND, "Relative centre")] * (study.second is not None),
            *[Key("ring", "muted", "Hidden")] * (not body.seen.all()),
        ]

    def draw_still(self, canvas: Canvas, view: View) -> None:
        for ends in self._links:
            for end in ends.T:
                if (end == end[0]).all():
                    canvas.ground(complex(view.place(end[0])))
        if self._study.relative is not None:
            canvas.line(view.place(self._unbroken(self._study.relative)), SECOND, dashed=True)
        canvas.line(view.place(self._unbroken(self._study.first.centre)), FIXED, 2.5)

    def draw_moving(self, canvas: Canvas, view: View, moment: float) -> None:
        study, body = self._study, self._study.first
        for ends in self._links:
            canvas.line(view.place(self.at(ends, moment)), "raw", 4)
        if study.second:
            canvas.plate(view.place(self.at(study.second.landmarks, moment)), SECOND)
        landmarks = view.place(self.at(body.landmarks, moment))
        canvas.plate(landmarks, BODY)
        rolling = self.at(body.pose.origin, moment) + self.at(self._turn, moment) * self._rolling
        canvas.line(view.place(rolling), MOVING, 2.5, dashed=True)

        centre = self._pole(view, body.centre, moment)
        middle = landmarks[np.isfinite(landmarks)].mean() if np.isfinite(landmarks).any() else 0j
        for name, place, seen in zip(
            study.subject.landmarks, landmarks, body.seen[round(moment) % len(body.seen)], strict=True
        ):
            canvas.line([place, centre], "muted", dashed=True)  # every point moves at right angles to this
            canvas.dot(place, BODY if seen else "muted", 5, hollow=not seen)
            canvas.label(place, name, "text" if seen else "muted", place - middle)
        for order in range(1, self._orders):
            canvas.marker(self._pole(view, body.poles[order], moment), _POLE, _POLE_CORNERS[order - 1])
        if study.relative is not None:
            canvas.marker(self._pole(view, study.relative, moment), SECOND, 6)
        canvas.dot(centre, "surface", 8)
        canvas.dot(centre, "text", 6)

    def _pole(self, view: View, path: ComplexArray, moment: float) -> complex:
        """Not drawn between two samples that lie either side of infinity."""
        sample = int(moment)
        leaps = abs(path[(sample + 1) % path.size] - path[sample]) > self._reach
        return complex(view.place(path[sample] if leaps else self.at(path, moment)))

    def _unbroken(self, path: ComplexArray) -> ComplexArray:
        """With a gap wherever it passes through infinity."""
        path = self.loop(path)
        return np.insert(path, np.flatnonzero(np.abs(np.diff(path)) > self._reach) + 1, np.nan)
