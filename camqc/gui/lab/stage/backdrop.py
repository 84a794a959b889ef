"""The grid under a scene and the legend over it."""

import math

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetrics

from camqc.gui.lab.stage.canvas import Canvas
from camqc.gui.lab.stage.scene import Key, Scene
from camqc.gui.lab.stage.view import View, round_step
from camqc.lab.wording import with_minus

_SIGN_EMS = 1.6


def lay_out_legend(keys: list[Key], metrics: QFontMetrics, width: int) -> list[complex]:
    """Where each entry starts, in as many rows as it takes."""
    em, places = metrics.height(), []
    left, middle = 0.0, 0.6 * em
    for key in keys:
        length = _SIGN_EMS * em + metrics.horizontalAdvance(key.text)
        if left and left + length > width:
            left, middle = 0.0, middle + 1.15 * em
        places.append(complex(left, middle))
        left += length + 0.8 * em
    return places


def draw_legend(canvas: Canvas, keys: list[Key], places: list[complex]) -> None:
    for (sign, role, text), place in zip(keys, places, strict=True):
        start, middle, end = (place + share * canvas.em for share in (0.1, 0.7, 1.3))
        if sign in ("line", "dashes"):
            canvas.line([start, end], role, 2.5, dashed=sign == "dashes")
        elif sign == "arrow":
            canvas.arrow(start, end, role, 2)
        elif isinstance(sign, int):
            canvas.marker(middle, role, sign)
        else:
            canvas.dot(middle, role, hollow=sign == "ring")
        canvas.text(place + _SIGN_EMS * canvas.em, text)


def draw_grid(canvas: Canvas, view: View, scene: Scene, frame: QRectF) -> None:
    step = round_step(3.6 * canvas.em / view.scale)
    if view.in_space:
        _draw_floor(
            canvas, view, max(step, round_step(max(view.high - view.low) / 30 or step)), scene.unit, frame
        )
        return
    low, high = view.in_plane(frame.left(), frame.bottom()), view.in_plane(frame.right(), frame.top())
    bottom, margin = frame.bottom() - 0.6 * canvas.em, 1.7 * canvas.em
    for x in [] if scene.against_time else _multiples(step, low.real, high.real):
        across = float(view.place(x + 0j).real)
        canvas.line([across + 1j * frame.top(), across + 1j * frame.bottom()], "grid")
        if frame.left() + margin < across < frame.right() - 2.6 * margin:
            canvas.text(across + 3 + 1j * bottom, _tick(x), "muted")
    for y in _multiples(step, low.imag, high.imag):
        down = float(view.place(1j * y).imag)
        canvas.line([frame.left() + 1j * down, frame.right() + 1j * down], "grid")
        if frame.top() + canvas.em < down < frame.bottom() - canvas.em:
            canvas.text(frame.left() + 1j * (down - canvas.em / 2), _tick(y), "muted")
    corner = complex(frame.right() + 8 * canvas.unit, bottom)
    canvas.label(corner, "time →" if scene.against_time else scene.unit, "muted", -1)


def _draw_floor(canvas: Canvas, view: View, step: float, unit: str, frame: QRectF) -> None:
    xs, ys = (_multiples(step, view.low[axis] - step, view.high[axis] + step) for axis in (0, 1))
    floor = view.low[2]
    for x in xs:
        canvas.line(view.place([[x, ys[0], floor], [x, ys[-1], floor]]), "border", alpha=0.7)
    for y in ys:
        canvas.line(view.place([[xs[0], y, floor], [xs[-1], y, floor]]), "border", alpha=0.7)
    corner = complex(frame.left() + 2.6 * canvas.em, frame.bottom() - 2.6 * canvas.em)
    directions = (view.place(np.eye(3)) - view.place(np.zeros(3))) / view.scale
    for name, direction in zip("xyz", directions, strict=True):
        tip = corner + 1.5 * canvas.em * direction
        canvas.arrow(corner, tip, "muted", 1.2)
        canvas.label(tip - 5 * direction, name, "muted", direction)
    note = f"Squares of {_tick(step)} {unit}".strip() + ". Drag to turn."
    canvas.label(
        complex(frame.right() + 8 * canvas.unit, frame.bottom() - 0.6 * canvas.em), note, "muted", -1
    )


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)[:200]]


def _tick(value: float) -> str:
    return with_minus(f"{value:z.8g}")
