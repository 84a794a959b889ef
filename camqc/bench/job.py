"""What the operator asked for."""

from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np

from camqc.errors import InputError
from camqc.inspection.evaluate import evaluate
from camqc.parts.part import Part
from camqc.readings.trace import Trace
from camqc.rig.sheet import LONGEST_SECOND_LOOK_S, MOST_TURNS, stations_per_turn


class Labels(NamedTuple):
    """What an operator says of the cam that is mounted now."""

    serial: str = ""
    operator: str = ""
    batch: str = ""
    remark: str = ""


@dataclass(frozen=True)
class Job:
    step_deg: float
    turns: int = 1
    _: KW_ONLY
    part: Part | None = None
    serial: str = ""
    operator: str = ""
    batch: str = ""  # or work order
    remark: str = ""  # the operator's note on this cam
    lobe: str = ""  # where the turn is one of a shaft's
    at_mark: bool = False  # the operator has confirmed, for this turn, that the spindle stands at its mark
    second_look_s: float | None = None  # in place of the rig's own time for it

    def __post_init__(self) -> None:
        stations_per_turn(self.step_deg)
        if not 1 <= self.turns <= MOST_TURNS:
            raise InputError(f"{self.turns} turns cannot be taken. Ask for 1 to {MOST_TURNS}.")
        if self.second_look_s is not None and not 0 <= self.second_look_s <= LONGEST_SECOND_LOOK_S:
            raise InputError(
                f"A second look cannot take {self.second_look_s:g} s. Allow 0 to {LONGEST_SECOND_LOOK_S}."
            )

    @property
    def readings(self) -> int:
        """The closing one included."""
        return stations_per_turn(self.step_deg) * self.turns + 1

    def why_none_can_pass(self) -> str:
        """What would keep even a perfect cam from passing, or ""."""
        if (part := self.part) is None:
            return ""
        angle_deg = np.linspace(0.0, 360.0, stations_per_turn(self.step_deg), endpoint=False)
        perfect = evaluate(
            Trace(angle_deg + (part.datum_deg or 0.0), part.motion(angle_deg).lift), part.on_any_rig()
        )
        return next((finding.message for finding in perfect.findings if finding.blocks_pass), "")
