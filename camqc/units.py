"""Units at the edges. Inside, lengths are mm and derivatives are per radian."""

import math
import re
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from camqc.errors import InputError

MM_PER_UNIT = {"mm": 1.0, "um": 1e-3, "m": 1e3, "in": 25.4}
CRANK_PER_CAM = 2.0
CAM_DEG_PER_UNIT = {"deg": 1.0, "crank": 1 / CRANK_PER_CAM, "rad": 180 / math.pi}

_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")


class Quantity(StrEnum):
    """What a number measures. The value is its unit inside the program."""

    LENGTH = "mm"
    VELOCITY = "mm/rad"
    ACCELERATION = "mm/rad2"
    JERK = "mm/rad3"
    LENGTH_PER_DEG = "mm/deg"
    ANGLE = "deg"
    CRANK_ANGLE = "crank deg"
    SPEED = "rpm"

    @property
    def is_angle(self) -> bool:
        return self in (Quantity.ANGLE, Quantity.CRANK_ANGLE)


_DERIVATIVE_ORDER = {Quantity.VELOCITY: 1, Quantity.ACCELERATION: 2, Quantity.JERK: 3}
_FINEST = {Quantity.VELOCITY: 1e-3, Quantity.ACCELERATION: 1e-2, Quantity.JERK: 0.1}


@dataclass(frozen=True)
class DisplayUnits:
    """The units a reader chose. `speed_rpm` matters only per second."""

    length: Literal["mm", "in"] = "mm"
    per: Literal["deg", "rad", "s"] = "rad"
    speed_rpm: float = 1000.0

    def scale(self, quantity: Quantity) -> float:
        """Multiply a value in the program's unit by this to show it."""
        if quantity.is_angle or quantity is Quantity.SPEED:
            return 1.0
        radians = {"deg": math.pi / 180, "rad": 1.0, "s": self.speed_rpm * math.pi / 30}[self.per]
        return radians ** _DERIVATIVE_ORDER.get(quantity, 0) / MM_PER_UNIT[self.length]

    def symbol(self, quantity: Quantity) -> str:
        if quantity.is_angle:
            return "°" if quantity is Quantity.ANGLE else "° crank"
        if quantity is Quantity.SPEED:
            return "rpm"
        if quantity is Quantity.LENGTH:
            return self.length
        if quantity is Quantity.LENGTH_PER_DEG:
            return f"{self.length}/deg"
        return f"{self.length}/{self.per}{('', '²', '³')[_DERIVATIVE_ORDER[quantity] - 1]}"

    def number(self, value: float, quantity: Quantity, *, signed: bool = False) -> str:
        """The value in these units, with the same decimals for every value of that quantity."""
        if not math.isfinite(value):
            return "–"
        return f"{value * self.scale(quantity):{'+' if signed else ''}z.{self.decimals(quantity)}f}"

    def decimals(self, quantity: Quantity) -> int:
        if quantity.is_angle:
            return 2
        if quantity is Quantity.SPEED:
            return 0
        return max(0, round(-math.log10(_FINEST.get(quantity, 1e-4) * self.scale(quantity))))

    def text(self, value: float, quantity: Quantity, *, signed: bool = False) -> str:
        """The value and its unit."""
        space = "" if quantity.is_angle else " "
        return f"{self.number(value, quantity, signed=signed)}{space}{self.symbol(quantity)}"


def rpm_text(speed_rpm: float) -> str:
    """To three figures, which is all that a model of the machine can claim."""
    return f"{float(f'{speed_rpm:.3g}'):,.10g}" if speed_rpm >= 0.1 else "0"


def parse_number(text: str) -> float:
    """One typed number, with a decimal point or a decimal comma."""
    cleaned = text.strip().replace("−", "-")
    if _NUMBER.fullmatch(cleaned) and math.isfinite(value := float(cleaned.replace(",", "."))):
        return value
    raise InputError(f'"{text.strip()}" is not a number. Write it like 0.05 or 0,05.')
