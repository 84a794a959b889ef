"""Points and their positions in time, from a file or a linkage."""

from dataclasses import dataclass, replace

import numpy as np

from camqc.errors import InputError, suggest
from camqc.kinematics.motion import FloatArray


@dataclass(frozen=True, eq=False)
class Track:
    """One point. `position[sample, axis]` has one to three axes, and is NaN where the point was hidden."""

    name: str
    time_s: FloatArray
    position: FloatArray
    unit: str = ""
    period_s: float | None = None  # where the motion repeats, and the samples are one whole cycle
    measured_acceleration: FloatArray | None = None  # an accelerometer's reading, to compare with


@dataclass(frozen=True, eq=False)
class Recording:
    """`notes` say what the reader had to assume."""

    source: str
    tracks: tuple[Track, ...]
    notes: tuple[str, ...] = ()

    def track(self, name: str) -> Track:
        by_name = {track.name: track for track in self.tracks}
        if name not in by_name:
            raise InputError(f'{self.source} has no track "{name}". {suggest(name, by_name)}')
        return by_name[name]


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
