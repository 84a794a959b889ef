"""Which columns of a table hold a lobe."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from camqc.files.lobes.headings import Role, angle_kind, labels_lobes, role, says_cam, says_lift
from camqc.files.lobes.outline import winds_once
from camqc.files.tables.cells import unit_marks
from camqc.files.tables.table import Column, Table, row_text
from camqc.inspection.turn import FEWEST_STATIONS
from camqc.kinematics.motion import FloatArray


@dataclass(frozen=True, eq=False)
class Series:
    """One lobe's columns. With `x`, `lift` is the y of an outline. With no `angle`, rows are steps."""

    table: Table
    lift: Column
    angle: Column | None = None
    x: Column | None = None
    label: str = ""  # tells apart lobes that share their columns
    likely: bool = True  # False for a column that is read only when it is asked for

    def take(self, which: np.ndarray | slice, label: str) -> "Series":
        angle, x = (column and column.take(which) for column in (self.angle, self.x))
        return replace(self, lift=self.lift.take(which), angle=angle, x=x, label=label)

    def with_columns(self, angle_index: int | None, lift_index: int) -> "Series":
        """The same rows, with the grid's columns that the user has chosen."""
        table = replace(self.table, rows=np.unique(self.lift.rows))
        by_index = {column.index: column for column in table.columns}
        angle, lift = (
            None if index is None else by_index.get(index) or table.column(index)
            for index in (angle_index, lift_index)
        )
        return Series(table, lift or self.lift, angle, label=self.label)


def find_series(table: Table) -> list[Series]:
    table.check_commas()
    roles = {column: _role(column) for column in table.columns}
    labels = [column for column in table.columns if _is_label(column)]
    numeric = [
        column
        for column in table.columns
        if column not in labels and (column.is_numeric or _is_spoilt(column, roles[column]))
    ]
    angles = _angle_columns(numeric, roles)
    others = [column for column in numeric if column not in angles]
    groups = _groups(angles, others) if angles else [(None, others)]
    found = [series for angle, lifts in groups for series in _series(table, angle, lifts, roles)]
    return [part for series in found for part in _stacked_lobes(series, labels)]


def known(column: Column) -> FloatArray:
    return column.values[~np.isnan(column.values)]


def _role(column: Column) -> Role:
    by_heading = role(column.heading)
    if by_heading is Role.UNKNOWN and (marks := unit_marks(column.cells[:5].tolist())):
        return role(f"({min(marks)})")
    return by_heading


def _is_label(column: Column) -> bool:
    return labels_lobes(column.heading) and _holds_names(column) and not (known(column) % 1).any()


def _holds_names(column: Column) -> bool:
    return len(set(column.cells)) * FEWEST_STATIONS <= column.cells.size


def _is_spoilt(column: Column, its_role: Role) -> bool:
    """A lift column full of text must be complained of, not passed over for its neighbour."""
    return (
        its_role is Role.LIFT
        and says_lift(column.heading)
        and any(map(str.isdigit, "".join(column.cells[:9])))
    )


