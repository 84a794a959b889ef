"""What an angle column counts: cam degrees, crank degrees, radians or stations."""

import math

import numpy as np

from camqc.errors import InputError
from camqc.files.lift_tables.headings import (
    Role,
    angle_kind,
    has_odd_angle_unit,
    role,
    says_cam,
    title_angle_kind,
)
from camqc.files.lift_tables.question import AmbiguityError
from camqc.files.lift_tables.series import Series
from camqc.files.tables.cells import unit_marks
from camqc.files.tables.table import Column
from camqc.kinematics.motion import FloatArray
from camqc.units import CAM_DEG_PER_UNIT

ANGLE_NAMES = {
    "deg": "cam degrees",
    "crank": "crank degrees",
    "rad": "radians",
    "index": "equal steps of one turn",
}

_NARROWEST_LOBE_DEG = 36


def cam_degrees(
    series: Series, values: FloatArray, lift: FloatArray, asked: str | None, notes: list[str]
) -> tuple[FloatArray, str]:
    """The values in cam degrees, and what they were. Without an angle column, `values` number the rows."""
    column, source = series.angle, series.table.grid.name
    stated = _stated_kind(column) if column else None
    if column is None or (role(column.heading) is Role.TIME and not stated):
        if asked != "index":
            _check_whole_turn(column, values, lift, source)
        kind = "index"
    elif asked:
        kind = asked
        if stated and stated != asked and (stated, asked) != ("deg", "crank"):
            notes.append(
                f"The file gives {ANGLE_NAMES[stated]}, but was read in {ANGLE_NAMES[asked]} as asked."
            )
    elif not stated and has_odd_angle_unit(column.heading):
        cure = "Add --angle index if its steps divide one turn equally, or convert it to degrees."
        raise AmbiguityError(source, "angle", f'"{column.heading}" is not in degrees or radians.', cure)
    elif stated in ("crank", "rad"):
        kind = stated
    elif (
        (titled := title_angle_kind(series.table.title))
        and not says_cam(column.heading)
        and (titled, stated) != ("rad", "deg")
    ):
        kind = titled
        notes.append(f"Angles were read as {ANGLE_NAMES[kind]}, as the title says; --angle overrides that.")
    else:
        kind = _kind_by_values(column, values, lift, bool(stated), notes)
    if kind == "index":
        return _spread_over_turn(values, source, notes), kind
    if kind == "rad":
        return _from_radians(values), kind
    return values * CAM_DEG_PER_UNIT[kind], kind


def _stated_kind(column: Column) -> str | None:
    kinds = {angle_kind(text) for text in (column.heading, *unit_marks(column.cells.tolist()))} - {None}
    if "rad" in kinds and len(kinds) > 1:
        raise InputError(
            f"{column.grid.name}: {column.name} mixes degrees and radians. Put all of it in one unit."
        )
    return "crank" if "crank" in kinds else kinds.pop() if kinds else None


def _kind_by_values(
    column: Column, values: FloatArray, lift: FloatArray, in_degrees: bool, notes: list[str]
) -> str:
    source, its_role = column.grid.name, role(column.heading)
    stations = np.unique(values)
    low, high = stations[0], stations[-1]
    step = float(np.median(np.diff(stations))) if stations.size > 1 else 0.0
    span, runs = high - low, f"{column.name} runs from {low:g} to {high:g}"
    one_turn = 360 - 2.5 * step <= span <= 360 + step / 2

    if not in_degrees and not one_turn and step == 1 and low in (0, 1) and (stations % 1 == 0).all():
        if its_role is Role.INDEX:
            _check_whole_turn(column, values, lift, source)
            return "index"
        if its_role is not Role.ANGLE and span < 700 and _closes(lift) and _steps_a_turn(round(span) + 1):
            if span <= _NARROWEST_LOBE_DEG:
                return "index"
            cure = "Add --angle index if they divide one turn equally, --angle deg or --angle crank."
            raise AmbiguityError(source, "angle", f"{runs}, which may be station numbers or degrees.", cure)
    if not in_degrees and 0 < span < 4.1 * math.pi and step != 1:
        if not 2 * math.pi - 1.5 * step <= span <= 2 * math.pi + step / 2:
            cause = f"{runs}, which is too little for a cam in degrees."
            raise AmbiguityError(source, "angle", cause, "Add --angle rad, --angle index or --angle deg.")
        notes.append(
            f"Angles run from {low:g} to {high:g}, so they were read as radians; --angle overrides that."
        )
        return "rad"
    # A valve's lobe is often listed alone, in crank degrees past 360. Any other part of a turn is the cam's.
    may_be_more = span > 360 or _is_lone_lobe(lift)
    if not one_turn and may_be_more and max(span, high, -low) > 360 + max(step, 1):
        repeats = _repeats_each_turn(values, lift)
        could_be_crank = span <= 720 + step / 2 and not (in_degrees or says_cam(column.heading))
        if not (repeats and (span < 540 or not could_be_crank)) and not says_cam(column.heading):
            cause = f"{runs}, which may be crank degrees or more than one turn of the cam."
            cure = "Add --angle crank, or --angle deg for cam degrees."
            if span > 725:
                cause = f"{runs}, which may be encoder counts, or several turns."
                cure = "Add --angle index for equal steps of one turn, --angle deg or --angle crank."
            raise AmbiguityError(source, "angle", cause, cure)
        notes.append(
            f"Angles run from {low:g} to {high:g} and were read as cam degrees; --angle overrides that."
        )
    elif not in_degrees and not one_turn:
        notes.append(
            "The file gives no unit of angle, so it was read in cam degrees; --angle overrides that."
        )
    return "deg"


