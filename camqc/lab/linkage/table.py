"""A linkage's positions, and a cam's carried error, as rows and sentences."""

from collections.abc import Mapping

from camqc.files.spreadsheet import guarded
from camqc.lab.linkage.cam_error import CarriedError
from camqc.lab.linkage.follow import LinkageRun
from camqc.lab.tables import Rows, column_rows, heading
from camqc.lab.wording import with_minus


def position_rows(runs: Mapping[str, LinkageRun]) -> Rows:
    """The runs of a sweep come one under another, each row with its run's name."""
    rows: Rows = []
    for name, run in runs.items():
        columns = {"time_s": run.time_s}
        for point, path in run.points.items():
            axes = zip("xyz", path.T, strict=False)
            columns |= {heading(f"{point}_{axis}", run.linkage.unit): values for axis, values in axes}
        for output, motion in run.outputs.items():
            columns |= {
                heading(f"{output}_value", motion.unit): motion.value,
                heading(f"{output}_velocity", motion.unit, 1): motion.velocity,
                heading(f"{output}_acceleration", motion.unit, 2): motion.acceleration,
            }
        headings, *values = column_rows(columns)
        rows += [] if rows else [["name", *headings] if name else headings]
        rows += [[guarded(name), *cells] if name else cells for cells in values]
    return rows


def error_rows(run: LinkageRun, error: CarriedError) -> Rows:
    columns = {"angle_deg": error.angle_deg, heading("lift_error", run.linkage.unit): error.lift}
    for name, values in error.outputs.items():
        own_name = "output_lift" if name == "lift" else name  # "lift" is the cam's column
        columns[heading(f"{own_name}_error", run.outputs[name].unit)] = values
    return column_rows(columns)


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
    lift_text, carried_text = (with_minus(f"{each:+.3g}") for each in (lift, carried))
    return (
        f"Worst error: lift {lift_text} {run.linkage.unit} at {lift_deg:.0f}°, "
        f"{output} {carried_text}{'°' if unit == 'deg' else f' {unit}'} at {carried_deg:.0f}°."
    )
