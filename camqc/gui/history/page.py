"""What the pages of History have in common."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QStackedLayout, QWidget

from camqc.gui.context import Context
from camqc.gui.history.link import Link
from camqc.gui.history.lobe_picker import LobePicker
from camqc.gui.kit.layout import panel
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Worker
from camqc.history.search import Entry, Search

if TYPE_CHECKING:
    from camqc.history.charting.narrowing import Narrowing
    from camqc.history.charting.one_series import Series
    from camqc.history.history import History


@dataclass(frozen=True)
class Scope:
    """What the user has found and picked."""

    search: Search
    listed: tuple[Entry, ...]
    selected: tuple[Entry, ...]
    lobe: str | None = None  # the last one chosen on any page

    def series(self, history: "History", narrowing: "Narrowing") -> tuple[str, dict[str, "Series"]]:
        """A part and its checks. The selected inspection names the part, where the search does not."""
        from camqc.history.charting.series import part_series

        search, example = self.search, (*self.selected, *self.listed)[:1]
        if search.part is None and example:
            search = replace(search, part=example[0].part)
        real = replace(search, simulated=False, verdict=None)
        shows_real = any(each.part == search.part and not each.simulated for each in self.listed)
        if search.simulated is None and example and not (shows_real or history.entries(real, limit=1)):
            search = replace(search, simulated=True)  # someone trying the demo has nothing else to chart
        return search.part or "", part_series(history, search, lobe=self.lobe, narrowing=narrowing)


class Page(QWidget):
    """Built when it is first shown, and told its scope whenever that changes while it shows."""

    def __init__(self, context: Context, link: Link, open_entry: Callable[[Entry], None]) -> None:
        super().__init__()
        self.context, self.link, self.open_entry = context, link, open_entry
        self.message = Label(role="muted", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setContentsMargins(60, 0, 60, 0)
        self.lobe = LobePicker(self)
        self.worker = Worker(self, self.explain)
        self.views = QStackedLayout()
        self.message.setParent(self)  # or the layout would show it as a window of its own
        self.views.addWidget(self.message)
        context.units_changed.connect(self.draw)

    def set_content(self, content: QLayout) -> None:
        self.views.addWidget(panel(content))

    def explain(self, reason: object) -> None:
        """Says why there is nothing to show, in its place."""
        self.message.setText(str(reason))
        self.views.setCurrentIndex(0)

    def show_content(self) -> None:
        self.message.clear()
        self.views.setCurrentIndex(1)

    def set_scope(self, scope: Scope) -> None:
        raise NotImplementedError

    def draw(self) -> None:
        raise NotImplementedError