def _repeats_each_turn(angle: FloatArray, lift: FloatArray) -> bool:
    order = np.argsort(angle)
    angle, lift = angle[order], lift[order]
    later = angle >= angle[0] + 360
    if not later.any():
        return False
    change = lift[later] - np.interp(angle[later] - 360, angle, lift)
    return bool(np.quantile(np.abs(change), 0.95) <= 0.1 * np.ptp(lift))


def _is_lone_lobe(lift: FloatArray) -> bool:
    return bool(max(lift[0], lift[-1]) - lift.min() < 0.25 * np.ptp(lift))


def _closes(lift: FloatArray) -> bool:
    """Whether the last reading could be next to the first."""
    return bool(abs(lift[-1] - lift[0]) <= 1.5 * np.abs(np.diff(lift)).max())


def _is_usual(steps: int) -> bool:
    """Whether a degree wheel, an encoder or a stepper is likely to divide a turn so."""
    return steps > 3 and (7200 % steps == 0 or steps % 100 == 0 or steps % 360 == 0 or steps.bit_count() == 1)


def _steps_a_turn(rows: int) -> int | None:
    """The last row may be the first again, so 72 rows and 73 rows both mean steps of 5°."""
    usual = [steps for steps in (rows, rows - 1) if _is_usual(steps)]
    return min(usual, key=lambda steps: 360 % steps != 0, default=None)


def _check_whole_turn(column: Column | None, values: FloatArray, lift: FloatArray, source: str) -> None:
    """Stretching part of a turn over 360° would make up a cam, so that needs the user's word."""
    rows = round(np.ptp(values)) + 1
    if column is not None and role(column.heading) is Role.TIME:
        doubt = f"only {column.name}"
    elif not _closes(lift):
        doubt = "and the last reading is far from the first"
    elif not _steps_a_turn(rows):
        doubt = f"and {rows} readings are an unusual number for a turn"
    else:
        return
    cure = "Add a column of angles, or --angle index if the readings divide one whole turn equally."
    raise AmbiguityError(source, "angle", f"there are no angles, {doubt}.", cure)


def _spread_over_turn(values: FloatArray, source: str, notes: list[str]) -> FloatArray:
    stations = np.unique(values)
    if stations.size < 2:
        raise InputError(f"{source}: every reading has the same station number. Number them in order.")
    places = (values - stations[0]) / np.median(np.diff(stations))
    rows = round(places.max()) + 1
    steps = _steps_a_turn(rows) or rows
    closing = ", the last being the first again" if steps < rows else ""
    notes.append(
        f"The file gives no angles, so its readings were taken as {360 / steps:.6g}° apart{closing}."
    )
    return np.asarray(places * 360 / steps)


def _from_radians(values: FloatArray) -> FloatArray:
    """Rounding in print would look like noise on a flank. Steps that are even but for it are made even."""
    angle_deg = np.degrees(values)
    moves = np.abs(np.diff(angle_deg))
    moves = moves[(moves > 0) & (moves < 2 * np.median(moves))]
    if not moves.size:
        return angle_deg
    step_deg = 360 / max(1, round(360 / moves.mean()))
    even_deg = np.round(angle_deg / step_deg) * step_deg
    decimals = next((count for count in range(9) if (values.round(count) == values).all()), 9)
    rounding_deg = math.degrees(0.51 * 10.0**-decimals)
    return even_deg if np.abs(even_deg - angle_deg).max() <= rounding_deg < step_deg / 3 else angle_deg
