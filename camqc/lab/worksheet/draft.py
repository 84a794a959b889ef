"""Unsaved worksheet readings on disk, so that a crash loses none."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from camqc.errors import InputError
from camqc.files.atomic import write_error
from camqc.files.journal import STATE_SUFFIX, Journal, delete_journal, read_state
from camqc.files.readings import readings_from_text
from camqc.files.text import read_text
from camqc.lab.worksheet.readings import FEWEST_ROWS, MOST_ROWS, Readings
from camqc.places import data_folder
from camqc.readings.trace import Reading


def drafts_folder() -> Path:
    return data_folder() / "worksheets"


class Draft:
    """One worksheet's journal. It is locked while held, so two windows never share one."""

    def __init__(self) -> None:
        self._journal: Journal | None = None

    def recover(self) -> Readings | None:
        """Takes over the newest draft that was left behind. A damaged or newer one stays where it is."""
        paths = [path.with_suffix(".csv") for path in drafts_folder().glob(f"*{STATE_SUFFIX}")]
        for path in sorted(paths, key=_written_ns, reverse=True):
            with suppress(InputError, OSError, KeyError, TypeError, ValueError):
                readings = _load(path)
                self._journal = Journal(path, readings.info)
                return readings
        return None

    def keep(self, readings: Readings) -> None:
        """Until `discard`, only the values may differ from one call to the next."""
        if self._journal is None:
            try:
                drafts_folder().mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise write_error(drafts_folder(), error) from error
            state = {
                "name": readings.name,
                "rows": len(readings),
                "start_deg": readings.start_deg,
                "complete": readings.info.complete,
            }
            self._journal = Journal.create(drafts_folder() / "worksheet.csv", readings.info, state)
        known = np.isfinite(readings.lift_mm)
        rows = map(Reading, readings.angle_deg[known].tolist(), readings.lift_mm[known].tolist())
        self._journal.rewrite(list(rows), list(readings.info.notes))

    def release(self) -> None:
        """Leaves it on disk for the next window."""
        if self._journal:
            self._journal.close()
        self._journal = None

    def discard(self) -> None:
        if journal := self._journal:
            self.release()
            delete_journal(journal.path)


def _written_ns(path: Path) -> int:
    with suppress(OSError):
        return path.stat().st_mtime_ns
    return 0


def _load(path: Path) -> Readings:
    state, trace = read_state(path), readings_from_text(read_text(path), str(path))
    if not (len(trace) and FEWEST_ROWS <= state["rows"] <= MOST_ROWS):
        raise ValueError("not a worksheet")
    info = replace(trace.info, complete=bool(state["complete"]))
    blank = Readings(str(state["name"]), np.full(state["rows"], np.nan), float(state["start_deg"]), info=info)
    angle_deg, lift_mm = trace.as_taken()
    return blank.with_values([blank.row_at(each) for each in angle_deg], lift_mm)
