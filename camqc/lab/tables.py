"""Results as rows under headings: what the window exports and the command line prints."""

from collections.abc import Mapping

import numpy as np

from camqc.files.spreadsheet import Cell, guarded
from camqc.kinematics.motion import FloatArray

Rows = list[list[Cell]]

_PER = ("", "per_s", "per_s2", "per_s3", "per_s4")


def heading(name: str, unit: str = "", order: int = 0) -> str:
    """Such as vx_m_per_s."""
    return guarded("_".join(filter(None, [name, unit, _PER[order]])))


def column_rows(columns: Mapping[str, FloatArray]) -> Rows:
    """With every digit, since positions in a table may be differenced four times more."""
    return [list(columns), *np.column_stack(list(columns.values())).tolist()]


def cam_rows(columns: Mapping[str, FloatArray]) -> Rows:
    """Rounded far below any gauge's last digit, so that 0.1 + 0.2 reads 0.3."""
    return column_rows({name: values.round(12) + 0.0 for name, values in columns.items()})  # −0 + 0 is 0
