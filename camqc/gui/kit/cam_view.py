"""A drawing of the cam and its follower, which turns with the rig and shows the error magnified."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from camqc.gui.theme import colour
from camqc.kinematics.geometry import ComplexArray, Follower, Outline, outline
from camqc.kinematics.motion import BoolArray, FloatArray, Motion
from camqc.parts.part import Part
from camqc.reports.figures.figure import extremes

_POINTS = 360
_SKETCH_BASE_PER_LIFT = 2.2  # the base radius drawn where the part gives none
_ERROR_SHARE = 0.22  # of the base radius, that the largest error or limit is drawn at


class CamView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.angle_deg = 0.0
        self.magnification = 0.0  # zero while no error is shown
        self._surface: Outline | None = None
        self._follower = Follower("knife")
        self._base_mm = 1.0
        self._lift_mm: FloatArray = np.empty(0)
        self._body, self._error, self._beyond = QPainterPath(), QPainterPath(), QPainterPath()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("Drawing of the cam")

    def sizeHint(self) -> QSize:
        return QSize(200, 200)

    def set_part(self, part: Part | None) -> None:
        """True to scale where the part gives its base radius and follower; otherwise a sketch."""
        if part is None:
            self._set_surface(None)
            return
        angle_deg = np.arange(_POINTS) * 360 / _POINTS
        lift_mm = part.motion(angle_deg).lift
        surface = part.outline(_POINTS)
        if surface is None or surface.undercut.any() or not (part.follower and part.base_radius_mm):
            self.set_lift(angle_deg, lift_mm)
        else:
            self._follower, self._base_mm, self._lift_mm = part.follower, part.base_radius_mm, lift_mm
            self._set_surface(surface)

    def set_lift(self, angle_deg: FloatArray, lift_mm: FloatArray) -> None:
        """Sketches a cam from its lift alone."""
        even_deg = np.arange(_POINTS) * 360 / _POINTS
        self._lift_mm = np.interp(even_deg, angle_deg, lift_mm - lift_mm.min(), period=360)
        self._follower = Follower("knife")
        self._base_mm = _SKETCH_BASE_PER_LIFT * float(self._lift_mm.max()) or 1.0
        still = np.zeros(_POINTS)
        motion = Motion(self._lift_mm, still, still, still)
        self._set_surface(outline(even_deg, motion, self._base_mm, self._follower))

    def set_angle(self, angle_deg: float) -> None:
        """Turns the cam until this angle of the part is under the follower."""
        self.angle_deg = angle_deg % 360
        self.update()

    def set_error(
        self, angle_deg: FloatArray, error_mm: FloatArray, outside: BoolArray, limit_mm: float = 0.0
    ) -> None:
        """Draws the error round the outline, to a scale that shows `limit_mm` too. NaN leaves a gap."""
        self.clear_error()
        largest_mm = np.nanmax(np.abs(error_mm), initial=limit_mm)
        if self._surface is None or not largest_mm > 1e-9:
            return
        most = _ERROR_SHARE * self._base_mm / largest_mm
        decade = 10 ** math.floor(math.log10(most))
        self.magnification = max(each * decade for each in (1, 2, 3, 5) if each * decade <= most * 1.0001)
        kept = extremes(error_mm, 2 * _POINTS)
        point, normal = (
            np.interp(angle_deg[kept], self._surface.angle_deg, each, period=360)
            for each in (self._surface.point_mm, self._surface.normal)
        )
        drawn = point + normal * error_mm[kept] * self.magnification
        self._error = _path(drawn)
        beyond = outside[kept]
        self._beyond = _path(np.where(beyond | np.roll(beyond, 1) | np.roll(beyond, -1), drawn, np.nan))

    def clear_error(self) -> None:
        self.magnification = 0.0
        self._error, self._beyond = QPainterPath(), QPainterPath()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._surface is None or self.height() < 60:
            return
        reach_mm = float(np.abs(self._surface.point_mm).max()) + _ERROR_SHARE * self._base_mm / 2
        above_mm = reach_mm + max(2 * self._follower.radius_mm, 0.25 * reach_mm)
        scale = min((self.width() - 4) / (2 * reach_mm), (self.height() - 4) / (reach_mm + above_mm))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.save()
            painter.translate(self.width() / 2, self.height() / 2 + (above_mm - reach_mm) * scale / 2)
            painter.scale(scale, -scale)
            self._paint_follower(painter, above_mm)
            painter.rotate(self.angle_deg)
            self._paint_cam(painter)
            painter.restore()
            if self.magnification:
                font = self.font()
                font.setPointSizeF(font.pointSizeF() * 0.88)
                painter.setFont(font)
                painter.setPen(colour("muted"))
                top = round((self.height() - (above_mm + reach_mm) * scale) / 2)
                painter.drawText(
                    self.rect().adjusted(0, top, 0, 0),
                    Qt.AlignmentFlag.AlignTop,
                    f"Error ×{self.magnification:g}",
                )

    def _set_surface(self, surface: Outline | None) -> None:
        self._surface = surface
        self._body = QPainterPath() if surface is None else _path(surface.point_mm)
        self._body.closeSubpath()
        self.clear_error()

    def _paint_cam(self, painter: QPainter) -> None:
        base = self._base_mm
        painter.setBrush(colour("border", 0.55))
        painter.setPen(_pen("muted"))
        painter.drawPath(self._body)
        painter.setBrush(colour("surface"))
        shaft = QPainterPath()
        shaft.addEllipse(QPointF(), 0.32 * base, 0.32 * base)
        keyway = QPainterPath()  # at the part's 0°
        keyway.addRect(QRectF(-0.07 * base, 0, 0.14 * base, 0.42 * base))
        painter.drawPath(shaft.united(keyway))
        painter.strokePath(self._error, _pen("error", 1.4))
        painter.strokePath(self._beyond, _pen("fail", 2.5))

    def _paint_follower(self, painter: QPainter, top_mm: float) -> None:
        follower, base = self._follower, self._base_mm
        lift_mm = np.interp(self.angle_deg, np.arange(_POINTS) * 360 / _POINTS, self._lift_mm, period=360)
        x, y = follower.offset_mm, follower.rest_height_mm(base) + float(lift_mm)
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
