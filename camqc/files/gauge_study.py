"""The trials of a gauge study, from a table with one measurement a row or with several side by side."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from camqc.errors import InputError, suggest
from camqc.files.gauge_study_headings import Role, operator_of, role_of
from camqc.files.tables.cells import is_blank, unit_marks
from camqc.files.tables.delimited import COMMENT_MARKS
from camqc.files.tables.grid import Grid
from camqc.files.tables.reader import read_grids
from camqc.statistics.trials import Trial

_HEADING_REACH = 60  # rows of titles
_LARGEST_VALUE = 1e12
_LABELS = (Role.PART, Role.OPERATOR, Role.TRIAL)
_ALSO_NAMES = {"Max", "Min"}
_UNHEADED = {1: "value", 2: "trial value", 3: "part operator value", 4: "part operator trial value"}
_CURE = "Head the columns part, operator and value, with one measurement a row."


@dataclass(frozen=True)
class StudyFile:
    trials: tuple[Trial, ...]
    notes: tuple[str, ...]  # how the table was understood, where that was not plain


class ColumnNeeded(InputError):
    def __init__(self, source: str, headings: list[str]) -> None:
        names = ", ".join(f'"{heading}"' for heading in headings)
        super().__init__(f"{source} has several columns of numbers: {names}. Choose one with --column.")
        self.headings = headings


def read_gauge_study(path: Path, column: str | None = None) -> StudyFile:
    """`column` is the heading of the measurements, where there are several characteristics."""
    grids = [grid for grid in read_grids(path) if not np.isnan(grid.values).all()]
    if not grids:
        raise InputError(f"{path.name} holds no numbers. {_CURE}")
    grid = max(grids, key=lambda each: len(_named_headings(each)[1]))
    sheet = _Sheet(grid)
    trials = tuple(sheet.trials(column))
    if not trials:
        raise InputError(f"{grid.name} has no measurements under its headings. {_CURE}")
    return StudyFile(trials, (*([f'Read sheet "{grid.sheet}".'] if len(grids) > 1 else []), *sheet.notes))


def _named_headings(grid: Grid) -> tuple[int, set[Role]]:
    """The row that names most roles. Of equals, the last before the numbers begin."""
    best: tuple[int, set[Role]] = (-1, set())
    for row, cells in enumerate(grid.cells[:_HEADING_REACH]):
        roles: set[Role] = {role for cell in cells if (role := role_of(cell)) and role is not Role.OTHER}
        over_numbers = (cells != "") & ~np.isnan(grid.values[row + 1 : row + 4]).all(axis=0)
        begun = np.isfinite(grid.values[best[0] + 1 : row]).any(axis=1).sum() > 2
        if roles and over_numbers.any() and len(roles) >= len(best[1]) + begun:
            best = (row, roles)
    return best


class _Sheet:
    def __init__(self, grid: Grid) -> None:
        self.notes: list[str] = []
        self._grid = grid
        top, self._headings = self._find_headings()
        self._roles = [role_of(heading) for heading in self._headings]
        self._labels = {role: self._roles.index(role) for role in _LABELS if role in self._roles}
        self._rows = [row for row in range(top + 1, len(grid.cells)) if self._holds_data(row)]

    def trials(self, chosen: str | None) -> Iterator[Trial]:
        columns = self._measured_columns(chosen)
        self._check_one_unit(list(columns))
        above: dict[Role, str] = {}
        seen: set[tuple[str, ...]] = set()
        for row in self._rows:
            cells = self._grid.cells[row]
            if np.isnan(self._grid.values[row, list(columns)]).all() and not self._is_labelled(row):
                continue
            # A merged cell, or a name written once, holds for the rows under it.
            above |= {role: cells[at] for role, at in self._labels.items() if cells[at]}
            if missing := [role for role in self._labels if role not in above]:
                raise InputError(
                    f"{self._grid.place(row)}: the {missing[0].name.lower()} is missing. Fill it in."
                )
            if Role.TRIAL in above and tuple(above.values()) in seen:
                named = ", ".join(f"{role.name.lower()} {name}" for role, name in above.items())
                raise InputError(f"{self._grid.place(row)}: {named} is there twice. Correct or remove one.")
            seen.add(tuple(above.values()))
            for at, names in columns.items():
                if not is_blank(cells[at]):
                    named_by = above | names
                    yield Trial(
                        named_by.get(Role.PART, ""), named_by.get(Role.OPERATOR, ""), self._value(row, at)
                    )

    def _find_headings(self) -> tuple[int, list[str]]:
        grid = self._grid
        top, _ = _named_headings(grid)
        if top >= 0:
            return top, [cell.lstrip("# ") for cell in grid.cells[top]]
        used = np.flatnonzero(~np.isnan(grid.values).all(axis=0))
        top = int(np.flatnonzero(~np.isnan(grid.values[:, used[-1]]))[0]) - 1
        filled = np.flatnonzero(grid.cells[top + 1] != "")
        if top >= 0 and all(grid.cells[top, filled]):
            return top, list(grid.cells[top])
        counts_up = filled.size == 2 and (np.diff(grid.values[top + 1 :, filled[0]]) == 1).all()
        if filled.size not in _UNHEADED or (filled.size == 2 and not counts_up):
            raise InputError(f"{grid.name} has no headings. {_CURE}")
        names = dict(zip(filled.tolist(), _UNHEADED[filled.size].split(), strict=True))
        if filled.size > 1:
            self.notes.append(
                f"There are no headings, so the columns are taken as {', '.join(names.values())}."
            )
        return top, [names.get(at, "") for at in range(grid.cells.shape[1])]

    def _holds_data(self, row: int) -> bool:
        """Not a blank line, a comment, headings again, or a row of averages."""
        cells = self._grid.cells[row]
        first = next(filter(None, cells), "")
        if not first or first.startswith(COMMENT_MARKS):
            return False
        if list(cells) == self._headings:
            if Role.OPERATOR not in self._labels:  # a table for each operator, which must not be merged
                raise InputError(f"{self._grid.place(row)}: a second table starts here. {_CURE}")
            return False
        operator = cells[self._labels[Role.OPERATOR]] if Role.OPERATOR in self._labels else ""
        names = {first, *(cells[at] for at in self._labels.values())} - ({operator} & _ALSO_NAMES)
        return not any(len(name) > 2 and role_of(name) is Role.OTHER for name in names)

    def _is_labelled(self, row: int) -> bool:
        """A row that should hold measurements, rather than units or a footer."""
        cells = self._grid.cells[row]
        if self._labels:
            filled = [not is_blank(cell) for cell in cells]
            return sum(filled) > 1 and any(filled[at] for at in self._labels.values())
        return any(2 * sum(map(str.isdigit, cell)) >= len(cell) - 1 > 0 for cell in cells)  # a typo

    def _measured_columns(self, chosen: str | None) -> dict[int, dict[Role, str]]:
        """Each column of measurements, with the part or operator that its heading names."""
        numeric = np.isfinite(self._grid.values[self._rows]).sum(axis=0) > 0
        spare = {at: heading for at, heading in enumerate(self._headings) if at not in self._labels.values()}
        if chosen is not None:
            if found := [at for at, heading in spare.items() if heading.casefold() == chosen.casefold()]:
                return {found[0]: {}}
            names = filter(None, spare.values())
            raise InputError(f'{self._grid.name} has no column "{chosen}". {suggest(chosen, names)}')
        if any(numeric[at] and not heading for at, heading in spare.items() if at):
            raise InputError(f"{self._grid.name} has a column of numbers without a heading. {_CURE}")
        spare = {
            at: each
            for at, each in spare.items()
            if each and numeric[at] and self._roles[at] is not Role.OTHER
        }
        values = [at for at in spare if self._roles[at] is Role.VALUE]
        if len(values) == 1 or len(spare) == 1:
            at = (values or list(spare))[0]
            if len(spare) > 1:
                self.notes.append(f'The measurements are taken from "{spare[at]}".')
            return {at: {}}
        if not spare:
            raise InputError(f"{self._grid.name} has no column of measurements. {_CURE}")
        return self._side_by_side(spare)

    def _side_by_side(self, headings: dict[int, str]) -> dict[int, dict[Role, str]]:
        takers = {at: operator_of(heading) for at, heading in headings.items()}
        labels = set(self._labels)
        if labels == {Role.OPERATOR, Role.TRIAL}:
            self.notes.append("Each column of numbers is taken as a part.")
            return {at: {Role.PART: heading} for at, heading in headings.items()}
        if labels == {Role.PART, Role.TRIAL}:
            self.notes.append("Each column of numbers is taken as an operator.")
            return {at: {Role.OPERATOR: heading} for at, heading in headings.items()}
        if None not in takers.values() and Role.PART in labels and Role.TRIAL not in labels:
            if len(set(takers.values())) == 1:
                self.notes.append("Each numbered column is taken as a trial.")
                return {at: {} for at in headings}
            if Role.OPERATOR not in labels:
                self.notes.append("Each numbered column is taken as one operator's trial.")
                return {at: {Role.OPERATOR: taker or ""} for at, taker in takers.items()}
        raise ColumnNeeded(self._grid.name, list(headings.values()))

    def _check_one_unit(self, columns: list[int]) -> None:
        cells = self._grid.cells[np.ix_(self._rows, columns)].ravel().tolist()
        if len(marks := {mark.lower() for mark in unit_marks(cells)}) > 1:
            raise InputError(f"{self._grid.name} mixes {' and '.join(sorted(marks))}. Use one unit.")

    def _value(self, row: int, at: int) -> float:
        if not abs(value := float(self._grid.values[row, at])) < _LARGEST_VALUE:
            cell = self._grid.cells[row, at][:40]
            raise InputError(f'{self._grid.place(row)}: "{cell}" is not a measurement. Correct that cell.')
        return value
