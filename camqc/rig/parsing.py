"""Bytes in, events out. Nothing here touches a port."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

from camqc.units import MM_PER_UNIT

LONGEST_FRAME = 256  # no parser may hold back more bytes than this

_THROUGH_LAST_NOISE = re.compile(rb".*[\x00\x7f-\xff]", re.DOTALL)


@dataclass(frozen=True)
class Rubbish:
    """Bytes that are no frame of the protocol."""

    data: bytes


@dataclass(frozen=True)
class Complaint:
    """An error reply. `meaning` follows "reports" in a message, and may go on to give the cure."""

    meaning: str


@dataclass(frozen=True)
class Lift:
    """One indicator reading. `unit` is the one the gauge itself named, and empty where it names none."""

    mm: float
    resolution_mm: float
    unit: str = ""
    digits: int = field(default=0, compare=False)  # as sent, leading zeros included

    @classmethod
    def from_text(cls, number: str | bytes, unit: str, *, stated: bool = False) -> "Lift":
        """From a decimal number that a pattern has already checked. Its last place is the resolution."""
        text = (number.decode("ascii") if isinstance(number, bytes) else number).replace(" ", "")
        per_unit = MM_PER_UNIT[unit]
        decimals = len(text.partition(".")[2])
        return cls(
            round(float(text) * per_unit, 9),
            per_unit / 10**decimals,
            unit if stated else "",
            sum(map(str.isdigit, text)),
        )


class Parser(Protocol):
    @property
    def buffered(self) -> int:
        """Bytes held back for the rest of their frame."""

    def feed(self, data: bytes) -> list[object]:
        """The events these bytes complete. How the bytes are split between calls changes nothing."""


class LineParser:
    """Cuts frames at any byte of `ends`, or wherever it matches if it is a pattern.

    `decode` turns a frame into an event, or None if it is not valid. Line noise ahead of a frame is skipped.
    That is safe only where a frame that has lost its beginning is never valid; elsewhere, turn it off.
    """

    def __init__(
        self,
        decode: Callable[[bytes], object | None],
        ends: bytes | re.Pattern[bytes] = b"\r\n",
        *,
        skip_noise: bool = True,
    ) -> None:
        self._decode = decode
        self._split = (re.compile(b"[" + re.escape(ends) + b"]") if isinstance(ends, bytes) else ends).split
        self._skip_noise = skip_noise
        self._rest = b""

    @property
    def buffered(self) -> int:
        return len(self._rest)

    def feed(self, data: bytes) -> list[object]:
        *frames, rest = self._split(self._rest + data)
        self._rest = rest[-LONGEST_FRAME:]
        return [self._event(frame[-LONGEST_FRAME:]) for frame in frames if frame]

    def _event(self, frame: bytes) -> object:
        noise = _THROUGH_LAST_NOISE.match(frame) if self._skip_noise else None
        text = frame[noise.end() :] if noise else frame
        event = self._decode(text) if 0 < len(text) < LONGEST_FRAME else None
        return Rubbish(frame) if event is None else event


class Counter:
    """Follows a count of `bits` bits through its wrap-arounds."""

    def __init__(self, bits: int = 32) -> None:
        self._modulus = 1 << bits
        self._total = 0

    def unwrap(self, count: int) -> int:
        half = self._modulus // 2
        self._total += (count - self._total + half) % self._modulus - half
        return self._total


def escaped(data: bytes) -> str:
    """Bytes as a byte log and a transcript write them."""
    return data.decode("latin-1").encode("unicode_escape").decode("ascii")


def unescaped(text: str) -> bytes:
    return text.encode("latin-1").decode("unicode_escape").encode("latin-1")
