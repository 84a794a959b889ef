"""A linkage's positions, and a cam's carried error, as rows and sentences."""

from collections.abc import Mapping

import numpy as np

from camqc.files.spreadsheet import Cell, guarded
from camqc.kinematics.motion import FloatArray
from camqc.lab.linkage.cam_error import CarriedError
from camqc.lab.linkage.follow import LinkageRun
from camqc.lab.tracks_table import heading


def position_rows(runs: Mapping[str, LinkageRun]) -> list[list[Cell]]:
    """The runs of a sweep come one under another, each row with its run's name."""
    rows: list[list[Cell]] = []
    for name, run in runs.items():
        columns = [("time_s", run.time_s)]
        for point, path in run.points.items():
            axes = zip("xyz", path.T, strict=False)
            columns += [(heading(f"{point}_{axis}", run.linkage.unit), values) for axis, values in axes]
        for output, motion in run.outputs.items():
            columns += [
                (heading(f"{output}_value", motion.unit), motion.value),
                (heading(f"{output}_velocity", motion.unit, 1), motion.velocity),
                (heading(f"{output}_acceleration", motion.unit, 2), motion.acceleration),
            ]
        headings, *values = _rows(columns)
        rows += [] if rows else [["name", *headings] if name else headings]
        rows += [[guarded(name), *cells] if name else cells for cells in values]
    return rows


def error_rows(run: LinkageRun, error: CarriedError) -> list[list[Cell]]:
    outputs = [
        (heading(f"{name}_error", run.outputs[name].unit), each) for name, each in error.outputs.items()
    ]
    return _rows(
        [("angle_deg", error.angle_deg), (heading("lift_error", run.linkage.unit), error.lift), *outputs]
    )


def run_summary(run: LinkageRun) -> str:
    length = (
        f"Runs for {run.time_s[-1]:.4g} s"
        if run.period_s is None
        else f"One cycle takes {run.period_s:.4g} s"
    )
    return f"{length}. Equations hold to {run.residual:.0e}."


def error_summary(run: LinkageRun, error: CarriedError, output: str) -> str:
    (lift, lift_deg), (carried, carried_deg) = error.worst(error.lift), error.worst(error.outputs[output])
    unit = run.outputs[output].unit
    return (
        f"Worst error: lift {_signed(lift)} {run.linkage.unit} at {lift_deg:.0f}°, "
        f"{output} {_signed(carried)}{'°' if unit == 'deg' else f' {unit}'} at {carried_deg:.0f}°."
    )


def _signed(value: float) -> str:
    return f"{value:+.3g}".replace("-", "−")


def _rows(columns: list[tuple[str, FloatArray]]) -> list[list[Cell]]:
    return [[name for name, _ in columns], *np.column_stack([values for _, values in columns]).tolist()]
