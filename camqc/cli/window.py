"""Opening the window."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from camqc.cli.status import Status
from camqc.errors import CamqcError, InputError


def open_window(file: Path | None) -> Status:
    if file is not None and not file.is_file():
        raise InputError(f"There is no file {file}. Check its name and its folder.")
    with loading_qt():
        from camqc.gui.app import run_window, start_qt
        from camqc.gui.window import MainWindow

    start_qt()
    window = MainWindow()
    if file is not None:
        window.open_files(file)
    run_window(window)
    return Status.DONE


@contextmanager
def loading_qt() -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        if "shared object" not in str(error):
            raise
        raise CamqcError(
            f"The window cannot open without one of Qt's system libraries ({str(error).partition(':')[0]}). "
            "On Debian or Ubuntu, install "
            "libglib2.0-0 libegl1 libgl1 libfontconfig1 libdbus-1-3 libxkbcommon0."
        ) from error
