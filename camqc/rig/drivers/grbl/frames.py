"""What GRBL sends, and the single bytes that it obeys at once."""

import re
from dataclasses import dataclass

from camqc.rig.parsing import Complaint

AXES = ("X", "Y", "Z")
ASK_STATUS, HOLD, RESET = b"?", b"!", b"\x18"
STEPS_SETTING, INCH_SETTING = 100, 13
HARD_LIMITS, HOMING, HOMES_BACKWARDS, LOCATE_RATE, SEEK_RATE, PULL_OFF, TRAVEL = 21, 22, 23, 24, 25, 27, 130
STILL_ON_SWITCH, NO_SWITCH = 8, 9  # alarms

_NUMBER = rb"-?\d{1,9}\.\d{1,6}"
_STATUS = re.compile(rb"<([A-Za-z]+(?::\d)?)\|[MW]Pos:(%s(?:,%s){2,})(?:\|[^<>]*)?>\Z" % (_NUMBER, _NUMBER))
_SETTING = re.compile(rb"\$(\d{1,3})=(\d{1,9}(?:\.\d+)?)")
_CODE = re.compile(rb"(error|ALARM):(\d{1,3})")
_ERRORS = {9: "it is locked by an alarm", 15: "the move is beyond its travel; set $20=0"}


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
