"""A simulated operator, for rigs without a motor."""

from camqc.rig.simulator.stand import Stand
from camqc.rig.simulator.wire import Wire

_READS_PER_PAUSE = 5
_GREETING_S = 0.5  # left to a host that has just opened the port, before the first press
_PRESS_S = 0.005
_READY_S = 0.05  # left to a host that has asked for a turn


class Hand:
    """Turns the cam a step at a time, and pauses at each until the gauge has been read.

    With a wire to `watch`, it goes back to the spindle's mark whenever a host opens that port.
    """

    def __init__(self, stand: Stand, step_deg: float, pause_s: float, watch: Wire | None = None) -> None:
        self._stand = stand
        self._watch = watch
        self._openings = 0
        self._step_deg = step_deg
        self._pause_s = pause_s
        self._reads = 0
        self._due = 0.0

    def act(self) -> None:
        stand = self._stand
        if self._watch and (end := self._watch.end) and end.openings != self._openings:
            self._openings, self._due = end.openings, stand.now() + _GREETING_S
            stand.move_to(0.0, float("inf"))
        if stand.reads >= self._reads + _READS_PER_PAUSE and stand.now() >= self._due:
            stand.move_to(stand.shaft_deg + self._step_deg, float("inf"))
            self._reads, self._due = stand.reads, stand.now() + self._pause_s


class Thumb:
    """Once a host opens the port: presses DATA, sets the degree wheel to the next station, and so on.

    `when_asked`, it takes one turn for each call of `begin` instead.
    """

    def __init__(self, gauge: Wire, step_deg: float, pause_s: float, *, when_asked: bool = False) -> None:
        self._when_asked = when_asked
        self._presses_left = 0.0
        self._gauge = gauge
        self._step_deg = step_deg
        self._pause_s = max(pause_s, _PRESS_S)
        self._openings = 0
        self._due = 0.0

    def begin(self, step_deg: float) -> None:
        self._step_deg = step_deg
        self._start(_READY_S, round(360 / step_deg) + 1)

    def _start(self, after_s: float, presses: float) -> None:
        stand = self._gauge.emulator.stand
        self._due, self._presses_left = stand.now() + after_s, presses
        stand.move_to(0.0, float("inf"))
        self._gauge.emulator.on_hold = False

    def act(self) -> None:
        stand, end = self._gauge.emulator.stand, self._gauge.end
        if end and end.openings != self._openings and not self._when_asked:
            self._openings = end.openings
            self._start(_GREETING_S, float("inf"))
        if self._presses_left and stand.now() >= self._due and not self._gauge.emulator.on_hold:
            self._presses_left -= 1
            self._gauge.emulator.press_data()
            stand.move_to(stand.shaft_deg + self._step_deg, float("inf"))
            self._due = stand.now() + self._pause_s
