"""What the window expects of each of its tabs."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QShortcut
from PySide6.QtWidgets import QVBoxLayout, QWidget

from camqc.gui.context import Context
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.layout import GAP


class Workspace(QWidget):
    """Built on the first visit. Add content to `body`, under the `banner` that carries messages."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self.banner = Banner()
        self.unlisted: list[QAction] = []  # commands with a menu of their own, since the window's is full
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(GAP, GAP, GAP, GAP)
        self.body.setSpacing(GAP)
        self.body.addWidget(self.banner)
        QShortcut(QKeySequence("F6"), self, self.banner.take_focus)
        # A hidden group overrules whatever its commands are told one by one.
        self._withheld = QActionGroup(self, exclusionPolicy=QActionGroup.ExclusionPolicy.None_)
        context.withhold(self._withheld.setVisible, self._withheld.setEnabled)

    def command(
        self, text: str, run: Callable[[], object], keys: str = "", *, for_operator: bool = False
    ) -> QAction:
        """Adds an entry to the window's menu. It and its keys work while this workspace is showing."""
        action = QAction(text, self)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: run())
        self.addAction(action)
        if not for_operator:
            self._withheld.addAction(action)
        return action

    @property
    def menu_commands(self) -> list[QAction]:
        return [each for each in self.actions() if each not in self.unlisted]

    def separate_commands(self) -> None:
        self.command("", lambda: None, for_operator=True).setSeparator(True)

    def activated(self) -> None:
        """Called each time the workspace comes to the front."""

    def may_close(self) -> bool:
        """Whether the window may close. This is the place to ask about unsaved work."""
        return True

    def shut_down(self) -> None:
        """The window is closing: stop timers and threads, and release ports and databases."""
