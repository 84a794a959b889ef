"""The older methods beside raw, adjusted and auto, on the same readings."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.derive import FEWEST_READINGS, METHODS, derive
from camqc.kinematics.motion import FloatArray
from camqc.lab.older.chen import chen_displacement
from camqc.lab.older.johnson import roughness
from camqc.lab.older.polynomial import PolynomialFit
from camqc.lab.tables import Rows, cam_rows
from camqc.lab.worksheet.differences import second_differences
from camqc.lab.worksheet.readings import Readings


@dataclass(frozen=True, eq=False)
class Smoothed:
    """What one method makes of a turn, a value for each row; NaN where it has nothing to say."""

    lift_mm: FloatArray
    second_mm: FloatArray


class Score(NamedTuple):
    roughness_mm: float
    largest_change_mm: float  # to any one reading


def by_our_methods(readings: Readings) -> dict[str, Smoothed]:
    blank = np.isnan(readings.lift_mm)
    if (~blank).sum() < FEWEST_READINGS:
        return dict.fromkeys(METHODS, Smoothed(readings.lift_mm, np.full(len(readings), np.nan)))
    found = {method: derive(readings.lift_mm, 1.0, method) for method in METHODS}
    return {
        method: Smoothed(*np.where(blank, np.nan, [each.lift, each.acceleration]))
        for method, each in found.items()
    }


def by_nudges(readings: Readings, nudges_mm: FloatArray) -> Smoothed:
    lift_mm = readings.lift_mm + nudges_mm
    return Smoothed(lift_mm, second_differences(lift_mm))


def by_polynomial(readings: Readings, rows: np.ndarray, fit: PolynomialFit) -> Smoothed:
    """`fit` was made to these rows of the readings."""
    return Smoothed(_on_rows(readings, rows, fit.lift), _on_rows(readings, rows, fit.acceleration))


def by_synthesis(readings: Readings, rows: np.ndarray, prescribed_mm: FloatArray) -> Smoothed:
    """From the reading in the first of these rows to that in the last. `prescribed_mm` spans the turn."""
    if rows.size < 3:
        raise InputError("Chen's method needs a reading between the two ends. Choose a longer arc.")
    ends_mm, inner = readings.lift_mm[rows[[0, -1]]], rows[1:-1]
    if np.isnan(ends_mm).any():
        raise InputError("The arc ends on a blank row. Move its ends to readings.")
    if np.isnan(prescribed_mm[inner]).any():
        raise InputError("Blank rows leave holes in the second differences. Choose an arc clear of them.")
    lift_mm = chen_displacement(prescribed_mm[inner], *ends_mm)
    return Smoothed(_on_rows(readings, rows, lift_mm), _on_rows(readings, inner, prescribed_mm[inner]))


def score(readings: Readings, smoothed: Smoothed, like: Smoothed) -> Score:
    """Over the rows that `like` covers, so that a method used on one arc is compared on that arc."""
    second_mm = np.where(np.isfinite(like.second_mm), smoothed.second_mm, np.nan)
    change_mm = np.abs(smoothed.lift_mm - readings.lift_mm)[np.isfinite(like.lift_mm + smoothed.lift_mm)]
    return Score(roughness(second_mm), float(change_mm.max()) if change_mm.size else math.nan)


def usual_bound_mm(readings: Readings) -> float:
    """A round bound for Johnson's nudges: the reach of errors spread evenly, with the scatter found here."""
    fourth = second_differences(second_differences(readings.lift_mm))
    fourth = fourth[np.isfinite(fourth)]
    reach_mm = max(math.sqrt(3 * np.mean(fourth**2) / 70), 1e-4) if fourth.size else 0.01
    return float(f"{reach_mm:.0e}")


def _on_rows(readings: Readings, rows: np.ndarray, values: FloatArray) -> FloatArray:
    column = np.full(len(readings), np.nan)
    column[rows] = values
    return column


def older_rows(readings: Readings, name: str, older: Smoothed, ours: Mapping[str, Smoothed]) -> Rows:
    return cam_rows(
        {
            "angle_deg": readings.angle_deg,
            "lift_mm": readings.lift_mm,
            f"{name}_lift_mm": older.lift_mm,
            f"{name}_second_mm": older.second_mm,
            **{f"{method}_second_mm": smoothed.second_mm for method, smoothed in ours.items()},
        }
    )
