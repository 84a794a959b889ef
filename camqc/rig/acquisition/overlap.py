"""After a whole turn by hand, a flank that is met again must stand where it stood."""

import numpy as np

from camqc.readings.trace import Reading
from camqc.rig.driver import AnglesLost
from camqc.rig.sheet import Sheet

_STEEP_SHARE = 0.4  # of the steepest slope
_LEAST_SLOPE_MM_PER_DEG = 0.02
_NOISES_ALLOWED = 4
_PARABOLA_DOUBT = 0.25  # of the way from a station to the sample


class Overlap:
    """`flank_deg` is the first station steep enough to show a shift, if there is one."""

    def __init__(self, sheet: Sheet, noise_mm: float, doubt_deg: float) -> None:
        self._sheet, self._noise_mm, self._doubt_deg = sheet, noise_mm, doubt_deg
        self._angle_deg = sheet.angle_deg[: sheet.per_turn]
        self._lift_mm = sheet.lift_mm[: sheet.per_turn]
        slope = np.abs(np.gradient(self._lift_mm, self._angle_deg))
        self._steepest = float(slope.max())
        self._is_steep = slope >= max(_STEEP_SHARE * self._steepest, _LEAST_SLOPE_MM_PER_DEG)
        self.flank_deg = sheet.target_deg(int(self._is_steep.argmax())) if self._is_steep.any() else None
        # On a dwell, only a shift of the gauge leaves a turn open, and the verdict judges that.
        self._drift_mm = 0.0 if self._is_steep[0] else abs(float(sheet.lift_mm[-1] - sheet.lift_mm[0]))

    def judge(self, again: Reading, smear_deg: float = 0.0) -> bool:
        """Whether this reading could show a shift. Raises AnglesLost if it does."""
        sheet = self._sheet
        reached = sheet.nearest(again.angle_deg)
        station = reached % sheet.per_turn
        if reached < sheet.total - 1 or not self._is_steep[station]:
            return False
        angle_deg = again.angle_deg - sheet.target_deg(reached - station)
        first = min(max(0, station - 1), sheet.per_turn - 3)
        near = slice(first, first + 3)
        before_mm = np.polyfit(self._angle_deg[near] - angle_deg, self._lift_mm[near], 2)[-1]
        doubt_deg = self._doubt_deg + smear_deg + _PARABOLA_DOUBT * abs(angle_deg - self._angle_deg[station])
        allowed_mm = _NOISES_ALLOWED * self._noise_mm + self._drift_mm + self._steepest * doubt_deg
        if abs(difference_mm := again.lift_mm - before_mm) > allowed_mm:
            raise AnglesLost(
                f"After a turn, the lift at {angle_deg % 360:.1f}° differs by {difference_mm:+.4f} mm, so "
                "counts were lost or the gauge has shifted. Check the encoder's coupling, counts_per_turn "
                "and the gauge's clamp."
            )
        return True
