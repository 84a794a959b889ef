"""The columns that hold one lobe."""

from dataclasses import dataclass, replace

import numpy as np

from camqc.files.tables.table import Column, Table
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


def known(column: Column) -> FloatArray:
    return column.values[~np.isnan(column.values)]


def overlap(first: FloatArray, second: FloatArray) -> bool:
    """Whether two runs of angles cover mostly the same arc."""
    (low, high), (other_low, other_high) = (
        (np.fmin.reduce(run), np.fmax.reduce(run)) for run in (first, second)
    )
    return bool(min(high, other_high) - max(low, other_low) > min(high - low, other_high - other_low) / 2)
