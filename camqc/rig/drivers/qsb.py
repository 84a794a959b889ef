"""The US Digital QSB, a quadrature counter on USB."""

import re
from dataclasses import dataclass

from camqc.rig.driver import Driver, Latching
from camqc.rig.line import ATTEMPTS, Line
from camqc.rig.options import COUNTS_PER_TURN, Settings
from camqc.rig.parsing import Complaint, Counter, LineParser
from camqc.rig.port import LineSettings
from camqc.rig.simulator.emulator import Emulator
from camqc.rig.simulator.stand import Stand

_MODE, _TRIGGERS, _CAPTURE, _COUNT = 0x03, 0x04, 0x05, 0x0E
_CAPTURE_ON_INDEX = 0x10
_FREE_RUNNING_X4, _FACTORY_MODE = 0x03, 0x4F
_FACTORY_MODULUS = 500

# Spaces, timestamp and line end all depend on register 15. Taking every form leaves that register alone.
_ENDS = re.compile(rb"[\r\n]|(?<=!)")
_REPLY = re.compile(rb"([rwsex])( ?)([0-9A-Fa-f]{2})\2([0-9A-Fa-f]{8})(?:\2[0-9A-Fa-f]{8})? ?!\Z")
_BANNER = re.compile(rb"QSB-[DMS][ -~]*\Z")
_COMMAND = re.compile(rb"([RWS])([0-9A-F]{2})([0-9A-F]{0,8})")


@dataclass(frozen=True)
class Reply:
    kind: str  # r, w or s: read, written or streamed
    register: int
    value: int


@dataclass(frozen=True)
class Banner:
    """Sent after a reset."""


def decode(frame: bytes) -> Reply | Complaint | Banner | None:
    if not (reply := _REPLY.search(frame)):
        return Banner() if _BANNER.search(frame) else None
    if reply[1] in b"ex":
        return Complaint(f"that it cannot use register {reply[3].decode()}. Check that it is a QSB")
    return Reply(reply[1].decode(), int(reply[3], 16), int(reply[4], 16))


class Encoder(Latching):
    def __init__(self, line: Line, indicator: Settings, angle: Settings) -> None:
        super().__init__(line, indicator, angle)
        self._counter = Counter()
        self._tells_mode = False
        self._was_reset = False

    def start(self) -> None:
        self._read(_COUNT)  # which also ends a stream that another program left running
        # As shipped, the count wraps at 500. The change lasts until the next reset.
        written = Reply("w", _MODE, _FREE_RUNNING_X4)
        self.line.ask(b"W%02X%02X\r" % (_MODE, _FREE_RUNNING_X4), Reply, written.__eq__)
        self.line.watch = self._note_reset
        self.line.send(b"R%02X\r" % _MODE)
        mode = self.line.wait_for(object, self.line.timeout_s, lambda e: isinstance(e, Reply | Complaint))
        self._tells_mode = mode == Reply("r", _MODE, _FREE_RUNNING_X4)
        if self.angle.text("zero") == "index":
            # The register also holds the direction and the index's polarity, which its owner may have set.
            triggers = self._read_twice(_TRIGGERS) | _CAPTURE_ON_INDEX
            self.line.ask(
                b"W%02X%03X\r" % (_TRIGGERS, triggers), Reply, Reply("w", _TRIGGERS, triggers).__eq__
            )

    @property
    def resolution_deg(self) -> float:
        return 360 / self.angle.number("counts_per_turn")

    def read_angle_deg(self) -> float:
        count = self._read(_COUNT)
        # A reset need not be announced, but it brings back the factory mode and so a small count.
        if count < _FACTORY_MODULUS and self._tells_mode:
            self._was_reset |= all(self._read(_MODE) != _FREE_RUNNING_X4 for _ in range(2))
        if self._was_reset:
            raise self.line.fault("was reset and has lost its count. Check its cable.")
        return self._counter.unwrap(count) * self.resolution_deg

    def reference_deg(self) -> float | None:
        count = self._read_twice(_CAPTURE)
        # It holds 0 until the first capture. An index that really lies there is found a turn later.
        return self._counter.unwrap(count) * self.resolution_deg if count else None

    def _read_twice(self, register: int) -> int:
        """There is no checksum, so a value that everything builds on must come twice running."""
        value = self._read(register)
        for _ in range(ATTEMPTS):
            if value == (value := self._read(register)):
                return value
        raise self.line.fault(f"gives ever new values of register {register:02X}. Check the index's wiring.")

    def _read(self, register: int) -> int:
        def answers(reply: Reply) -> bool:
            return reply.kind == "r" and reply.register == register

        return self.line.ask(b"R%02X\r" % register, Reply, answers).value

    def _note_reset(self, event: object) -> None:
        self._was_reset |= isinstance(event, Banner)


class Emulated(Emulator):
    def __init__(self, stand: Stand, indicator: Settings, angle: Settings) -> None:
        super().__init__(stand, indicator, angle)
        self._mode = _FACTORY_MODE
        self._zero = self._triggers = self._capture = 0
        self._seen_deg = stand.shaft_deg

    def answer(self, request: bytes) -> None:
        self.tick()
        if not (command := _COMMAND.fullmatch(request)):
            return
        kind, register, value = command[1].lower(), int(command[2], 16), int(command[3] or b"0", 16)
        if (kind, register) == (b"w", _MODE):
            self._mode = value
        elif (kind, register) == (b"r", _MODE):
            value = self._mode
        elif (kind, register) == (b"w", _TRIGGERS):
            self._triggers = value
        elif kind == b"r" and register in (_TRIGGERS, _CAPTURE):
            value = self._triggers if register == _TRIGGERS else self._capture
        elif (kind, register) == (b"r", _COUNT):
            modulus = _FACTORY_MODULUS if self._mode == _FACTORY_MODE else 2**32
            value = (self._count() - self._zero) % modulus
        else:
            kind = b"x"
        self.send(b"%s %02X %08X !\r\n" % (kind, register, value))

    def tick(self) -> None:
        met_deg, self._seen_deg = self.stand.reference_met_deg(self._seen_deg), self.stand.shaft_deg
        if met_deg is not None and self._triggers & _CAPTURE_ON_INDEX:
            since = round((self._seen_deg - met_deg) * self.angle.number("counts_per_turn") / 360)
            self._capture = (self._count() - since - self._zero) % 2**32

    def reset(self) -> None:
        self._triggers = self._capture = 0
        self._mode, self._zero = _FACTORY_MODE, self._count()
        self.send(b"QSB-D  0E!\r\n")

    def _count(self) -> int:
        return self.stand.count(self.angle.number("counts_per_turn"))


DRIVER = Driver(
    title="QSB counter",
    line=LineSettings(230400, dtr=True, rts=False),
    options={"angle": (COUNTS_PER_TURN,)},
    parser=lambda settings: LineParser(decode, _ENDS),
    device=Encoder,
    emulator=Emulated,
    greeting=b"R0E\r",
    recognises=lambda event: isinstance(event, Reply),
    references=("index",),
)
