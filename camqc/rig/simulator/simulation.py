"""Any indicator and any angle source, emulated on one stand and served from a thread."""

import math
import select
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Self

from camqc.errors import InputError
from camqc.parts.shaft import AnyPart, Shaft
from camqc.readings.accuracy import Calibration
from camqc.rig.config import Connection, RigConfig, options_of
from camqc.rig.driver import PAST_REFERENCE_DEG, Indexer
from camqc.rig.drivers import MANUAL, find_driver
from camqc.rig.options import Role, Settings, Value
from camqc.rig.simulator.bench import Bench
from camqc.rig.simulator.benches import BENCHES, IDEAL, draw_bench
from camqc.rig.simulator.cam import Defect, simulated_cam
from camqc.rig.simulator.far_end import FarEnd, far_end
from camqc.rig.simulator.operator import Hand, Thumb
from camqc.rig.simulator.shaft import GaugeMover, SimulatedShaft
from camqc.rig.simulator.stand import Stand
from camqc.rig.simulator.wire import Wire

_TICK_S = 0.001
_TRAVERSE_MM = 0.02  # that a bench states for a shaft: its gauge moves on a slide


class Simulation:
    """Serves from the moment it is made until it is closed. `turn_s` of 0 is full speed.

    Where there is no motor, a simulated `operator` advances the cam `step_deg` at a time.
    A `bench` with errors gives the rig its accuracy and the best `zero` that the angle source has.
    On a `shaft`, the operator also moves the gauge wherever the measuring program asks.
    """

    def __init__(
        self,
        part: AnyPart,
        *,
        defect: Defect | None = None,
        start_deg: float = 0.0,
        flipped: bool = False,
        bench: Bench | None = None,
        zero: str | None = None,
        calibration: Calibration | None = None,
        noise_mm: float | None = None,
        resolution_mm: float | None = None,
        seed: int = 0,
        turn_s: float = 0.0,
        indicator: str = "camqc",
        angle: str = "camqc",
        by_hand: bool = False,
        operator: bool = True,
        step_deg: float = 1.0,
        new_end: Callable[[], FarEnd] = far_end,
    ) -> None:
        bench = bench or draw_bench(IDEAL, seed)
        self.shaft: SimulatedShaft | None = None
        cam: Callable[[float], float]
        if isinstance(part, Shaft):
            cam = self.shaft = SimulatedShaft(part, defect, bench, start_deg, flipped=flipped)
        else:
            cam = simulated_cam(part, defect, bench, start_deg, flipped=flipped)
        self.stand = Stand(
            cam,
            noise_mm=bench.noise_mm if noise_mm is None else noise_mm,
            resolution_mm=resolution_mm or bench.resolution_mm,
            motor_deg_per_s=360 / turn_s if turn_s else math.inf,
            seed=seed,
        )
        gauge = _connection("indicator", indicator).with_keys(learn_settle=False)  # emulators never lag
        source, has_motor = _angle_source(angle, bench, zero, by_hand=by_hand or bench.name == "hand")
        if (zero := source.settings.text("zero")) in ("index", "home"):
            # Shaft angles are then the rig's own, and the spindle stands a little short of the reference.
            self.stand.reference_deg = -PAST_REFERENCE_DEG
            self.stand.move_to(-step_deg * math.ceil(2 * PAST_REFERENCE_DEG / step_deg), math.inf)
        self._new_end = new_end
        self.gauge_wire = self._plug(
            gauge, gauge.settings, source.settings if angle == indicator else Settings()
        )
        self.angle_wire = self.gauge_wire
        if angle not in (indicator, MANUAL):
            self.angle_wire = self._plug(source, Settings(), source.settings)
        self._cables = list(dict.fromkeys([self.gauge_wire, self.angle_wire]))
        mover = GaugeMover(self.stand, self.shaft) if self.shaft else None
        self._ear = Wire(mover, new_end()) if mover else None
        self._wires = [*self._cables, *filter(None, [self._ear])]
        self._unplugged = RigConfig(
            gauge,
            source,
            name="Simulated rig" if bench.name == IDEAL else f"Simulated bench, {BENCHES[bench.name]}",
            probe=part.follower.tip if part.follower and part.follower.arm else part.follower,
            simulated=True,
            accuracy=replace(bench.accuracy, traverse_mm=_TRAVERSE_MM)
            if bench.accuracy and mover
            else bench.accuracy,
            calibration=calibration,
        )
        self.rig = self._current_rig()

        self._operator: Hand | Thumb | None = None
        if operator and not has_motor:
            pause_s = turn_s * step_deg / 360
            self._operator = (
                Thumb(self.gauge_wire, step_deg, pause_s, when_asked=mover is not None)
                if angle == MANUAL
                else Hand(self.stand, step_deg, pause_s, self.angle_wire if zero == "mark" else None)
            )
        if mover and isinstance(self._operator, Thumb):
            mover.on_turn = self._operator.begin
        self._triggers: list[tuple[Callable[[], object], Callable[[], object]]] = []
        self._lock = threading.RLock()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._serve, name="simulated rig", daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()
        self.unplug()

    def when(self, condition: Callable[[], object], action: Callable[[], object]) -> None:
        """Do something once, in the serving thread, before the next request is answered."""
        with self._lock:
            self._triggers.append((condition, action))

    def unplug(self) -> None:
        with self._lock:
            for wire in self._wires:
                wire.unplug()

    def replug(self) -> None:
        """The ports come back, perhaps under new names: see `rig`."""
        with self._lock:
            for wire in self._wires:
                wire.end = wire.end or self._new_end()
            self.rig = self._current_rig()

    def switch_off(self) -> None:
        """As when the cable that powers the devices drops out, but the ports keep their names."""
        with self._lock:
            self.stand.halt()
            for wire in self._cables:
                wire.silent = wire.deaf = True

    def switch_on(self) -> None:
        """The devices restart, and so lose their counts."""
        with self._lock:
            for wire in self._cables:
                wire.silent = wire.deaf = False
                wire.emulator.reset()

    def _plug(self, connection: Connection, indicator: Settings, angle: Settings) -> Wire:
        emulator = find_driver(connection.driver, connection.role).emulator(self.stand, indicator, angle)
        return Wire(emulator, self._new_end())

    def _current_rig(self) -> RigConfig:
        assert self.gauge_wire.end and self.angle_wire.end
        gauge, source = self._unplugged.indicator, self._unplugged.angle
        return replace(
            self._unplugged,
            indicator=replace(gauge, port=self.gauge_wire.end.port),
            angle=source if source.driver == MANUAL else replace(source, port=self.angle_wire.end.port),
            simulated_operator=self._ear.end.port if self._ear and self._ear.end else "",
        )

    def _serve(self) -> None:
        while not self._closing.is_set():
            with self._lock:
                watched = {fd: wire for wire in self._wires if wire.end for fd in wire.end.watched()}
            try:
                ready = select.select(list(watched), [], [], _TICK_S)[0]
            except OSError:  # unplugged meanwhile, or Windows with nothing to watch
                ready = []
                time.sleep(_TICK_S)
            with self._lock:
                self.stand.advance()
                for trigger in [each for each in self._triggers if each[0]()]:
                    self._triggers.remove(trigger)
                    trigger[1]()
                if self._operator:
                    self._operator.act()
                for wire in self._wires:
                    wire.serve(readable=any(watched[fd] is wire for fd in ready))


