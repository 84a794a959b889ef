"""A recording's tracks and their derivatives as rows and sentences."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from camqc.files.spreadsheet import Cell, guarded
from camqc.files.tracks.recording import Track
from camqc.lab.tables import Rows, heading
from camqc.lab.tracks.motion import TrackMotion, accelerometer_miss, lengths
from camqc.lab.wording import rate_unit, to_scale, typical


def track_headings(axes: int, unit: str) -> list[Cell]:
    position, velocity, acceleration = (
        [f"{letter}{axis}" for axis in "xyz"[:axes]] for letter in ("", "v", "a")
    )
    names = (position, [*velocity, "speed"], [*acceleration, "acceleration"])
    return ["time_s", *(heading(name, unit, order) for order, group in enumerate(names) for name in group)]


def track_cells(time_s: float, vectors: Iterable[np.ndarray], axes: int) -> list[Cell]:
    """One sample's position, velocity and acceleration, under `track_headings`."""
    cells: list[Cell] = [time_s]
    for order, vector in enumerate(vectors):
        cells += [*vector.tolist(), *[None] * (axes - vector.size), *[float(lengths(vector))] * (order > 0)]
    return cells


def track_rows(tracks: Sequence[Track], motions: Sequence[TrackMotion]) -> Rows:
    """One track under another, each row with its track's name."""
    axes, units = max(track.position.shape[1] for track in tracks), {track.unit for track in tracks}
    rows: Rows = [["track", *track_headings(axes, units.pop() if len(units) == 1 else "")]]
    for track, motion in zip(tracks, motions, strict=True):
        name = guarded(track.name)
        for time_s, *vectors in zip(
            motion.time_s, motion.position, motion.velocity, motion.acceleration, strict=True
        ):
            rows.append([name, *track_cells(time_s, vectors, axes)])
    return rows


def track_figures(motion: TrackMotion, unit: str, sample: int) -> list[list[str]]:
    """One sample's velocity and acceleration, under headings."""
    time_s, axes = motion.time_s, "xyz"[: motion.position.shape[1]]
    columns = [[f"{to_scale(time_s[sample], time_s[-1])} s", *axes, "Magnitude"]]
    for order, (name, vectors) in enumerate(
        (("Velocity", motion.velocity), ("Accel.", motion.acceleration)), 1
    ):
        values, scale = [*vectors[sample], lengths(vectors[sample])], typical(vectors)
        columns.append([f"{name}\n{rate_unit(unit, order)}", *(to_scale(value, scale) for value in values)])
    rows = [list(cells) for cells in zip(*columns, strict=True)]
    return rows if len(axes) > 1 else rows[:-1]


def track_remarks(track: Track, motion: TrackMotion) -> list[str]:
    known = motion.acceleration[np.isfinite(motion.acceleration).all(axis=1)]
    if not known.size:
        return ["Too few samples in a row for this method. Raw needs 3, and adjusted 13."]
    unit, peak = rate_unit(track.unit, 2), np.abs(known).max()
    mean = ", ".join(to_scale(each, peak) for each in known.mean(axis=0))
    remarks = [f"Mean acceleration {f'({mean})' if known.shape[1] > 1 else mean} {unit}."]
    measured = track.measured_acceleration
    if measured is not None and math.isfinite(miss := accelerometer_miss(motion, measured)):
        remarks.append(f"Misses the accelerometer by {miss:.3g} {unit} RMS.")
    return remarks
