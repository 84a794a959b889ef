"""Finding out, before an interrupted turn goes on, whether the cam and the gauge are still as they were.

Two stations are read again. The steepest shows a shift of angle; one of unlike slope, a shift of zero.
"""

import numpy as np

from camqc.errors import RigError
from camqc.rig.acquisition.base import Acquisition
from camqc.rig.sheet import Mode

# The shift that a witness must be able to show. The foot of a flank must be sharper than a whole one,
# because steeper ground, still to come, will magnify what it misses.
_SHARP_DEG = 0.05
_SHARP_ON_WHOLE_FLANK_DEG = 0.25
_WHEEL_DEG = 0.25  # how well an operator sets a degree wheel twice
_CORRECTIONS = 5
_CURE = "Keep the readings as they are, or measure the cam again."


class PlaceLost(RigError):
    """The rig works, but the turn cannot go on from where it was."""


def find_place(turn: Acquisition, origin_deg: float, *, had_zero: bool) -> None:
    """Put the rig back on the angle scale of the readings in the sheet, whose origin was `origin_deg`."""
    rig, sheet, earlier = turn.rig, turn.sheet, _Witnesses(turn)
    count_kept = True
    if turn.mode is not Mode.MANUAL:
        # A counter that restarted reads zero. The cam then stands at the last station, or a move past it.
        position_deg = rig.origin_deg + rig.read_angle_deg()
        count_kept = abs(position_deg - origin_deg - earlier.last_deg) < abs(position_deg)
        rig.origin_deg = origin_deg if count_kept else position_deg - earlier.last_deg
    # An encoder that kept counting knows where the cam is. A motor does not know that it was turned by hand.
    if (turn.mode is Mode.MOTOR or not count_kept) and not earlier.show_angle:
        raise PlaceLost(f"The readings so far are too flat to show whether the cam has moved. {_CURE}")
    sheet.show(prompt="Checking that nothing has moved.")
    if not count_kept and earlier.tell_angle_from_zero:
        _undo_last_move(turn, earlier)
    for at in dict.fromkeys([earlier.steep, earlier.unlike]):
        difference_mm, agrees = earlier.read_again(at)
        if not agrees:
            raise PlaceLost(
                f"The cam or the gauge has moved: the lift at {earlier.angle_deg[at] % 360:g}° now differs "
                f"by {difference_mm:+.4f} mm. {_CURE}"
            )
    if had_zero:
        turn.zero.resume(sheet.target_deg(sheet.taken()[-1]), count_kept=count_kept)


class _Witnesses:
    def __init__(self, turn: Acquisition) -> None:
        self._turn = turn
        stations = turn.sheet.taken()
        self.angle_deg, self._lift_mm = turn.sheet.angle_deg[stations], turn.sheet.lift_mm[stations]
        self.last_deg = float(self.angle_deg[-1])
        self.slope, self.steep = np.zeros(len(stations)), 0
        if len(stations) >= 3:
            self.slope = np.gradient(self._lift_mm, self.angle_deg)
            self.steep = 1 + int(np.abs(self.slope[1:-1]).argmax())
        self.unlike = int(np.abs(self.slope - self.slope[self.steep]).argmax())

    @property
    def show_angle(self) -> bool:
        size = np.abs(self.slope)
        whole_flank = max(size[: self.steep + 1].min(), size[self.steep :].min()) < size[self.steep] / 2
        return bool(
            size[self.steep] * (_SHARP_ON_WHOLE_FLANK_DEG if whole_flank else _SHARP_DEG)
            >= self._turn.gauge.agree_mm
        )

    @property
    def tell_angle_from_zero(self) -> bool:
        return bool(abs(self.slope[self.unlike] - self.slope[self.steep]) >= abs(self.slope[self.steep]) / 2)

    def read_again(self, at: int) -> tuple[float, bool]:
        """How far a new reading is from the old ones, and whether that is near enough."""
        turn = self._turn
        again = turn.visit(float(self.angle_deg[at]))
        near = slice(max(0, at - 1), at + 2)
        offsets_deg = self.angle_deg[near] - self.angle_deg[at]
        parabola = np.polyfit(offsets_deg, self._lift_mm[near], offsets_deg.size - 1)
        off_deg = again.angle_deg - self.angle_deg[at]
        difference_mm = again.lift_mm - float(np.polyval(parabola, off_deg))
        doubt_deg = _WHEEL_DEG if turn.mode is Mode.MANUAL else turn.rig.angle_resolution_deg
        doubt_deg += 0.05 * abs(off_deg)  # for the parabola's own error
        allowed_mm = 2 * turn.gauge.agree_mm + abs(self.slope[at]) * doubt_deg
        return difference_mm, bool(abs(difference_mm) <= allowed_mm)


def _undo_last_move(turn: Acquisition, earlier: _Witnesses) -> None:
    """Shift the origin until the flank reads as before, but no further than one move explains."""
    shifted_deg = 0.0
    for _ in range(_CORRECTIONS):
        difference_mm, agrees = earlier.read_again(earlier.steep)
        shift_deg = float(difference_mm / earlier.slope[earlier.steep])
        shifted_deg += shift_deg
        if abs(shifted_deg) > 1.5 * turn.sheet.step_deg + 1:
            return
        turn.rig.origin_deg -= shift_deg
        if agrees:
            return
