"""The server's password in the system's keyring. The library is slow to load, so only a use imports it."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

_SERVICE = "camqc"
_PATIENCE_S = 5.0  # a locked keyring waits for an answer that nobody may be there to give
# These keep a file of their own, in plain text or behind a question on the terminal.
_NOT_THE_SYSTEMS = ("keyrings.alt", "keyrings.cryptfile")


def keep_password(url: str, password: str) -> bool:
    """Whether a keyring has it now."""

    def keep(ring: Any) -> str | None:
        ring.set_password(_SERVICE, url, password)
        return str(ring.get_password(_SERVICE, url))

    return _asking(keep) == password


def kept_password(url: str) -> str | None:
    return _asking(lambda ring: ring.get_password(_SERVICE, url))


def forget_password(url: str) -> None:
    _asking(lambda ring: ring.delete_password(_SERVICE, url))


def _asking(question: Callable[[Any], str | None]) -> str | None:
    """None if there is no keyring, or it refuses, or it does not answer in time."""
    answers = []

    def ask() -> None:
        with suppress(Exception):  # each backend has errors of its own
            import keyring

            chosen = keyring.get_keyring()
            rings = getattr(chosen, "backends", [chosen])
            ring = next(each for each in rings if not type(each).__module__.startswith(_NOT_THE_SYSTEMS))
            answers.append(question(ring))

    thread = threading.Thread(target=ask, name="keyring", daemon=True)
    thread.start()
    thread.join(_PATIENCE_S)
    return answers[0] if answers else None
