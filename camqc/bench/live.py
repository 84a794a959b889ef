"""Live angle and lift from a rig that nobody is measuring with."""

import threading
from collections.abc import Callable

from camqc.errors import CamqcError
from camqc.readings.trace import Reading
from camqc.rig.config import RigConfig
from camqc.rig.line import Stopped
from camqc.rig.port import Traffic
from camqc.rig.rig import open_rig

_INTERVAL_S = 0.05


class LiveView:
    """Never moves anything. The angle counts from where the cam stood; it is NaN with a degree wheel."""

    def __init__(self, rig: RigConfig, log: Callable[[Traffic], None] | None = None) -> None:
        self.rig = rig
        self.reading: Reading | None = None  # the latest, for any thread
        self._log = log
        self._stop = threading.Event()

    def stop(self) -> None:
        self._stop.set()

    def run(self, on_reading: Callable[[Reading], None] | None = None) -> str:
        """Blocks until `stop`, and returns the fault that ended it sooner, if one did."""
        try:
            with open_rig(self.rig, self._stop, self._log) as rig:
                rig.origin_deg = rig.read_angle_deg()
                while not self._stop.is_set():
                    self.reading = Reading(rig.read_angle_deg(), rig.read_lift_mm())
                    if on_reading:
                        on_reading(self.reading)
                    self._stop.wait(_INTERVAL_S)
        except Stopped:
            pass
        except CamqcError as error:
            return str(error)
        return ""
