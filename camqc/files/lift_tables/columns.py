"""Which columns of a table are angles, and which are lifts."""

from itertools import pairwise

import numpy as np

from camqc.files.lift_tables.headings import Role, angle_kind, role, says_cam, says_lift
from camqc.files.lift_tables.outline import winds_once
from camqc.files.lift_tables.series import Series, known
from camqc.files.lift_tables.stacked import is_label, stacked_lobes
from camqc.files.tables.cells import unit_marks
from camqc.files.tables.table import Column, Table


def find_series(table: Table) -> list[Series]:
    table.check_commas()
    roles = {column: _role(column) for column in table.columns}
    labels = [column for column in table.columns if is_label(column)]
    numeric = [
        column
        for column in table.columns
        if column not in labels and (column.is_numeric or _is_spoilt(column, roles[column]))
    ]
    _check_headed_angles(table, roles)
    if _headings_mislead(numeric, roles):
        roles = dict.fromkeys(roles, Role.UNKNOWN)
    angles = _angle_columns(numeric, roles)
    others = [column for column in numeric if column not in angles]
    groups = _groups(angles, others) if angles else [(None, others)]
    found = [series for angle, lifts in groups for series in _series(table, angle, lifts, roles)]
    return [part for series in found for part in stacked_lobes(series, labels)]


def _role(column: Column) -> Role:
    by_heading = role(column.heading)
    if by_heading is Role.UNKNOWN and (marks := unit_marks(column.cells[:5].tolist())):
        return role(f"({min(marks)})")
    return by_heading


def _is_spoilt(column: Column, its_role: Role) -> bool:
    """A lift column full of text must be complained of, not passed over for its neighbour."""
    return its_role is Role.LIFT and says_lift(column.heading) and _has_digits(column)


def _check_headed_angles(table: Table, roles: dict[Column, Role]) -> None:
    """Angles that cannot be read, such as "10 BTDC", must not give way to the row numbers."""
    headed = [column for column in table.columns if roles[column] is Role.ANGLE and _has_digits(column)]
    if headed and not any(column.is_numeric for column in headed):
        headed[0].numbers(allow_blank=True)


def _has_digits(column: Column) -> bool:
    return any(map(str.isdigit, "".join(column.cells[:9])))


def _sweeps(column: Column) -> bool:
    """Whether the values run one way, as angles do, but for the odd wrap or slip."""
    values = known(column)
    moves = np.diff(values)
    if moves.size < 2:
        return False
    one_way = max((moves > 0).sum(), (moves < 0).sum())
    if one_way >= moves.size - max(2 if moves.size > 9 else 0, moves.size // 20):
        # A slow rise and a quick fall are not a wrap, which comes back all at once.
        back = np.abs(moves[moves * np.sign(np.median(moves)) < 0])
        return bool(back.size < 3 or np.median(back) > np.ptp(values) / 3)
    steps = np.diff(np.unique(values))  # shuffled, or read several times at each station
    return bool(steps.size >= 8 and np.ptp(steps) < 1e-3 * steps[0] and _turn_miss(column) < 0.1)


def _turn_miss(column: Column) -> float:
    """How far the values are from spanning one turn, as a fraction. Degrees are the likeliest."""
    span = float(np.ptp(known(column)))
    return min(abs(span / 360 - 1), abs(span / 720 - 1) + 0.05, abs(span / (2 * np.pi) - 1) + 0.06)


def _headings_mislead(numeric: list[Column], roles: dict[Column, Role]) -> bool:
    """A title with a comma in it looks like headings, and may put the word lift over a turn of angles."""
    if len(numeric) < 2 or roles[numeric[0]] not in (Role.LIFT, Role.OTHER, Role.NOMINAL, Role.UNKNOWN):
        return False
    if any(roles[each] is Role.ANGLE and _sweeps(each) for each in numeric):
        return False
    named_otherwise = roles[numeric[0]] is not Role.UNKNOWN or roles[numeric[1]] is Role.ANGLE
    return named_otherwise and _sweeps(numeric[0]) and _turn_miss(numeric[0]) < 0.05


def _angle_columns(numeric: list[Column], roles: dict[Column, Role]) -> list[Column]:
    headed = [each for each in numeric if roles[each] is Role.ANGLE and np.ptp(known(each)) > 0]
    if headed:
        return [each for each in headed if _sweeps(each)] or headed[:1]
    if len(numeric) < 2:
        return []
    candidates = _unheaded_angles(numeric)
    for allowed in ((Role.UNKNOWN, Role.X), (Role.INDEX,), (Role.TIME,)):
        if sweeping := [each for each in candidates if roles[each] in allowed]:
            best = min(
                sweeping, key=lambda each: (round(_turn_miss(each), 1), _counts_rows(each), each.index)
            )
            # The same table printed in several pairs of columns has an angle column in each pair.
            apart = (
                all(b.index - a.index > 1 for a, b in pairwise(sweeping)) and sweeping[-1] is not numeric[-1]
            )
            return sweeping if apart else [best]
    return []


def _unheaded_angles(numeric: list[Column]) -> list[Column]:
    """Over one flank the lift runs one way too, so a column where lifts stand needs more than that."""
    found = [each for each in numeric if _sweeps(each)]
    if len(found) == len(numeric):
        return found if _turn_miss(found[-1]) < 0.05 else found[:-1]
    return [
        each
        for each in found
        if (found[0] is numeric[0] and each is not numeric[-1]) or _turn_miss(each) < 0.1 or _is_even(each)
    ]


def _is_even(column: Column) -> bool:
    steps = np.diff(known(column))
    return bool(np.mean(np.isclose(steps, np.median(steps), rtol=0.02)) > 0.8)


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
    unknown = [each for each in having(Role.UNKNOWN) if not (_sweeps(each) and (angle or _is_even(each)))]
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
