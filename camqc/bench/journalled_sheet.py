"""A turn's sheet of readings, tied to its journal, from the first reading to the finished trace."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from camqc.bench.job import Job
from camqc.bench.turn_info import first_info
from camqc.bench.unfinished import Unfinished, job_state, journal_beside, unfinished_folder
from camqc.errors import InputError
from camqc.files.atomic import write_error
from camqc.files.journal import Journal, delete_journal
from camqc.files.readings import save_readings
from camqc.readings.trace import Reading, Retyped, Trace
from camqc.rig.config import RigConfig
from camqc.rig.sheet import Progress, Sheet

_LEVELS_TO_SHOW_A_GRID = 12


@dataclass(frozen=True)
class TurnEnd:
    """`unfinished` is the journal. It outlives even a complete turn, until it is discarded."""

    trace: Trace | None
    unfinished: Unfinished | None
    problem: str = ""
    stopped: bool = False
    place_lost: bool = False  # an interrupted turn could not be resumed


class JournalledSheet:
    def __init__(
        self,
        job: Job,
        rig: RigConfig | None,
        on_progress: Callable[[Progress], None],
        earlier: Unfinished | None,
    ) -> None:
        self.sheet = Sheet(job.step_deg, job.turns, on_progress)
        self._job, self._rig, self._earlier = job, rig, earlier
        self.second_look: tuple[tuple[float, float], ...] = ()
        self._journal: Journal | None = None
        self._state: dict[str, Any] = {}
        if earlier:
            self._info = earlier.trace.info
            self._state = {"origin_deg": earlier.origin_deg, "typed_unit": earlier.typed_unit}
            self.sheet.restore(*earlier.trace.as_taken(), self._info.notes)
            return
        self._info = first_info(job, rig, self.sheet)

    def open_journal(self, beside: Path | None) -> None:
        """Beside the file that the readings are meant for, or else in the user's data folder."""
        if self._journal:
            return
        state = job_state(self._job, self._rig)
        if self._earlier:
            self._journal = Journal(self._earlier.path, self._info)
            self._journal.rewrite(self.sheet.readings(), self.sheet.notes)  # without a row that a crash tore
            self._journal.remember(**state)
        elif beside:
            self._journal = Journal.create(journal_beside(beside), self._info, state | self._state)
        else:
            wanted = unfinished_folder() / f"{self._info.measured_at:%Y%m%d-%H%M%S}.csv"
            try:
                wanted.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise write_error(wanted, error) from error
            self._journal = Journal.create(wanted, self._info, state | self._state)
        self.sheet.keeper = self._journal

    def describe(self, **changes: Any) -> None:
        """Fields of `TraceInfo` that only the rig can tell. A change is on disk when this returns."""
        before, self._info = self._info, replace(self._info, **changes)
        if self._journal and self._info != before:
            self._journal.info = self._info
            self._journal.rewrite(self.sheet.readings(), self.sheet.notes)

    @property
    def retyped(self) -> tuple[Retyped, ...]:
        return self._info.retyped

    def revise(self, readings: Mapping[int, Reading | None], retyped: tuple[Retyped, ...]) -> None:
        """In one write, so that no crash can leave a reading changed and its first value lost."""
        self._info = replace(self._info, retyped=retyped)
        if self._journal:
            self._journal.info = self._info
        self.sheet.revise(readings)

    def remember(self, **state: Any) -> None:
        """Fields of `Unfinished` that a resumed turn will need."""
        self._state |= state
        if self._journal:
            self._journal.remember(**state)

    def secure(self, resolution_mm: float, angle_resolution_deg: float | None) -> Trace:
        """The whole turn, on disk as such, so that whatever comes next cannot cost it anything."""
        trace = self._trace(True, resolution_mm, angle_resolution_deg)
        if self._journal:
            self._journal.close_rows()
            save_readings(trace, self._journal.path)
        return trace

    def close(
        self,
        *,
        complete: bool,
        resolution_mm: float,
        angle_resolution_deg: float | None = None,
        problem: str = "",
        stopped: bool = False,
    ) -> TurnEnd:
        journal, readings = self._journal, self.sheet.readings()
        if journal:
            journal.close()
        self._journal = self.sheet.keeper = None
        if not readings:
            if journal:
                delete_journal(journal.path)
            return TurnEnd(None, None, problem, stopped)
        trace = self._trace(complete, resolution_mm, angle_resolution_deg)
        if journal is None:
            return TurnEnd(trace, self._earlier, problem, stopped)
        with suppress(InputError):  # on a full disk the rows already there must do
            save_readings(trace, journal.path)
        return TurnEnd(
            trace, Unfinished(journal.path, trace, self._job, self._rig, **self._state), problem, stopped
        )

    def _trace(self, complete: bool, resolution_mm: float, angle_resolution_deg: float | None) -> Trace:
        angle_deg, lift_mm = np.array(self.sheet.readings()).T
        info = replace(
            self._info,
            complete=complete,
            notes=tuple(self.sheet.notes),
            second_look=self.second_look,
            resolution_mm=shown_resolution_mm(lift_mm, resolution_mm) or self._info.resolution_mm,
            angle_resolution_deg=max(angle_resolution_deg or 0.0, self._info.angle_resolution_deg or 0.0)
            or None,
        )
        return Trace(angle_deg, lift_mm, info=info)


def shown_resolution_mm(lift_mm: np.ndarray, last_digit_mm: float) -> float | None:
    """Many gauges count in twos or fives of their last digit."""
    if not last_digit_mm:
        return None
    levels = np.unique(np.rint((lift_mm - lift_mm[0]) / last_digit_mm).astype(np.int64))
    digits = int(np.gcd.reduce(levels)) if levels.size >= _LEVELS_TO_SHOW_A_GRID else 1
    return round(last_digit_mm * (digits if digits <= 10 else 1), 9)
