"""The host's side of our own protocol."""

import time
from collections import deque

from camqc.errors import RigError
from camqc.rig.driver import AnglesLost, Indexer, Latching, NoReference, Sample, Streamer
from camqc.rig.drivers.camqc.frames import HOME, SIMULATOR, VERSION, Message, Report, frame, wrapped
from camqc.rig.line import ATTEMPTS, Line
from camqc.rig.options import Settings
from camqc.rig.parsing import Complaint, Counter, Lift

_STREAM_MS = 2
_POLL_S = 0.002
_STALLED_S = 3.0
_INDEX_WIDTH_COUNTS = 4
_NO_GAUGE = Complaint("no reading from its gauge. Check that the gauge is on, and its cable")


class Box(Streamer, Indexer, Latching):
    def __init__(self, line: Line, indicator: Settings, angle: Settings) -> None:
        super().__init__(line, indicator, angle)
        self._counts_per_turn = angle.number("counts_per_turn") if angle else 0.0
        self._steps_per_turn = angle.number("steps_per_turn") if angle else 0.0
        self._tag = 0
        self._counter = Counter()
        self._errors = 0
        self._index: int | None = None
        self._first_index: int | None = None
        self._zero = angle.text("zero") if angle else ""
        self._reads_home = False
        self._sequence: int | None = None
        self._steps_at_zero = 0.0
        self._pressed: deque[Lift] = deque(maxlen=64)

    def start(self) -> None:
        if self.angle and not (self._counts_per_turn or self._steps_per_turn):
            raise self.line.fault("needs the angle's counts_per_turn, steps_per_turn or both.")
        if self._zero == "index" and not self._counts_per_turn:
            raise self.line.fault('needs an encoder for zero = "index". Give counts_per_turn, or use "home".')
        if self._zero == "home" and not self._steps_per_turn:
            raise self.line.fault('needs a motor for zero = "home". Give steps_per_turn, or use "index".')
        if (identity := self._ask("ID", "ID").rest.split())[:2] != ["camqc", str(VERSION)]:
            raise self.line.fault(
                f'speaks "{" ".join(identity[:2])}", not "camqc {VERSION}". '
                "Update camqc, or flash its firmware."
            )
        self.simulated = identity[2:3] == [SIMULATOR]
        self._reads_home = HOME in identity[3:]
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

    def reference_deg(self) -> float | None:
        if self._zero == "index":  # every report brings it, and asking would cost a stream its samples
            return None if self._index is None else self._counted_deg(self._index)
        report = self._report("POS", "POS")
        if not self._reads_home:
            raise NoReference("The rig's firmware does not read one. Flash the present firmware.")
        if report.home is None:
            return None
        count, steps = report.home
        return self._counted_deg(count) if self._counts_per_turn else steps * 360 / self._steps_per_turn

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
            elif "M" not in report.flags or (
                report.steps == steps and time.monotonic() > moved_at + _STALLED_S
            ):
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
            return self._counted_deg(report.count)
        return report.steps * 360 / self._steps_per_turn

    def _counted_deg(self, count: int) -> float:
        return self._counter.unwrap(count) * 360 / self._counts_per_turn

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
        apart = wrapped(report.index - self._first_index)
        if abs(apart - round(apart / self._counts_per_turn) * self._counts_per_turn) > _INDEX_WIDTH_COUNTS:
            sign = (
                f"index pulses came {abs(apart)} counts apart, "
                f"but counts_per_turn is {self._counts_per_turn:g}"
            )
            raise AnglesLost(self._lost_counts(sign))

    def _lost_counts(self, sign: str) -> RigError:
        return self.line.fault(f"has lost counts: {sign}. Turn more slowly, and check the encoder's wiring.")
