"""The `# key,value` lines above camqc's own readings: all that is known about them."""

import re
from dataclasses import fields
from datetime import date, datetime
from typing import Any

from camqc.errors import InputError
from camqc.files.follower_tables import ON_THE_ARM
from camqc.files.spreadsheet import Cell, guarded, unguarded
from camqc.files.tables.grid import Grid
from camqc.kinematics.follower import Follower, Lever
from camqc.readings.accuracy import Accuracy, Calibration, Wave
from camqc.readings.trace import Retyped, TraceInfo
from camqc.units import parse_number

_TEXTS = ("part", "serial", "lobe", "operator", "batch", "remark", "rig", "rig_id", "source")
_SIZES = (
    "step_deg",
    "resolution_mm",
    "angle_resolution_deg",
    "rig_noise_mm",
    "rig_runout_mm",
    "shaft_zero_doubt_deg",
    "micrometer_mm",
)
_BOUNDS = tuple(each.name for each in fields(Accuracy))
_FIGURES = ("stem_offset_mm", "stem_uncertainty_mm", "radius_mm", "leftover_mm", "leftover_deg", "play_deg")
_COUNTS = ("turns", "flipped")
_LATE = "after the turn"
_WAVES = ("angle_deg", "runout_mm")


def info_rows(info: TraceInfo) -> list[list[Cell]]:
    rows: list[list[Cell]] = [[key, guarded(getattr(info, key))] for key in _TEXTS if getattr(info, key)]
    if info.measured_at:
        rows.append(["measured_at", info.measured_at.isoformat()])
    rows += [["rig_due", info.rig_due.isoformat()]] if info.rig_due else []
    if lever := info.probe.lever if info.probe else None:
        rows += [
            ["probe", ON_THE_ARM],
            ["probe_arm_mm", lever.length_mm],
            ["probe_angle_deg", lever.angle_deg],
        ]
    elif probe := info.probe:
        rows += [
            ["probe", probe.kind],
            ["probe_radius_mm", probe.radius_mm],
            ["probe_offset_mm", probe.offset_mm],
        ]
    rows += [[key, getattr(info, key)] for key in _SIZES if getattr(info, key) is not None]
    bounds = {key: getattr(info.accuracy, key, None) for key in _BOUNDS}
    rows += [[f"accuracy_{key}", bound] for key, bound in bounds.items() if bound is not None]
    rows += _calibration_rows(info.calibration) if info.calibration else []
    rows += [["angle_zero", info.angle_zero]] if info.angle_zero else []
    rows += [["shaft_zero_deg", info.shaft_zero_deg]] if info.shaft_zero_deg else []
    rows += [["earlier_turns", info.earlier_turns]] if info.earlier_turns else []
    rows += [["second_look", *reading] for reading in info.second_look]
    rows += [["retyped", each.angle_deg, each.was_mm, *[_LATE] * each.is_late] for each in info.retyped]
    rows.append(["complete", "yes" if info.complete else "no"])
    rows += [["simulated", "yes"]] if info.simulated else []
    rows += [["filled_deg", *arc] for arc in info.filled_deg]
    rows += [["note", guarded(note)] for note in info.notes]
    return [[f"# {key}", *values] for key, *values in rows]


def _calibration_rows(calibration: Calibration) -> list[list[Cell]]:
    rows: list[list[Cell]] = [["made_at", calibration.made_at.isoformat()]]
    rows += [["checked_at", calibration.checked_at.isoformat()]] if calibration.checked_at else []
    rows += [["lapsed", "yes"]] if calibration.lapsed else []
    rows += [["part", guarded(calibration.part)]] if calibration.part else []
    figures = {key: getattr(calibration, key) for key in (*_COUNTS, *_FIGURES)}
    rows += [[key, figure] for key, figure in figures.items() if figure is not None]
    for key in _WAVES:
        rows += [
            [key, each.order, each.cos, each.sin, each.uncertainty] for each in getattr(calibration, key)
        ]
    return [[f"calibration_{key}", *values] for key, *values in rows]


def header_key(cell: str) -> str:
    return "_".join(re.findall(r"[a-z]+", cell.lower()))


