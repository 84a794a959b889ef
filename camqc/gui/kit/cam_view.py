"""The figure of a cam on the screen, under its follower, where it turns with the rig."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from camqc.gui.kit.pieces import fitted, paint_mechanism
from camqc.gui.theme import colour
from camqc.reports.figures.cam import CamFigure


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
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.88)
        line, area = QFontMetricsF(font).height(), QRectF(self.rect()).adjusted(2, 2, -2, -2)
        notes = ", ".join(cam.notes).capitalize()
        # An arm reaches into the corners that the words would have.
        above, below = line * cam.swings, line * bool(notes)
        placed = fitted(cam.corners_mm, area.adjusted(0, above, 0, -below))
        low, high = cam.corners_mm
        area.setTop(placed.map(QPointF(0, high.imag)).y() - above)
        area.setBottom(placed.map(QPointF(0, low.imag)).y() + below)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setTransform(placed)
            paint_mechanism(painter, cam, self.angle_deg)
            painter.resetTransform()
            painter.setFont(font)
            painter.setPen(colour("muted"))
            if cam.magnification:
                painter.drawText(area, Qt.AlignmentFlag.AlignTop, f"Error ×{cam.magnification:g}")
            if (swing_deg := cam.swing_deg(self.angle_deg)) is not None:
                painter.drawText(area, Qt.AlignmentFlag.AlignRight, f"Swing {swing_deg:z.1f}°")
            painter.drawText(area, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignHCenter, notes)
