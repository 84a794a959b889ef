"""What Inspect offers while nothing is loaded."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QLabel, QWidget

from camqc.bundled import resource
from camqc.gui.kit.controls import Pressable
from camqc.gui.kit.layout import STRETCH, column, panel, row, set_width_in_digits
from camqc.gui.kit.text import Label

Action = Callable[[], object]


class Welcome(QWidget):
    def __init__(self, try_demo: Action, open_readings: Action, connect_rig: Action) -> None:
        super().__init__()
        self.offers = {
            title: _offer(icon, title, detail, run)
            for icon, title, detail, run in (
                ("demo", "Try the demo", "Measure an example cam on a simulated rig.", try_demo),
                ("readings", "Open readings", "A table, a spreadsheet or a .cam file.", open_readings),
                ("rig", "Connect a rig", "Find your indicator and encoder on a serial port.", connect_rig),
            )
        }
        title = Label("Measure a cam, and know whether it is good", "title")
        hint = Label("You can also drop readings, a part or a rig file anywhere on this window.", "muted")
        self.for_operators = Label("Choose a part, scan or type the serial number, and press Start", "title")
        self.for_operators.hide()
        for label in (title, hint, self.for_operators):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        offers = row(STRETCH, *self.offers.values(), STRETCH, spacing=14)
        for place in range(1, 1 + len(self.offers)):
            offers.setStretch(place, 100)
        self.for_setting_up = panel(column(title, offers, hint, spacing=26))
        self.setLayout(column(STRETCH, self.for_setting_up, self.for_operators, STRETCH))


def _offer(icon: str, title: str, detail: str, run: Action) -> Pressable:
    picture = QLabel()
    picture.setPixmap(QIcon(str(resource("icons", f"{icon}.svg"))).pixmap(40, 40))
    layout = column(picture, Label(title, "heading"), Label(detail, "muted", wrap=True), STRETCH, spacing=8)
    layout.setContentsMargins(18, 18, 18, 16)
    offer = Pressable(layout, run, "offer", title)
    offer.setFixedHeight(offer.fontMetrics().height() * 6 + 84)
    set_width_in_digits(offer, 22, 30)
    return offer
