"""Work in short turns, so that no transaction keeps others waiting."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


def chunks(
    items: Iterable[Item], most: int = 50, size: Callable[[Item], int] = lambda _: 1
) -> Iterator[list[Item]]:
    chunk: list[Item] = []
    total = 0
    for item in items:
        chunk.append(item)
        if (total := total + size(item)) >= most:
            yield chunk
            chunk, total = [], 0
    if chunk:
        yield chunk
