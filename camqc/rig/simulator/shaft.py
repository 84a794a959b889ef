"""A whole shaft on the simulated stand, and the operator who moves the gauge along it."""

import cmath
import math
import threading
from collections.abc import Callable
from urllib.parse import quote, unquote

from camqc.errors import InputError, suggest
from camqc.parts.shaft import Shaft
from camqc.rig.line import Line
from camqc.rig.options import Settings
from camqc.rig.parsing import LineParser
from camqc.rig.port import LineSettings, Port
from camqc.rig.sheet import stations_per_turn
from camqc.rig.simulator.bench import Bench
from camqc.rig.simulator.cam import Defect, simulated_cam
from camqc.rig.simulator.emulator import Emulator
from camqc.rig.simulator.stand import Stand

# How far the shaft's axis misses the spindle's, at the first and the last of its lobes and journals.
_OFF_CENTRE_MM = (cmath.rect(0.006, math.radians(40)), cmath.rect(0.004, math.radians(150)))
_SETTING_MM = 0.05  # within which the operator zeroes the gauge
_ANSWER_S = 2.0


class SimulatedShaft:
    """Called with the spindle's angle, it gives what the gauge senses at the lobe or journal that it is on.

    `start_deg` is the angle of the shaft at the rig's 0°, counted from where its keyway should be.
    """

    def __init__(
        self, shaft: Shaft, defect: Defect | None, bench: Bench, start_deg: float, *, flipped: bool
    ) -> None:
        self._shaft, self._defect, self._bench = shaft, defect, bench
        self._start_deg, self._flipped = start_deg - (shaft.datum_deg or 0.0), flipped
        lobes = list(shaft.lobes)
        self.faulty = self.named(defect.lobe) if defect and defect.lobe else lobes[len(lobes) // 3]
        self.slipped_deg = 0.0  # by which it lags the spindle
        self._cams: dict[str, Callable[[float], float]] = {}
        self._stays_once = False
        self.gauge_on, self.zero_mm = "", 0.0
        self.move_gauge(next(iter(shaft.parts)))

    def __call__(self, spindle_deg: float) -> float:
        return self._cams[self.gauge_on](spindle_deg - self.slipped_deg) + self.zero_mm

    def named(self, name: str) -> str:
        if (own := self._shaft.own_name(name)) is None:
            raise InputError(f'The shaft has no lobe or journal "{name}". {suggest(name, self._shaft.parts)}')
        return own

    def move_gauge(self, name: str) -> None:
        if self._stays_once:
            self._stays_once = False
        elif (name := self.named(name)) != self.gauge_on:
            if name not in self._cams:
                self._cams[name] = self._cam(name)
            self.gauge_on, self.zero_mm = name, self._zero_mm(name)

    def misplace_gauge(self, name: str) -> None:
        """There it goes, and stays when it is next asked to move."""
        name, self._stays_once = self.named(name), False
        self.move_gauge(name)
        self._stays_once = True

    def _cam(self, name: str) -> Callable[[float], float]:
        shaft = self._shaft
        angle_deg = (shaft.lobes[name].angle_deg or 0.0) if name in shaft.lobes else 0.0
        return simulated_cam(
            shaft.parts[name],
            self._defect if name == self.faulty else None,
            self._bench,
            self._start_deg - angle_deg,
            flipped=self._flipped,
            off_centre_mm=self._off_centre_mm(name) * cmath.rect(1, -math.radians(angle_deg)),
        )

    def _off_centre_mm(self, name: str) -> complex:
        """Only where its journals can show it: not on V-blocks, nor on top of a master's own."""
        shaft = self._shaft
        if not shaft.datum_journals or shaft.mounting.v_angle_deg or shaft.master:
            return 0j
        here, first, last = map(shaft.position_mm, (name, *shaft.datum_journals))
        if here is None or first is None or last is None:
            return _OFF_CENTRE_MM[1]
        along = (here - first) / (last - first)
        return (1 - along) * _OFF_CENTRE_MM[0] + along * _OFF_CENTRE_MM[1]

    def _zero_mm(self, name: str) -> float:
        shaft = self._shaft
        if not (sized := shaft.mounting.size_from):
            return float(self._bench.random.uniform(-_SETTING_MM, _SETTING_MM))
        own_mm = (
            shaft.lobes[name].part.base_radius_mm
            if name in shaft.lobes
            else (shaft.journals[name].diameter_mm or 0.0) / 2
        )
        return own_mm - (shaft.journals[sized].diameter_mm or 0.0) / 2 if own_mm else 0.0


class GaugeMover(Emulator):
    """Hears a lobe's name and the turn's step, moves the gauge there, and says them back."""

    def __init__(self, stand: Stand, shaft: SimulatedShaft) -> None:
        super().__init__(stand, Settings(), Settings())
        self._shaft = shaft
        self.on_turn: Callable[[float], None] = lambda step_deg: None

    def answer(self, request: bytes) -> None:
        name, _, step = request.decode("ascii", "replace").partition(" ")
        try:
            self._shaft.move_gauge(unquote(name))
            self.on_turn(360 / stations_per_turn(float(step)))
        except ValueError:
            request = b"?"
        self.send(request + b"\n")


def ask_to_move_gauge(port_name: str, lobe: str, step_deg: float, stop: threading.Event) -> None:
    """The measuring program's side of that. A person would read the prompt instead."""
    port, request = Port(port_name, LineSettings(9600)), f"{quote(lobe)} {step_deg}".encode()
    try:
        line = Line(port, LineParser(bytes), "simulated operator", _ANSWER_S, stop)
        if line.ask(request + b"\n", bytes) != request:
            raise line.fault(f'finds no "{lobe}" on the shaft. Simulate the part that is being measured.')
    finally:
        port.close()
