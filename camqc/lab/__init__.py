"""The Lab's computations, for scripts. None needs a display."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from camqc.files.tracks.reader import read_tracks
    from camqc.lab.linkage.cam_error import carry_error
    from camqc.lab.linkage.follow import follow_linkage
    from camqc.lab.linkage.parser import load_linkage
    from camqc.lab.older.chen import chen_displacement
    from camqc.lab.older.johnson import johnson_nudges
    from camqc.lab.older.polynomial import fit_polynomial
    from camqc.lab.rigid.body import relative_centre, rigid_body
    from camqc.lab.study.steps import step_study
    from camqc.lab.study.suggestion import suggest_step
    from camqc.lab.tracks.motion import derive_track
    from camqc.lab.tracks.stream import TrackStream
    from camqc.lab.worksheet.differences import difference_table

__all__ = [
    "TrackStream",
    "carry_error",
    "chen_displacement",
    "derive_track",
    "difference_table",
    "fit_polynomial",
    "follow_linkage",
    "johnson_nudges",
    "load_linkage",
    "read_tracks",
    "relative_centre",
    "rigid_body",
    "step_study",
    "suggest_step",
]

# Each is imported on first use, so that Inspect's suggested step does not pay for linkages.
_HOMES = {
    "TrackStream": "lab.tracks.stream",
    "carry_error": "lab.linkage.cam_error",
    "chen_displacement": "lab.older.chen",
    "derive_track": "lab.tracks.motion",
    "difference_table": "lab.worksheet.differences",
    "fit_polynomial": "lab.older.polynomial",
    "follow_linkage": "lab.linkage.follow",
    "johnson_nudges": "lab.older.johnson",
    "load_linkage": "lab.linkage.parser",
    "read_tracks": "files.tracks.reader",
    "relative_centre": "lab.rigid.body",
    "rigid_body": "lab.rigid.body",
    "step_study": "lab.study.steps",
    "suggest_step": "lab.study.suggestion",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"camqc.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
