"""Text that stays text. Qt would read a serial number such as `<b>x` as markup, and drop an `&`."""

import html

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QWidget


class Label(QLabel):
    """Roles are title, heading, large, strong, muted, caption and figure (a large number)."""

    def __init__(self, text: str = "", role: str = "", *, wrap: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setWordWrap(wrap)
        self.setText(text)

    def set_tone(self, tone: str) -> None:
        """Colours the text as pass, fail, inconclusive or accent; "" undoes it."""
        restyle(self, tone=str(tone))


class ElidedLabel(Label):
    """One line that never widens its layout. The whole text is in the tooltip."""

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(plain_tip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideMiddle, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)


def plain_tip(text: str) -> str:
    """For tooltips, which have no plain-text mode."""
    return f"<qt>{html.escape(text)}</qt>".replace("\n", "<br>") if text else ""


def plain_caption(text: str) -> str:
    """For buttons, tabs and menu entries, where `&` would mark a shortcut."""
    return text.replace("&", "&&")


def restyle(widget: QWidget, **properties: str) -> None:
    """Changes properties that the style sheet selects on."""
    if any((widget.property(name) or "") != value for name, value in properties.items()):
        for name, value in properties.items():
            widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()
