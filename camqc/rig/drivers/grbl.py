"""A GRBL 1.1 controller that turns the cam with one of its axes.

`ok` means queued, not arrived, and may be lost or late. Only a status of Idle at the target ends a move.
"""

import re
import time
from dataclasses import dataclass

from camqc.rig.driver import Driver, Indexer
from camqc.rig.line import Line
from camqc.rig.options import Option, Settings
from camqc.rig.parsing import Complaint, LineParser, Rubbish
from camqc.rig.port import LineSettings
from camqc.rig.simulator.emulator import Emulator
from camqc.rig.simulator.stand import Stand
from camqc.units import MM_PER_UNIT

_AXES = ("X", "Y", "Z")
_ASK_STATUS, _HOLD, _RESET = b"?", b"!", b"\x18"
_POLL_S = 0.2  # GRBL advises five status requests a second at most
_PATIENCE = 5  # time-outs without progress
_PRINTED_MM = 0.003  # the rounding of a reported position, in mm or inch, and of a commanded one
_COARSE_STEP_MM = 0.25  # assumed of a controller that does not list its settings
_STEPS_SETTING, _INCH_SETTING = 100, 13

_NUMBER = rb"-?\d{1,9}\.\d{1,6}"
_STATUS = re.compile(rb"<([A-Za-z]+(?::\d)?)\|[MW]Pos:(%s(?:,%s){2,})(?:\|[^<>]*)?>\Z" % (_NUMBER, _NUMBER))
_SETTING = re.compile(rb"\$(\d{1,3})=(\d{1,9}(?:\.\d+)?)")
_CODE = re.compile(rb"(error|ALARM):(\d{1,3})")
_ERRORS = {9: "it is locked by an alarm", 15: "the move is beyond its travel; set $20=0"}
_ALARMS = {
    1: "a limit switch tripped",
    2: "the move is beyond its travel; set $20=0",
    3: "reset while moving",
}


@dataclass(frozen=True)
class Status:
    state: str
    position: tuple[float, ...]


@dataclass(frozen=True)
class Setting:
    number: int
    value: float


@dataclass(frozen=True)
class Alarm:
    code: int


@dataclass(frozen=True)
class Notice:
    kind: str


OK, BANNER, MESSAGE = Notice("ok"), Notice("banner"), Notice("message")


def decode(frame: bytes) -> Status | Setting | Alarm | Complaint | Notice | None:
    if status := _STATUS.search(frame):
        return Status(status[1].decode(), tuple(map(float, status[2].split(b","))))
    if setting := _SETTING.fullmatch(frame):
        return Setting(int(setting[1]), float(setting[2]))
    if code := _CODE.fullmatch(frame):
        number = int(code[2])
        if code[1] == b"ALARM":
            return Alarm(number)
        return Complaint(f"error {number}: {_ERRORS.get(number, 'it refused a command')}")
    if re.search(rb"Grbl\w* \d", frame):
        return BANNER
    return OK if frame == b"ok" else MESSAGE if re.fullmatch(rb"\[[ -~]*\]", frame) else None


