"""A recording's tracks and their derivatives as rows and sentences."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from camqc.files.spreadsheet import Cell, guarded
from camqc.files.track_file import Recording, Track
from camqc.lab.tracks import TrackMotion, accelerometer_miss, derive_track, lengths

_PER = ("", "per_s", "per_s2", "per_s3", "per_s4")


def heading(name: str, unit: str = "", order: int = 0) -> str:
    """Such as vx_m_per_s."""
    return guarded("_".join(filter(None, [name, unit, _PER[order]])))


def motion_of(track: Track, method: str) -> TrackMotion:
    return derive_track(track.time_s, track.position, method, track.period_s)


def as_cycle(recording: Recording) -> Recording:
    """The recording taken as one whole cycle. A last sample that repeats every first one is left out."""
    repeats = all(np.allclose(track.position[0], track.position[-1], rtol=1e-9) for track in recording.tracks)
    kept = slice(-1 if repeats else None)

    def closed(track: Track) -> Track:
        if track.time_s.size < 3:
            return track
        period_s = np.ptp(track.time_s) + (0.0 if repeats else np.median(np.diff(track.time_s)))
        measured = None if track.measured_acceleration is None else track.measured_acceleration[kept]
        return Track(track.name, track.time_s[kept], track.position[kept], track.unit, period_s, measured)

    return replace(recording, tracks=tuple(map(closed, recording.tracks)))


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


def track_rows(tracks: Sequence[Track], motions: Sequence[TrackMotion]) -> list[list[Cell]]:
    """One track under another, each row with its track's name."""
    axes, units = max(track.position.shape[1] for track in tracks), {track.unit for track in tracks}
    rows: list[list[Cell]] = [["track", *track_headings(axes, units.pop() if len(units) == 1 else "")]]
    for track, motion in zip(tracks, motions, strict=True):
        name = guarded(track.name)
        for time_s, *vectors in zip(
            motion.time_s, motion.position, motion.velocity, motion.acceleration, strict=True
        ):
            rows.append([name, *track_cells(time_s, vectors, axes)])
    return rows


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


def rate_unit(unit: str, order: int) -> str:
    """Such as m/s²."""
    return f"{'°' if unit == 'deg' else unit or 'units'}/s{' ²³⁴'[order - 1].strip()}" if order else unit


def typical(values: np.ndarray) -> float:
    """A large size among the values, which a spike does not sway."""
    known = np.abs(values[np.isfinite(values)])
    return float(np.quantile(known, 0.9)) if known.size else 0.0


def to_scale(value: float, scale: float) -> str:
    """With four figures of `scale` at most, so that a changing value keeps its width."""
    if not math.isfinite(value):
        return "–"
    scale = max(scale, abs(value))
    decimals = 3 - math.floor(math.log10(scale)) if 1e-12 < scale < math.inf else 3
    plain = decimals < 8 and abs(value) < 1e6
    return (f"{value:z.{max(0, decimals)}f}" if plain else f"{value:z.1e}").replace("-", "−")
