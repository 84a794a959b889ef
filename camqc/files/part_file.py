"""Reading a part file, of a cam or of a shaft, with the other files that it names."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from camqc.errors import InputError
from camqc.files.cam_file import CAM_KEYS, COMMON_KEYS, read_cam, read_unit
from camqc.files.drawings.master_table import DRAWING_KEYS, read_choices, read_stored
from camqc.files.follower_tables import read_probe
from camqc.files.lift_tables.question import AmbiguityError
from camqc.files.readings import own_grid, readings_from_grid, shaft_readings_from_grid
from camqc.files.shaft_file import SHAFT_KEYS, read_shaft
from camqc.files.toml_tables import Table, parse_toml, read_toml
from camqc.files.traces import ANGLE_KINDS, Source
from camqc.parts.drawing import Drawing
from camqc.parts.master import Master, MasterShaft
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart
from camqc.units import MM_PER_UNIT

FORMAT = 1

_TABLE_KEYS = ("file", "unit", "lobe", "angle", "probe", "readings", "same_rig")

AnyMaster = Master | MasterShaft | Drawing


def load_part(path: str | os.PathLike[str]) -> AnyPart:
    """Read a part file. Raises `InputError`, a `ValueError`, with a message that says what to correct."""
    path = Path(path)
    return _part(read_toml(path), path.stem, path.parent)


def load_cam(path: str | os.PathLike[str]) -> Part:
    """For what cannot use a shaft."""
    path = Path(path)
    return _cam(read_toml(path), path.stem, path.parent)


def part_from_text(text: str, source: str = "the stored part") -> AnyPart:
    """The reverse of `part_to_text`. It never opens another file."""
    return _part(parse_toml(text, source), "Part", None)


def cam_from_text(text: str, source: str = "the stored part") -> Part:
    return _cam(parse_toml(text, source), "Part", None)


def part_from_values(values: dict[str, Any], master: AnyMaster | None) -> AnyPart:
    """The reverse of `part_values`, for an editor."""
    return _part(Table(values, ""), "Part", Path(), lambda *_: master)


def read_master(
    path: Path,
    part_unit: str,
    *,
    lobe: str | None = None,
    unit: str | None = None,
    angle: str | None = None,
    source: Source | None = None,
) -> Master | MasterShaft:
    """A file of several lobes is a shaft, unless one is chosen. `source` is the file, if already open."""
    source = source or Source.from_file(path)
    if lobe is None and source.is_shaft:
        return MasterShaft(source.read_workpiece(unit, angle, usual_unit=part_unit), str(path), unit, angle)
    return Master(source.read(unit, angle, lobe, usual_unit=part_unit).trace, str(path), lobe, unit, angle)


def _master(top: Table, folder: Path | None) -> AnyMaster | None:
    if "master" not in top:
        return None
    table, part_unit = top.table("master"), read_unit(top)
    if "drawing" in table:
        return read_stored(table)
    table.allow_only(_TABLE_KEYS + DRAWING_KEYS)
    lobe, same_rig = table.text("lobe") or None, table.flag("same_rig")
    if "readings" in table or folder is None:
        if "file" in table:
            table.fail("give the master as file or as readings, not both.")
        if stray := [key for key in ("probe", *DRAWING_KEYS) if key in table]:
            table.fail(f"{stray[0]} is for a master that is given as a file. Remove the key.")
        text = table.text("readings")
        with table.located():
            if (traces := shaft_readings_from_grid(grid := own_grid(text))) is not None:
                return MasterShaft(traces, same_rig=same_rig)
            return Master(readings_from_grid(grid), lobe=lobe, same_rig=same_rig)
    table.require("file")
    path = _path(folder, table.text("file"))
    with table.located():
        source = Source.from_file(path)
    if stray := [key for key in (_TABLE_KEYS[2:] if source.drawing else DRAWING_KEYS) if key in table]:
        is_for, is_not = ("a table", "a drawing")[:: 1 if source.drawing else -1]
        table.fail(f"{stray[0]} is for {is_for}, and {path.name} is {is_not}. Remove the key.")
    if source.drawing:
        from camqc.files.drawings.reading import read_drawing

        choices = read_choices(table)
        with table.located():
            return read_drawing(source.drawing, choices, part_unit, str(path)).drawing
    unit = table.choice("unit", MM_PER_UNIT) if "unit" in table else None
    probe = read_probe(table.table("probe"), MM_PER_UNIT[part_unit]) if "probe" in table else None
    angle = table.choice("angle", ANGLE_KINDS) if "angle" in table else None
    with table.located():
        try:
            master = read_master(path, part_unit, lobe=lobe, unit=unit, angle=angle, source=source)
            return replace(master.read_by(probe) if probe else master, same_rig=same_rig)
        except AmbiguityError as error:  # here the cure is a key, not a flag
            raise InputError(
                re.sub(r'--(unit|angle|lobe) (?:"(.*?)"|(\w+))', r'\1 = "\2\3"', str(error))
            ) from error


def _part(
    top: Table,
    default_name: str,
    folder: Path | None,
    find_master: Callable[[Table, Path | None], AnyMaster | None] = _master,
) -> AnyPart:
    _check_keys(top)
    master = find_master(top, folder)
    if not (isinstance(master, MasterShaft) or any(key in top for key in SHAFT_KEYS)):
        return read_cam(top, default_name, master)
    if isinstance(master, Drawing):
        top.fail("a drawing shows one cam. Put it in a part file of its own, and name that under [[lobe]].")
    if isinstance(master, Master):
        top.fail("a shaft's [master] must hold all its lobes. Give such a file, and no lobe key.")
    return read_shaft(
        top, default_name, master, partial(_lobe_part, folder, cache(load_cam), cache(cam_from_text))
    )


def _cam(top: Table, default_name: str, folder: Path | None) -> Part:
    _check_keys(top)
    if any(key in top for key in SHAFT_KEYS):
        top.fail("this is a whole shaft, and one cam is needed here. Give the part file of one lobe.")
    if isinstance(master := _master(top, folder), MasterShaft):
        name = next(iter(master.traces))
        top.fail(
            f'the master is a whole shaft, and one cam is needed here. Choose one, as with lobe = "{name}".'
        )
    return read_cam(top, default_name, master)


def _check_keys(top: Table) -> None:
    top.check_format(FORMAT)
    if "indicator" in top:
        top.fail("this is a rig file. Give a part file here.")
    top.allow_only(COMMON_KEYS + CAM_KEYS + SHAFT_KEYS)


def _lobe_part(
    folder: Path | None, from_file: Callable[[Path], Part], from_text: Callable[[str], Part], table: Table
) -> tuple[Part | None, str]:
    file, text = table.text("part"), table.text("part_text")
    if file and (text or folder is None):
        table.fail("give the lobe's part as a file or as part_text, not both.")
    with table.located():
        if file and folder:
            return from_file(path := _path(folder, file)), str(path)
        return from_text(text) if text else None, ""


def _path(folder: Path, file: str) -> Path:
    return (folder / file.replace("\\", "/")).absolute()
