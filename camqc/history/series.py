"""The values of one check of one part, chosen so that statistics of them are honest."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache

import numpy as np

from camqc.errors import InputError, suggest
from camqc.history.check_rows import CheckRow
from camqc.history.history import History
from camqc.history.lobe_choice import ALL, Choices, find_choice, lobe_choices
from camqc.history.queries import to_entry
from camqc.history.search import Entry, Search
from camqc.kinematics.motion import FloatArray
from camqc.parts.tolerance import CheckKind, Limit
from camqc.statistics.characteristic import Characteristic
from camqc.statistics.gauge_study import Study, gauge_study
from camqc.statistics.trials import Trial
from camqc.units import DisplayUnits

MOST_INSPECTIONS = 2000

_POOLED = (
    "Values from one shaft tend to be alike, which can flatter Cp and Cpk. Choose one lobe or journal to see "
    "it drift."
)


@dataclass(frozen=True, eq=False)
class Series:
    """Oldest first, in the program's units. `notes` say what was left out, and why."""

    what: Characteristic
    entries: tuple[Entry, ...]
    values: FloatArray
    notes: tuple[str, ...]
    lobe: str = ""  # the one of `lobes` that is followed
    lobes: tuple[str, ...] = ()  # of a shaft: each that has this check, and the groups that may be pooled

    @property
    def is_pooled(self) -> bool:
        return bool(self.lobe) and len({each.lobe for each in self.entries}) > 1

    def title(self, part: str) -> str:
        return f"{part}, {self.lobe}" if self.lobe else part

    def one_for_each_cam(self) -> "Series":
        """Repeats would pass for a steady process. Those of a single cam are kept: they chart the gauge."""
        notes = (*self.notes, _POOLED) if self.is_pooled else self.notes
        last = {(each.serial, each.lobe) if each.serial else at: at for at, each in enumerate(self.entries)}
        if len(last) == len(self.entries):
            return replace(self, notes=notes)
        if len(last) == 1:
            note = "Every value is of one serial number, so this shows the gauge and not the process."
            return replace(self, notes=(*notes, note))
        kept = sorted(last.values())
        note = f"Left out: {len(self.entries) - len(kept)} of a serial number that was measured again."
        entries = tuple(self.entries[at] for at in kept)
        return replace(self, entries=entries, values=self.values[kept], notes=(*notes, note))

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
            study = gauge_study(trials, tolerance or (what.tolerance and what.tolerance * scale), reference)
        except InputError as error:
            raise InputError(" ".join((str(error), *self.notes))) from error
        notes = [f"The values are: {what.caption(units)}."]
        if self.lobe:
            notes.append(
                f"Of the shaft: {self.lobe}." + " Each lobe or journal counts as a part." * self.is_pooled
            )
        return study, (*notes, *self.notes)


def part_series(
    history: History, search: Search, newest: int | None = None, lobe: str | None = None
) -> dict[str, Series]:
    """Each check of the one part that the search finds, by name. Simulated turns only if it asks for them.

    On a shaft each follows `lobe`. Failing that, it pools all lobes if they are alike, or follows the first.
    """
    notes = ["Every verdict is counted: one alone would distort the figures."] if search.verdict else []
    search = replace(search, verdict=None, simulated=bool(search.simulated))
    most = max(newest or 0, MOST_INSPECTIONS)
    found = history.check_rows(search, most)
    if not (rows := _of_newest(found, newest)):
        hint = "" if search.simulated else " Simulated turns count only when they are asked for."
        raise InputError(f"No inspection with checks matches. Widen the search, or inspect some cams.{hint}")
    if search.part is None and (len(parts := {row.part for row in rows}) > 1):
        raise InputError(f"These inspections are of {len(parts)} different parts. Choose one part.")
    if search.simulated:
        notes.append("These turns are simulated.")
    entries = _entries(rows)
    is_shaft = any(row.shaft for row in rows) or any(each.shaft_caution for each in entries.values())
    is_shaft = is_shaft or bool(find_choice(lobe, {row.lobe for row in rows}))
    is_cut = len({row.id for row in found}) >= most

    @cache
    def rows_of(lobes: tuple[str, ...]) -> tuple[Sequence[CheckRow], list[str]]:
        """The other lobes must not use up the count."""
        own = [row for row in found if row.part == rows[0].part and row.lobe in lobes] if lobes else found
        cut = is_cut
        if lobes and is_cut:
            own = history.check_rows(replace(search, part=rows[0].part), most, lobes)
            cut = len({row.id for row in own}) >= most
        own = _of_newest(own, newest)
        entries.update(_entries([row for row in own if row.id not in entries]))
        what = "lobes and journals" if len(lobes) > 1 else "inspections"
        note = f"Only the newest {most:,} {what} are used. Set dates to see older ones."
        is_all = len({row.shaft or row.id for row in own}) == newest
        return own, [note] if cut and not is_all else []

    every = {}
    for name, checks in _by_check(rows).items():
        choices = _sound_choices(checks) if is_shaft else {}
        chosen = find_choice(lobe, choices) or _usual_choice(choices)
        own, cut_notes = rows_of(choices.get(chosen, ()))
        own = [row for row in own if row.name == name]
        every[name] = replace(_series(own, entries, [*notes, *cut_notes]), lobe=chosen, lobes=tuple(choices))
    return every


