"""The .cam files of the CamWerks bench: Java properties, with one key a lobe and `index lift;` in mm."""

import re
from datetime import datetime, timedelta, timezone

import numpy as np

from camqc.errors import InputError
from camqc.files.lift_tables.stations import checked_trace
from camqc.files.tables.cells import read_numbers
from camqc.readings.trace import Trace, TraceInfo

_ENTRY = re.compile(r"(?m)^[ \t]*([^\s#!=:]+)[ \t]*[=:][ \t]*(.*)$")
_LOBE = re.compile(r"(?im)^[ \t]*CYL\d+-\w+[ \t]*[=:][ \t]*\d+ ")
_LOBE_KEY = re.compile(r"(?i)CYL\d+-\w+")
_SAVED_AT = re.compile(r"(?m)^#\w{3} (\w{3}) (\d\d) (\d\d):(\d\d):(\d\d) (\S+) (\d{4})")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_HOURS_EAST = {"UTC": 0, "GMT": 0, "CET": 1, "CEST": 2}  # other abbreviations stand for several zones


def is_camwerks(text: str) -> bool:
    return bool(_LOBE.search(text[:200_000]))


class CamwerksFile:
    def __init__(self, text: str, source: str) -> None:
        self._source = source
        self._entries = dict(_ENTRY.findall(text))
        self._saved_at = _saved_at(text)
        steps = self._entries.get("nbSteps", "").strip()
        if not re.fullmatch(r"[1-9][0-9]{0,6}", steps):
            raise InputError(f"{source}: the steps in a turn are not given. Add a line such as nbSteps=600.")
        self._steps = int(steps)

    @property
    def lobes(self) -> list[str]:
        return sorted(key for key, value in self._entries.items() if _LOBE.match(f"{key}={value[:20]}"))

    @property
    def empty_lobes(self) -> list[str]:
        lobes = self.lobes
        return sorted(key for key in self._entries if _LOBE_KEY.fullmatch(key) and key not in lobes)

    def trace(self, lobe: str) -> Trace:
        place = f"{self._source}, lobe {lobe}"
        pairs = [pair.split() for pair in self._entries[lobe].split(";") if pair.strip()]
        cells = [cell for pair in pairs for cell in (pair if len(pair) == 2 else ("", ""))]
        numbers = read_numbers(cells).reshape(-1, 2)
        if (bad := np.flatnonzero(~(np.abs(numbers) < 1e6).all(axis=1))).size:
            found = " ".join(pairs[bad[0]])[:40]
            raise InputError(
                f'{place}: reading {bad[0] + 1} is "{found}", not a step and a lift. Correct it.'
            )
        info = TraceInfo(
            part=_unescaped(self._entries.get("Name", "")),
            lobe=lobe,
            rig="CamWerks",
            source=self._source,
            measured_at=self._saved_at,
            step_deg=360 / self._steps,
        )
        angle_deg, lift_mm = numbers[:, 0] * 360 / self._steps, numbers[:, 1]
        return checked_trace(angle_deg, lift_mm, info, place, lambda at: f"reading {at + 1}")


def _unescaped(value: str) -> str:
    text = re.sub(r"\\(?:u([0-9a-fA-F]{4})|(.))", lambda found: found[2] or chr(int(found[1], 16)), value)
    return (
        text.encode("utf-16", "surrogatepass").decode("utf-16", "replace").strip()
    )  # Java escapes in UTF-16


def _saved_at(text: str) -> datetime | None:
    if not (found := _SAVED_AT.search(text)):
        return None
    month, day, hour, minute, second, zone, year = found.groups()
    offset = timezone(timedelta(hours=_HOURS_EAST[zone])) if zone in _HOURS_EAST else None
    try:
        return datetime(
            int(year), _MONTHS.index(month) + 1, int(day), int(hour), int(minute), int(second), 0, offset
        )
    except ValueError:
        return None
