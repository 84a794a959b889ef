"""The difference table, as it is worked on paper. Its step is one: nothing is divided by an angle."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from camqc.kinematics.differences import ACCELERATION_WEIGHTS, SECOND_DIFFERENCE, apply_stencil, by_stencils
from camqc.kinematics.motion import FloatArray
from camqc.lab.tables import Rows, cam_rows
from camqc.lab.worksheet.readings import Readings, checked_series

STRIP_REACH = ACCELERATION_WEIGHTS.size // 2


class Strip(NamedTuple):
    """The eleven weights laid beside the second differences, with the middle one at a chosen row."""

    weights: FloatArray
    second: FloatArray
    products: FloatArray
    total: float


@dataclass(frozen=True, eq=False)
class DifferenceTable:
    """One value a reading in every column; NaN where a blank or the end of an open series is in reach.

    `first` is from each reading to the next, so it stands half a row lower than the rest. Divide
    `adjusted_first` by the step for velocity, and `adjusted_second` by its square for acceleration.
    """

    readings: FloatArray
    first: FloatArray
    second: FloatArray
    adjusted_readings: FloatArray
    adjusted_first: FloatArray
    adjusted_second: FloatArray

    def strip(self, row: int) -> Strip:
        # In an open series the end rows are NaN, so a strip that overhangs sums to NaN as it should.
        second = self.second.take(np.arange(row - STRIP_REACH, row + STRIP_REACH + 1), mode="wrap")
        products = ACCELERATION_WEIGHTS * second
        return Strip(ACCELERATION_WEIGHTS, second, products, float(products.sum()))


def difference_table(readings: ArrayLike, *, periodic: bool = True) -> DifferenceTable:
    """Differences of equally spaced readings, raw and by adjustment calculus. NaN is a missing reading.

    A periodic series is one closed turn, without a repeat of its first reading.
    """
    values = checked_series(readings)
    adjusted = by_stencils(values, 1.0, "adjusted", periodic=periodic)
    first = np.diff(values, append=values[0] if periodic else np.nan)
    second = second_differences(values, periodic=periodic)
    return DifferenceTable(values, first, second, adjusted.lift, adjusted.velocity, adjusted.acceleration)


def second_differences(values: FloatArray, *, periodic: bool = True) -> FloatArray:
    return apply_stencil(values, SECOND_DIFFERENCE, periodic=periodic)


def worksheet_rows(readings: Readings) -> Rows:
    table = difference_table(readings.lift_mm)
    return cam_rows(
        {
            "angle_deg": readings.angle_deg,
            "lift_mm": table.readings,
            "first_mm": table.first,
            "second_mm": table.second,
            "adjusted_lift_mm": table.adjusted_readings,
            "adjusted_first_mm": table.adjusted_first,
            "adjusted_second_mm": table.adjusted_second,
        }
    )
