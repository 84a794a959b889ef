"""Many serial numbers in few words."""

import re
from collections.abc import Iterable
from typing import NamedTuple

_NUMBERED = re.compile(r"(.*?)([0-9]{1,18})", re.DOTALL)


class Run(NamedTuple):
    text: str
    cams: int


def runs(serials: Iterable[str]) -> list[Run]:
    """In order, with three or more that follow one another as "S001 to S040"."""
    groups: list[list[str]] = []
    for serial in sorted(serials, key=_order):
        if groups and serial == _next(groups[-1][-1]):
            groups[-1].append(serial)
        else:
            groups.append([serial])
    return [
        run
        for own in groups
        for run in (
            [Run(f"{own[0]} to {own[-1]}", len(own))] if len(own) > 2 else [Run(each, 1) for each in own]
        )
    ]


def _order(serial: str) -> tuple[str, int]:
    return (found[1], int(found[2])) if (found := _NUMBERED.fullmatch(serial)) else (serial, -1)


def _next(serial: str) -> str | None:
    found = _NUMBERED.fullmatch(serial)
    return f"{found[1]}{int(found[2]) + 1:0{len(found[2])}}" if found else None
