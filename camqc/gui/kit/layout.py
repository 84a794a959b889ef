"""Cards, rows and columns, with the same spacing everywhere."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QFrame, QHBoxLayout, QLayout, QScrollArea, QVBoxLayout, QWidget

from camqc.gui.kit.text import Label

GAP = 10  # between cards, and round a workspace
PADDING = 12  # inside a card
STRETCH = None  # in a row or a column, takes up the spare room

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


def rule() -> QFrame:
    line = QFrame()
    line.setProperty("role", "rule")
    return line


def scrolling(content: QWidget) -> QScrollArea:
    """Scrolls up and down when the window is too low for `content`."""
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    content.setProperty("role", "scrolled")
    area.setWidget(content)
    return area


class Card(QFrame):
    """A rounded surface holding a column, `body`, with a heading if one is given."""

    def __init__(self, *items: Item, heading: str = "") -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.body = QVBoxLayout(self)
        fill(self.body, (Label(heading, "heading"), *items) if heading else items, spacing=8)
        self.body.setContentsMargins(PADDING, PADDING, PADDING, PADDING)
