"""Our own protocol, for an encoder, an indicator and a stepper in one box: firmware_protocols/camqc.md."""

import re
import time
from binascii import crc_hqx
from collections import deque
from dataclasses import dataclass

from camqc.errors import RigError
from camqc.rig.driver import Driver, Indexer, Sample, Streamer
from camqc.rig.line import ATTEMPTS, Line
from camqc.rig.options import Option, Settings
from camqc.rig.parsing import Complaint, Counter, Lift, LineParser
from camqc.rig.port import LineSettings
from camqc.rig.simulator.emulator import Emulator
from camqc.rig.simulator.stand import Stand

VERSION = 1
_STREAM_MS = 2
_POLL_S = 0.002
_WATCHDOG_S = 1.0
_INDEX_WIDTH_COUNTS = 4
_NO_GAUGE = Complaint("no reading from its gauge. Check that the gauge is on, and its cable")

_FRAME = re.compile(rb"\$([ -#%-)+-~]+)\*([0-9A-F]{4})\Z")
_HEAD = re.compile(r"(\d{1,3}) ([A-Z]+)(?: (.+))?")
_HEALTH = r"(?P<errors>\d{1,3}) (?P<index>-|-?\d{1,10}) (?P<flags>-|[A-Z]+)(?: .*)?"
_FIELDS = {
    "POS": re.compile(r"(?P<count>-?\d{1,10}) (?P<steps>-?\d{1,10}) " + _HEALTH),
    "AT": re.compile(
        r"(?P<sequence>\d{1,3}) (?P<count>-?\d{1,10}) (?P<smear>\d{1,5}) "
        r"(?:- -|(?P<lift>-?\d{1,9}(?:\.\d{1,8})?) (?P<unit>mm|in)) " + _HEALTH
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
    return Report(
        message.tag,
        message.word,
        message.rest,
        **{key: int(fields.get(key, 0)) for key in ("count", "errors", "steps", "sequence", "smear")},
        index=None if fields["index"] == "-" else int(fields["index"]),
        flags=fields["flags"],
        lift=Lift.from_text(fields["lift"], fields["unit"], stated=True) if fields.get("lift") else None,
    )


def _wrapped(count: int) -> int:
    return (count + 2**31) % 2**32 - 2**31


class Box(Streamer, Indexer):
    def __init__(self, line: Line, indicator: Settings, angle: Settings) -> None:
        super().__init__(line, indicator, angle)
        self._counts_per_turn = angle.number("counts_per_turn") if angle else 0.0
        self._steps_per_turn = angle.number("steps_per_turn") if angle else 0.0
        self._tag = 0
        self._counter = Counter()
        self._errors = 0
        self._index: int | None = None
        self._first_index: int | None = None
        self._sequence: int | None = None
        self._steps_at_zero = 0.0
        self._pressed: deque[Lift] = deque(maxlen=64)

    def start(self) -> None:
        if self.angle and not (self._counts_per_turn or self._steps_per_turn):
            raise self.line.fault(
                "needs counts_per_turn, steps_per_turn or both, under [angle] in the rig file."
            )
        if (identity := self._ask("ID", "ID").rest.split())[:2] != ["camqc", str(VERSION)]:
            raise self.line.fault(
                f'speaks "{" ".join(identity[:2])}", not "camqc {VERSION}". '
                "Update camqc, or flash its firmware."
            )
        self._ask("BEGIN", "OK")
        report = self._report("POS", "POS")
        self._errors = report.errors
        self._index = report.index  # it may date from long ago, so it is not compared with
        if self.angle:
            self._steps_at_zero = report.steps - self._angle_deg(report) * self._steps_per_turn / 360
        self.line.watch = self._watch

    @property
    def has_motor(self) -> bool:
        return self._steps_per_turn > 0

    @property
    def resolution_deg(self) -> float:
        return 360 / (self._counts_per_turn or self._steps_per_turn)

    @property
    def finest_move_deg(self) -> float:
        return 360 / self._steps_per_turn

    def read_lift(self) -> Lift:
        for _ in range(ATTEMPTS):
            if lift := self._report("READ", "AT").lift:
                return lift
        raise self.line.unanswered(_NO_GAUGE)

    def pushed_lift(self) -> Lift | None:
        if not self._pressed:
            self.line.next_event()
        return self._pressed.popleft() if self._pressed else None

    def read_angle_deg(self) -> float:
        return self._angle_deg(self._report("POS", "POS"))

    def set_streaming(self, on: bool) -> None:
        if on:
            self._ask(f"STREAM {_STREAM_MS}", "OK")
        else:
            self.line.send(self._command("STREAM 0"))

    def samples(self) -> list[Sample]:
        if not self._counts_per_turn:  # only an encoder's count travels with the lift
            return [Sample(self.read_angle_deg(), self.read_lift())]
        first = self.line.wait_for(
            Report, min(10.0, ATTEMPTS * self.line.timeout_s), lambda at: bool(at.lift)
        )
        if first is None:
            self.read_lift()  # its error says whether the box or its gauge fell silent
            raise self.line.fault("has stopped streaming. Check its cable and its power.")
        return [
            Sample(self._angle_deg(at), at.lift, at.smear * self.resolution_deg)
            for at in (first, *self.line.drain())
            if isinstance(at, Report) and at.lift
        ]

    def move_to(self, angle_deg: float) -> None:
        target = round(self._steps_at_zero + angle_deg * self._steps_per_turn / 360)
        rate = min(20000, max(1, round(self.angle.number("speed") * self._steps_per_turn / 360)))
        self._ask(f"MOVE {target} {rate}", "OK")
        steps, moved_at, restarts = None, time.monotonic(), 0
        while "M" in (report := self._report("POS", "POS")).flags or report.steps != target:
            if "W" in report.flags and restarts < ATTEMPTS:  # we were slow, not dead
                restarts += 1
                self._ask(f"MOVE {target} {rate}", "OK")
            elif "M" not in report.flags or (report.steps == steps and time.monotonic() > moved_at + 3):
                raise self.line.fault("stopped its motor short of the station. Check the motor's driver.")
            if report.steps != steps:
                steps, moved_at = report.steps, time.monotonic()
            time.sleep(_POLL_S)

    def halt(self) -> None:
        self.line.watch = lambda event: None
        for _ in range(2):  # the watchdog is the third attempt
            self.line.send(self._command("HALT"))
            if self.line.wait_for(
                Message, min(0.3, self.line.timeout_s), lambda reply: reply.tag == self._tag
            ):
                return

    def _command(self, text: str) -> bytes:
        self._tag = self._tag % 255 + 1
        return frame(f"{self._tag} {text}")

    def _ask(self, command: str, word: str) -> Message:
        request = self._command(command)
        reply = self.line.ask(
            request,
            Message,
            lambda reply: reply.tag == self._tag and reply.word in (word, "ERR"),
            tagged=True,
        )
        if reply.word == "ERR" and reply.rest == "MOTOR":
            raise self.line.fault("has no motor. Remove steps_per_turn from the rig file.")
        if reply.word == "ERR":
            raise self.line.fault(f'refuses "{command}" ({reply.rest}). Check the rig file and the firmware.')
        return reply

    def _report(self, command: str, word: str) -> Report:
        report = self._ask(command, word)
        assert isinstance(report, Report)
        return report

    def _angle_deg(self, report: Report) -> float:
        if self._counts_per_turn:
            return self._counter.unwrap(report.count) * 360 / self._counts_per_turn
        return report.steps * 360 / self._steps_per_turn

    def _watch(self, event: object) -> None:
        if isinstance(event, Message) and (event.word == "BOOT" or "R" in getattr(event, "flags", "")):
            raise self.line.fault("was reset. Check its power and its cable.")
        if not isinstance(event, Report):
            return
        if event.word == "AT":
            if self._sequence is not None:
                self.dropped += (event.sequence - self._sequence - 1) % 256
            self._sequence = event.sequence
            if "B" in event.flags and event.lift:
                self._pressed.append(event.lift)
        if self._counts_per_turn:
            self._check_counts(event)

    def _check_counts(self, report: Report) -> None:
        if report.errors != self._errors:
            raise self._lost_counts("its encoder skipped a state")
        if report.index is None or report.index == self._index:
            return
        self._index = report.index
        if self._first_index is None:
            self._first_index = report.index
        apart = _wrapped(report.index - self._first_index)
        if abs(apart - round(apart / self._counts_per_turn) * self._counts_per_turn) > _INDEX_WIDTH_COUNTS:
            raise self._lost_counts(
                f"index pulses came {abs(apart)} counts apart, "
                f"but counts_per_turn is {self._counts_per_turn:g}"
            )

    def _lost_counts(self, sign: str) -> RigError:
        return self.line.fault(f"has lost counts: {sign}. Turn more slowly, and check the encoder's wiring.")


class EmulatedBox(Emulator):
    rig_keys = {"angle": {"counts_per_turn": 36000, "steps_per_turn": 36000}}  # noqa: RUF012
    _INDEX_DEG = 17.0

    def __init__(self, stand: Stand, indicator: Settings, angle: Settings) -> None:
        super().__init__(stand, indicator, angle)
        self._counts_per_turn = angle.number("counts_per_turn") if angle else 0.0
        self._steps_per_deg = angle.number("steps_per_turn") / 360 if angle else 0.0
        self._power_on()
        self._zero_count = 0

    def _power_on(self) -> None:
        self._zero_count, self._zero_deg = self.stand.count(self._counts_per_turn), self.stand.shaft_deg
        self._lap = (self.stand.shaft_deg - self._INDEX_DEG) // 360
        self._index = "-"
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
                return f"ID camqc {VERSION} simulator"
            case "POS", []:
                steps = round((self.stand.shaft_deg - self._zero_deg) * self._steps_per_deg)
                return f"POS {self._count()} {steps} {self._health()}"
            case "READ", []:
                return self._sample()
            case "BEGIN", []:
                self._halt()
                self._flags, self._period_s = set(), 0.0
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
        return _wrapped(self.stand.count(self._counts_per_turn) - behind - self._zero_count)

    def _follow_shaft(self) -> None:
        lap = (self.stand.shaft_deg - self._INDEX_DEG) // 360
        if lap != self._lap and self._counts_per_turn:
            index_deg = self._INDEX_DEG + 360 * (lap if lap > self._lap else lap + 1)
            self._index = str(self._count(self.stand.shaft_deg - index_deg))
        self._lap = lap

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


DRIVER = Driver(
    title="camqc rig",
    line=LineSettings(500_000),
    options={
        "indicator": (),
        "angle": (
            Option(
                "counts_per_turn", 0, "encoder counts in one turn of the cam; 0 if there is none", least=0
            ),
            Option("steps_per_turn", 0, "motor steps in one turn of the cam; 0 to turn by hand", least=0),
            Option("speed", 30.0, "of the motor, in degrees a second", most=3600),
        ),
    },
    parser=lambda settings: LineParser(decode),
    device=Box,
    emulator=EmulatedBox,
    probe=frame("1 ID"),
    recognises=lambda event: isinstance(event, Message) and event.word == "ID" and bool(event.rest),
)
