"""Painting a cam and what rides on it, in mm with y upward."""

from collections.abc import Iterable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPainterPath, QPen, QTransform

from camqc.gui.theme import colour
from camqc.kinematics.motion import ComplexArray
from camqc.reports.figures.cam import CamFigure
from camqc.reports.figures.mechanism import FILLS, Piece


def fitted(corners_mm: tuple[complex, complex], area: QRectF, *, mirrored: bool = False) -> QTransform:
    """Centres what lies between the lower left and the upper right corner."""
    low, high = corners_mm
    size, middle = high - low, (low + high) / 2
    scale = min(area.width() / size.real, area.height() / size.imag)
    placed = QTransform.fromTranslate(area.center().x(), area.center().y())
    return placed.scale(-scale if mirrored else scale, -scale).translate(-middle.real, -middle.imag)


def paint_mechanism(painter: QPainter, cam: CamFigure, angle_deg: float) -> None:
    """With this angle of the part under the follower."""
    base = cam.base_mm
    painter.save()
    painter.rotate(angle_deg)
    painter.setBrush(colour("border", 0.55))
    painter.setPen(pen("muted"))
    painter.drawPath(path(np.append(cam.rim_mm, cam.rim_mm[0])))
    painter.setBrush(colour("surface"))
    shaft = QPainterPath()
    shaft.addEllipse(QPointF(), 0.32 * base, 0.32 * base)
    keyway = QPainterPath()  # at the part's 0°
    keyway.addRect(QRectF(-0.07 * base, 0, 0.14 * base, 0.42 * base))
    painter.drawPath(shaft.united(keyway))
    painter.restore()
    paint_pieces(painter, cam.pieces(angle_deg))
    painter.save()
    painter.rotate(angle_deg)
    painter.strokePath(path(cam.error), pen("error", 1.4))
    painter.strokePath(path(cam.outside), pen("fail", 1.2))
    painter.restore()


def paint_pieces(painter: QPainter, pieces: Iterable[Piece]) -> None:
    for look, point_mm in pieces:
        painter.setPen(pen("accent" if look == "arrow" else "muted"))
        painter.setBrush(colour(FILLS[look]))
        painter.drawPath(path(np.append(point_mm, point_mm[0])))


def path(points_mm: ComplexArray) -> QPainterPath:
    if not np.isfinite(points_mm).any():
        return QPainterPath()
    made: QPainterPath = pg.arrayToQPath(points_mm.real.copy(), points_mm.imag.copy(), connect="finite")
    return made


def pen(role: str, width: float = 1.0, opacity: float = 1.0) -> QPen:
    made = QPen(colour(role, opacity), width)
    made.setCosmetic(True)
    return made
