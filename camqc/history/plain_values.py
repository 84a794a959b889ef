"""Frozen records as JSON values and back, field by field, with their arrays set aside.

Decoding follows the annotations of the class asked for. Stored data never names a class or a module.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import fields, is_dataclass
from datetime import date, datetime
from enum import Enum
from functools import cache
from types import MappingProxyType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

_NUMBER = np.dtype("<f8")
# The first release lacked these fields. They are left out at their defaults, so its records keep their ids.
_ADDED_LATER = (
    *("accuracy", "calibration", "angle_zero", "second_look"),
    *("shaft_zero_deg", "shaft_zero_doubt_deg", "micrometer_mm", "earlier_turns"),
    *("arm", "lever"),
    *("budget", "filter_name", "rests_on"),
    *("service", "valve"),
    *("batch", "remark", "rig_id", "rig_due", "retyped"),
)
_hints = cache(get_type_hints)  # or they would take most of the time that opening a shaft does


class Encoder:
    """An array becomes its place and length in `arrays`. Equal arrays share one place."""

    def __init__(self) -> None:
        self._places: dict[bytes, int] = {}
        self._count = 0

    @property
    def arrays(self) -> bytes:
        return b"".join(self._places)

    def fields(self, owner: Any, but: Collection[str] = ()) -> dict[str, Any]:
        return {
            each.name: self.encode(getattr(owner, each.name))
            for each in fields(owner)
            if each.name not in but
            and not (each.name in _ADDED_LATER and getattr(owner, each.name) == each.default)
        }

    def encode(self, value: Any) -> Any:
        if is_dataclass(value):
            return self.fields(value)
        if isinstance(value, np.ndarray):
            data = value.astype(_NUMBER).tobytes()
            if data not in self._places:
                self._places[data] = self._count
                self._count += value.size
            return [self._places[data], value.size]
        if isinstance(value, Mapping):
            return {str(key): self.encode(each) for key, each in value.items()}
        if isinstance(value, tuple | list):
            return [self.encode(each) for each in value]
        if isinstance(value, date):
            return value.isoformat()
        if isinstance(value, np.generic):
            value = value.item()
        return str(value) if isinstance(value, float) and not math.isfinite(value) else value


class Decoder:
    def __init__(self, arrays: bytes) -> None:
        self._numbers = np.frombuffer(arrays, _NUMBER)  # read-only, as a record's arrays should be

    def fields(self, kind: type, stored: Mapping[str, Any]) -> dict[str, Any]:
        """The arguments for a dataclass. One that an older camqc did not store takes its default."""
        hints = _hints(kind)
        names = [each.name for each in fields(kind) if each.name in stored]
        return {name: self.decode(hints[name], stored[name]) for name in names}

    def decode(self, kind: Any, stored: Any) -> Any:
        origin, inner = get_origin(kind), get_args(kind)
        if stored is None or origin is Literal:
            return stored
        if origin in (Union, UnionType):
            return self.decode(next(each for each in inner if each is not type(None)), stored)
        if origin is np.ndarray or getattr(origin, "__name__", "") == "NDArray":
            return self._numbers[stored[0] : stored[0] + stored[1]]
        if origin is tuple:
            kinds = inner[:1] * len(stored) if inner[-1] is Ellipsis else inner
            return tuple(self.decode(*pair) for pair in zip(kinds, stored, strict=True))
        if origin is Mapping:
            return MappingProxyType(
                {self.decode(inner[0], key): self.decode(inner[1], each) for key, each in stored.items()}
            )
        if isinstance(kind, type) and is_dataclass(kind):
            return kind(**self.fields(kind, stored))
        if kind in (date, datetime):
            return kind.fromisoformat(stored)
        if kind in (str, int, float, bool) or issubclass(kind, Enum):
            return kind(stored)
        raise TypeError(f"{kind} cannot be stored")