def _angle_source(driver: str, bench: Bench, zero: str | None, *, by_hand: bool) -> tuple[Connection, bool]:
    """And whether it has a motor."""
    source, has_motor, references = Connection("angle", MANUAL), False, []
    if driver != MANUAL:
        source, found = _connection("angle", driver), find_driver(driver, "angle")
        has_motor, references = issubclass(found.device, Indexer), list(found.references)
    if by_hand and has_motor:
        if "steps_per_turn" not in source.keys:
            raise InputError(f"{driver} has no encoder, so it cannot be turned by hand. Choose another.")
        source, has_motor = source.with_keys(steps_per_turn=0), False
    if bench.drive and not has_motor:
        raise InputError(f"The {bench.name} bench is turned by its motor. Choose an angle source with one.")
    if bench.drive and "counts_per_turn" in source.keys:
        source, references = source.with_keys(counts_per_turn=0), ["home"]
    if zero is None and bench.name != IDEAL:
        zero = [*references, "mark"][0]
    return source.with_keys(zero=zero) if zero else source, has_motor


def _connection(role: Role, driver: str) -> Connection:
    """With the keys that the emulator needs, and a port to be filled in."""
    keys: dict[str, Value] = {each.key: each.default for each in options_of(driver, role) if each.required}
    return Connection(role, driver, role, keys | find_driver(driver, role).emulator.rig_keys.get(role, {}))