class Controller(Indexer):
    def __init__(self, line: Line, indicator: Settings, angle: Settings) -> None:
        super().__init__(line, indicator, angle)
        self._axis = _AXES.index(angle.text("axis"))
        self._deg_per_mm = angle.number("degrees_per_mm")
        self._settings: dict[int, float] = {}
        self._sent_to_mm = 0.0  # moves are relative, so that no work offset matters
        self._may_restart = True
        self._rubbish: Rubbish | None = None
        self._untrue = ""  # why the position can no longer be trusted
        line.watch = self._note

    def start(self) -> None:
        self._await_boot()
        self._stop_and_flush()
        if self.line.ask(_ASK_STATUS, Status).state == "Alarm":
            if not self.angle.flag("unlock"):
                raise self.line.fault(
                    "is locked by an alarm, or waits to be homed. Clear the cause and switch it off and on, "
                    "or set unlock = true in the rig file."
                )
            self._command(b"$X\n")
        self._command(b"$$\n")
        self._untrue = ""
        self._take_position()

    @property
    def resolution_deg(self) -> float:
        return (self._step_mm or _PRINTED_MM) * self._deg_per_mm

    def read_angle_deg(self) -> float:
        for _ in range(3):  # there is no checksum, so one odd report proves nothing
            self._check()
            status = self.line.ask(_ASK_STATUS, Status)
            self._check(status)
            if self._miss_mm(status) == 0:
                return self._mm(status) * self._deg_per_mm
        raise self._astray(status)

    def move_to(self, angle_deg: float) -> None:
        self.line.drain()
        self._check()
        distance_mm = round(angle_deg / self._deg_per_mm - self._sent_to_mm, 3)
        if not distance_mm:
            return
        feed = self.angle.number("speed") * 60 / self._deg_per_mm
        self._sent_to_mm += distance_mm
        self._may_restart = False
        # Never sent twice. The dwell's `ok` comes when the motor has stopped, which saves polling for it.
        self.line.send(f"G21G91G1{_AXES[self._axis]}{distance_mm:.3f}F{feed:.3f}\nG4P0.01\n".encode())
        self._await_arrival(_PATIENCE * self.line.timeout_s + min(5, abs(distance_mm) / feed * 60))

    def halt(self) -> None:
        self.line.send(_HOLD)
        if status := self._stop_and_flush(held=True):
            self._sent_to_mm = self._mm(status)

    def _await_boot(self) -> None:
        """Opening the port restarts an Arduino. After a limit switch, GRBL hears nothing but a reset."""
        for request in (_ASK_STATUS, _ASK_STATUS, _ASK_STATUS, _ASK_STATUS, _RESET, _ASK_STATUS):
            self.line.send(request)
            if self.line.wait_for(Status, self.line.timeout_s):
                return
        raise self.line.unanswered(self._rubbish)

    def _await_arrival(self, patience_s: float) -> None:
        oks, nearest_mm, status = 0, float("inf"), None
        progress_at = time.monotonic()
        poll_at = progress_at + _POLL_S
        while time.monotonic() < progress_at + patience_s:
            event = self.line.next_event()
            self._check(event)
            if isinstance(event, Complaint):
                raise self.line.unanswered(event)
            if isinstance(event, Status):
                status, miss_mm = event, self._miss_mm(event)
                if status.state == "Idle" and miss_mm == 0:
                    return
                if miss_mm < nearest_mm:
                    nearest_mm, progress_at = miss_mm, time.monotonic()
            oks += event == OK
            if (event == OK and oks >= 2) or time.monotonic() > poll_at:
                self.line.send(_ASK_STATUS)
                poll_at = time.monotonic() + (_POLL_S if oks < 2 else _POLL_S / 4)
        raise self._astray(status) if status and status.state != "Run" else self.line.unanswered(None)

    def _stop_and_flush(self, *, held: bool = False) -> Status | None:
        """Forget queued moves. A reset does that, and keeps the position only once the motor stands."""
        deadline = time.monotonic() + 2 * self.line.timeout_s
        while True:
            self.line.drain()
            self.line.send(_ASK_STATUS)
            status = self.line.wait_for(Status, self.line.timeout_s)
            if not status or status.state not in ("Run", "Jog", "Hold:1") or time.monotonic() > deadline:
                break
            if not held:
                self.line.send(_HOLD)
                held = True
            self.line.wait_for(Alarm, _POLL_S / 4)
        self._may_restart = True
        self.line.send(_RESET)
        self.line.wait_for(Notice, self.line.timeout_s, BANNER.__eq__)
        return status

    def _take_position(self) -> None:
        for _ in range(3):  # every later move builds on it, so two reports must agree
            self._sent_to_mm = self._mm(self.line.ask(_ASK_STATUS, Status))
            if self._mm(self.line.ask(_ASK_STATUS, Status)) == self._sent_to_mm:
                break

    def _command(self, command: bytes) -> None:
        """One that the driver can do without."""
        self.line.send(command)
        self.line.wait_for(object, self.line.timeout_s, lambda e: e == OK or isinstance(e, Complaint))

    def _note(self, event: object) -> None:
        if isinstance(event, Setting):
            self._settings[event.number] = event.value
        elif isinstance(event, Rubbish):
            self._rubbish = event
        elif isinstance(event, Alarm):
            cause = f" ({_ALARMS[event.code]})" if event.code in _ALARMS else ""
            self._untrue = f"raised alarm {event.code}{cause}. Clear the cause, then measure again."
        elif event == BANNER and not self._may_restart:
            self._untrue = self._untrue or "was reset. Check its power and cable, then measure again."

    def _check(self, event: object = None) -> None:
        if not self._untrue and isinstance(event, Status) and event.state == "Alarm":
            self._untrue = "is locked by an alarm. Clear the cause, then measure again."
        if self._untrue:
            raise self.line.fault(self._untrue)

    @property
    def _step_mm(self) -> float | None:
        steps_per_mm = self._settings.get(_STEPS_SETTING + self._axis)
        return 1 / steps_per_mm if steps_per_mm else None

    def _mm(self, status: Status) -> float:
        return status.position[self._axis] * (MM_PER_UNIT["in"] if self._settings.get(_INCH_SETTING) else 1)

    def _miss_mm(self, status: Status) -> float:
        """How much further from where it was sent than whole steps explain."""
        allowed_mm = (self._step_mm or _COARSE_STEP_MM) / 2 + _PRINTED_MM
        return max(0.0, abs(self._mm(status) - self._sent_to_mm) - allowed_mm)

    def _astray(self, status: Status) -> Exception:
        at_deg, wanted_deg = self._mm(status) * self._deg_per_mm, self._sent_to_mm * self._deg_per_mm
        return self.line.fault(
            f"stands at {at_deg:.3f}° ({status.state}), but was sent to {wanted_deg:.3f}°. "
            "Check its hold button, door switch, power and cable, then measure again."
        )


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
            if part == _ASK_STATUS:
                self._report()
            elif part == _HOLD:
                self._held = True
                self.stand.halt()
            elif part == _RESET:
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
            steps = [b"$%d=%d.000" % (_STEPS_SETTING + n, self._STEPS_PER_MM) for n in range(len(_AXES))]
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
        position = (self._position_mm() if axis == self.angle.text("axis") else 0 for axis in _AXES)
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


DRIVER = Driver(
    title="GRBL controller",
    line=LineSettings(115200),
    options={
        "angle": (
            Option("axis", "X", "the axis that turns the cam", choices=_AXES),
            Option("degrees_per_mm", 1.0, "cam degrees in one mm of that axis", least=0.001, most=360),
            Option("speed", 30.0, "cam degrees a second, if GRBL's own limit allows", least=0.1, most=3600),
            Option("unlock", False, "send $X to a controller that starts locked, as with homing switched on"),
        )
    },
    parser=lambda settings: LineParser(decode),
    device=Controller,
    emulator=Emulated,
    probe=_ASK_STATUS,
    recognises=lambda event: isinstance(event, Status) or event == BANNER,
)
