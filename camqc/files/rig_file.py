"""The rig file: which devices are on which ports, the probe, and what is known of the rig's errors."""

from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from camqc.errors import InputError
from camqc.files.atomic import write_atomically
from camqc.files.follower_tables import probe_values, read_probe
from camqc.files.rig_accuracy import (
    accuracy_values,
    calibration_values,
    check_cam_values,
    read_accuracy,
    read_calibration,
    read_check_cam,
)
from camqc.files.toml_tables import Table, parse_toml, read_toml
from camqc.files.toml_writer import merged_with_old_file, present, toml_text
from camqc.rig.calibration.record import CheckCam
from camqc.rig.config import Connection, RigCheck, RigConfig
from camqc.rig.options import ROLES, Role

FORMAT = 1


def load_rig(path: Path | str) -> RigConfig:
    return _rig(read_toml(Path(path)))


def rig_from_text(text: str, source: str = "The stored rig") -> RigConfig:
    return _rig(parse_toml(text, source))


def load_check_cam(path: Path) -> CheckCam | None:
    """Only the daily check needs it, so it does not travel with the rig into journals and readings."""
    top = read_toml(path)
    return read_check_cam(top.table("check_cam")) if "check_cam" in top else None


def save_rig(rig: RigConfig, path: Path, check_cam: CheckCam | None = None) -> None:
    """Comments in the file that is replaced are kept, and so is the check cam of the same calibration."""
    if rig.calibration and not check_cam:
        with suppress(InputError):
            earlier = read_calibration(read_toml(path).table("calibration"))
            check_cam = load_check_cam(path) if earlier.made_at == rig.calibration.made_at else None
    values = _values(rig) | ({"check_cam": check_cam_values(check_cam)} if check_cam else {})
    write_atomically(path, merged_with_old_file(values, path) or toml_text(values))


def rig_to_text(rig: RigConfig) -> str:
    return toml_text(_values(rig))


def _rig(top: Table) -> RigConfig:
    top.check_format(FORMAT)
    if "segment" in top or "master" in top:
        top.fail("this is a part file. Give a rig file here.")
    tables = (*ROLES, "probe", "check", "accuracy", "calibration", "check_cam")
    top.allow_only(("format", "name", "id", "calibration_due", "simulated", "simulated_operator", *tables))
    for role in ROLES:
        if role not in top:
            top.fail(f"the [{role}] table is missing. Add it, with its driver and its port.")
    indicator, angle = (_connection(top.table(role), role) for role in ROLES)
    probe = read_probe(top.table("probe"), 1.0) if "probe" in top else None
    check = _check(top.table("check")) if "check" in top else None
    name, simulated = top.text("name").strip(), top.flag("simulated")
    accuracy = read_accuracy(top.table("accuracy"))
    calibration = read_calibration(top.table("calibration")) if "calibration" in top else None
    if (operator := top.text("simulated_operator").strip()) and not simulated:
        top.fail("simulated_operator is only for a simulated rig. Remove it.")
    rig_id, due = top.label("id"), _day(top, "calibration_due")
    with top.located():
        rig = RigConfig(indicator, angle, name, probe, check, simulated, accuracy, calibration, operator)
    return replace(rig, id=rig_id, calibration_due=due)


def _day(table: Table, key: str) -> date | None:
    """TOML's own date, or one in quotes."""
    if key not in table:
        return None
    try:
        return datetime.fromisoformat(str(table.values[key]).strip()).date()
    except ValueError:
        table.fail(f"{key} must be written like 2026-03-14.")


def _connection(table: Table, role: Role) -> Connection:
    # Before the driver is known, so that a misspelt "driver" or "port" is met with the right spelling.
    for key in ("driver", "port"):
        if key not in table and (misspelt := get_close_matches(key, table.values, n=1, cutoff=0.7)):
            table.fail(f'unknown key "{misspelt[0]}". Did you mean "{key}"?')
    table.require("driver")
    driver, port = table.text("driver").strip().lower(), table.text("port").strip()
    keys = {key: value for key, value in table.values.items() if key not in ("driver", "port")}
    with table.located():
        return Connection(role, driver, port, keys)


def _check(table: Table) -> RigCheck:
    table.allow_only(("noise_mm", "runout_mm", "date"))
    table.require("noise_mm", "runout_mm")
    noise_mm, runout_mm = table.number("noise_mm") or 0.0, table.number("runout_mm") or 0.0
    if not (0 <= noise_mm <= 1 and 0 <= runout_mm <= 1):
        table.fail("noise_mm and runout_mm must be from 0 to 1. Check the rig again, or remove this table.")
    return RigCheck(noise_mm, runout_mm, _day(table, "date"))


def _values(rig: RigConfig) -> dict[str, Any]:
    values = present(format=FORMAT, name=rig.name, id=rig.id, calibration_due=rig.calibration_due)
    if rig.simulated:
        values["simulated"] = True
    if rig.simulated and rig.simulated_operator:
        values["simulated_operator"] = rig.simulated_operator
    for each in (rig.indicator, rig.angle):
        values[each.role] = {"driver": each.driver, **({"port": each.port} if each.port else {}), **each.keys}
    if rig.probe:
        values["probe"] = probe_values(rig.probe, 1.0)
    if check := rig.check:
        values["check"] = {"noise_mm": check.noise_mm, "runout_mm": check.runout_mm}
        if check.checked_on:
            values["check"]["date"] = check.checked_on
    if rig.accuracy and (bounds := accuracy_values(rig.accuracy)):
        values["accuracy"] = bounds
    if rig.calibration:
        values["calibration"] = calibration_values(rig.calibration)
    return values
