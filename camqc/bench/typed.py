"""Readings typed from a plain dial gauge and a degree wheel, or by a gauge that acts as a keyboard."""

import re
from contextlib import suppress
from pathlib import Path

from camqc.bench.job import Job
from camqc.bench.journalled_sheet import JournalledSheet, TurnEnd
from camqc.bench.lift_text import LARGEST_MM, is_lift, parse_angle_deg, parse_lift
from camqc.bench.turn_info import note_resumption
from camqc.bench.typed_table import Row, digit_mm, row_at, rows_of
from camqc.bench.typing_slips import SlipFinder
from camqc.bench.unfinished import Unfinished
from camqc.errors import InputError
from camqc.kinematics.motion import signed_angle_deg
from camqc.readings.trace import Reading, Retyped
from camqc.readings.typed import Notation, station_key
from camqc.rig.parsing import Lift
from camqc.rig.sheet import Progress

_Changes = dict[int, Lift | None]  # by station; None leaves it empty


class TypedEntry:
    """Text that cannot be used raises InputError and changes nothing.

    Whatever replaces or removes a reading keeps its value in `TraceInfo.retyped`.
    """

    def __init__(
        self, job: Job, unit: str = "mm", *, beside: Path | None = None, earlier: Unfinished | None = None
    ) -> None:
        self.job = job
        self.unit = unit
        self._beside = beside
        self._journalled = JournalledSheet(job, None, lambda progress: None, earlier)
        self._journalled.remember(typed_unit=unit)
        self._sheet = self._journalled.sheet
        earlier_mm = earlier.trace.info.resolution_mm if earlier else None
        self._lifts = {
            at: Lift(self._sheet.reading(at).lift_mm, earlier_mm or LARGEST_MM) for at in self._sheet.taken()
        }
        self._steps: list[_Changes] = [{at: None} for at in self._lifts]  # what Undo puts back
        self._slips = SlipFinder(self._sheet.step_deg, job.part)
        self._queried: int | None = None  # the station that the operator is being asked about

    @classmethod
    def resuming(cls, earlier: Unfinished) -> "TypedEntry":
        entry = cls(earlier.job, earlier.typed_unit, earlier=earlier)
        entry._journalled.open_journal(None)
        if not earlier.trace.info.complete:
            entry._journalled.describe(**note_resumption(earlier, earlier.job, None, entry._sheet))
        return entry

    @property
    def next_angle_deg(self) -> float | None:
        station = self._sheet.first_missing()
        return None if station is None else self._sheet.target_deg(station)

    @property
    def can_finish(self) -> bool:
        """Whether the turn is whole. The closing reading may be left out."""
        return self._sheet.first_missing() in (None, self._sheet.total - 1)

    @property
    def progress(self) -> Progress:
        if self._queried is not None:
            prompt = f"Check the lift at {self._sheet.target_deg(self._queried) % 360:g}°, in {self.unit}."
        elif (angle_deg := self.next_angle_deg) is None:
            prompt = ""
        elif self.can_finish:
            prompt = f"To close the turn, type the lift at 0° again, in {self.unit}."
        else:
            prompt = f"Type the lift at {angle_deg % 360:g}°, in {self.unit}."
        self._sheet.show(self._sheet.reading(max(self._lifts)) if self._lifts else None, prompt)
        return self._sheet.progress()

    @property
    def rows(self) -> list[Row]:
        doubted = self._slips.doubted(*self._evidence())
        doubted += [] if self._queried is None else [len(self._lifts) - 1]
        return rows_of(self._sheet.readings(), self._journalled.retyped, doubted, self.unit)

    @property
    def query(self) -> str:
        """About the last reading, or "". It never hints at the value that would fit."""
        if self._queried is None:
            return ""
        *_, before, last = lift_mm = self._evidence()[0]
        said = f"{Notation.of(lift_mm, self.unit).number(last)} " + (
            "is the same as the reading before, which is unlikely here."
            if last == before
            else "is unlikely after the readings before it."
        )
        return f"{said} Check the wheel, and read the dial again. Enter keeps it; another number replaces it."

    def row_at(self, angle_deg: float) -> int:
        return row_at(self._sheet.readings(), angle_deg)

    def enter(self, text: str) -> None:
        """The next reading, or the answer to a query: there no text, or the same value, keeps the reading."""
        if (queried := self._queried) is None:
            self._add([parse_lift(text, self.unit)])
        elif text.strip() and (lift := parse_lift(text, self.unit)).mm != self._lifts[queried].mm:
            self._change({queried: lift})
            self._steps.pop()  # Undo takes back the reading, and does not bring back the slip
        else:
            self._queried = None

    def enter_or_query(self, text: str, *, with_angle: bool = False) -> None:
        """As `enter`, for a person who can be asked. An unlikely reading is taken, and raises `query`.

        `with_angle` lets the station's angle stand before the lift, as in a paste.
        """
        before = self._lifts
        (self.paste if with_angle and self._queried is None else self.enter)(text)
        if self._lifts is not before and self._slips.doubts_last(*self._evidence()):
            self._queried = max(self._lifts)

    def correct(self, row: int, text: str) -> None:
        self._change({list(self._lifts)[row]: parse_lift(text, self.unit)})

    def insert(self, row: int, text: str) -> None:
        """For a station that was skipped. The later readings each move on by one."""
        lifts = [parse_lift(text, self.unit), *list(self._lifts.values())[row:]]
        self._change(dict(zip([*list(self._lifts)[row:], self._room_for(1)], lifts, strict=True)))

    def delete(self, row: int) -> None:
        """For a reading that was typed twice. The later readings each move back by one."""
        lifts = [*list(self._lifts.values())[row + 1 :], None]
        self._change(dict(zip(list(self._lifts)[row:], lifts, strict=True)))

    def paste(self, text: str) -> int:
        """A lift on each line, or an angle and a lift; a heading is skipped. Returns how many were taken."""
        rows = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
        if len(rows) > 1 and not re.search("[0-9]", rows[0][1]):
            del rows[0]
        first = self._sheet.first_missing() or 0
        if len(rows) > 2 and all(
            re.fullmatch(rf"{self._sheet.target_deg(station):g},\d+", line.strip())
            for station, (_, line) in enumerate(rows, first)
        ):
            raise InputError("Each line could be one number, or an angle and a lift. Paste the lifts alone.")
        lifts = []
        for station, (number, line) in enumerate(rows, first):
            try:
                lifts.append(self._pasted_lift(line, self._sheet.target_deg(station)))
            except InputError as error:
                raise InputError(f"Line {number}: {error}" if len(rows) > 1 else str(error)) from error
        if not lifts:
            raise InputError("There is nothing to paste. Copy a column of readings first.")
        self._add(lifts)
        return len(lifts)

    def undo(self) -> bool:
        """Take back the last reading, correction or whole paste. False if there is none."""
        if not self._steps:
            return False
        self._journalled.open_journal(self._beside)
        before, self._queried = self._steps.pop(), None
        self._write(before, self._retyped_after(before))
        return True

    def finish(self, problem: str = "") -> TurnEnd:
        # People leave off trailing zeros, so the finest reading shows the gauge's resolution.
        resolution_mm = min((lift.resolution_mm for lift in self._lifts.values()), default=0.0)
        return self._journalled.close(
            complete=self.can_finish and not problem,
            resolution_mm=resolution_mm if resolution_mm < 1 else 0.0,
            problem=problem,
            stopped=not (self.can_finish or problem),
        )

    def _room_for(self, count: int) -> int:
        """The first empty station."""
        first = self._sheet.first_missing()
        if first is None:
            raise InputError("The turn is complete. Correct a reading, or undo the last.")
        if count > (room := self._sheet.total - first):
            raise InputError(f"That is {count} readings, but only {room} are left to take. Check the step.")
        return first

    def _add(self, lifts: list[Lift]) -> None:
        self._change(dict(enumerate(lifts, self._room_for(len(lifts)))))

    def _change(self, changes: _Changes) -> None:
        """As one step for Undo."""
        before, retyped = {at: self._lifts.get(at) for at in changes}, self._journalled.retyped
        self._journalled.open_journal(self._beside)
        try:
            self._write(changes, self._retyped_after(changes))
        except InputError:  # told that it was not saved, the operator will type it again
            with suppress(InputError):
                self._write(before, retyped)
            raise
        self._steps.append(before)
        self._queried = None

    def _retyped_after(self, changes: _Changes) -> tuple[Retyped, ...]:
        retyped = list(self._journalled.retyped)
        for at, new in changes.items():
            angle_deg, old = self._sheet.target_deg(at), self._lifts.get(at)
            own = [
                i for i, each in enumerate(retyped) if station_key(each.angle_deg) == station_key(angle_deg)
            ]
            if old and not (new and new.mm == old.mm):
                is_late = new is not None and self.can_finish and at < self._sheet.total - 1
                retyped.append(Retyped(angle_deg, old.mm, is_late))
            elif new and not old and own and retyped[own[-1]].was_mm == new.mm:
                del retyped[own[-1]]  # undone, and then typed as it was
        return tuple(retyped)

    def _write(self, changes: _Changes, retyped: tuple[Retyped, ...]) -> None:
        only_adds = retyped == self._journalled.retyped and not changes.keys() & self._lifts.keys()
        self._lifts = {at: lift for at, lift in sorted((self._lifts | changes).items()) if lift}
        readings = {
            at: Reading(self._sheet.target_deg(at), lift.mm) if lift else None for at, lift in changes.items()
        }
        if only_adds:
            self._sheet.add({at: each for at, each in readings.items() if each})
        else:
            self._journalled.revise(readings, retyped)

    def _evidence(self) -> tuple[list[float], float]:
        readings = self._sheet.readings()
        return [each.lift_mm for each in readings], digit_mm(readings)

    def _pasted_lift(self, line: str, angle_deg: float) -> Lift:
        line = line.strip()
        if is_lift(line):
            return parse_lift(line, self.unit)
        cells = next((cells for mark in "\t; ," if len(cells := line.split(mark, 1)) == 2), None)
        if cells is None:
            return parse_lift(line, self.unit)
        given_deg = parse_angle_deg(cells[0])
        if abs(signed_angle_deg(given_deg - angle_deg)) > 0.02 * self._sheet.step_deg:
            raise InputError(
                f"the angle is {given_deg:g}°, but the next station is {angle_deg % 360:g}°. "
                "Check the step, or open the table as a file."
            )
        return parse_lift(cells[1], self.unit)
