"""Draws a scene. The wheel zooms, dragging moves or turns it, and a double click undoes both."""

import math
from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from camqc.gui.lab.stage.backdrop import draw_grid, draw_legend, lay_out_legend
from camqc.gui.lab.stage.canvas import Canvas
from camqc.gui.lab.stage.scene import Scene
from camqc.gui.lab.stage.view import Camera, View
from camqc.gui.theme import colour

_RADIANS_A_PIXEL = 0.008


class Stage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.moment = 0.0
        self.camera = Camera()
        self._grip = QPointF()
        self.view: View | None = None
        self._still, self._frame = QPixmap(), QRectF()
        self._drawn_for: object = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setAccessibleName("Animation")

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 160)

    def set_scene(self, scene: Scene | None) -> None:
        self.scene, self.moment = scene, 0.0
        self.update()

    def set_moment(self, moment: float) -> None:
        self.moment = moment
        self.update()

    def set_camera(self, camera: Camera) -> None:
        self.camera = camera
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.scene is None:
                painter.fillRect(self.rect(), colour("surface"))
                return
            view = self._draw_still(self.scene, painter.deviceTransform().m11())
            painter.drawPixmap(0, 0, self._still)
            painter.setClipRect(self._frame)
            self.scene.draw_moving(Canvas(painter), view, self.moment)
            if not self.isEnabled():
                painter.fillRect(self._frame, colour("surface", 0.75))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.view is not None:
            zoom = min(max(self.camera.zoom * 1.0015 ** event.angleDelta().y(), 0.02), 50)
            pointer = event.position() - self.view.area.center()
            under = complex(pointer.x(), pointer.y())
            pan = under + (self.camera.pan - under) * zoom / self.camera.zoom
            self.set_camera(replace(self.camera, zoom=zoom, pan=pan))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        moved, self._grip, camera = event.position() - self._grip, event.position(), self.camera
        if self.view is not None and self.view.in_space:
            elevation = min(max(camera.elevation + _RADIANS_A_PIXEL * moved.y(), -math.pi / 2), math.pi / 2)
            self.set_camera(
                replace(camera, azimuth=camera.azimuth - _RADIANS_A_PIXEL * moved.x(), elevation=elevation)
            )
        else:
            self.set_camera(replace(camera, pan=camera.pan + complex(moved.x(), moved.y())))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.set_camera(Camera())

    def _draw_still(self, scene: Scene, pixel_ratio: float) -> View:
        """Drawn once and kept, which leaves little to do for each frame."""
        wanted = (scene, self.size(), self.camera, self.font(), colour("surface"), pixel_ratio)
        if self.view is None or self._drawn_for != wanted:
            picture = QPixmap(self.size() * pixel_ratio)
            picture.setDevicePixelRatio(pixel_ratio)
            picture.fill(colour("surface"))
            small = self.font()
            small.setPointSizeF(small.pointSizeF() * 0.88)
            with QPainter(picture) as painter:
                painter.setFont(small)
                places = lay_out_legend(scene.legend, painter.fontMetrics(), self.width())
                canvas = Canvas(painter)
                draw_legend(canvas, scene.legend, places)
                frame = QRectF(self.rect()).adjusted(0, places[-1].imag + canvas.em if places else 0, 0, 0)
                margin = min(2.6 * canvas.em, frame.height() / 4, frame.width() / 4)
                view = View(scene.extent, frame.adjusted(margin, 0.7 * margin, -margin, -margin), self.camera)
                painter.setClipRect(frame)
                draw_grid(canvas, view, scene, frame)
                painter.setFont(self.font())
                scene.draw_still(Canvas(painter), view)
            self._drawn_for, self._still, self.view, self._frame = wanted, picture, view, frame
        return self.view
