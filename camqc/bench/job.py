"""What the operator asked for."""

from dataclasses import KW_ONLY, dataclass

from camqc.errors import InputError
from camqc.parts.part import Part
from camqc.rig.sheet import MOST_TURNS, stations_per_turn


@dataclass(frozen=True)
class Job:
    step_deg: float
    turns: int = 1
    _: KW_ONLY
    part: Part | None = None
    serial: str = ""
    operator: str = ""

    def __post_init__(self) -> None:
        stations_per_turn(self.step_deg)
        if not 1 <= self.turns <= MOST_TURNS:
            raise InputError(f"{self.turns} turns cannot be taken. Ask for 1 to {MOST_TURNS}.")

    @property
    def readings(self) -> int:
        """The closing one included."""
        return stations_per_turn(self.step_deg) * self.turns + 1
