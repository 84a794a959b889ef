"""The [accuracy], [calibration] and [check_cam] tables of a rig file. Lengths are mm and angles degrees."""

from datetime import datetime
from typing import Any

from camqc.files.toml_tables import Table
from camqc.readings.accuracy import Accuracy, Calibration, Wave
from camqc.rig.calibration.record import CheckCam

_BOUNDS = {
    "gauge": "gauge_mm",
    "angle": "angle_deg",
    "runout": "runout_mm",
    "alignment": "alignment_mm",
    "play": "play_deg",
    "traverse": "traverse_mm",
}
_FIGURES = ("stem_offset_mm", "stem_uncertainty_mm", "radius_mm", "leftover_mm", "leftover_deg", "play_deg")
_FORMS = ("form_um", "flipped_form_um")
_SCATTERS = ("scatter_mm", "scatter_deg", "clamping_mm")
_WAVE_KEYS = {
    "angle_deg": ("angle_orders", "angle_cos_deg", "angle_sin_deg", "angle_uncertainty_deg"),
    "runout_mm": ("runout_orders", "runout_cos_mm", "runout_sin_mm", "runout_uncertainty_mm"),
}


def read_accuracy(table: Table) -> Accuracy | None:
    table.allow_only(_BOUNDS)
    bounds = {field: table.number(key) for key, field in _BOUNDS.items()}
    with table.located():
        return Accuracy(**bounds) if table.values else None


def accuracy_values(accuracy: Accuracy) -> dict[str, Any]:
    return {key: bound for key, field in _BOUNDS.items() if (bound := getattr(accuracy, field)) is not None}


def read_calibration(table: Table) -> Calibration:
    wave_keys = [key for keys in _WAVE_KEYS.values() for key in keys]
    table.allow_only(("date", "checked", "lapsed", "part", "turns", "flipped", *_FIGURES, *wave_keys))
    # Without these, corrections would count as exact.
    table.require("date", "leftover_mm", "leftover_deg", "play_deg")
    if "stem_offset_mm" in table:
        table.require("stem_uncertainty_mm")
    found: dict[str, Any] = {key: table.number(key) for key in _FIGURES if key in table}
    found |= {field: _waves(table, keys) for field, keys in _WAVE_KEYS.items()}
    found |= {key: _whole(table, key, table.number(key) or 0) for key in ("turns", "flipped")}
    found |= {"part": table.text("part"), "lapsed": table.flag("lapsed")}
    made_at, checked_at = _time(table, "date"), _time(table, "checked") if "checked" in table else None
    with table.located():
        return Calibration(made_at, checked_at=checked_at, **found)


def calibration_values(calibration: Calibration) -> dict[str, Any]:
    values: dict[str, Any] = {
        "date": calibration.made_at,
        "checked": calibration.checked_at,
        "lapsed": calibration.lapsed or None,
        "part": calibration.part or None,
        "turns": calibration.turns,
        "flipped": calibration.flipped,
    }
    for field, keys in _WAVE_KEYS.items():
        rows = [(wave.order, wave.cos, wave.sin, wave.uncertainty) for wave in getattr(calibration, field)]
        values |= {key: [row[at] for row in rows] or None for at, key in enumerate(keys)}
    values |= {key: getattr(calibration, key) for key in _FIGURES}
    return {key: value for key, value in values.items() if value is not None}


def _waves(table: Table, keys: tuple[str, ...]) -> tuple[Wave, ...]:
    columns = [table.numbers(key) for key in keys]
    if len({len(column) for column in columns}) > 1:
        table.fail(f"{', '.join(keys)} must be equally long. Calibrate again, or remove this table.")
    rows = [(_whole(table, keys[0], order), *rest) for order, *rest in zip(*columns, strict=True)]
    with table.located():
        return tuple(Wave(*row) for row in rows)


def _whole(table: Table, key: str, number: float) -> int:
    if number != int(number):
        table.fail(f"{key} takes whole numbers, not {number:g}. Calibrate again, or remove this table.")
    return int(number)


def _time(table: Table, key: str) -> datetime:
    try:
        return datetime.fromisoformat(str(table.values[key]))
    except ValueError:
        table.fail(f"{key} must be written like 2026-03-14 09:30:00.")


def read_check_cam(table: Table) -> CheckCam:
    table.allow_only((*_FORMS, *_SCATTERS))
    form_mm, flipped_mm = (tuple(each / 1000 for each in table.numbers(key)) for key in _FORMS)
    scatters = [table.numbers(key) for key in _SCATTERS]
    sizes = {len(form) for form in (form_mm, flipped_mm) if form}
    if len(sizes) != 1 or not 8 <= min(sizes) <= 360 or any(len(each) != 3 for each in scatters):
        table.fail("numbers are missing or were added. Calibrate the rig again.")
    return CheckCam(form_mm, flipped_mm, *scatters)


def check_cam_values(cam: CheckCam) -> dict[str, Any]:
    forms = zip(_FORMS, (cam.form_mm, cam.flipped_form_mm), strict=True)
    return {key: list(getattr(cam, key)) for key in _SCATTERS} | {
        key: [round(1000 * each, 1) for each in form] for key, form in forms if form
    }
