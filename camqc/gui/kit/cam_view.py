"""The figure of a cam on the screen, under its follower, where it turns with the rig."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from camqc.gui.theme import colour
from camqc.kinematics.guides import guide_of
from camqc.kinematics.motion import ComplexArray
from camqc.reports.figures.cam import ERROR_SHARE, CamFigure


class CamView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.angle_deg = 0.0
        self.cam: CamFigure | None = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("Drawing of the cam")

    def sizeHint(self) -> QSize:
        return QSize(200, 200)

    def draw(self, cam: CamFigure | None) -> None:
        if cam is not self.cam:
            self.cam = cam
            self.update()

    def set_angle(self, angle_deg: float) -> None:
        """Turns the cam until this angle of the part is under the follower."""
        self.angle_deg = angle_deg % 360
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if (cam := self.cam) is None or self.height() < 60:
            return
        reach_mm = float(np.abs(cam.surface.point_mm).max()) + ERROR_SHARE * cam.base_mm
        above_mm = reach_mm + max(2 * cam.follower.radius_mm, 0.25 * reach_mm)
        scale = min((self.width() - 4) / (2 * reach_mm), (self.height() - 4) / (reach_mm + above_mm))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.save()
            painter.translate(self.width() / 2, self.height() / 2 + (above_mm - reach_mm) * scale / 2)
            painter.scale(scale, -scale)
            _paint_follower(painter, cam, self.angle_deg, above_mm)
            painter.rotate(self.angle_deg)
            _paint_cam(painter, cam)
            painter.restore()
            if cam.magnification:
                font = self.font()
                font.setPointSizeF(font.pointSizeF() * 0.88)
                painter.setFont(font)
                painter.setPen(colour("muted"))
                top = round((self.height() - (above_mm + reach_mm) * scale) / 2)
                painter.drawText(
                    self.rect().adjusted(0, top, 0, 0),
                    Qt.AlignmentFlag.AlignTop,
                    f"Error ×{cam.magnification:g}",
                )


def _paint_cam(painter: QPainter, cam: CamFigure) -> None:
    base = cam.base_mm
    painter.setBrush(colour("border", 0.55))
    painter.setPen(_pen("muted"))
    painter.drawPath(_path(np.append(cam.surface.point_mm, cam.surface.point_mm[0])))
    painter.setBrush(colour("surface"))
    shaft = QPainterPath()
    shaft.addEllipse(QPointF(), 0.32 * base, 0.32 * base)
    keyway = QPainterPath()  # at the part's 0°
    keyway.addRect(QRectF(-0.07 * base, 0, 0.14 * base, 0.42 * base))
    painter.drawPath(shaft.united(keyway))
    painter.strokePath(_path(cam.error), _pen("error", 1.4))
    painter.strokePath(_path(cam.outside), _pen("fail", 1.2))


def _paint_follower(painter: QPainter, cam: CamFigure, angle_deg: float, top_mm: float) -> None:
    follower, base = cam.follower, cam.base_mm
    lift_mm = np.interp(angle_deg, cam.surface.angle_deg, cam.lift_mm, period=360)
    x, y = follower.offset_mm, guide_of(follower, base).rest_height_mm + float(lift_mm)
    half = 0.07 * base
    shape = QPainterPath(QPointF(x, y))
    for across, up in ((half, y + 2.5 * half), (half, top_mm), (-half, top_mm), (-half, y + 2.5 * half)):
        shape.lineTo(x + across, up)
    shape.closeSubpath()
    painter.setPen(_pen("muted"))
    painter.setBrush(colour("raised"))
    painter.drawPath(shape)
    if follower.kind == "roller":
        painter.drawEllipse(QPointF(x, y), follower.radius_mm, follower.radius_mm)
        painter.drawEllipse(QPointF(x, y), follower.radius_mm / 6, follower.radius_mm / 6)
    elif follower.kind == "flat":
        painter.drawRect(QRectF(-0.8 * base, y, 1.6 * base, 2.5 * half))


def _path(points_mm: ComplexArray) -> QPainterPath:
    path: QPainterPath = pg.arrayToQPath(points_mm.real.copy(), points_mm.imag.copy(), connect="finite")
    return path


def _pen(role: str, width: float = 1.0) -> QPen:
    pen = QPen(colour(role), width)
    pen.setCosmetic(True)
    return pen