def named_series(every: dict[str, Series], name: str, lobe: str | None) -> Series:
    """For a command, which must follow the very lobe that was asked for, and never choose one itself."""
    known = next((each for each in every if each.casefold() == name.casefold().replace("_", " ")), None)
    if not (series := every.get(name) or every.get(known or "")):
        raise InputError(f'These inspections have no check "{name}". {suggest(name, every)}')
    check, offer = series.what.name, f"Give --lobe with one of: {', '.join(series.lobes)}."
    if lobe is None:
        if len(series.lobes) > 1 and series.lobe != ALL:
            raise InputError(
                f"{check} cannot be pooled: its nominal or limit differs along the shaft. {offer}"
            )
    elif not series.lobes:
        raise InputError(f'These inspections have no lobe "{lobe}". Leave out --lobe.')
    elif find_choice(lobe, series.lobes) is None:
        raise InputError(
            f'"{lobe}" is neither a lobe with the check {check}, nor a group with one nominal and limit. '
            + offer
        )
    return series


def _of_newest(rows: Sequence[CheckRow], count: int | None) -> Sequence[CheckRow]:
    """A shaft counts once."""
    if count is None:
        return rows
    kept = set(list(dict.fromkeys(row.shaft or row.id for row in reversed(rows)))[:count])
    return [row for row in rows if (row.shaft or row.id) in kept]


def _entries(rows: Sequence[CheckRow]) -> dict[str, Entry]:
    return {record_id: to_entry(row) for record_id, row in {row.id: row for row in rows}.items()}


def _by_check(rows: Sequence[CheckRow]) -> dict[str, list[CheckRow]]:
    """In the order of their kinds, so that a shaft starts with its lobes' lift and not with a journal."""
    by_name: dict[str, list[CheckRow]] = {}
    for row in rows:
        by_name.setdefault(row.name, []).append(row)
    return dict(sorted(by_name.items(), key=lambda item: list(CheckKind).index(item[1][0].kind)))


def _sound_choices(rows: Sequence[CheckRow]) -> Choices:
    """Lobes are pooled only if each was last held against the same nominal and limit."""
    latest = {row.lobe: row for row in sorted(rows, key=_recency)}
    return {
        name: lobes
        for name, lobes in lobe_choices(latest).items()
        if len({latest[each].basis for each in lobes}) == 1 and _same_limits([latest[each] for each in lobes])
    }


def _usual_choice(choices: Choices) -> str:
    return ALL if ALL in choices else next((name for name, lobes in choices.items() if len(lobes) == 1), "")


def _recency(row: CheckRow) -> tuple[bool, datetime]:
    return row.sound, row.judged_at


def _same_limits(rows: Sequence[CheckRow]) -> bool:
    limits = [(row.lower or 0.0, row.upper) for row in rows]
    return bool(np.allclose(limits, limits[0], rtol=1e-3, atol=0))


def _series(rows: Sequence[CheckRow], entries: dict[str, Entry], notes: Sequence[str]) -> Series:
    newest = max(rows, key=_recency)
    reasons = [_reason_to_leave_out(row, newest.basis) for row in rows]
    kept = [row for row, reason in zip(rows, reasons, strict=True) if not reason]
    notes = [*notes, *(f"Left out: {count} {why}." for why, count in Counter(filter(None, reasons)).items())]
    if not _same_limits([newest, *kept]):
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
    return "" if row.basis == basis else "judged against another nominal, datum, zone or filter"
