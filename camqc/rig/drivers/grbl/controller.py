"""The host's side of GRBL.

`ok` means queued, not arrived, and may be lost or late. Only a status of Idle at the target ends a move.
"""

import time

from camqc.rig.driver import PAST_REFERENCE_DEG, Homing, NoReference
from camqc.rig.drivers.grbl.frames import (
    ASK_STATUS,
    AXES,
    BANNER,
    HARD_LIMITS,
    HOLD,
    HOMES_BACKWARDS,
    HOMING,
    INCH_SETTING,
    LOCATE_RATE,
    NO_SWITCH,
    OK,
    PULL_OFF,
    RESET,
    SEEK_RATE,
    STEPS_SETTING,
    STILL_ON_SWITCH,
    TRAVEL,
    Alarm,
    Notice,
    Setting,
    Status,
)
from camqc.rig.line import Line
from camqc.rig.options import Settings
from camqc.rig.parsing import Complaint, Rubbish
from camqc.units import MM_PER_UNIT

_POLL_S = 0.2  # GRBL advises five status requests a second at most
_PATIENCE = 5  # time-outs without progress
_PRINTED_MM = 0.003  # the rounding of a reported position, in mm or inch, and of a commanded one
_COARSE_STEP_MM = 0.25  # assumed of a controller that does not list its settings
_HOMING_ATTEMPTS = 3
_LONGEST_HOMING_S = 600.0
_ALARMS = {
    1: "a limit switch tripped",
    2: "the move is beyond its travel; set $20=0",
    3: "reset while moving",
    6: "reset while homing",
    7: "the door opened while homing",
}


