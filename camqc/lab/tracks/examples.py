"""The recordings that ship with the program. All are simulated, as their first lines say."""

from camqc.bundled import resource
from camqc.files.tracks.reader import read_tracks
from camqc.files.tracks.recording import Recording

TRACK_EXAMPLES = {
    "loop": "Looping reflector",
    "ball": "Thrown ball",
    "spring": "Mass on a spring",
    "spiral": "Drone in a spiral",
}


def example_recording(name: str) -> Recording:
    return read_tracks(resource("tracks", f"{name}.csv"))
