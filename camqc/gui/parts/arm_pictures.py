"""Pictures that say what a swinging follower's keys mean: its hand, and the sizes of its valve."""

import cmath
import math
from functools import cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from camqc.gui.kit.pieces import fitted, paint_mechanism, paint_pieces, path, pen
from camqc.gui.theme import colour
from camqc.kinematics.follower import Arm, Follower, FollowerKind, Hand
from camqc.parts.part import Part
from camqc.parts.segment import Segment
from camqc.reports.figures.cam import CamFigure, nominal_figure
from camqc.reports.figures.mechanism import Piece, bar, disc

_Align = Qt.AlignmentFlag
_STRIDES = {Qt.Key.Key_Left: -1, Qt.Key.Key_Up: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Down: 1}
_DWELL = Segment("dwell", 100)
_LOBE = (_DWELL, Segment("rise", 80, 7, "harmonic"), Segment("fall", 80, 7, "harmonic"), _DWELL)


class View(NamedTuple):
    """camqc's own view has the cam turning anticlockwise. From the far side it is `mirrored`."""

    surface: Hand
    mirrored: bool

    @property
    def words(self) -> str:
        side = "right" if (self.surface == "leaving") != self.mirrored else "left"
        return f"Pivot {side},\n{'clockwise' if self.mirrored else 'anticlockwise'}"


VIEWS = (View("approaching", False), View("leaving", True), View("leaving", False), View("approaching", True))


class HandPicker(QWidget):
    """One stop for the Tab key. The arrow keys choose, as among radio buttons."""

    chosen = Signal(object)

    def __init__(self, kind: FollowerKind, view: View | None) -> None:
        super().__init__()
        self.view, self._kind = view, kind
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleDescription(view.words.replace("\n", " ") if view else "None is chosen")
        self.setFixedHeight(9 * self.fontMetrics().height())

    def place_of(self, view: View) -> QRectF:
        width = (self.width() + 4) / len(VIEWS)
        return QRectF(VIEWS.index(view) * width, 0, width - 4, self.height()).adjusted(1, 1, -1, -1)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.chosen.emit(
                min(VIEWS, key=lambda view: abs(self.place_of(view).center().x() - event.position().x()))
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if stride := _STRIDES.get(Qt.Key(event.key())):
            self.chosen.emit(
                VIEWS[(VIEWS.index(self.view) + stride) % len(VIEWS) if self.view else min(stride, 0)]
            )
        elif event.key() == Qt.Key.Key_Space:
            self.chosen.emit(self.view or VIEWS[0])
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(_small(self.font()))
            for view in VIEWS:
                area, is_chosen = self.place_of(view), view == self.view
                has_focus = self.hasFocus() and view == (self.view or VIEWS[0])
                border = QPen(
                    colour("text" if has_focus else "accent" if is_chosen else "border"), 1 + is_chosen
                )
                painter.setPen(border)
                painter.setBrush(colour("accent", 0.12) if is_chosen else colour("raised"))
                painter.drawRoundedRect(area, 6, 6)
                painter.setPen(colour("text" if is_chosen else "muted"))
                painter.drawText(
                    area.adjusted(0, 0, 0, -3), _Align.AlignBottom | _Align.AlignHCenter, view.words
                )
                cam = _example(self._kind, view.surface)
                room = area.adjusted(4, 4, -4, -2 * painter.fontMetrics().height() - 4)
                painter.setTransform(fitted(cam.corners_mm, room, mirrored=view.mirrored))
                paint_mechanism(painter, cam, 0.0)
                painter.resetTransform()


@cache
def _example(kind: FollowerKind, surface: Hand) -> CamFigure:
    follower = Follower(kind, 6.0 * (kind == "roller"), arm=Arm(36, 44, surface))
    return nominal_figure(Part("", _LOBE, base_radius_mm=20, follower=follower))


class ValvePicture(QWidget):
    """A finger over its valve, with a positive angle."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("What the valve's arm, angle and lash are")

    def minimumSizeHint(self) -> QSize:
        return QSize(150, 96)

    def paintEvent(self, event: QPaintEvent) -> None:
        angle, length = math.radians(-17), 100.0
        pad = length * cmath.exp(1j * angle)
        tip = pad - 18j
        valve = tip + np.array([-11, 11, 11 - 4j, 3 - 4j, 3 - 22j, -3 - 22j, -3 - 4j, -11 - 4j])
        placed = fitted((-12 - 70j, 156 + 16j), QRectF(self.rect()))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setTransform(placed)
            stand = Piece("fixed", np.array([4j, 9 - 14j, -9 - 14j]))
            paint_pieces(
                painter, [stand, Piece("fixed", valve), bar(0, pad, 4), *disc(pad, 9), *disc(0, 6, 0.4)]
            )
            square = pen("muted")
            square.setStyle(Qt.PenStyle.DashLine)
            painter.strokePath(path(np.array([0j, 112])), square)
            for line in (
                np.array([0, pad]),
                82 * np.exp(1j * np.linspace(0, angle, 9)),
                np.array([pad - 9j + 6, pad - 9j + 20, pad - 9j + 16, tip + 16, tip + 20, tip + 12]),
            ):
                painter.strokePath(path(line), pen("accent", 1.4))
            painter.resetTransform()
            painter.setFont(_small(self.font()))
            painter.setPen(colour("accent"))
            for words, at in (("arm", 30 - 30j), ("angle +", 62 + 4j), ("lash", tip + 23 + 1j)):
                painter.drawText(placed.map(QPointF(at.real, at.imag)), words)


def _small(font: QFont) -> QFont:
    font.setPointSizeF(font.pointSizeF() * 0.88)
    return font
