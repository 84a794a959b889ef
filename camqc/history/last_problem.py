"""Why records last failed to move on. The sender has no terminal, so the next inspection tells the user."""

from contextlib import suppress
from pathlib import Path

from camqc.errors import InputError
from camqc.files.atomic import write_atomically
from camqc.history.document import fingerprint
from camqc.history.server import Server
from camqc.places import data_folder


def last_problem(server: Server | None) -> str:
    """Why the last try with this server failed, or "" if it did not."""
    with suppress(OSError, ValueError):
        key, _, problem = _problem_file().read_text(encoding="utf-8").partition("\n")
        return problem if key == _key(server) else ""
    return ""


def note_problem(server: Server | None, problem: str) -> None:
    with suppress(OSError, InputError):
        if not problem:
            _problem_file().unlink(missing_ok=True)
        elif problem != last_problem(server):
            write_atomically(_problem_file(), f"{_key(server)}\n{problem}")


def _key(server: Server | None) -> str:
    return fingerprint(server.url.encode()) if server else ""


def _problem_file() -> Path:
    return data_folder() / "last-problem.txt"
