"""A lift as a person types it, or a gauge that acts as a keyboard."""

import re

from camqc.errors import InputError
from camqc.rig.parsing import Lift
from camqc.units import parse_number

LARGEST_MM = 1000.0

_ENTRY = re.compile(
    r"(?:0\dA(?=[+-])|\d ?MW ?)?"  # the channel, as a multiplexer types it
    r"(?P<number>[+-]? *(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+))"
    r'(?:,? *(?P<unit>mm|um|µm|μm|inch|in|"))?',
    re.IGNORECASE,
)
_UNIT_SPELLINGS = {"µm": "um", "μm": "um", "inch": "in", '"': "in"}


def is_lift(text: str) -> bool:
    return _matched(text) is not None


def parse_lift(text: str, unit: str) -> Lift:
    """In `unit`, unless the text names its own."""
    if not (match := _matched(text)):
        raise InputError(f'"{text.strip()[:40]}" is not a reading. Type one number, like 0.05 or 0,05.')
    unit = (match["unit"] or unit).lower()
    lift = Lift.from_text(match["number"].replace(",", ".")[:40], _UNIT_SPELLINGS.get(unit, unit))
    if abs(lift.mm) > LARGEST_MM:
        raise InputError(f'"{text.strip()[:40]}" is more than a gauge can read. Check its decimal point.')
    return lift


def parse_correction(text: str) -> tuple[float, str]:
    """The angle and the text of the lift, from "140=9.87"."""
    angle, equals, lift = text.partition("=")
    if not (equals and angle.strip() and lift.strip()):
        raise InputError(f'"{text.strip()[:40]}" is not an angle and a lift. Write it like 140=9.87.')
    return parse_angle_deg(angle), lift


def parse_angle_deg(text: str) -> float:
    return parse_number(text.strip(" ,°"))


def _matched(text: str) -> re.Match[str] | None:
    return _ENTRY.fullmatch(text.strip().replace("−", "-"))
