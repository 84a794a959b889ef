"""Finding out, before an interrupted turn goes on, whether the cam and the gauge are still as they were."""

import numpy as np

from camqc.errors import RigError
from camqc.rig.acquisition.turn import Turn
from camqc.rig.sheet import Mode

_SHARP_ENOUGH_DEG = 0.25  # a flank must show a shift this small to be any witness of the angle
_WHEEL_DEG = 0.25  # how well an operator sets a degree wheel twice
_CORRECTIONS = 5
_CURE = "Keep the readings as they are, or measure the cam again."


def find_place(turn: Turn, origin_deg: float) -> None:
    """Put the rig back on the angle scale of the readings in the sheet, whose origin was `origin_deg`.

    Two stations are read again. The steepest shows a shift of angle; one of unlike slope, a shift of zero.
    """
    rig, sheet = turn.rig, turn.sheet
    stations = np.array(sheet.taken())
    angle_deg, lift_mm = sheet.angle_deg[stations], sheet.lift_mm[stations]
    count_kept = turn.mode is Mode.MANUAL
    if not count_kept:
        # A counter that restarted reads zero. The cam then stands at the last station, or a move past it.
        position_deg = rig.origin_deg + rig.read_angle_deg()
        count_kept = abs(position_deg - origin_deg - angle_deg[-1]) < abs(position_deg)
        rig.origin_deg = origin_deg if count_kept else position_deg - angle_deg[-1]
    slope = np.gradient(lift_mm, angle_deg) if stations.size >= 3 else np.zeros(stations.size)
    steep = 1 + int(np.abs(slope[1:-1]).argmax()) if stations.size >= 3 else 0
    unlike = int(np.abs(slope - slope[steep]).argmax())
    angle_doubt_deg = _WHEEL_DEG if turn.mode is Mode.MANUAL else rig.angle_resolution_deg
    if turn.mode is Mode.MOTOR and rig.motor:
        angle_doubt_deg = max(angle_doubt_deg, rig.motor.finest_move_deg / 2)

    def excess_mm(at: int) -> float:
        """How far a new reading is from the old ones, or zero if it agrees with them."""
        again = turn.visit(float(angle_deg[at]))
        near = slice(max(0, at - 1), at + 2)
        parabola = np.polyfit(angle_deg[near] - angle_deg[at], lift_mm[near], angle_deg[near].size - 1)
        off_deg = again.angle_deg - angle_deg[at]
        difference_mm = again.lift_mm - float(np.polyval(parabola, off_deg))
        allowed_mm = 2 * turn.agree_mm + abs(slope[at]) * (angle_doubt_deg + 0.05 * abs(off_deg))
        return difference_mm if abs(difference_mm) > allowed_mm else 0.0

    # An encoder that kept counting knows where the cam is. A motor does not know that it was turned by hand.
    trusted = count_kept and turn.mode is not Mode.MOTOR
    if not trusted and abs(slope[steep]) * _SHARP_ENOUGH_DEG < turn.agree_mm:
        raise RigError(f"The readings so far are too flat to show whether the cam has moved. {_CURE}")
    sheet.show(prompt="Checking that nothing has moved.")
    difference_mm = excess_mm(steep)
    shifted_deg = 0.0
    if not count_kept and abs(slope[unlike] - slope[steep]) >= abs(slope[steep]) / 2:
        for _ in range(_CORRECTIONS):
            shift_deg = difference_mm / slope[steep]
            if not shift_deg or abs(shifted_deg + shift_deg) > 1.5 * sheet.step_deg + 1:
                break
            shifted_deg += shift_deg
            rig.origin_deg -= shift_deg
            difference_mm = excess_mm(steep)
    for at in dict.fromkeys([steep, unlike]):
        if difference_mm := difference_mm if at == steep else excess_mm(at):
            raise RigError(
                f"The cam or the gauge has moved: the lift at {angle_deg[at] % 360:g}° now differs by "
                f"{difference_mm:+.4f} mm. {_CURE}"
            )
    sheet.notes.append(
        f"The turn was interrupted after {stations.size} readings, and resumed with the cam in place."
    )
