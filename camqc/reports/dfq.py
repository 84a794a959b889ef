"""Checks in the Q-DAS ASCII transfer format. A characteristic is a check's worst error, or a jump speed."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from camqc.errors import InputError
from camqc.files.atomic import write_atomically
from camqc.inspection.record import Record, listed
from camqc.inspection.result import Outcome
from camqc.parts.tolerance import Limit
from camqc.reports.shaft_rows import shaft_verdict
from camqc.units import DisplayUnits, Quantity

_LONGEST = {"K1001": 30, "K1002": 80, "K2002": 80, "K0009": 255, "K0014": 40}
_VARIABLE, _VALID, _EMPTY = 0, 0, 255
_NO_LIMIT, _LIMIT, _NATURAL_LIMIT = 0, 1, 2
_FLAG_LIMIT = Limit.at_most(0.5)


@dataclass(frozen=True)
class _Characteristic:
    """A changed limit makes another one, so that old values are not judged by the new limit."""

    name: str
    quantity: Quantity | None  # None for a flag, which is 0 or 1
    limit: Limit


@dataclass(frozen=True)
class _Measurement:
    errors: dict[_Characteristic, float]
    time: str
    serial: str
    remark: str


@dataclass
class _PartSection:
    characteristics: dict[_Characteristic, None] = field(default_factory=dict)  # a set that keeps its order
    measurements: list[_Measurement] = field(default_factory=list)


def save_dfq(records: Iterable[Record], path: Path) -> None:
    """Records may be of several parts. Each is reduced as it comes, so any number will fit in memory."""
    parts: dict[tuple[str, DisplayUnits], _PartSection] = {}
    for record in records:
        if (measurement := _measurement(record)).errors:
            units = DisplayUnits(record.part.display_units.length)
            section = parts.setdefault((record.part.name, units), _PartSection())
            section.measurements.append(measurement)
            section.characteristics |= dict.fromkeys(measurement.errors)
    if not parts:
        raise InputError("There are no checks to export. Give the part a tolerance, and inspect again.")
    lines = [f"K0100 {sum(len(section.characteristics) for section in parts.values())}"]
    first = 1
    for number, ((name, units), section) in enumerate(parts.items(), 1):
        lines += _fields(number, K1001=name or "cam", K1002=name or "cam")
        lines += _part_lines(section, units, first)
        first += len(section.characteristics)
    text = "\r\n".join([*lines, ""])
    try:
        content = text.encode("cp1252")  # what older Q-DAS programs expect
    except UnicodeEncodeError:
        content = text.encode("utf-8-sig", errors="replace")
    write_atomically(path, content)


def _errors(record: Record) -> dict[_Characteristic, float]:
    """A shaft is one part. The format knows neither doubt nor a missing lobe, so flags stand for those."""
    errors, of_shaft = {}, shaft_verdict(record)
    if of_shaft:
        errors[_Characteristic("Shaft not passed", None, _FLAG_LIMIT)] = float(of_shaft is not Outcome.PASS)
    for name, outcome in record.outcomes.items():
        lobe = f"{name}: " if of_shaft else ""
        if of_shaft:
            errors[_Characteristic(f"{lobe}Not passed", None, _FLAG_LIMIT)] = float(
                outcome is not Outcome.PASS
            )
        for each in record.lobes[name].checks if outcome else ():
            errors[_Characteristic(lobe + each.name, each.kind.quantity, each.limit)] = each.error
    return errors


def _measurement(record: Record) -> _Measurement:
    inspection = record.first
    info = inspection.trace.info
    facts = {
        "Verdict": record.verdict.value,
        "missing": listed(record.missing),
        "lobe": "" if record.is_shaft else info.lobe,
        "whole shaft": "" if record.is_shaft else shaft_verdict(record),
        "operator": info.operator,
        "rig": info.rig,
    }
    remarks = [f"{label} {text}" for label, text in facts.items() if text]
    if info.simulated:
        remarks.insert(0, "Simulated")
    time = f"{info.measured_at or inspection.judged_at:%d.%m.%Y/%H:%M:%S}"
    return _Measurement(_errors(record), time, info.serial, ", ".join(remarks))


def _part_lines(section: _PartSection, units: DisplayUnits, first: int) -> Iterator[str]:
    numbered = list(enumerate(section.characteristics, first))
    for index, each in numbered:
        scale, unit = _scale(each, units), _unit(each, units)
        yield from _fields(
            index,
            K2001=index - first + 1,
            K2002=each.name,
            K2004=_VARIABLE,
            K2022=units.decimals(each.quantity) if each.quantity else 0,
            K2101="" if each.limit.is_minimum else 0,
            K2110=0.0 if each.limit.is_maximum else each.limit.lower * scale,
            K2111="" if each.limit.is_minimum else each.limit.upper * scale,
            K2120=_NATURAL_LIMIT if each.limit.is_maximum else _LIMIT,
            K2121=_NO_LIMIT if each.limit.is_minimum else _LIMIT,
            K2142=unit,
        )
    for measurement in section.measurements:
        for index, each in numbered:
            # Values are matched up by their position, so one that is missing must still take its place.
            error = measurement.errors.get(each, math.nan) * _scale(each, units)
            yield from _fields(
                index,
                K0001=error if math.isfinite(error) else 0,
                K0002=_VALID if math.isfinite(error) else _EMPTY,
                K0004=measurement.time,
                K0009=measurement.remark,
                K0014=measurement.serial,
            )


def _scale(characteristic: _Characteristic, units: DisplayUnits) -> float:
    return units.scale(characteristic.quantity) if characteristic.quantity else 1.0


def _unit(characteristic: _Characteristic, units: DisplayUnits) -> str:
    if (quantity := characteristic.quantity) is None or quantity.is_angle:
        return str(quantity or "")
    return units.symbol(quantity).replace("²", "^2")


def _fields(index: int, **values: str | float) -> Iterator[str]:
    for key, value in values.items():
        text = f"{value:z.8f}" if isinstance(value, float) else str(value)
        # Control characters part lines and fields in this format.
        if text := re.sub(r"[\s\x00-\x1f]+", " ", text).strip()[: _LONGEST.get(key)]:
            yield f"{key}/{index} {text}"
