"""Starting Qt, and keeping the program standing when something unexpected happens."""

import os
import signal
import sys
import threading
from types import TracebackType

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QEvent, QObject, Signal, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from camqc.bundled import resource
from camqc.crash_log import log_crash
from camqc.errors import CamqcError
from camqc.gui.window import MainWindow


def start_qt(*, needs_display: bool = True) -> None:
    """Qt aborts the process when it finds no screen, unless it has the offscreen platform to fall back on."""
    if QApplication.instance() is not None:
        return
    wanted = os.environ.get("QT_QPA_PLATFORM") or _usual_platform()
    complaints: list[str] = []
    usual_handler = qInstallMessageHandler(lambda _kind, _context, message: complaints.append(message))
    app = QApplication(["camqc", "-platform", f"{wanted};offscreen"])
    offscreen = app.platformName() == "offscreen"
    if not offscreen:  # which complains of each thing that it cannot do, to no purpose
        qInstallMessageHandler(usual_handler)
    if needs_display and offscreen and "offscreen" not in wanted:
        display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
        if display and not any("could not connect" in each for each in complaints):
            raise CamqcError(
                "The window cannot open, most likely for want of Qt's system libraries. On Debian or Ubuntu, "
                "install libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0."
            )
        raise CamqcError(
            "There is no display to open the window on. Run camqc on a desktop, or use a command that needs "
            "none: camqc inspect, camqc measure or camqc demo --screenshot PNG."
        )
    app.setApplicationName("camqc")
    app.setWindowIcon(QIcon(str(resource("icons", "camqc.svg"))))


def _usual_platform() -> str:
    on_unix = "wayland;xcb" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    return {"win32": "windows", "darwin": "cocoa"}.get(sys.platform, on_unix)


def run_window(window: MainWindow) -> None:
    """Shows the window until it is closed."""
    collector = GarbageCollector()  # a Qt object must not be collected on a worker's thread
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: window.close())
    net = SafetyNet(window)
    sys.excepthook = net.catch
    threading.excepthook = lambda failure: net.catch(failure.exc_type, failure.exc_value, None)
    window.show()
    QApplication.exec()
    collector.timer.stop()
    sys.excepthook, threading.excepthook = sys.__excepthook__, threading.__excepthook__
    window.deleteLater()  # left to Python's exit, the plots would be destroyed in any order
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


class SafetyNet(QObject):
    """Takes an exception that nothing else caught, on any thread, and shows it in the window."""

    _caught = Signal(object)

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._caught.connect(self._show)

    def catch(self, _kind: type, error: BaseException | None, _traceback: TracebackType | None) -> None:
        self._caught.emit(error)

    def _show(self, error: BaseException) -> None:
        self._window.current.banner.error(error if isinstance(error, CamqcError) else log_crash(error))
