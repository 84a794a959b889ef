"""An emulator plugged into a port, by a wire that can be made to misbehave."""

from collections import deque
from typing import Literal

from camqc.rig.simulator.emulator import Emulator
from camqc.rig.simulator.far_end import FarEnd

Mishap = Literal["drop", "split", "corrupt", "truncate", "noise", "late"]
BOOT_NOISE = b"\xaae\xd1\x00\xfe"
_SPLIT_S = 0.003


class Wire:
    def __init__(self, emulator: Emulator, end: FarEnd) -> None:
        self.emulator = emulator
        self.end: FarEnd | None = end  # None while unplugged
        self.silent = self.deaf = False
        self.mishaps: deque[Mishap] = deque()  # each befalls one of the device's next frames
        self.late_s = 1.5  # for which a late frame holds up itself and all behind it
        self._queue: deque[tuple[float, bytes]] = deque()

    def serve(self, *, readable: bool) -> None:
        if self.end and readable and (data := self.end.read()) and not self.deaf:
            self.emulator.receive(data)
        self.emulator.tick()
        now = self.emulator.stand.now()
        for frame in self.emulator.outbox:
            if self.end and not self.silent:
                self._queue.extend((now + delay_s, part) for delay_s, part in self._carried(frame))
        self.emulator.outbox.clear()
        while self.end and self._queue and self._queue[0][0] <= now:
            self.end.write(self._queue.popleft()[1])

    def unplug(self) -> None:
        if self.end:
            self.end.close()
        self.end = None
        self._queue.clear()

    def _carried(self, frame: bytes) -> list[tuple[float, bytes]]:
        """The pieces that arrive, each with its delay."""
        if not self.mishaps:
            return [(0.0, frame)]
        random = self.emulator.stand.random
        at = random.randrange(len(frame))
        match self.mishaps.popleft():
            case "drop":
                return []
            case "split":
                return [(0.0, frame[:at]), (_SPLIT_S, frame[at:])]
            case "corrupt":
                return [(0.0, frame[:at] + bytes([frame[at] ^ 1 << random.randrange(8)]) + frame[at + 1 :])]
            case "truncate":
                return [(0.0, frame[:at] + frame[at + 1 :])]
            case "noise":
                return [(0.0, BOOT_NOISE + frame)]
            case "late":
                return [(self.late_s, frame)]
