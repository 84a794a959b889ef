"""Errors whose text is fit to show a user as it stands."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class CamqcError(Exception):
    """Something the user can cure. The message names the file or port, the place and the cure."""


class InputError(CamqcError, ValueError):
    """A file, value or argument cannot be used."""


class RigError(CamqcError):
    """The rig cannot be reached, or what it says cannot be trusted."""


class HistoryError(CamqcError):
    """A database or a stored record cannot be used. The message never holds a password."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to a mistyped word, or else all of them."""
    from difflib import get_close_matches

    by_lower_case = {choice.lower(): choice for choice in choices}
    if close := get_close_matches(word.lower(), by_lower_case, n=1):
        return f'Did you mean "{by_lower_case[close[0]]}"?'
    return f"Use one of: {', '.join(by_lower_case.values())}."


@contextmanager
def in_lobe(name: str) -> Iterator[None]:
    """Adds the lobe's name, if it has one, to a complaint about its readings."""
    try:
        yield
    except InputError as error:
        raise InputError(f"Lobe {name}: {error}" if name else str(error)) from error


@contextmanager
def needing_qt() -> Iterator[None]:
    """Put this round an import of the window or of the report's drawing."""
    try:
        yield
    except ImportError as error:
        raise CamqcError(
            f"Qt, which draws windows and reports, cannot load ({error}). On Debian or Ubuntu, install "
            "libglib2.0-0 libegl1 libgl1 libfontconfig1 libdbus-1-3 libxkbcommon0 fonts-dejavu-core."
        ) from error
