"""Ways in which the part that judged a cam was not the one in its file."""

from enum import StrEnum


class Departure(StrEnum):
    UNSAVED = "unsaved"
    ECCENTRICITY = "eccentricity"
    FILE_LOST = "file-lost"

    @property
    def sentence(self) -> str:
        return {
            "unsaved": "Not the saved part: its limits or nominal are in no file.",
            "eccentricity": "Not the saved part: its setting for eccentricity was overridden.",
            "file-lost": "Not the saved part: its file was gone or faulty.",
        }[self]
