"""The frames of our own protocol, for the host and the emulator alike."""

import re
from binascii import crc_hqx
from dataclasses import dataclass, replace

from camqc.rig.parsing import Lift

VERSION = 1
SIMULATOR = "simulator"  # in place of the firmware's name
HOME = "home"  # after that name, from a device that reads a home switch

_FRAME = re.compile(rb"\$([ -#%-)+-~]+)\*([0-9A-F]{4})\Z")
_HEAD = re.compile(r"(\d{1,3}) ([A-Z]+)(?: (.+))?")
_HEALTH = r"(?P<errors>\d{1,3}) (?P<index>-|-?\d{1,10}) (?P<flags>-|[A-Z]+)"
_HOME = r"(?: (?P<home_count>-?\d{1,10}) (?P<home_steps>-?\d{1,10})(?!\S))?"
_LATER_FIELDS = r"(?: .*)?"
_FIELDS = {
    "POS": re.compile(r"(?P<count>-?\d{1,10}) (?P<steps>-?\d{1,10}) " + _HEALTH + _HOME + _LATER_FIELDS),
    "AT": re.compile(
        r"(?P<sequence>\d{1,3}) (?P<count>-?\d{1,10}) (?P<smear>\d{1,5}) "
        r"(?:- -|(?P<lift>-?\d{1,9}(?:\.\d{1,8})?) (?P<unit>mm|in)) " + _HEALTH + _LATER_FIELDS
    ),
}


@dataclass(frozen=True)
class Message:
    tag: int
    word: str
    rest: str


@dataclass(frozen=True)
class Report(Message):
    """POS or AT. Fields that only the other has are zero."""

    count: int
    errors: int
    index: int | None
    flags: str
    steps: int
    sequence: int
    smear: int
    lift: Lift | None
    home: tuple[int, int] | None = None  # count and steps at which the switch last closed


def frame(body: str) -> bytes:
    return b"$%s*%04X\n" % (body.encode("ascii"), crc_hqx(body.encode("ascii"), 0))


def unframe(line: bytes) -> Message | None:
    match = _FRAME.search(line)
    if not match or crc_hqx(match[1], 0) != int(match[2], 16):
        return None
    head = _HEAD.fullmatch(match[1].decode("ascii"))
    return Message(int(head[1]), head[2], head[3] or "") if head else None


def decode(line: bytes) -> Message | None:
    message = unframe(line)
    if message is None or message.word not in _FIELDS:
        return message
    if not (match := _FIELDS[message.word].fullmatch(message.rest)):
        return None
    fields = match.groupdict()
    lift = Lift.from_text(fields["lift"], fields["unit"], stated=True) if fields.get("lift") else None
    return Report(
        message.tag,
        message.word,
        message.rest,
        **{key: int(fields.get(key, 0)) for key in ("count", "errors", "steps", "sequence", "smear")},
        index=None if fields["index"] == "-" else int(fields["index"]),
        flags=fields["flags"],
        lift=lift and replace(lift, digits=0),  # the checksum vouches for it, whatever its width
        home=(int(fields["home_count"]), int(fields["home_steps"])) if fields.get("home_count") else None,
    )


def wrapped(count: int) -> int:
    """As a signed 32-bit counter holds it."""
    return (count + 2**31) % 2**32 - 2**31
