"""A linkage in motion: its links, pivots, sliders, traced paths and cam."""

from collections.abc import Iterable

import numpy as np

from camqc.gui.lab.stage.canvas import Canvas
from camqc.gui.lab.stage.scene import Key, Scene
from camqc.gui.lab.stage.view import View
from camqc.kinematics.motion import ComplexArray, FloatArray
from camqc.lab.linkage.cam_error import CarriedError
from camqc.lab.linkage.cam_shape import cam_shape
from camqc.lab.linkage.follow import LinkageRun
from camqc.lab.rigid.body import as_pairs

_LINK, _DRIVE, _TRACE, ERROR = 0, 1, 2, 4


class LinkageScene(Scene):
    """`family` is every run of a sweep. The paths of the others are drawn faintly."""

    def __init__(self, run: LinkageRun, family: Iterable[LinkageRun], error: CarriedError | None) -> None:
        self._run, self._linkage, self._family = run, run.linkage, list(family)
        self._paths = np.stack(list(run.points.values()), axis=1)
        self._fixed = run.linkage.fixed_points
        self._cam = cam_shape(run, error) if run.part else None
        extent = [path for each in self._family for path in each.points.values()]
        if self._cam:
            extent.append(
                as_pairs(self._cam.centre + np.abs(self._cam.outline).max() * np.array([1, -1, -1j]))
            )
        super().__init__(run.time_s, run.period_s is not None, np.vstack(extent), run.linkage.unit)
        self.legend = [Key("dot", _DRIVE, f"Driven: {run.linkage.drive.name}")]
        self.legend += [Key("line", _TRACE, f"Path of {name}") for name in run.linkage.traced[:1]]
        if self._cam and self._cam.magnification:
            self.legend.append(Key("line", ERROR, f"Measured, error ×{self._cam.magnification:g}"))

    def draw_still(self, canvas: Canvas, view: View) -> None:
        for name in self._linkage.sliders:
            guide = view.place(self._run.points[name])
            for end, outwards in _ends(guide):
                guide = np.insert(guide, [end, end], [guide[end], guide[end] + outwards * 24 * canvas.unit])
            canvas.line(self.loop(guide), "border", 7)
        for at, name in enumerate(self._linkage.traced):
            for run in self._family:
                path = self.loop(run.points[name])
                if run is self._run and not at:
                    canvas.line(view.place(path), _TRACE, 2.5)
                else:
                    canvas.line(view.place(path), "muted" if at else _TRACE, alpha=0.55)
        for name in self._fixed:
            canvas.ground(complex(view.place(self._run.points[name][0])))

    def draw_moving(self, canvas: Canvas, view: View, moment: float) -> None:
        linkage, now = self._linkage, self.at(self._paths, moment)
        places = dict(zip(linkage.points, view.place(now).tolist(), strict=True))
        if view.in_space:
            self._draw_shadow(canvas, view, now)
        if self._cam:
            self._draw_cam(canvas, view, moment)
        for name in linkage.sliders:
            along = _heading(view.place(self._run.points[name]), int(moment)) * canvas.unit
            corners = places[name] + along * np.array([18 + 11j, -18 + 11j, -18 - 11j, 18 - 11j])
            canvas.polygon(corners, "surface")
            canvas.polygon(corners, "muted", 0.25, 1.8)
        for names in linkage.bodies.values():
            canvas.plate(np.array([places[name] for name in names]), _LINK)
        for ends in linkage.links:
            is_crank = linkage.drive.name in ends and any(end in self._fixed for end in ends)
            canvas.line([places[end] for end in ends], "surface", 8)
            canvas.line([places[end] for end in ends], _DRIVE if is_crank else _LINK, 6)
        for name, place in places.items():
            canvas.dot(place, "text", 5, hollow=True)
            if name == linkage.drive.name:
                canvas.dot(place, _DRIVE, 4.2)
            if name in self._fixed:  # beside its stand
                canvas.label(place + (7j - 6) * canvas.unit, name, towards=-1)
            else:
                side = self._clear_side(name, places)
                canvas.label(
                    place + side * (14 if name in linkage.sliders else 2) * canvas.unit, name, towards=side
                )

    def _clear_side(self, name: str, places: dict[str, complex]) -> complex:
        """Away from the links that meet at a point."""
        others = [places[end] - places[name] for ends in self._linkage.links if name in ends for end in ends]
        away = -sum(each / abs(each) for each in others if each) - 0.3j
        return away / abs(away or 1)

    def _draw_shadow(self, canvas: Canvas, view: View, now: FloatArray) -> None:
        below = view.place(now * [1, 1, 0] + [0, 0, view.low[2]])
        shadows = dict(zip(self._linkage.points, below, strict=True))
        for ends in self._linkage.links:
            canvas.line([shadows[end] for end in ends], "raw", 4, 0.5)
        for pair in zip(view.place(now), below, strict=True):
            canvas.line(pair, "raw", dashed=True)

    def _draw_cam(self, canvas: Canvas, view: View, moment: float) -> None:
        cam, spec = self._cam, self._linkage.cam
        assert cam and spec
        turn = self.at(np.exp(1j * self._run.unknowns[:, spec.angle]), moment)
        canvas.polygon(view.place(cam.centre + turn * cam.outline), _DRIVE, 0.2, 1.8)
        canvas.line(view.place(cam.centre + turn * cam.measured), ERROR, 1.8)
        canvas.line(view.place(cam.centre + turn * np.array([0, cam.outline[0] / 2])), _DRIVE, 2)
        canvas.dot(complex(view.place(cam.centre)), _DRIVE, 6, hollow=True)
        tappet = complex(*self.at(self._run.points[spec.follower], moment))
        canvas.polygon(view.place(tappet + cam.follower), "muted", 0.25, 1.8)


def _heading(path: ComplexArray, sample: int) -> complex:
    """The way a path runs at a sample, also where its point has stopped."""
    offsets = np.roll(path, -sample) - path[sample]
    away = offsets[np.abs(offsets) > 1.5]
    return complex(away[0] / abs(away[0])) if away.size else 1


def _ends(path: ComplexArray) -> list[tuple[int, complex]]:
    """Samples at which a path turns back, last first, and the way it would have gone on."""
    moves = np.diff(path, append=path[0])
    moving = np.flatnonzero(np.abs(moves) > 1e-6)
    turns = moving[(moves[moving] * np.roll(moves[moving], 1).conj()).real < 0]
    return [(int(sample), -_heading(path, sample)) for sample in turns[::-1]]
