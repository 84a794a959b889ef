"""Writing a part file, of a cam or of a shaft."""

import os
from dataclasses import replace
from pathlib import Path

from camqc.files.atomic import write_atomically
from camqc.files.cam_writer import cam_values
from camqc.files.drawings.master_table import choice_values, stored_values
from camqc.files.follower_tables import probe_values
from camqc.files.readings import readings_to_text, shaft_readings_to_text
from camqc.files.shaft_writer import shaft_values
from camqc.files.toml_writer import Values, merged_with_old_file, present, toml_text
from camqc.parts.drawing import Drawing
from camqc.parts.master import Master, MasterShaft
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart, ListedLobe
from camqc.units import MM_PER_UNIT


def save_part(part: AnyPart, path: Path) -> None:
    """It keeps the comments of the file that it replaces."""
    values = _values(replace(part, departures=()), path.absolute().parent)
    write_atomically(path, merged_with_old_file(values, path) or toml_text(values))


def part_to_text(part: AnyPart) -> str:
    """With its master and its lobes' parts inside it, so that no later edit of a file changes it."""
    return toml_text(_values(part, None))


def part_values(part: AnyPart) -> Values:
    """For an editor: without the master, and with the whole path of each lobe's part."""
    part = replace(part, departures=())
    if isinstance(part, Part):
        return cam_values(part)
    return shaft_values(part, lambda lobe: present(part=lobe.file) or _part_key(lobe, None))


def _values(part: AnyPart, folder: Path | None) -> Values:
    values = (
        cam_values(part)
        if isinstance(part, Part)
        else shaft_values(part, lambda lobe: _part_key(lobe, folder))
    )
    if isinstance(part, Part) and isinstance(part.profile, Drawing):
        return values | {"master": _drawing_values(part.profile, part.unit, folder)}
    return values | present(master=part.master and _master_values(part.master, part.unit, folder))


def _drawing_values(drawing: Drawing, part_unit: str, folder: Path | None) -> Values:
    if not (folder and drawing.file):
        return stored_values(drawing)
    return {"file": _relative(drawing.file, folder)} | choice_values(drawing.choices_in(part_unit))


def _part_key(lobe: ListedLobe, folder: Path | None) -> Values:
    if lobe.file and folder:
        return {"part": _relative(lobe.file, folder)}
    return present(part_text=lobe.part and part_to_text(lobe.part))


def _master_values(master: Master | MasterShaft, part_unit: str, folder: Path | None) -> Values:
    lobe, same_rig = master.lobe if isinstance(master, Master) else None, master.same_rig or None
    if folder and master.file:
        file = _relative(master.file, folder)
        probe = master.probe and probe_values(master.probe, MM_PER_UNIT[part_unit])
        return present(
            file=file, lobe=lobe, unit=master.unit, angle=master.angle, probe=probe, same_rig=same_rig
        )
    text = (
        readings_to_text(master.trace)
        if isinstance(master, Master)
        else shaft_readings_to_text(master.traces)
    )
    return present(lobe=lobe, readings=text, same_rig=same_rig)


def _relative(file: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # on another Windows drive
        return Path(file).as_posix()
