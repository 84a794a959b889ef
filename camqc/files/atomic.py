"""Writing a file so that a crash or a full disk leaves the old one whole."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from camqc.errors import InputError
from camqc.places import refuse_history_file

_PAUSES_S = (0.02, 0.05, 0.1, 0.3)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary file to fill, which takes the place of `path` only if all goes well."""
    refuse_history_file(path)
    target = Path(os.path.realpath(path))  # write through a link, not over it
    if target.exists() and not target.is_file():
        raise InputError(f"{path} is not an ordinary file. Give the name of a file to write.")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"{path} is read-only. Choose another name, or allow writing to it.")
    temporary = target.with_name(f".{target.name[:80]}.{os.urandom(4).hex()}.tmp")
    try:
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        with suppress(OSError):
            temporary.chmod(target.stat().st_mode)
        _replace(temporary, target)
        flush_folder(target.parent)
    except OSError as error:
        raise write_error(path, error) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def flush_folder(folder: Path) -> None:
    """Makes a new name in it survive a power cut. Windows and some network drives cannot, and refuse."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _replace(temporary: Path, target: Path) -> None:
    """Windows refuses while another program has either file open, as a virus scanner does for a moment."""
    for pause_s in _PAUSES_S:
        with suppress(PermissionError):
            temporary.replace(target)
            return
        time.sleep(pause_s)
    temporary.replace(target)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Text is written as UTF-8, with its line ends as they are."""
    with replacing(path) as temporary:
        temporary.write_bytes(content.encode() if isinstance(content, str) else content)


def write_error(path: Path, error: OSError) -> InputError:
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return InputError(
            f"Cannot write {path}: there is no folder {path.parent}. Make it, or choose another."
        )
    if isinstance(error, PermissionError):
        return InputError(
            f"Cannot write {path}: not allowed. Close it in other programs, or choose another place."
        )
    return InputError(
        f"Cannot write {path}: {error.strerror or error}. Free some space, or choose another place."
    )
