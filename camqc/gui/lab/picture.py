"""A page's figure as a picture that can stand alone in a slide or a report."""

from PySide6.QtCore import QMargins, QRect, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QWidget

from camqc.gui.kit.plot_stack import picture_of
from camqc.gui.theme import colour


def captioned_picture(figure: QWidget, caption: str) -> QImage:
    picture, metrics = picture_of(figure), figure.fontMetrics()
    margin, flags = metrics.height(), Qt.TextFlag.TextWordWrap
    words = metrics.boundingRect(QRect(0, figure.height() + margin // 2, figure.width(), 0), flags, caption)
    words.setWidth(figure.width())
    size = figure.rect().united(words).size().grownBy(QMargins(margin, margin, margin, margin))
    page = QImage(size * picture.devicePixelRatio(), picture.format())
    page.setDevicePixelRatio(picture.devicePixelRatio())
    page.fill(colour("surface"))
    with QPainter(page) as painter:
        painter.translate(margin, margin)
        painter.drawImage(0, 0, picture)
        painter.setFont(figure.font())
        painter.setPen(colour("text"))
        painter.drawText(words, flags, caption)
    return page
