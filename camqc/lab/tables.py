"""The Lab's results as rows under headings: what the window exports and the command line prints."""

from collections.abc import Mapping

import numpy as np

from camqc.files.spreadsheet import Cell
from camqc.kinematics.motion import FloatArray
from camqc.lab.demonstration import SimulatedTurn
from camqc.lab.older import Smoothed
from camqc.lab.readings import Readings
from camqc.lab.study import MEASURES, StepStudy
from camqc.lab.trials import Errors
from camqc.lab.worksheet import difference_table

Rows = list[list[Cell]]

_ERROR_HEADINGS: list[Cell] = ["method", "quantity", *(f"{measure}_percent" for measure in MEASURES)]


def column_rows(columns: Mapping[str, FloatArray]) -> Rows:
    # Rounded far below any gauge's last digit, so that 0.1 + 0.2 reads 0.3. Adding zero turns −0 into 0.
    return [list(columns), *(np.column_stack(list(columns.values())).round(12) + 0.0).tolist()]


def worksheet_rows(readings: Readings) -> Rows:
    table = difference_table(readings.lift_mm)
    return column_rows(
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


def older_rows(readings: Readings, name: str, older: Smoothed, ours: Mapping[str, Smoothed]) -> Rows:
    return column_rows(
        {
            "angle_deg": readings.angle_deg,
            "lift_mm": readings.lift_mm,
            f"{name}_lift_mm": older.lift_mm,
            f"{name}_second_mm": older.second_mm,
            **{f"{method}_second_mm": smoothed.second_mm for method, smoothed in ours.items()},
        }
    )


def turn_rows(turn: SimulatedTurn) -> Rows:
    motions = {"theory": turn.truth, **turn.found}
    return column_rows(
        {
            "angle_deg": turn.angle_deg,
            "lift_mm": turn.found["raw"].lift,
            **{f"{name}_velocity_mm_per_rad": motion.velocity for name, motion in motions.items()},
            **{f"{name}_acceleration_mm_per_rad2": motion.acceleration for name, motion in motions.items()},
        }
    )


def error_rows(errors: Errors) -> Rows:
    body: Rows = [
        [*key, *(round(getattr(error, measure), 6) for measure in MEASURES)] for key, error in errors.items()
    ]
    return [_ERROR_HEADINGS, *body]


def study_rows(study: StepStudy) -> Rows:
    body = [[step, *row] for step, errors in study.errors.items() for row in error_rows(errors)[1:]]
    return [["step_deg", *_ERROR_HEADINGS], *body]


def effect_rows(studies: Mapping[str, StepStudy]) -> Rows:
    body = [[label, *row] for label, study in studies.items() for row in study_rows(study)[1:]]
    return [["variant", "step_deg", *_ERROR_HEADINGS], *body]
