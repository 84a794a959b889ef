"""As much of GRBL as its driver uses."""

import re

from camqc.rig.drivers.grbl.frames import (
    ASK_STATUS,
    AXES,
    HOLD,
    NO_SWITCH,
    RESET,
    STEPS_SETTING,
    STILL_ON_SWITCH,
)
from camqc.rig.options import Settings
from camqc.rig.simulator.emulator import Emulator
from camqc.rig.simulator.stand import Stand


class Emulated(Emulator):
    _STEPS_PER_MM = 200
    _PULL_OFF_DEG, _TRAVEL_DEG = 1.0, 400.0

    def __init__(self, stand: Stand, indicator: Settings, angle: Settings) -> None:
        super().__init__(stand, indicator, angle)
        self._zero_deg = stand.shaft_deg
        self._target_mm = 0.0
        self._lines: list[bytes] = []
        self._held = False
        self._homes = self._locked = angle.text("zero") == "home"  # with homing on, GRBL starts locked
        self._homing: int | None = None  # during a cycle: the alarm that it will end in, or 0

    def receive(self, data: bytes) -> None:
        for part in re.split(rb"([?!\x18])", data):  # these act at once, even in the middle of a line
            if self._homing is not None and part in (ASK_STATUS, HOLD):
                continue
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
        if self._homing is not None and not self.stand.moving:
            self._end_homing(self._homing)
        while self._lines and self._homing is None:
            if self._lines[0].startswith(b"G4") and (self.stand.moving or self._held):
                break
            if (line := self._lines.pop(0)) == b"$H" and self._homes:
                self._begin_homing()
            else:
                self.send(self._execute(line) + b"\r\n")

    def reset(self) -> None:
        self.stand.halt()
        self._zero_deg, self._locked = self.stand.shaft_deg, self._homes
        self._homing = None
        self._restart()

    def _begin_homing(self) -> None:
        """Forwards, as with $23=0. Beginning on the switch, GRBL takes it as found and only pulls off."""
        stand, here_deg = self.stand, self.stand.shaft_deg
        if stand.reference_deg is None:
            self._homing, to_deg = NO_SWITCH, here_deg + 1.5 * self._TRAVEL_DEG
        elif self._PULL_OFF_DEG <= (past_deg := (here_deg - stand.reference_deg) % 360) < stand.switch_deg:
            self._homing, to_deg = STILL_ON_SWITCH, here_deg - self._PULL_OFF_DEG
        else:
            switch_deg = here_deg - past_deg + (360 if past_deg >= stand.switch_deg else 0)
            self._homing, to_deg = 0, switch_deg - self._PULL_OFF_DEG
        stand.move_to(to_deg)

    def _end_homing(self, alarm: int) -> None:
        self._homing = None
        if alarm:
            self._raise_alarm(alarm)
            self._restart()
        else:
            self._zero_deg, self._locked = self.stand.shaft_deg + self._PULL_OFF_DEG, False
            self._target_mm = self._position_mm()
            self.send(b"ok\r\n")

    def _execute(self, line: bytes) -> bytes:
        if line == b"$$":
            steps = [b"$%d=%d.000" % (STEPS_SETTING + n, self._STEPS_PER_MM) for n in range(len(AXES))]
            per_deg = 1 / self.angle.number("degrees_per_mm")
            homing = b"$21=0 $22=%d $23=0 $24=25.000 $25=500.000 $27=%.3f" % (
                self._homes,
                self._PULL_OFF_DEG * per_deg,
            )
            travel = [b"$13%d=%.3f" % (n, self._TRAVEL_DEG * per_deg) for n in range(len(AXES))]
            return b"\r\n".join([b"$1=255", b"$13=0", *homing.split(), *steps, *travel, b"ok"])
        if line == b"$H":
            return b"error:5"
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
        if self.stand.moving or self._homing is not None:
            self._raise_alarm(3 if self._homing is None else 6)
        self._homing = None
        self._lines.clear()
        self._request, self._held, self._target_mm = b"", False, self._position_mm()
        self.send(b"\r\nGrbl 1.1h ['$' for help]\r\n")
