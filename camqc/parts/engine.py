"""Which lobe works which valve, and where a firing order puts it on the shaft."""

import re
from dataclasses import KW_ONLY, dataclass
from typing import Literal, NamedTuple

from camqc.errors import InputError

Valve = Literal["intake", "exhaust"]
VALVES: tuple[Valve, ...] = ("intake", "exhaust")
MOST_CYLINDERS = 24

_VALVE_WORDS: dict[str, Valve] = {
    **dict.fromkeys(("intake", "inlet", "int", "in", "i"), "intake"),
    **dict.fromkeys(("exhaust", "exh", "ex", "e"), "exhaust"),
}
_UNIT = re.compile(r"(?i)\s*[(\[]\s*(mm|um|µm|m|in|inch|inches|thou)\.?\s*[)\]]$|[_ ](mm|um|µm)$")


class Role(NamedTuple):
    cylinder: int
    valve: Valve
    number: int = 1  # among that cylinder's valves of the kind

    @property
    def name(self) -> str:
        return f"CYL{self.cylinder}-{self.valve[:3].upper()}{self.number}"

    @property
    def mark(self) -> str:
        """Short enough to stand under a lobe."""
        return f"{self.valve[:2].capitalize()}{self.cylinder}"

    @property
    def words(self) -> str:
        return f"cylinder {self.cylinder} {self.valve}" + f" {self.number}" * (self.number > 1)


def without_unit(name: str) -> str:
    return _UNIT.sub("", name) or name


def name_key(name: str) -> str:
    """Alike for names that differ only in case, punctuation or a unit."""
    return " ".join(re.findall(r"[^\W\d_]+|\d+", without_unit(name.casefold()))) or name


def role_of(name: str) -> Role | None:
    """From a name such as CYL2-EXH1, "Intake 3" or "exhaust"."""
    words = name_key(name).split()
    valves = {_VALVE_WORDS[word] for word in words if word in _VALVE_WORDS}
    numbers = [int(word) for word in words if word.isdecimal() and len(word) < 4]
    return Role((numbers or [1])[0], valves.pop(), *numbers[1:2]) if len(valves) == 1 else None


@dataclass(frozen=True)
class Engine:
    firing_order: tuple[int, ...] = (1,)
    _: KW_ONLY
    firing_angles_deg: tuple[float, ...] = ()  # crank, in firing order, where the intervals are uneven
    lifter_angle_deg: float = 0.0  # between the banks; negative where the cam turns against the crank
    second_bank: tuple[int, ...] = ()  # the even cylinders, unless given
    cylinders: tuple[int, ...] = ()  # those with lobes on this shaft; all, unless given

    def __post_init__(self) -> None:
        count = len(self.firing_order)
        if not 1 <= count <= MOST_CYLINDERS or sorted(self.firing_order) != list(range(1, count + 1)):
            raise InputError(
                f"firing_order must name each cylinder once, from 1 up to at most {MOST_CYLINDERS}, "
                "as [1, 3, 4, 2] does."
            )
        if len(self.firing_angles_deg) not in (0, count):
            raise InputError(f"firing_angles needs {count} crank angles, one for each in the firing order.")
        for key in ("second_bank", "cylinders"):
            if strays := set(getattr(self, key)) - set(self.firing_order):
                raise InputError(f"{key} names cylinder {min(strays)}, which is not in firing_order.")
        if not abs(self.lifter_angle_deg) <= 180:
            raise InputError("lifter_angle is the angle between the two banks' lifters, up to 180°.")
        if 1 in self.second_bank:
            raise InputError("second_bank is the bank without cylinder 1. List the other cylinders.")

    def intake_angles_deg(self) -> dict[int, float]:
        """Cam degrees by which each intake lobe passes a fixed probe after that of cylinder 1."""
        order = self.firing_order
        firings = self.firing_angles_deg or [720 * at / len(order) for at in range(len(order))]
        fires_deg = {each: at - firings[order.index(1)] for each, at in zip(order, firings, strict=True)}
        second = self.second_bank or [each for each in order if each % 2 == 0]
        # The banks' first cylinders share a crankpin, so the later to fire lies further round.
        leads = bool(second) and fires_deg[min(second)] % 360 > 180
        bank_deg = -self.lifter_angle_deg if leads else self.lifter_angle_deg
        return {
            each: (fires_deg[each] / 2 - bank_deg * (each in second)) % 360.0
            for each in sorted(self.cylinders or order)
        }
