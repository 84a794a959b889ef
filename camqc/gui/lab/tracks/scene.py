"""A point moving along its path, with its velocity and acceleration as arrows."""

from collections.abc import Sequence

import numpy as np

from camqc.files.tracks.recording import Track
from camqc.gui.lab.stage.canvas import Canvas
from camqc.gui.lab.stage.scene import Key, Scene
from camqc.gui.lab.stage.view import View
from camqc.kinematics.motion import FloatArray
from camqc.lab.tracks.motion import LAG, TrackMotion, lengths
from camqc.lab.wording import typical

VELOCITY, ACCELERATION = 3, 4  # colours that no method has
_LETTERS = {VELOCITY: "v", ACCELERATION: "a"}
_ARROW_SHARE = 0.2  # of the path's size, that a long arrow is drawn at
_ARROWS_ALONG = 40
_MOST_DOTS = 400


class TrackScene(Scene):
    """A point on a line is drawn against time. When `live`, samples appear as they would arrive."""

    def __init__(self, track: Track, motion: TrackMotion, others: Sequence[Track], live: bool) -> None:
        self.against_time = track.position.shape[1] == 1
        self._live = live
        self._measured = track.position
        self._path = np.where(np.isfinite(motion.position), motion.position, track.position)
        self._others = [
            each.position for each in others if each.position.shape[1] == track.position.shape[1] > 1
        ]
        size = float(np.max(np.nanmax(track.position, axis=0) - np.nanmin(track.position, axis=0)))
        self._arrows = {
            role: _to_length(vectors, _ARROW_SHARE * size)
            for role, vectors in ((VELOCITY, motion.velocity), (ACCELERATION, motion.acceleration))
        }
        if self.against_time:
            across = (track.time_s - track.time_s[0]) / (np.ptp(track.time_s) or 1) * 1.7 * (size or 1)
            self._measured, self._path = (
                np.column_stack([across, each]) for each in (self._measured, self._path)
            )
            self._arrows = {role: np.column_stack([0 * across, each]) for role, each in self._arrows.items()}
        tips = [self._path + _no_longer(each, 1.3 * _ARROW_SHARE * size) for each in self._arrows.values()]
        cyclic = track.period_s is not None and not self.against_time
        super().__init__(track.time_s, cyclic, np.vstack([self._measured, *tips]), track.unit)
        self.legend = [
            Key("dot", "muted", "Samples"),
            Key("arrow", VELOCITY, "Velocity v"),
            Key("arrow", ACCELERATION, "Acceleration a"),
            *[Key("ring", "text", "Newest sample")] * live,
        ]

    def draw_still(self, canvas: Canvas, view: View) -> None:
        for other in self._others:
            canvas.line(view.place(self.loop(other)), "raw")
        if view.in_space:
            canvas.line(view.place(self.loop(_on_floor(self._path, view))), "raw", alpha=0.7)
        if not self._live:
            self._draw_samples(canvas, view, len(self._path))
            for sample in range(0, len(self._path), -(-len(self._path) // _ARROWS_ALONG)):
                self._draw_arrows(canvas, view, sample, 1.3, 0.45)

    def draw_moving(self, canvas: Canvas, view: View, moment: float) -> None:
        if self._live:
            self._draw_samples(canvas, view, int(moment) + 1)
            canvas.dot(complex(view.place(self._measured[int(moment)])), "text", 5, hollow=True)
            moment = int(moment) - LAG
            if moment < 0:
                return
        here = self.at(self._path, moment)
        if view.in_space:
            canvas.line(view.place([here, _on_floor(here, view)]), "muted", dashed=True)
        self._draw_arrows(canvas, view, moment, 3.5, 1.0)
        canvas.dot(complex(view.place(here)), "text", 6)

    def _draw_samples(self, canvas: Canvas, view: View, count: int) -> None:
        canvas.line(view.place(self._measured[:count] if self._live else self.loop(self._path)), "muted")
        for place in view.place(self._measured[: count : len(self._measured) // _MOST_DOTS + 1]):
            canvas.dot(place, "muted", 2 if len(self._measured) < 200 else 1.2)

    def _draw_arrows(self, canvas: Canvas, view: View, moment: float, width: float, alpha: float) -> None:
        here = self.at(self._path, moment)
        for role, vectors in self._arrows.items():
            start, end = view.place([here, here + self.at(vectors, moment)])
            # Against time both are upright, and would hide each other.
            aside = (1 if role == VELOCITY else -1) * width * canvas.unit * self.against_time
            canvas.arrow(start + aside, end + aside, role, width, alpha)
            if alpha == 1 and abs(end - start) > 1:
                canvas.label(end + aside, _LETTERS[role], towards=aside or end - start)


def _to_length(vectors: FloatArray, length: float) -> FloatArray:
    long = typical(lengths(vectors))
    return vectors * (length / long if long else 0.0)


def _no_longer(vectors: FloatArray, length: float) -> FloatArray:
    return np.asarray(vectors * np.minimum(1, length / (lengths(vectors)[:, None] + 1e-30)))


def _on_floor(points: FloatArray, view: View) -> FloatArray:
    return np.asarray(points * [1, 1, 0] + [0, 0, view.low[2]])
