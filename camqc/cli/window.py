"""Opening the window."""

from pathlib import Path

from camqc.cli.status import Status
from camqc.errors import InputError, needing_qt


def open_window(file: Path | None) -> Status:
    if file is not None and not file.is_file():
        raise InputError(f"There is no file {file}. Check its name and its folder.")
    with needing_qt():
        from camqc.gui.app import run_window, start_qt
        from camqc.gui.window import MainWindow

    start_qt()
    window = MainWindow()
    if file is not None:
        window.open_files(file)
    run_window(window)
    return Status.DONE
