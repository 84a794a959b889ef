"""Judging again by the part inside a verdict, which may no longer be the one in its file."""

from contextlib import suppress
from dataclasses import replace
from functools import reduce
from pathlib import Path

from camqc.errors import InputError
from camqc.files.part_file import load_part
from camqc.parts.control import departing, fingerprint
from camqc.parts.departure import Departure
from camqc.parts.shaft import AnyPart


def marked_unless_saved(part: AnyPart, current: AnyPart | None, file: Path | None) -> AnyPart:
    """`file` is that of a part with its name, where that is not the current one."""
    if part.departures:
        return part
    if file:
        with suppress(InputError):
            current = load_part(file)
    if current is None or _issue(current) != _issue(part):
        return departing(part, Departure.UNSAVED)
    return reduce(departing, current.departures, part)


def without_override(part: AnyPart, removes_eccentricity: bool) -> AnyPart:
    others = tuple(each for each in part.departures if each is not Departure.ECCENTRICITY)
    return replace(part.removing_eccentricity(removes_eccentricity), departures=others)


def _issue(part: AnyPart) -> tuple[str, ...]:
    return part.name, part.number, part.revision, fingerprint(part)
