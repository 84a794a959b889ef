"""The device's end of a protocol."""

import re
from typing import ClassVar

from camqc.rig.options import Role, Settings, Value
from camqc.rig.parsing import LONGEST_FRAME
from camqc.rig.simulator.stand import Stand


class Emulator:
    """Acts on the stand that all emulators of a rig share. One thread calls every method.

    Faults of the wire (silence, noise, split, corrupt and late replies, unplugging) are added outside.
    """

    request_ends: ClassVar[bytes] = b"\r\n"
    # Keys for the rig file that `camqc simulate` prints, where the defaults will not do.
    rig_keys: ClassVar[dict[Role, dict[str, Value]]] = {}

    def __init__(self, stand: Stand, indicator: Settings, angle: Settings) -> None:
        self.stand = stand
        self.indicator = indicator
        self.angle = angle
        self.outbox: list[bytes] = []
        self.on_hold = False  # frozen by its DATA button until the host frees it
        self._request = b""

    def send(self, frame: bytes) -> None:
        self.outbox.append(frame)

    def receive(self, data: bytes) -> None:
        """Cuts requests at `request_ends`. A protocol without lines overrides this."""
        *requests, rest = re.split(b"[" + re.escape(self.request_ends) + b"]", self._request + data)
        self._request = rest[-LONGEST_FRAME:]
        for request in requests:
            if request:
                self.answer(request)

    def answer(self, request: bytes) -> None:
        """One request, without its line end."""

    def tick(self) -> None:
        """Called after every `receive` and about once a millisecond: for streams and ends of moves."""

    def reset(self) -> None:
        """The power came back: forget counts and settings, stop the motor, send the banner."""

    def press_data(self) -> None:
        """The gauge's DATA button."""
