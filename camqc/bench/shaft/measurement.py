"""A shaft's turns on a rig. The ports stay open between them, since opening one may restart the count."""

import threading
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from queue import Empty, SimpleQueue

from camqc.bench.journalled_sheet import TurnEnd
from camqc.bench.measurement import HeldRig, Measurement
from camqc.bench.shaft.answers import Answer, obey
from camqc.bench.shaft.job import ShaftJob
from camqc.bench.shaft.steps import Purpose, Step
from camqc.errors import CamqcError, RigError
from camqc.readings.trace import Reading
from camqc.rig.acquisition.manual import Key, Keys
from camqc.rig.config import RigConfig
from camqc.rig.line import Stopped
from camqc.rig.rig import Rig, open_rig
from camqc.rig.sheet import Progress
from camqc.rig.simulator.shaft import ask_to_move_gauge

_POLL_S = 0.05


@dataclass(frozen=True, eq=False)
class ShaftProgress:
    step: Step
    turn: Progress | None = None  # once the rig has begun it
    live: Reading | None = None  # while it `waits` for the operator's answer
    waits: bool = True


@dataclass(frozen=True)
class ShaftEnd:
    job: ShaftJob
    finished: bool
    problem: str = ""
    remark: str = ""  # of the closing check


class ShaftMeasurement:
    """`run` blocks, and is called once. The other methods suit any thread.

    `ask` is called again and again while a step waits. It must not block, and may raise to end the run.
    With `shows_live`, the rig is read even before there is a count to keep.
    """

    def __init__(
        self,
        rig: RigConfig,
        job: ShaftJob,
        ask: Callable[[Step], Answer | None],
        *,
        keys: Keys | None = None,
        patience_s: float | None = None,
        shows_live: bool = False,
    ) -> None:
        self.rig, self.job = rig, job
        self._ask, self._patience_s, self._shows_live = ask, patience_s, shows_live
        self._own_keys: SimpleQueue[Key] = SimpleQueue()
        self._keys = keys or self._own_keys
        self._stop = threading.Event()
        self._ports = ExitStack()
        self._held: HeldRig | None = None

    def stop(self) -> None:
        self._stop.set()

    def confirm(self) -> None:
        self._own_keys.put("confirm")

    def undo(self) -> None:
        self._own_keys.put("undo")

    def run(self, on_progress: Callable[[ShaftProgress], None] = lambda progress: None) -> ShaftEnd:
        """Faults and Stop are in what it returns, never raised. The motor is at rest when this returns."""
        job = self.job
        try:
            with self._ports:
                while step := job.step:
                    if job.ledger.zero_deg is None:  # the spindle may now be set by hand, and 0° with it
                        self._ports.close()
                        self._held = None
                    if (answer := self._await(step, on_progress)).word != "go":
                        obey(job, answer)
                        continue
                    job.took(end := self._take(step, on_progress))
                    # Also where a whole turn's second look was cut short.
                    if (end.problem and not end.place_lost) or end.stopped:
                        return ShaftEnd(job, False, end.problem)
            return ShaftEnd(job, True, remark=job.remark)
        except (Stopped, KeyboardInterrupt):
            return ShaftEnd(job, False)
        except CamqcError as error:
            return ShaftEnd(job, False, str(error))
        finally:
            job.close()

    def _await(self, step: Step, on_progress: Callable[[ShaftProgress], None]) -> Answer:
        on_progress(ShaftProgress(step))
        if self._held or not self._shows_live or step.purpose is Purpose.RESUME:
            return self._watch(self._held.rig if self._held else None, step, on_progress)
        with open_rig(self.rig, self._stop) as rig:
            rig.origin_deg = rig.read_angle_deg()
            return self._watch(rig, step, on_progress)

    def _watch(self, rig: Rig | None, step: Step, on_progress: Callable[[ShaftProgress], None]) -> Answer:
        """Reading on keeps a stream drained and a counter followed, and shows a pulled cable at once."""
        has_gauge = True
        while not self._stop.is_set():
            if answer := self._ask(step):
                return answer
            if rig:
                angle_deg = rig.read_angle_deg()
                try:
                    if has_gauge:
                        on_progress(ShaftProgress(step, live=Reading(angle_deg, rig.read_lift_mm())))
                except RigError:  # lifted out of range, or asleep; the turn will say so if it lasts
                    has_gauge = False
            self._stop.wait(_POLL_S)
        raise Stopped

    def _take(self, step: Step, on_progress: Callable[[ShaftProgress], None]) -> TurnEnd:
        on_progress(ShaftProgress(step, waits=False))
        if self._held is None:
            rig = self._ports.enter_context(open_rig(self.rig, self._stop))
            self._held = HeldRig(rig, self._stop)
        held = self._held
        self._forget_presses(held)
        job, beside, earlier = self.job.begin()
        if self.rig.simulated_operator:
            ask_to_move_gauge(self.rig.simulated_operator, step.name, job.step_deg, self._stop)
        measurement = Measurement(
            self.rig,
            job,
            journalled=bool(beside or earlier),
            beside=beside,
            patience_s=self._patience_s,
            earlier=earlier,
            held=held,
            keys=self._keys,
        )
        end = measurement.run(lambda turn: on_progress(ShaftProgress(step, turn, waits=False)))
        try:
            held.rig.between_turns()
        except RigError as error:
            return replace(end, problem=end.problem or str(error))
        return end

    def _forget_presses(self, held: HeldRig) -> None:
        """One that was made while the gauge was moved would put every reading a station early."""
        held.rig.between_turns()
        while held.rig.source is None and held.rig.pushed_lift_mm() is not None:
            pass
        try:
            while True:
                self._own_keys.get_nowait()
        except Empty:
            pass
