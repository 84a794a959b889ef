"""As much of GRBL as its driver uses."""

import re

from camqc.rig.drivers.grbl.frames import (
    ASK_STATUS,
    AXES,
    HOLD,
    RESET,
    STEPS_SETTING,
)
from camqc.rig.options import Settings
from camqc.rig.simulator.emulator import Emulator
from camqc.rig.simulator.stand import Stand


class Emulated(Emulator):
    _STEPS_PER_MM = 200

    def __init__(self, stand: Stand, indicator: Settings, angle: Settings) -> None:
        super().__init__(stand, indicator, angle)
        self._zero_deg = stand.shaft_deg
        self._target_mm = 0.0
        self._lines: list[bytes] = []
        self._held = self._locked = False

    def receive(self, data: bytes) -> None:
        for part in re.split(rb"([?!\x18])", data):  # these act at once, even in the middle of a line
            if part == ASK_STATUS:
                self._report()
            elif part == HOLD:
                self._held = True
                self.stand.halt()
            elif part == RESET:
                self._restart()
            else:
                super().receive(part)
                self.tick()

    def answer(self, request: bytes) -> None:
        self._lines.append(request)

    def tick(self) -> None:
        if self.stand.alarm and not self._locked:
            self._raise_alarm(1)
        while self._lines and not (self._lines[0].startswith(b"G4") and (self.stand.moving or self._held)):
            self.send(self._execute(self._lines.pop(0)) + b"\r\n")

    def reset(self) -> None:
        self.stand.halt()
        self._zero_deg, self._locked = self.stand.shaft_deg, False
        self._restart()

    def _execute(self, line: bytes) -> bytes:
        if line == b"$$":
            steps = [b"$%d=%d.000" % (STEPS_SETTING + n, self._STEPS_PER_MM) for n in range(len(AXES))]
            return b"\r\n".join([b"$1=255", b"$13=0", *steps, b"ok"])
        if line == b"$X":
            self._locked = False
            return b"[MSG:Caution: Unlocked]\r\nok"
        if self._locked:
            return b"error:9"
        axis = self.angle.text("axis").encode()
        if not (move := re.fullmatch(rb"G21G91G1%s(-?\d+(?:\.\d+)?)F[\d.]+" % axis, line)):
            return b"ok" if line.startswith(b"G4P") else b"error:20"
        self._target_mm += float(move[1])
        stepped_mm = round(self._target_mm * self._STEPS_PER_MM) / self._STEPS_PER_MM
        if not self._held:
            self.stand.move_to(self._zero_deg + stepped_mm * self.angle.number("degrees_per_mm"))
        return b"ok"

    def _position_mm(self) -> float:
        return (self.stand.shaft_deg - self._zero_deg) / self.angle.number("degrees_per_mm")

    def _report(self) -> None:
        state = (
            "Alarm" if self._locked else "Hold:0" if self._held else "Run" if self.stand.moving else "Idle"
        )
        position = (self._position_mm() if axis == self.angle.text("axis") else 0 for axis in AXES)
        self.send(f"<{state}|MPos:{','.join(f'{mm:.3f}' for mm in position)}|FS:0,0>\r\n".encode())

    def _raise_alarm(self, code: int) -> None:
        self.stand.halt()
        self._locked = True
        self.send(b"ALARM:%d\r\n" % code)

    def _restart(self) -> None:
        if self.stand.moving:
            self._raise_alarm(3)
        self._lines.clear()
        self._request, self._held, self._target_mm = b"", False, self._position_mm()
        self.send(b"\r\nGrbl 1.1h ['$' for help]\r\n")
