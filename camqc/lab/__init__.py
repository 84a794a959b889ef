"""The Lab's computations, for scripts. None needs a display."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from camqc.files.track_file import read_tracks
    from camqc.lab.chen import chen_displacement
    from camqc.lab.johnson import johnson_nudges
    from camqc.lab.linkage.follow import follow_linkage
    from camqc.lab.linkage.parser import load_linkage
    from camqc.lab.polynomial import fit_polynomial
    from camqc.lab.rigid import relative_centre, rigid_body
    from camqc.lab.study import step_study
    from camqc.lab.suggestion import suggest_step
    from camqc.lab.tracks import TrackStream, derive_track
    from camqc.lab.worksheet import difference_table

__all__ = [
    "TrackStream",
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
    "TrackStream": "lab.tracks",
    "chen_displacement": "lab.chen",
    "derive_track": "lab.tracks",
    "difference_table": "lab.worksheet",
    "fit_polynomial": "lab.polynomial",
    "follow_linkage": "lab.linkage.follow",
    "johnson_nudges": "lab.johnson",
    "load_linkage": "lab.linkage.parser",
    "read_tracks": "files.track_file",
    "relative_centre": "lab.rigid",
    "rigid_body": "lab.rigid",
    "step_study": "lab.study",
    "suggest_step": "lab.suggestion",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"camqc.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
