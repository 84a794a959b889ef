"""Between the text of a field and the value of a part file."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from camqc.errors import InputError
from camqc.units import parse_number

Reader = Callable[[str], Any]

_FILE_WORDS = re.compile(
    r"""("[^"]*"|'[^' ]*')|\[+([a-z]+)\]+|(?<=[a-z])_(?=[a-z])"""
)  # what is quoted stays


def typed_limit(text: str) -> str | list[str]:
    """Either a size, or lower / upper."""
    return [each.strip() for each in text.split("/")] if "/" in text else text.strip().removeprefix("±")


def typed_list(text: str) -> list[str]:
    """Numbers parted by spaces or semicolons. A comma parts them only before a space: 0,5 is a half."""
    return re.split(r"(?:,\s|[\s;])+", text.strip("[] ,;"))


def typed_cylinders(text: str) -> list[str]:
    """As 1-3-4-2, 1 3 4 2 or, as it is cast into a manifold, 1342."""
    found = re.findall(r"[^-–\s,;.\[\]]+", text)
    return list(found[0]) if len(found) == 1 and re.fullmatch("[1-9]+", found[0]) else found


def shown(value: Any, read: Reader = str.strip) -> str:
    """A value of the file as the text that `read` takes."""
    if isinstance(value, list):
        between: dict[Reader, str] = {typed_limit: "/", typed_cylinders: "-"}
        return between.get(read, "  ").join(map(shown, value))
    return f"{value:.10g}" if isinstance(value, int | float) else value or ""


def number_or_none(value: Any) -> float | None:
    try:
        return parse_number(str(value))
    except InputError:
        return None


def size_or_zero(value: Any) -> float:
    """For sizes to start from, which a half-typed number must not stop."""
    return max(number_or_none(value) or 0.0, 0.0)


@contextmanager
def in_plain_words() -> Iterator[None]:
    """Rewords a reader's complaint for someone who sees no [tables] and no keys."""
    try:
        yield
    except InputError as error:
        message = _FILE_WORDS.sub(lambda found: found[1] or found[2] or " ", str(error))
        message = message.replace("card: the card", "the card")
        raise InputError(message[:1].upper() + message[1:]) from error
