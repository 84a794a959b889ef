"""Simulated turns and their errors as rows."""

from collections.abc import Mapping

from camqc.files.spreadsheet import Cell
from camqc.lab.study.demonstration import SimulatedTurn
from camqc.lab.study.steps import MEASURES, StepStudy
from camqc.lab.tables import Rows, cam_rows
from camqc.lab.trials import Errors

_ERROR_HEADINGS: list[Cell] = ["method", "quantity", *(f"{measure}_percent" for measure in MEASURES)]


def turn_rows(turn: SimulatedTurn) -> Rows:
    motions = {"theory": turn.truth, **turn.found}
    return cam_rows(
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
