"""Cards, rows and columns, with the same spacing everywhere."""

from itertools import pairwise

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QHBoxLayout, QLayout, QScrollArea, QVBoxLayout, QWidget

from camqc.gui.kit.text import Label

GAP = 10  # between cards, and round a workspace
PADDING = 12  # inside a card
STRETCH = None  # in a row or a column, takes up the spare room
_ROOM_FOR_FRAME = QSize(2, 32)

Item = QWidget | QLayout | None


def row(*items: Item, spacing: int = 6) -> QHBoxLayout:
    fill(layout := QHBoxLayout(), items, spacing)
    return layout


def column(*items: Item, spacing: int = 6) -> QVBoxLayout:
    fill(layout := QVBoxLayout(), items, spacing)
    return layout


def fill(layout: QBoxLayout, items: tuple[Item, ...], spacing: int) -> None:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)


def captioned(caption: str, control: QWidget, *beside: QWidget) -> QVBoxLayout:
    """A control under its caption, which also names it for a screen reader."""
    control.setAccessibleName(caption)
    line = row(control, *beside, spacing=4)
    line.setStretch(0, 1)
    return column(Label(caption, "caption"), line, spacing=2)


def panel(layout: QLayout) -> QWidget:
    """A layout as a widget, so that it can be hidden or stacked."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def empty(layout: QLayout) -> None:
    """Deletes the widgets in a layout."""
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def set_width_in_digits(widget: QWidget, least: int, most: int) -> None:
    """For a side column, which gives way on a small screen and follows the size of the type."""
    digit = widget.fontMetrics().horizontalAdvance("0")
    widget.setMinimumWidth(least * digit)
    widget.setMaximumWidth(most * digit)


def fit_screen(window: QWidget, wanted: QSize) -> None:
    window.resize((window.screen().availableSize() - _ROOM_FOR_FRAME).boundedTo(wanted))


def is_narrow(widget: QWidget) -> bool:
    """Too narrow for two tables side by side, or a full row of tabs and buttons."""
    return widget.width() < 70 * widget.fontMetrics().horizontalAdvance("0")


def set_tab_order(*widgets: QWidget) -> None:
    """For widgets made late, which Qt would put after everything else in the window."""
    for before, after in pairwise(widgets):
        QWidget.setTabOrder(before, after)


def rule() -> QFrame:
    line = QFrame()
    line.setProperty("role", "rule")
    return line


class _Following(QScrollArea):
    """Qt's own goes on asking for the room that its content needed at first."""

    def sizeHint(self) -> QSize:
        content, usual = self.widget(), super().sizeHint()
        return QSize(usual.width(), content.sizeHint().height()) if content else usual

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.updateGeometry()
        return super().event(event)


def scrolling(content: QWidget, *, follows: bool = False) -> QScrollArea:
    """Scrolls up and down when the window is too low for `content`, whose height it `follows`."""
    area = _Following() if follows else QScrollArea()
    area.setWidgetResizable(True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    content.setProperty("role", "scrolled")
    area.setWidget(content)
    return area


class Abreast(QWidget):
    """Two columns side by side, or one above the other where there is no room for that."""

    def __init__(self, first: QLayout, second: QLayout) -> None:
        super().__init__()
        self._both = row(first, second, spacing=24)
        self.setLayout(self._both)
        self.setMinimumWidth(1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        stacked, way = is_narrow(self), QBoxLayout.Direction
        self._both.setDirection(way.TopToBottom if stacked else way.LeftToRight)
        for place in range(2):
            self._both.setStretch(place, 0 if stacked else 1)


class Card(QFrame):
    """A rounded surface holding a column, `body`, with a heading if one is given."""

    def __init__(self, *items: Item, heading: str = "") -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.body = QVBoxLayout(self)
        fill(self.body, (Label(heading, "heading"), *items) if heading else items, spacing=8)
        self.body.setContentsMargins(PADDING, PADDING, PADDING, PADDING)
