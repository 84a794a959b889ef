"""Writing a part file, keeping the comments of the one it replaces."""

import os
from collections.abc import MutableMapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from camqc.errors import InputError
from camqc.files.atomic import write_atomically
from camqc.files.part_file import FLAGS, FORMAT, LOCAL_LIMITS, WHOLE_CAM_LIMITS
from camqc.files.readings import readings_to_text
from camqc.files.text import read_text
from camqc.kinematics.geometry import Follower
from camqc.parts.master import Master
from camqc.parts.part import Part, Segment
from camqc.parts.tolerance import Limit, LocalLimits, Tolerance
from camqc.units import MM_PER_UNIT

Values = dict[str, Any]


def save_part(part: Part, path: Path) -> None:
    values = _with_master(part, path.absolute().parent)
    write_atomically(path, merged_with_old_file(values, path) or toml_text(values))


def part_to_text(part: Part) -> str:
    """The part with its master's readings inside it, so that no later edit of any file can change it."""
    return toml_text(_with_master(part, None))


def follower_values(follower: Follower, mm_per_unit: float) -> Values:
    lengths = {"radius": follower.radius_mm, "offset": follower.offset_mm}
    return {"kind": follower.kind} | {key: _tidy(mm / mm_per_unit) for key, mm in lengths.items() if mm}


def toml_text(values: Values) -> str:
    """Plain keys, then [tables] and [[lists of tables]]. History stores a part at every inspection, and
    this spares it the import of a TOML library."""
    lines = []
    for key, value in sorted(values.items(), key=lambda item: bool(_tables_in(item[1]))):
        for table in _tables_in(value):
            lines += ["", f"[{key}]" if table is value else f"[[{key}]]"]
            lines += [f"{name} = {_toml_value(each)}" for name, each in table.items()]
        if not _tables_in(value):
            lines.append(f"{key} = {_toml_value(value)}")
    return "\n".join(lines) + "\n"


def _tables_in(value: Any) -> list[Values]:
    return [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, dict)]


def _toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml_value(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml_value, value)) + "]"
    if isinstance(value, str):
        escapes = {code: f"\\u{code:04x}" for code in (*range(32), 127) if code != 10} | {
            34: '\\"',
            92: "\\\\",
        }
        return f'"""\n{value.translate(escapes)}"""' if "\n" in value else f'"{value.translate(escapes)}"'
    return str(value).lower()


def _with_master(part: Part, folder: Path | None) -> Values:
    master = part.master
    return part_values(part) | _present(
        master=master and _master_values(master, folder) | _present(same_rig=master.same_rig or None)
    )


def part_values(part: Part) -> Values:
    """What the file holds, apart from the master."""
    scale = MM_PER_UNIT[part.unit]
    zones = [
        {"name": zone.name, "start": _tidy(zone.start_deg), "end": _tidy(zone.end_deg)}
        | {"tolerance": _limit_values(zone.limits, LOCAL_LIMITS, scale)}
        for zone in part.zones
    ]
    return _present(
        format=FORMAT,
        name=part.name,
        unit=part.unit,
        speed_rpm=_tidy(part.speed_rpm),
        base_radius=part.base_radius_mm and _tidy(part.base_radius_mm / scale),
        datum=part.datum_deg and _tidy(part.datum_deg),
        follower=part.follower and follower_values(part.follower, scale),
        segment=[_segment_values(segment, scale) for segment in part.segments],
        tolerance=_tolerance_values(part.tolerance, scale),
        zone=zones,
    )


def _segment_values(segment: Segment, scale: float) -> Values:
    return _present(
        name=segment.name,
        kind=segment.kind,
        law=segment.law,
        coefficients=[_tidy(each) for each in segment.coefficients],
        span=_tidy(segment.span_deg),
        lift=_tidy(segment.lift_mm / scale) or None,
        tolerance=_limit_values(segment.limits, LOCAL_LIMITS, scale),
    )


def _tolerance_values(tolerance: Tolerance, scale: float) -> Values:
    settings = {
        "cutoff_upr": tolerance.cutoff_upr and _tidy(tolerance.cutoff_upr),
        "waviness_from_upr": tolerance.waviness_from_upr,
        "rule": str(tolerance.rule),
        "filter": str(tolerance.filter),
        **{key: getattr(tolerance, key) for key in FLAGS},
    }
    chosen = {key: value for key, value in settings.items() if value != getattr(Tolerance, key)}
    chosen |= _present(widest_step=tolerance.widest_step_deg and _tidy(tolerance.widest_step_deg))
    return _limit_values(tolerance, LOCAL_LIMITS | WHOLE_CAM_LIMITS, scale) | chosen


def _limit_values(limits: LocalLimits, fields: dict[str, str], scale: float) -> Values:
    values: Values = {}
    for key, field in fields.items():
        limit: Limit | None = getattr(limits, field)
        if limit:
            limit = limit.scaled(1 / scale if "_mm" in field else 1.0)
            equal = limit.one_sided or limit.lower == -limit.upper
            values[key] = _tidy(limit.upper) if equal else [_tidy(limit.lower), _tidy(limit.upper)]
    return values


def _master_values(master: Master, folder: Path | None) -> Values:
    if folder is None or not master.file:
        return _present(lobe=master.lobe, readings=readings_to_text(master.trace).replace("\r\n", "\n"))
    try:
        file = Path(os.path.relpath(master.file, folder))
    except ValueError:  # on another Windows drive
        file = Path(master.file)
    return _present(file=file.as_posix(), lobe=master.lobe, unit=master.unit, angle=master.angle)


def _present(**values: Any) -> Values:
    return {key: value for key, value in values.items() if value not in (None, "", [], {})}


def _tidy(number: float) -> float | int:
    """As the user would write it, without the dust that converting inches leaves."""
    rounded = float(f"{number:.14g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded


def merged_with_old_file(values: Values, path: Path) -> str | None:
    import tomllib

    import tomlkit

    with suppress(InputError, ValueError, tomlkit.exceptions.TOMLKitError):
        old_text = read_text(path).replace("\r\n", "\n")
        if "#" in old_text:
            document = tomlkit.parse(old_text)
            _update(document, values)
            text = tomlkit.dumps(document)
            if tomllib.loads(text) == values:  # the values matter more than the comments
                return text
    return None


def _update(old: MutableMapping[str, Any], new: Values) -> None:
    for key in [key for key in old if key not in new]:
        del old[key]
    for key, value in new.items():
        if isinstance(value, dict) and isinstance(old.get(key), dict):
            _update(old[key], value)
        elif _tables_in(value) and isinstance(old.get(key), list):
            rows = old[key]
            del rows[len(value) :]
            for row, new_row in zip(rows, value, strict=False):
                _update(row, new_row)
            for new_row in value[len(rows) :]:
                rows.append(new_row)
        elif key not in old or old[key] != value:
            old[key] = value
