"""What tells one issue of a part from another, and whether a verdict was given by the saved one."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from datetime import date
from typing import Any, TypeVar, cast

import numpy as np

from camqc.parts.departure import Departure
from camqc.parts.drawing import Drawing
from camqc.parts.master import Master, MasterShaft
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart, ListedLobe, Shaft
from camqc.readings.trace import Trace, TraceInfo

P = TypeVar("P", bound=AnyPart)

_LABELS = ("name", "number", "revision", "departures", "unit")
_OF_THE_FILE = ("file", "unit", "angle", "probe", "lobe")  # what they did is in the readings
# Fields that cannot change a verdict. One that is added later counts unless it is listed here.
_IGNORED: dict[type, tuple[str, ...]] = {
    Part: _LABELS,
    Shaft: _LABELS,
    ListedLobe: ("file",),
    Master: _OF_THE_FILE,
    MasterShaft: _OF_THE_FILE,
    Drawing: ("name", "notes", "assumed", "file", "choices", "borrowed_unit"),
    TraceInfo: (
        "part",
        "serial",
        "batch",
        "lobe",
        "operator",
        "source",
        "measured_at",
        "notes",
        "remark",
        "rig_due",
    ),
}


def fingerprint(part: AnyPart) -> str:
    """Of the nominal and the limits. Names, comments, the unit and the order of keys do not change it."""
    return hashlib.sha256("\n".join(_words(part)).encode(errors="replace")).hexdigest()[:12]


def departing(part: P, departure: Departure) -> P:
    return replace(part, departures=tuple(dict.fromkeys((*part.departures, departure))))


def overriding_eccentricity(part: P, removed: bool) -> P:
    """Marked, unless that is what the part asks for already."""
    changed = cast("P", part.removing_eccentricity(removed))
    return part if changed == part else departing(changed, Departure.ECCENTRICITY)


def designation(name: str, number: str, revision: str) -> str:
    return ", ".join(filter(None, (name, " ".join(filter(None, (number, revision and f"rev. {revision}"))))))


def _words(value: Any) -> Iterator[str]:
    if isinstance(value, Trace):
        yield from _words((*value.as_taken(), value.info))
    elif is_dataclass(value):
        # A field at its default is left out, so that adding one keeps every fingerprint.
        for field in sorted(fields(value), key=lambda field: field.name):
            own = getattr(value, field.name)
            is_default = not isinstance(own, np.ndarray) and own == field.default
            if not (is_default or field.name in _IGNORED.get(type(value), ())):
                yield from (f"{field.name}(", *_words(own), ")")
    elif isinstance(value, Mapping):
        yield from _words(tuple(value.items()))
    elif isinstance(value, tuple | list):
        yield from ("(", *(word for each in value for word in _words(each)), ")")
    elif isinstance(value, np.ndarray | int | float | complex):
        # To a nanometre, by way of the nine decimals that stored readings keep.
        numbers = np.asarray(value, complex).ravel().view(float)
        yield (np.round(np.round(numbers, 9), 6) + 0.0).astype("<f8").tobytes().hex()
    else:
        yield value.isoformat() if isinstance(value, date) else str(value)
