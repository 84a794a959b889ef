"""What camqc does about an error of its own: log it, and say so in one message."""

import logging
from contextlib import suppress
from logging.handlers import RotatingFileHandler

from camqc.places import data_folder
from camqc.version import __version__

_LOG_BYTES = 1_000_000


def log_crash(error: BaseException) -> str:
    """Writes the traceback to the log, and returns what to tell the user."""
    path = data_folder() / "camqc.log"
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, maxBytes=_LOG_BYTES, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter(f"%(asctime)s camqc {__version__}: %(message)s"))
        details = (type(error), error, error.__traceback__)
        handler.handle(logging.LogRecord("camqc", logging.ERROR, "", 0, "unexpected error", (), details))
        handler.close()
    return (
        f"camqc met an error of its own ({type(error).__name__}: {error}). Your readings are safe. "
        f"If it happens again, restart camqc and report it with this file: {path}"
    )