def _sweeps(column: Column) -> bool:
    """Whether the values run one way, as angles do, but for the odd wrap or slip."""
    values = known(column)
    moves = np.diff(values)
    if moves.size < 2:
        return False
    one_way = max((moves > 0).sum(), (moves < 0).sum())
    if one_way >= moves.size - max(2 if moves.size > 9 else 0, moves.size // 20):
        # A slow rise and a quick fall are not a wrap, which comes back all at once.
        back = np.abs(moves[moves * np.median(moves) < 0])
        return bool(back.size < 3 or np.median(back) > np.ptp(values) / 3)
    steps = np.diff(np.unique(values))  # shuffled, or read several times at each station
    return bool(steps.size >= 8 and np.ptp(steps) < 1e-3 * steps[0] and _turn_miss(column) < 0.1)


def _turn_miss(column: Column) -> float:
    """How far the values are from spanning one turn, as a fraction. Degrees are the likeliest."""
    span = float(np.ptp(known(column)))
    return min(abs(span / 360 - 1), abs(span / 720 - 1) + 0.05, abs(span / (2 * np.pi) - 1) + 0.06)


def _angle_columns(numeric: list[Column], roles: dict[Column, Role]) -> list[Column]:
    headed = [each for each in numeric if roles[each] is Role.ANGLE and np.ptp(known(each)) > 0]
    if headed:
        return [each for each in headed if _sweeps(each)] or headed[:1]
    if len(numeric) < 2:
        return []
    for allowed in ((Role.UNKNOWN, Role.X), (Role.INDEX,), (Role.TIME,)):
        if sweeping := [each for each in numeric if roles[each] in allowed and _sweeps(each)]:
            best = min(
                sweeping, key=lambda each: (round(_turn_miss(each), 1), _counts_rows(each), each.index)
            )
            # The same table printed in several pairs of columns has an angle column in each pair.
            apart = (
                all(b.index - a.index > 1 for a, b in pairwise(sweeping)) and sweeping[-1] is not numeric[-1]
            )
            return sweeping if apart else [best]
    return []


def _counts_rows(column: Column) -> bool:
    return bool((np.diff(known(column)) == 1).all())


def _groups(angles: list[Column], others: list[Column]) -> list[tuple[Column | None, list[Column]]]:
    """Each lift column with its angle: the one to its left, or the best of several side by side."""
    runs: list[list[Column]] = []
    for angle in angles:
        if runs and not any(runs[-1][-1].index < other.index < angle.index for other in others):
            runs[-1].append(angle)
        else:
            runs.append([angle])
    edges = [-1, *(run[0].index for run in runs[1:]), np.inf]
    if not any(other.index > runs[-1][0].index for other in others):  # lift first, then angle
        edges = [-1, *(run[0].index for run in runs)]
    return [
        (min(run, key=_angle_rank), [other for other in others if left < other.index < right])
        for run, (left, right) in zip(runs, pairwise(edges), strict=True)
    ]


def _angle_rank(column: Column) -> tuple[bool, bool]:
    return angle_kind(column.heading) in ("crank", "rad"), not says_cam(column.heading)


def _series(
    table: Table, angle: Column | None, columns: list[Column], roles: dict[Column, Role]
) -> list[Series]:
    def having(*wanted: Role) -> list[Column]:
        return [each for each in varying if roles[each] in wanted]

    varying = [each for each in columns if says_lift(each.heading) or np.ptp(known(each)) > 0]
    unknown = [each for each in having(Role.UNKNOWN) if not _sweeps(each)]
    likely = having(Role.LIFT) or having(Role.RADIUS)
    plane = having(Role.X)[:1] + having(Role.Y)[:1] or unknown
    if not (likely and angle) and len(plane) == 2:
        x, y = plane
        if roles[x] is Role.X or winds_once(x.values, y.values):
            return [Series(table, y, x=x)]
    if likely and not any(says_lift(each.heading) for each in likely):
        likely += [each for each in unknown if each.heading]
    likely = (
        likely
        or [each for each in unknown if each.heading]
        or having(Role.Y, Role.X)
        or unknown
        or having(Role.NOMINAL, Role.UNKNOWN)
        or [each for each in columns if roles[each] in (Role.LIFT, Role.UNKNOWN, Role.Y)][:1]
    )
    return [Series(table, each, angle, likely=each in likely) for each in columns]


def _stacked_lobes(series: Series, labels: list[Column]) -> list[Series]:
    """Lobes one below another, told apart by a column of names or by a break where the angle starts again."""
    rows, angle = series.lift.rows, series.angle
    restarts = _restarts(angle) if angle else np.empty(0, np.intp)
    if angle:
        texts = [column for column in series.table.columns if not column.is_numeric and _holds_names(column)]
        labels = labels + [column for column in texts if _parts_lobes(column, angle, restarts)]
    if labels := [column for column in dict.fromkeys(labels) if len(set(column.cells)) > 1]:
        members: dict[str, list[int]] = {}
        name = ""
        for at, words in enumerate(zip(*(column.cells for column in labels), strict=True)):
            name = " ".join(filter(None, words)) or name  # a name may stand only on its lobe's first row
            members.setdefault(name, []).append(at)
        return [series.take(np.array(which), name) for name, which in members.items()]
    cuts = [int(at) for at in restarts if rows[at] - rows[at - 1] > 1]
    if not cuts:
        return [series]
    bounds = pairwise([0, *cuts, rows.size])
    return [
        series.take(slice(start, end), _caption(series, start, count))
        for count, (start, end) in enumerate(bounds, 1)
    ]


def _parts_lobes(text: Column, angle: Column, restarts: np.ndarray) -> bool:
    """Whether the text changes just where the angle starts again, or tells apart rows at the same angle."""
    if restarts.size and np.array_equal(np.flatnonzero(text.cells[1:] != text.cells[:-1]) + 1, restarts):
        return True
    distinct_angles, distinct_pairs = (
        len(set(angle.cells)),
        len(set(zip(text.cells, angle.cells, strict=True))),
    )
    return distinct_pairs > 1.5 * distinct_angles


def _restarts(angle: Column) -> np.ndarray:
    """Where the angle jumps back over ground it has covered, with enough rows left to be a lobe."""
    values = angle.values
    moves = np.diff(values)
    way = np.sign((moves > 0).sum() - (moves < 0).sum())
    jumps = np.flatnonzero(way * moves < -np.ptp(known(angle)) / 3) + 1
    return np.array(
        [
            at
            for before, at, after in zip([0, *jumps], jumps, [*jumps[1:], values.size], strict=False)
            if min(at - before, after - at) >= FEWEST_STATIONS
            and overlap(values[before:at], values[at:after])
        ],
        dtype=np.intp,
    )


def overlap(first: FloatArray, second: FloatArray) -> bool:
    """Whether two runs of angles cover mostly the same arc."""
    (low, high), (other_low, other_high) = (
        (np.fmin.reduce(run), np.fmax.reduce(run)) for run in (first, second)
    )
    return bool(min(high, other_high) - max(low, other_low) > min(high - low, other_high - other_low) / 2)


def _caption(series: Series, start: int, count: int) -> str:
    """The line of text just above a block of rows."""
    grid, rows = series.table.grid, series.lift.rows
    headings = " ".join(filter(None, series.table.headings))
    above = (
        [row_text(grid, row) for row in range(rows[start - 1] + 1, rows[start])]
        if start
        else series.table.title
    )
    return next((text for text in reversed(above) if text and text != headings), f"block {count}")
