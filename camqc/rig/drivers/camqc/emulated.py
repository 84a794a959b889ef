"""The device's side of our own protocol."""

import re

from camqc.rig.drivers.camqc.frames import HOME, SIMULATOR, VERSION, frame, unframe, wrapped
from camqc.rig.options import Settings
from camqc.rig.simulator.emulator import Emulator
from camqc.rig.simulator.stand import Stand

_WATCHDOG_S = 1.0


class EmulatedBox(Emulator):
    rig_keys = {"angle": {"counts_per_turn": 36000, "steps_per_turn": 36000}}  # noqa: RUF012

    def __init__(self, stand: Stand, indicator: Settings, angle: Settings) -> None:
        super().__init__(stand, indicator, angle)
        self._counts_per_turn = angle.number("counts_per_turn") if angle else 0.0
        self._steps_per_deg = angle.number("steps_per_turn") / 360 if angle else 0.0
        self._power_on()
        self._zero_count = 0

    def _power_on(self) -> None:
        self._zero_count, self._zero_deg = self.stand.count(self._counts_per_turn), self.stand.shaft_deg
        self._seen_deg = self.stand.shaft_deg
        self._index, self._home = "-", ""
        self._flags = {"R"}
        self._sequence = 0
        self._period_s = self._due = self._heard = 0.0
        self._driving = False

    def reset(self) -> None:
        self._halt()
        self._power_on()
        self.send(frame("0 BOOT"))

    def answer(self, request: bytes) -> None:
        if message := unframe(request):
            self._heard = self.stand.now()
            self._follow_shaft()
            self.send(frame(f"{message.tag} {self._reply(message.word, message.rest.split())}"))

    def _reply(self, word: str, fields: list[str]) -> str:
        if not all(re.fullmatch(r"-?\d{1,10}", field) for field in fields):
            return "ERR RANGE"
        match word, [int(field) for field in fields]:
            case "ID", []:
                return f"ID camqc {VERSION} {SIMULATOR} {HOME}"
            case "POS", []:
                return f"POS {self._count()} {self._steps()} {self._health()}{self._home}"
            case "READ", []:
                return self._sample()
            case "BEGIN", []:
                self._halt()
                self._flags, self._period_s, self._home = set(), 0.0, ""
            case "HALT", []:
                self._halt()
            case "STREAM", [period_ms]:
                self._period_s, self._due = max(0, period_ms) / 1000, self.stand.now()
            case "MOVE", [steps, rate]:
                if not self._steps_per_deg:
                    return "ERR MOTOR"
                if not 1 <= rate <= 20000:
                    return "ERR RANGE"
                self._flags.discard("W")
                self._driving = not self.stand.alarm
                if self._driving:
                    self.stand.move_to(self._zero_deg + steps / self._steps_per_deg)
            case _:
                return "ERR COMMAND"
        return "OK"

    def tick(self) -> None:
        self._follow_shaft()
        now = self.stand.now()
        if self._driving and self.stand.moving and now > self._heard + _WATCHDOG_S:
            self._halt()
            self._flags.add("W")
        self._due = max(self._due, now - 0.1)
        while self._period_s and self._due <= now:
            self._due += self._period_s
            self.send(frame(f"0 {self._sample()}"))

    def press_data(self) -> None:
        self.send(frame(f"0 {self._sample('B')}"))

    def _halt(self) -> None:
        if self._driving:
            self.stand.halt()
        self._driving = False

    def _count(self, behind_deg: float = 0.0) -> int:
        behind = round(behind_deg * self._counts_per_turn / 360)
        return wrapped(self.stand.count(self._counts_per_turn) - behind - self._zero_count)

    def _steps(self, behind_deg: float = 0.0) -> int:
        return round((self.stand.shaft_deg - behind_deg - self._zero_deg) * self._steps_per_deg)

    def _follow_shaft(self) -> None:
        stand, from_deg, self._seen_deg = self.stand, self._seen_deg, self.stand.shaft_deg
        if self._counts_per_turn and (met_deg := stand.reference_met_deg(from_deg)) is not None:
            self._index = str(self._count(stand.shaft_deg - met_deg))
        if self._driving and (met_deg := stand.reference_met_deg(from_deg, stand.switch_deg)) is not None:
            self._home = f" {self._count(stand.shaft_deg - met_deg)} {self._steps(stand.shaft_deg - met_deg)}"

    def _health(self, flags: str = "") -> str:
        flags += "".join(sorted(self._flags)) + ("M" if self._driving and self.stand.moving else "")
        return f"0 {self._index} {flags or '-'}"

    def _sample(self, flags: str = "") -> str:
        self._sequence = (self._sequence + 1) % 256
        value, decimals = self.stand.display()
        lift = (
            "- -"
            if self.stand.gauge_error or not self.indicator
            else f"{value:z.{decimals}f} {self.stand.unit}"
        )
        return f"AT {self._sequence} {self._count()} 0 {lift} {self._health(flags)}"