class Header:
    """The lines above the headings, by key. Unknown keys are left for later versions to use."""

    def __init__(self, grid: Grid, rows: dict[str, list[int]]) -> None:
        self._grid, self._rows = grid, rows

    def info(self) -> TraceInfo:
        plain: dict[str, Any] = {key: self._text(key) for key in _TEXTS}
        plain |= {key: self._size(key) for key in _SIZES}
        return TraceInfo(
            **plain,
            measured_at=self._time("measured_at"),
            rig_due=self._day("rig_due"),
            probe=self._probe(),
            accuracy=self._accuracy(),
            calibration=self._calibration(),
            angle_zero=self._angle_zero(),
            shaft_zero_deg=self.number("shaft_zero_deg") or 0.0,
            earlier_turns=round(self._size("earlier_turns") or 0),
            second_look=self._pairs("second_look"),
            retyped=tuple(
                Retyped(self._number_at(row, 1), self._number_at(row, 2), self._cell(row, 3) == _LATE)
                for row in self._rows.get("retyped", [])
            ),
            complete=self._text("complete").lower() == "yes",
            simulated=self._text("simulated").lower() == "yes",
            filled_deg=self._pairs("filled_deg"),
            notes=tuple(unguarded(self._cell(row, 1)) for row in self._rows.get("note", [])),
        )

    def number(self, key: str) -> float | None:
        return self._number_at(self._rows[key][0], 1) if self._text(key) else None

    def _size(self, key: str) -> float | None:
        if (size := self.number(key)) is not None and size < 0:
            raise self._error(key, "cannot be negative")
        return size

    def _cell(self, row: int, column: int) -> str:
        return str(self._grid.cells[row, column]) if column < self._grid.cells.shape[1] else ""

    def _text(self, key: str) -> str:
        return unguarded(self._cell(self._rows[key][0], 1)) if key in self._rows else ""

    def _number_at(self, row: int, column: int) -> float:
        try:
            return parse_number(self._cell(row, column))
        except InputError as error:
            raise InputError(f"{self._grid.place(row)}: {error}") from error

    def _pairs(self, key: str) -> tuple[tuple[float, float], ...]:
        return tuple((self._number_at(row, 1), self._number_at(row, 2)) for row in self._rows.get(key, []))

    def _time(self, key: str) -> datetime | None:
        try:
            return datetime.fromisoformat(text) if (text := self._text(key)) else None
        except ValueError as error:
            raise self._error(key, "must be written like 2026-03-14T09:30:00") from error

    def _day(self, key: str) -> date | None:
        try:
            return datetime.fromisoformat(text).date() if (text := self._text(key)) else None
        except ValueError as error:
            raise self._error(key, "must be written like 2026-03-14") from error

    def _angle_zero(self) -> Any:
        if (zero := self._text("angle_zero").lower()) not in ("", "rig", "start"):
            raise self._error("angle_zero", 'must be "rig" or "start"')
        return zero

    def _accuracy(self) -> Accuracy | None:
        bounds = {key: bound for key in _BOUNDS if (bound := self.number(f"accuracy_{key}")) is not None}
        try:
            return Accuracy(**bounds) if bounds else None
        except InputError as error:
            raise InputError(f"{self._grid.name}, in the accuracy lines: {error}") from error

    def _calibration(self) -> Calibration | None:
        def named(key: str) -> str:
            return f"calibration_{key}"

        found: dict[str, Any] = {
            key: figure for key in _FIGURES if (figure := self.number(named(key))) is not None
        }
        waves = {
            key: [[self._number_at(row, at) for at in (1, 2, 3, 4)] for row in self._rows.get(named(key), [])]
            for key in _WAVES
        }
        made_at = self._time(named("made_at"))
        if not (made_at or found or any(waves.values())):
            return None
        # Without these, corrections would count as exact.
        needed = ["made_at", "leftover_mm", "leftover_deg", "play_deg", "stem_uncertainty_mm"]
        if missing := [named(key) for key in needed if not self._text(named(key))]:
            raise InputError(f'{self._grid.name}: the line "# {missing[0]}" is missing. Put it back.')
        assert made_at
        found |= {key: round(self.number(named(key)) or 0) for key in _COUNTS}
        found |= {"part": self._text(named("part")), "checked_at": self._time(named("checked_at"))}
        try:
            for key, rows in waves.items():
                found[key] = tuple(Wave(round(order), *rest) for order, *rest in rows)
            return Calibration(made_at, lapsed=self._text(named("lapsed")).lower() == "yes", **found)
        except InputError as error:
            raise InputError(f"{self._grid.name}, in the calibration lines: {error}") from error

    def _probe(self) -> Follower | None:
        kind: Any = self._text("probe").lower()
        sizes = self.number("probe_radius_mm") or 0.0, self.number("probe_offset_mm") or 0.0
        try:
            if kind == ON_THE_ARM:
                lever = Lever(self.number("probe_arm_mm") or 0.0, self.number("probe_angle_deg") or 0.0)
                return Follower("flat", lever=lever)
            return Follower(kind, *sizes) if kind else None
        except ValueError as error:
            raise self._error("probe", f"is wrong: {error}") from error

    def _error(self, key: str, fault: str) -> InputError:
        return InputError(f"{self._grid.place(self._rows[key][0])}: {key} {fault}. Correct that line.")
