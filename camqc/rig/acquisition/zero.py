"""Making a turn's angles count from a zero that is fixed to the rig, and noticing when they cease to."""

import math
from collections.abc import Callable, Iterator

from camqc.kinematics.motion import signed_angle_deg
from camqc.readings.trace import Reading
from camqc.rig.driver import PAST_REFERENCE_DEG, AnglesLost, Homing, Latching, NoReference
from camqc.rig.rig import Rig

_NAMES = {"index": "index pulse", "home": "home switch"}
_INDEX_WIDTH_COUNTS = 4
_SWITCH_REPEATS_DEG = 0.2
_SEARCH_DEG = 390.0  # a turn, and a margin for a reference that lay just ahead of the start
_CHECKS_APART_DEG = 90.0  # an encoder that is geared up has its index in place after a whole turn too
_UNFIXED = "so the angles of this turn are not tied to the rig's zero."
_RESTARTED = f"The count restarted before the turn was resumed, {_UNFIXED}"


class RigZero:
    """`holds` says whether the angles count from the rig's zero. If not, `notes` gets the reason."""

    def __init__(self, rig: Rig, notes: list[str]) -> None:
        self.holds = False
        self._rig, self._notes = rig, notes
        self._kind = rig.config.angle_zero
        self._checked_deg: float | None = None  # None while there is nothing to watch
        self._on_trial = False  # a resumed turn, until the reference is met where it should be

    def find(self, *, at_mark: bool, sweep: Callable[[float], Iterator[float]]) -> None:
        """Before the first reading. `sweep` turns the cam forwards, about that far, and tells where it is."""
        rig = self._rig
        if self._kind == "mark":
            self.holds = at_mark or rig.source is None  # a degree wheel's own 0° is its mark
            if not self.holds:
                self._notes.append(f"The spindle was not confirmed to stand at its mark, {_UNFIXED}")
        elif self._kind in _NAMES:
            try:
                reference_deg = rig.home_deg() if isinstance(rig.source, Homing) else self._search(sweep)
            except NoReference as why:
                self._notes.append(f"The {_NAMES[self._kind]} was not found, {_UNFIXED} {why}")
                rig.origin_deg += rig.read_angle_deg()
            else:
                rig.origin_deg += reference_deg + PAST_REFERENCE_DEG
                self.holds = True
                self._checked_deg = 0.0 if isinstance(rig.source, Latching) else None

    def carry_on(self, *, holds: bool) -> None:
        """For a further turn on the same count, whole turns later."""
        self.holds = holds
        if holds and self._kind in _NAMES and isinstance(self._rig.source, Latching):
            self._checked_deg = 0.0

    def resume(self, last_deg: float, *, count_kept: bool) -> None:
        """For a turn whose zero held until it was interrupted. Lifts find its place again only roughly."""
        self.holds = count_kept
        if self._kind in _NAMES and isinstance(self._rig.source, Latching):
            self._checked_deg, self._on_trial = last_deg, True
        if not count_kept:
            self._notes.append(_RESTARTED)

    def watch(self, station_deg: float, reading: Reading) -> None:
        """After each reading. Raises AnglesLost if the reference has moved, as the angles then have too."""
        # A switch that is met backwards closes at its other edge, so it is believed only after a whole turn.
        apart_deg = _CHECKS_APART_DEG if self._kind == "index" else 360.0
        if self._checked_deg is None or station_deg // apart_deg <= self._checked_deg // apart_deg:
            return
        due = station_deg // 360 > self._checked_deg // 360
        self._checked_deg = station_deg
        name, met_deg = _NAMES[self._kind], self._rig.reference_deg()
        expected_deg = station_deg // 360 * 360 - PAST_REFERENCE_DEG
        if met_deg is not None and met_deg > expected_deg - 180:
            self._compare(float(signed_angle_deg(met_deg - expected_deg)), due=due)
        elif due and reading.angle_deg > expected_deg + self._allowed_deg and not self._on_trial:
            self._lose(f"The {name} did not come round again, {_UNFIXED} Check its wiring.")

    def _compare(self, miss_deg: float, *, due: bool) -> None:
        rig, name = self._rig, _NAMES[self._kind]
        if abs(miss_deg) <= self._allowed_deg:
            if due and not self.holds:
                self._notes.remove(_RESTARTED)
                self.holds = True
            self._on_trial &= not due
            return
        was_sure = self.holds
        self._lose(f"The {name} came {abs(miss_deg):.2f}° out of place, {_UNFIXED}")
        slip_deg = rig.config.angle.settings.number("slip") if self._kind == "home" else 0.0
        if was_sure and rig.source and abs(miss_deg) > slip_deg:
            sign = (
                f"met its {name} {abs(miss_deg):.2f}° out of place, so steps or counts were lost. Check the "
                "coupling and the counts and steps per turn. It must come once in each turn of the cam."
            )
            raise AnglesLost(rig.source.line.fault(sign))

    def _lose(self, note: str) -> None:
        if self.holds:
            self._notes.append(note)
        self.holds, self._checked_deg = False, None

    @property
    def _allowed_deg(self) -> float:
        rig = self._rig
        if self._kind == "index":
            return (_INDEX_WIDTH_COUNTS + 0.5) * rig.angle_resolution_deg
        step_deg = rig.motor.finest_move_deg if rig.motor else 0.0
        return _SWITCH_REPEATS_DEG + max(step_deg, rig.angle_resolution_deg)

    def _search(self, sweep: Callable[[float], Iterator[float]]) -> float:
        """The device remembers where it last met the reference. Only a meeting going forwards will do."""
        rig, stale_deg = self._rig, self._rig.reference_deg()
        lowest_deg = math.inf
        for here_deg in sweep(_SEARCH_DEG):
            met_deg = rig.reference_deg()
            if lowest_deg == math.inf:
                stale_deg = met_deg
            lowest_deg = min(lowest_deg, here_deg)
            # An index is so narrow that it reads the same from both sides, and so may not change.
            is_new = self._kind == "index" or met_deg != stale_deg
            if met_deg is not None and is_new and lowest_deg + self._allowed_deg < met_deg <= here_deg:
                return met_deg
        raise NoReference("It did not come in a whole turn. Check its wiring.")