class Controller(Homing):
    def __init__(self, line: Line, indicator: Settings, angle: Settings) -> None:
        super().__init__(line, indicator, angle)
        self._axis = AXES.index(angle.text("axis"))
        self._deg_per_mm = angle.number("degrees_per_mm")
        self._settings: dict[int, float] = {}
        self._sent_to_mm = 0.0  # moves are relative, so that no work offset matters
        self._may_restart = True
        self._homing = False
        self._rubbish: Rubbish | None = None
        self._untrue = ""  # why the position can no longer be trusted
        line.watch = self._note

    def start(self) -> None:
        self._await_boot()
        self._stop_and_flush()
        if self.line.ask(ASK_STATUS, Status).state == "Alarm":
            if not (self.angle.flag("unlock") or self.angle.text("zero") == "home"):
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
            status = self.line.ask(ASK_STATUS, Status)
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
        self.line.send(f"G21G91G1{AXES[self._axis]}{distance_mm:.3f}F{feed:.3f}\nG4P0.01\n".encode())
        self._await_arrival(_PATIENCE * self.line.timeout_s + min(5, abs(distance_mm) / feed * 60))

    def home(self) -> float:
        settings = self._settings
        if not settings.keys() >= {HOMING, HOMES_BACKWARDS, PULL_OFF}:
            raise NoReference("GRBL did not list its homing settings. Check its cable.")
        if not settings[HOMING]:
            raise NoReference(f"Switch GRBL's homing on, with ${HOMING}=1.")
        if settings.get(HARD_LIMITS):
            raise self.line.fault(
                f"would stop each time the cam passes its home switch. Set ${HARD_LIMITS}=0."
            )
        towards = -1 if round(settings[HOMES_BACKWARDS]) >> self._axis & 1 else 1
        for _ in range(_HOMING_ATTEMPTS):
            for _ in range(2):  # to the near side of the switch, from where the last turn ended
                self.move_to(self._sent_to_mm * self._deg_per_mm - towards * 0.75 * PAST_REFERENCE_DEG)
            outcome = self._seek_switch()
            if outcome == OK:
                return (self._sent_to_mm + towards * settings[PULL_OFF]) * self._deg_per_mm
            if outcome == Alarm(NO_SWITCH):
                raise NoReference(
                    f"Check its wiring, that ${TRAVEL + self._axis} covers a whole turn, and that GRBL was "
                    "built to home this axis alone."
                )
        raise NoReference(f"GRBL did not get clear of it. Check its wiring, or raise ${PULL_OFF}.")

    def halt(self) -> None:
        self.line.send(RESET if self._homing else HOLD)  # while it homes, GRBL heeds nothing else
        self._homing = False
        if status := self._stop_and_flush(held=True):
            self._sent_to_mm = self._mm(status)

    def _seek_switch(self) -> object:
        """One homing cycle: OK, an alarm of its own, or None if its end was not heard."""
        self._stop_and_flush()  # so that no earlier `ok` can pass for this one
        self._homing = True
        self.line.send(b"$H\n")
        give_up, outcome, idles = time.monotonic() + self._longest_homing_s, None, 0
        while outcome is None and idles < 2:
            if time.monotonic() > give_up:
                raise self.line.unanswered(None)
            event = self.line.wait_for(object, self.line.timeout_s)
            if isinstance(event, Complaint):
                raise self.line.unanswered(event)
            if event is None:
                self.line.send(ASK_STATUS)  # which is answered only once the cycle is over
            elif event in (OK, Alarm(STILL_ON_SWITCH), Alarm(NO_SWITCH)):
                outcome = event
            else:
                self._check(event)
                idles += isinstance(event, Status) and event.state == "Idle"
        self._homing = False
        if isinstance(outcome, Alarm):
            self.line.wait_for(Notice, 2 * self.line.timeout_s, BANNER.__eq__)
            self._command(b"$X\n")
            self._untrue = ""
        self._take_position()
        return outcome

    @property
    def _longest_homing_s(self) -> float:
        """GRBL seeks for one and a half times each axis's travel, and then creeps up on the switch."""
        get = self._settings.get
        seek_mm = 1.5 * sum(get(TRAVEL + axis, 0.0) for axis in range(len(AXES)))
        creep_mm = 5 * len(AXES) * get(PULL_OFF, 0.0)
        minutes = seek_mm / (get(SEEK_RATE) or 1.0) + creep_mm / (get(LOCATE_RATE) or 1.0)
        return min(_LONGEST_HOMING_S, 60 * minutes) + _PATIENCE * self.line.timeout_s

    def _await_boot(self) -> None:
        """Opening the port restarts an Arduino. After a limit switch, GRBL hears nothing but a reset."""
        for request in (ASK_STATUS, ASK_STATUS, ASK_STATUS, ASK_STATUS, RESET, ASK_STATUS):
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
                self.line.send(ASK_STATUS)
                poll_at = time.monotonic() + (_POLL_S if oks < 2 else _POLL_S / 4)
        raise self._astray(status) if status and status.state != "Run" else self.line.unanswered(None)

    def _stop_and_flush(self, *, held: bool = False) -> Status | None:
        """Forget queued moves. A reset does that, and keeps the position only once the motor stands."""
        deadline = time.monotonic() + 2 * self.line.timeout_s
        while True:
            self.line.drain()
            self.line.send(ASK_STATUS)
            status = self.line.wait_for(Status, self.line.timeout_s)
            if not status or status.state not in ("Run", "Jog", "Hold:1") or time.monotonic() > deadline:
                break
            if not held:
                self.line.send(HOLD)
                held = True
            self.line.wait_for(Alarm, _POLL_S / 4)
        self._may_restart = True
        self.line.send(RESET)
        self.line.wait_for(Notice, self.line.timeout_s, BANNER.__eq__)
        return status

    def _take_position(self) -> None:
        for _ in range(3):  # every later move builds on it, so two reports must agree
            self._sent_to_mm = self._mm(self.line.ask(ASK_STATUS, Status))
            if self._mm(self.line.ask(ASK_STATUS, Status)) == self._sent_to_mm:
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
            self._untrue = f"raised alarm {event.code}{cause}. Clear the cause."
        elif event == BANNER and not self._may_restart:
            self._untrue = self._untrue or "was reset. Check its power and cable."

    def _check(self, event: object = None) -> None:
        if not self._untrue and isinstance(event, Status) and event.state == "Alarm":
            self._untrue = "is locked by an alarm. Clear the cause."
        if self._untrue:
            raise self.line.fault(self._untrue)

    @property
    def _step_mm(self) -> float | None:
        steps_per_mm = self._settings.get(STEPS_SETTING + self._axis)
        return 1 / steps_per_mm if steps_per_mm else None

    def _mm(self, status: Status) -> float:
        return status.position[self._axis] * (MM_PER_UNIT["in"] if self._settings.get(INCH_SETTING) else 1)

    def _miss_mm(self, status: Status) -> float:
        """How much further from where it was sent than whole steps explain."""
        allowed_mm = (self._step_mm or _COARSE_STEP_MM) / 2 + _PRINTED_MM
        return max(0.0, abs(self._mm(status) - self._sent_to_mm) - allowed_mm)

    def _astray(self, status: Status) -> Exception:
        at_deg, wanted_deg = self._mm(status) * self._deg_per_mm, self._sent_to_mm * self._deg_per_mm
        return self.line.fault(
            f"stands at {at_deg:.3f}° ({status.state}), but was sent to {wanted_deg:.3f}°. "
            "Check its hold button, door switch, power and cable."
        )
