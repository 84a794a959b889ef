"""A turn by degree wheel: the operator sets each angle, then presses a key or the gauge's DATA button."""

from queue import Empty
from typing import Literal, Protocol

from camqc.readings.trace import Reading
from camqc.rig.acquisition.base import Acquisition
from camqc.rig.rig import Rig
from camqc.rig.sheet import Mode, Sheet

Key = Literal["confirm", "undo"]


class Keys(Protocol):
    def get_nowait(self) -> Key:
        """Raises `queue.Empty`."""


class ManualTurn(Acquisition):
    mode = Mode.MANUAL

    def __init__(self, rig: Rig, sheet: Sheet, keys: Keys) -> None:
        super().__init__(rig, sheet)
        self._keys = keys
        self._knows_noise = False

    def begin(self) -> None:
        """The wheel has its own zero."""

    def visit(self, angle_deg: float) -> Reading:
        self.sheet.show(prompt=f"To check that nothing has moved, {_instruction(angle_deg)}")
        while (lift_mm := self._next_lift_mm()) is None:
            pass
        return Reading(angle_deg, lift_mm)

    def take(self) -> None:
        while (station := self.sheet.first_missing()) is not None:
            angle_deg = self.sheet.target_deg(station)
            lead = "To close the turn," if station == self.sheet.total - 1 else "Now"
            self.sheet.show(prompt=f"{lead} {_instruction(angle_deg)}")
            if (lift_mm := self._next_lift_mm()) is not None:
                self.accept({station: Reading(angle_deg, lift_mm)})
                self.sheet.show(Reading(angle_deg, lift_mm))
            elif station:
                self.sheet.remove([station - 1])

    def _next_lift_mm(self) -> float | None:
        """None for undo."""
        while True:
            try:
                key = self._keys.get_nowait()
            except Empty:
                if (lift_mm := self.rig.pushed_lift_mm()) is not None:
                    return lift_mm
                continue
            if key == "undo":
                return None
            if not self._knows_noise:
                self.gauge.learn_noise()
                self._knows_noise = True
            return self.gauge.patient_mm()


def _instruction(angle_deg: float) -> str:
    return f"set the wheel to {angle_deg % 360:g}° and press Enter, or DATA on the gauge."
