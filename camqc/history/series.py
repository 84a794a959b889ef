"""The values of one check of one part, chosen so that statistics of them are honest."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from camqc.errors import InputError, suggest
from camqc.history.history import History
from camqc.history.queries import CheckRow, to_entry
from camqc.history.search import Entry, Search
from camqc.kinematics.motion import FloatArray
from camqc.parts.tolerance import CheckKind, Limit
from camqc.statistics.characteristic import Characteristic
from camqc.statistics.gauge_study import Study, gauge_study
from camqc.statistics.trials import Trial
from camqc.units import DisplayUnits

MOST_INSPECTIONS = 2000


@dataclass(frozen=True, eq=False)
class Series:
    """Oldest first, in the program's units. `notes` say what was left out, and why."""

    what: Characteristic
    entries: tuple[Entry, ...]
    values: FloatArray
    notes: tuple[str, ...]

    def one_for_each_cam(self) -> "Series":
        """Repeats would pass for a steady process. Those of a single cam are kept: they chart the gauge."""
        last = {(each.serial, each.lobe) if each.serial else at: at for at, each in enumerate(self.entries)}
        if len(last) == len(self.entries):
            return self
        if len(last) == 1:
            note = "Every value is of one serial number, so this shows the gauge and not the process."
            return replace(self, notes=(*self.notes, note))
        kept = sorted(last.values())
        note = f"Left out: {len(self.entries) - len(kept)} of a serial number that was measured again."
        return Series(
            self.what, tuple(self.entries[at] for at in kept), self.values[kept], (*self.notes, note)
        )

    def gauge_study(
        self, units: DisplayUnits, tolerance: float | None, reference: float | None
    ) -> tuple[Study, tuple[str, ...]]:
        """Each serial number is a part. All is in `units`; the tolerance is the check's own by default."""
        what = self.what
        scale = units.scale(what.kind.quantity)
        trials = [
            Trial(each.label, each.operator, value * scale)
            for each, value in zip(self.entries, self.values.tolist(), strict=True)
        ]
        try:
            if unnamed := sum(not each.serial for each in self.entries):
                raise InputError(
                    f"A gauge study tells cams apart by serial number, and {unnamed} of these "
                    f"{len(self.entries)} inspections have none. Narrow the search to those of the study."
                )
            study = gauge_study(trials, tolerance or what.tolerance * scale, reference)
        except InputError as error:
            raise InputError(" ".join((str(error), *self.notes))) from error
        return study, (f"The values are: {what.caption(units)}.", *self.notes)


def part_series(history: History, search: Search, newest: int | None = None) -> dict[str, Series]:
    """Each check of the one part that the search finds, by name. Simulated turns only if it asks for them."""
    notes = ["Every verdict is counted: one alone would distort the figures."] if search.verdict else []
    search = replace(search, verdict=None, simulated=bool(search.simulated))
    rows = history.check_rows(search, newest or MOST_INSPECTIONS)
    if not rows:
        hint = "" if search.simulated else " Simulated turns count only when they are asked for."
        raise InputError(f"No inspection with checks matches. Widen the search, or inspect some cams.{hint}")
    if search.part is None and (len(parts := {row.part for row in rows}) > 1):
        raise InputError(f"These inspections are of {len(parts)} different parts. Choose one part.")
    if not newest and len({row.id for row in rows}) == MOST_INSPECTIONS:
        notes.append(
            f"Only the newest {MOST_INSPECTIONS:,} inspections are used. Set dates to see older ones."
        )
    if search.simulated:
        notes.append("These turns are simulated.")
    by_name: dict[str, list[CheckRow]] = {}
    for row in rows:
        by_name.setdefault(row.name, []).append(row)
    entries = {record_id: to_entry(row) for record_id, row in {row.id: row for row in rows}.items()}
    return {name: _series(found, entries, notes) for name, found in by_name.items()}


def named_series(every: dict[str, Series], name: str) -> Series:
    for known, series in every.items():
        if known.casefold() == name.casefold().replace("_", " ") or known == name:
            return series
    raise InputError(f'These inspections have no check "{name}". {suggest(name, every)}')


def _series(rows: Sequence[CheckRow], entries: dict[str, Entry], notes: Sequence[str]) -> Series:
    newest = max(rows, key=lambda row: (row.sound, row.judged_at))
    reasons = [_reason_to_leave_out(row, newest.basis) for row in rows]
    kept = [row for row, reason in zip(rows, reasons, strict=True) if not reason]
    notes = [*notes, *(f"Left out: {count} {why}." for why, count in Counter(filter(None, reasons)).items())]
    limits = [(row.lower or 0.0, row.upper) for row in (newest, *kept)]
    if not np.allclose(limits, limits[0], rtol=1e-3, atol=0):
        notes.append("The tolerance has changed. The one last used holds for every value here.")
    limit = Limit(-math.inf if newest.lower is None else newest.lower, newest.upper)
    return Series(
        Characteristic.of(newest.name, CheckKind(newest.kind), limit),
        tuple(entries[row.id] for row in kept),
        np.array([row.charted for row in kept], dtype=np.float64),
        tuple(notes),
    )


def _reason_to_leave_out(row: CheckRow, basis: str) -> str:
    if row.judged_again:
        return "whose readings were judged again later"
    if not row.sound:
        return "with a gap, a set-up mistake or another fault of the measurement"
    if row.charted is None:
        return "in which this check could not be measured"
    return "" if row.basis == basis else "judged against another nominal, zone or filter"
