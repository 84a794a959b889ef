"""The main window: a bar of tabs, units and the menu, over the workspaces."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QByteArray, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from camqc.gui.context import Context
from camqc.gui.kit.dialogs import LastFolder
from camqc.gui.kit.layout import column, fit_screen, panel
from camqc.gui.kit.worker import Worker
from camqc.gui.operator_switch import OperatorSwitch
from camqc.gui.settings import Settings
from camqc.gui.theme import theme
from camqc.gui.top_bar import TopBar
from camqc.gui.workspace import Workspace

if TYPE_CHECKING:
    from camqc.gui.inspect.workspace import InspectWorkspace

# Each is imported on its first visit, so that none slows the start.
WORKSPACES = {
    "Inspect": ("camqc.gui.inspect.workspace", "InspectWorkspace"),
    "Parts": ("camqc.gui.parts.workspace", "PartsWorkspace"),
    "History": ("camqc.gui.history.workspace", "HistoryWorkspace"),
    "Lab": ("camqc.gui.lab.workspace", "LabWorkspace"),
}
_FOR_OPERATORS = ("Inspect", "History")
_SAVE_SETTINGS_MS = 3000


class MainWindow(QMainWindow):
    def __init__(self, settings: Settings | None = None, *, first: str = "Inspect") -> None:
        super().__init__()
        self.context = Context(self, settings)
        settings = self.context.settings
        theme().set_mode(settings.get("window.theme", "system"))
        LastFolder.path = Path(settings.get("window.folder", str(Path.home())))
        self.workspaces: dict[str, Workspace] = {}
        self._stack = QStackedWidget()
        self.switch = OperatorSwitch(
            self, self.context, self._may_hand_over, lambda error: self.current.banner.error(error)
        )
        self.bar = TopBar(self.context, list(WORKSPACES), [self.switch.toggle, self.switch.change_pin])
        self.context.withhold(self._offer_workspaces)
        self.setCentralWidget(panel(column(self.bar, self._stack, spacing=0)))
        self.setWindowTitle("camqc")
        self.setAcceptDrops(True)
        fit_screen(self, QSize(1500, 900))
        self.restoreGeometry(QByteArray.fromHex(settings.get("window.geometry", "").encode()))
        self.context.visit_requested.connect(self.visit)
        self._autosave = QTimer(self, interval=_SAVE_SETTINGS_MS)
        self._autosave.timeout.connect(settings.save)
        self._autosave.start()
        self.visit(first)
        if settings.problem:
            self.current.banner.warn(settings.problem)

    @property
    def current(self) -> Workspace:
        return cast(Workspace, self._stack.currentWidget())

    @property
    def inspect(self) -> "InspectWorkspace":
        """Inspect, brought to the front."""
        return cast("InspectWorkspace", self.visit("Inspect"))

    def open_files(self, *paths: Path) -> None:
        self.inspect.open_files(*paths)

    def visit(self, name: str) -> Workspace:
        name = name if self._is_offered(name) else "Inspect"
        if name not in self.workspaces:
            module, kind = WORKSPACES[name]
            self.workspaces[name] = getattr(import_module(module), kind)(self.context)
            self._stack.addWidget(self.workspaces[name])
        self._stack.setCurrentWidget(self.workspaces[name])
        self.bar.show_current(name, self.current.menu_commands)
        self.current.activated()
        return self.current

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(_files_in(event)))

    def dropEvent(self, event: QDropEvent) -> None:
        event.accept()
        self.open_files(*_files_in(event))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.context.closing.emit()
        if not all(
            each.may_close() for name, each in list(self.workspaces.items()) if self._is_offered(name)
        ):
            event.ignore()
            return
        for worker in self.findChildren(Worker):
            worker.cancel()
        for workspace in self.workspaces.values():
            workspace.shut_down()
        settings = self.context.settings
        settings.set("window.geometry", bytes(self.saveGeometry().data()).hex())
        settings.set("window.folder", str(LastFolder.path))
        settings.save()
        self._autosave.stop()
        event.accept()

    def _is_offered(self, name: str) -> bool:
        return name in _FOR_OPERATORS or not self.context.operator_mode

    def _offer_workspaces(self, is_free: bool) -> None:
        if self.workspaces and not is_free:
            self.visit("Inspect")
        self.bar.tabs.blockSignals(True)
        for index, name in enumerate(WORKSPACES):
            self.bar.tabs.setTabVisible(index, self._is_offered(name))
        self.bar.tabs.blockSignals(False)
        self.bar.tabs.updateGeometry()

    def _may_hand_over(self) -> bool:
        """To an operator, who cannot save what is unsaved."""
        if not all(
            each.may_close() for name, each in list(self.workspaces.items()) if name not in _FOR_OPERATORS
        ):
            return False
        if (part := self.context.part) and self.context.part_path is None:
            self.current.banner.warn(
                f'The part "{part.name}" is not saved. Save it, or choose another, before operator mode.'
            )
            return False
        return True


def _files_in(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
