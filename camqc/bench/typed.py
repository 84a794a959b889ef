"""Readings typed from a plain dial gauge and a degree wheel, or by a gauge that acts as a keyboard."""

import re
from contextlib import suppress
from pathlib import Path

from camqc.bench.job import Job
from camqc.bench.journalled_sheet import JournalledSheet, TurnEnd
from camqc.bench.turn_info import note_resumption
from camqc.bench.unfinished import Unfinished
from camqc.errors import InputError
from camqc.kinematics.motion import signed_angle_deg
from camqc.readings.trace import Reading
from camqc.rig.parsing import Lift
from camqc.rig.sheet import Progress
from camqc.units import parse_number

_ENTRY = re.compile(
    r"(?:0\dA(?=[+-])|\d ?MW ?)?"  # the channel, as a multiplexer types it
    r"(?P<number>[+-]? *(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+))"
    r'(?:,? *(?P<unit>mm|um|µm|μm|inch|in|"))?',
    re.IGNORECASE,
)
_UNIT_SPELLINGS = {"µm": "um", "μm": "um", "inch": "in", '"': "in"}
_LARGEST_MM = 1000.0


class TypedEntry:
    """Text that cannot be used raises InputError and changes nothing."""

    def __init__(
        self, job: Job, unit: str = "mm", *, beside: Path | None = None, earlier: Unfinished | None = None
    ) -> None:
        self.job = job
        self.unit = unit
        self._beside = beside
        self._journalled = JournalledSheet(job, None, lambda progress: None, earlier)
        self._journalled.remember(typed_unit=unit)
        self._sheet = self._journalled.sheet
        self._entries = [[station] for station in self._sheet.taken()]
        earlier_mm = earlier.trace.info.resolution_mm if earlier else None
        self._resolutions_mm = dict.fromkeys(self._sheet.taken(), earlier_mm or _LARGEST_MM)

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
        if (angle_deg := self.next_angle_deg) is None:
            prompt = ""
        elif self.can_finish:
            prompt = f"To close the turn, type the lift at 0° again, in {self.unit}."
        else:
            prompt = f"Type the lift at {angle_deg % 360:g}°, in {self.unit}."
        self._sheet.show(self._sheet.reading(self._entries[-1][-1]) if self._entries else None, prompt)
        return self._sheet.progress()

    def enter(self, text: str) -> None:
        self._add([self._lift(text)])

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
        """Take back the last reading, or the whole of the last paste. False if there is none."""
        if not self._entries:
            return False
        self._journalled.open_journal(self._beside)
        self._sheet.remove(self._entries.pop())
        return True

    def finish(self, problem: str = "") -> TurnEnd:
        # People leave off trailing zeros, so the finest reading shows the gauge's resolution.
        resolution_mm = min((self._resolutions_mm[at] for at in self._sheet.taken()), default=0.0)
        return self._journalled.close(
            complete=self.can_finish and not problem,
            resolution_mm=resolution_mm if resolution_mm < 1 else 0.0,
            problem=problem,
            stopped=not (self.can_finish or problem),
        )

    def _add(self, lifts: list[Lift]) -> None:
        first = self._sheet.first_missing()
        if first is None:
            raise InputError("The turn is complete. Undo a reading to change it.")
        if len(lifts) > (room := self._sheet.total - first):
            raise InputError(
                f"That is {len(lifts)} readings, but only {room} are left to take. Check the step."
            )
        self._journalled.open_journal(self._beside)
        by_station = dict(enumerate(lifts, first))
        try:
            self._sheet.add(
                {at: Reading(self._sheet.target_deg(at), lift.mm) for at, lift in by_station.items()}
            )
        except InputError:  # told that it was not saved, the operator will type it again
            with suppress(InputError):
                self._sheet.remove(by_station)
            raise
        self._entries.append(list(by_station))
        self._resolutions_mm |= {at: lift.resolution_mm for at, lift in by_station.items()}

    def _lift(self, text: str) -> Lift:
        match = _ENTRY.fullmatch(text.strip().replace("−", "-"))
        if not match:
            raise InputError(f'"{text.strip()[:40]}" is not a reading. Type one number, like 0.05 or 0,05.')
        unit = (match["unit"] or self.unit).lower()
        lift = Lift.from_text(match["number"].replace(",", ".")[:40], _UNIT_SPELLINGS.get(unit, unit))
        if abs(lift.mm) > _LARGEST_MM:
            raise InputError(f'"{text.strip()[:40]}" is more than a gauge can read. Check its decimal point.')
        return lift

    def _pasted_lift(self, line: str, angle_deg: float) -> Lift:
        line = line.strip()
        if _ENTRY.fullmatch(line.replace("−", "-")):
            return self._lift(line)
        cells = next((cells for mark in "\t; ," if len(cells := line.split(mark, 1)) == 2), None)
        if cells is None:
            return self._lift(line)
        given_deg = parse_number(cells[0].strip(" ,°"))
        if abs(signed_angle_deg(given_deg - angle_deg)) > 0.02 * self._sheet.step_deg:
            raise InputError(
                f"the angle is {given_deg:g}°, but the next station is {angle_deg % 360:g}°. "
                "Check the step, or open the table as a file."
            )
        return self._lift(cells[1])
