"""Saving readings under a name that is used again and again, without losing what was there."""

import itertools
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from camqc.errors import InputError
from camqc.files.atomic import replacing, write_atomically
from camqc.files.names import safe_name
from camqc.files.readings import readings_content, readings_from_grid, readings_grid, shaft_readings_from_grid
from camqc.readings.trace import Trace, Workpiece

_LONGEST_STEM_BYTES, _LONGEST_SERIAL = 100, 24  # within the 255 bytes of a name


def save_setting_aside(readings: Trace | Workpiece, path: Path) -> Path | None:
    """Gives the place of the old file, if there was one to keep.

    That is copied before it is replaced, so at no moment is it missing.
    """
    content = readings_content(readings).encode()
    with replacing(path) as temporary:
        temporary.write_bytes(content)
        if not path.exists() or (old := path.read_bytes()) in (b"", content):
            return None
        return _put_beside(path, old, datetime.fromtimestamp(path.stat().st_mtime).astimezone())


def save_without_replacing(readings: Trace | Workpiece, path: Path) -> Path:
    """For readings that come too late: where `path` holds others, it is these that are set aside."""
    content = readings_content(readings).encode()
    return path if _put(path, content) else _put_beside(path, content, datetime.now().astimezone())


def _put_beside(path: Path, content: bytes, written_at: datetime) -> Path:
    """Such as cam.earlier_SN-0042_2026-03-14_093005.csv."""
    serial, measured_at = _whose(content)
    words = [safe_name(serial[:_LONGEST_SERIAL])] if serial else []
    stem = path.stem.encode(errors="ignore")[:_LONGEST_STEM_BYTES].decode(errors="ignore")
    name = "_".join([f"{stem}.earlier", *words, f"{measured_at or written_at:%Y-%m-%d_%H%M%S}"])
    places = (path.with_name(f"{name}{f'-{n}' * (n > 1)}{path.suffix}") for n in itertools.count(1))
    return next(place for place in places if _put(place, content))


def _put(path: Path, content: bytes) -> bool:
    """False where something else has that name. A copy that a killed run made is not made again."""
    if path.exists() or path.is_symlink():
        with suppress(OSError):
            return path.is_file() and path.read_bytes() == content
        return False
    write_atomically(path, content)
    return True


def _whose(content: bytes) -> tuple[str, datetime | None]:
    with suppress(InputError):
        if grid := readings_grid(content.decode("utf-8-sig", "replace"), ""):
            traces = shaft_readings_from_grid(grid) or {"": readings_from_grid(grid)}
            infos = [each.info for each in traces.values()]
            return max(each.serial for each in infos), next(
                filter(None, (each.measured_at for each in infos)), None
            )
    return "", None
