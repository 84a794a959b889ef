"""The window, measuring the example cam or shaft by itself."""

from pathlib import Path

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from camqc.errors import CamqcError
from camqc.gui.app import run_window
from camqc.gui.kit.plot_stack import save_png
from camqc.gui.kit.worker import Worker
from camqc.gui.settings import Settings
from camqc.gui.window import MainWindow
from camqc.inspection.record import Record

_SCREENSHOT_SIZE = QSize(1366, 768)
_LOOK_MS = 50


def run_demo(defect: str | None, *, shaft: bool = False) -> None:
    window = MainWindow()
    window.inspect.demo(_cam(defect, shaft), shaft=shaft)
    run_window(window)


def photograph_demo(defect: str | None, path: Path, *, shaft: bool = False) -> Record:
    """The user's settings are neither used nor changed, so the picture is the same on every computer."""
    window = MainWindow(Settings(remembered=False))
    window.resize(_SCREENSHOT_SIZE)
    inspect = window.inspect
    finished: list[tuple[Record | None, str, QImage]] = []

    def look() -> None:
        if not any(worker.busy for worker in window.findChildren(Worker)):
            timer.stop()
            problem = inspect.banner.text()
            inspect.banner.clear()
            QApplication.processEvents()
            finished.append((inspect.judge.shown.record, problem, window.grab().toImage()))
            window.close()

    timer = QTimer(window, interval=_LOOK_MS)
    timer.timeout.connect(look)
    timer.start()
    inspect.demo(_cam(defect, shaft), shaft=shaft)
    run_window(window)
    record, problem, picture = finished[0] if finished else (None, "", QImage())
    if record is None:
        raise CamqcError(problem or "The demo was stopped before it had a verdict, so no picture was saved.")
    save_png(picture, path)
    return record


def _cam(defect: str | None, shaft: bool) -> str:
    return defect or ("wear" if shaft else "good")
