"""Checks in the Q-DAS ASCII transfer format. Each is given by its worst error, and then as it is charted."""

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
from camqc.reports.dfq_charted import charted
from camqc.reports.shaft_rows import shaft_verdict
from camqc.statistics.judgement import Judgement, judgements
from camqc.units import DisplayUnits, Quantity

_LONGEST = {"K1001": 30, "K1002": 80, "K1004": 20, "K1041": 30, "K2002": 80, "K2900": 255}
_LONGEST |= {"K0006": 14, "K0009": 255, "K0014": 40, "K0054": 30, "K0055": 30}
_VARIABLE = 0
_VALID, _INVALID, _EMPTY = 0, 129, 255  # an invalid value is shown, and is no part of any figure
_NO_LIMIT, _LIMIT, _NATURAL_LIMIT = 0, 1, 2
_FLAG_LIMIT = Limit.at_most(0.5)


@dataclass(frozen=True)
class _Characteristic:
    """A changed limit makes another one, so that old values are not judged by the new limit."""

    name: str
    quantity: Quantity | None  # None for a flag, which is 0 or 1
    limit: Limit
    remark: str = ""


@dataclass(frozen=True)
class _Measurement:
    errors: dict[_Characteristic, float]
    may_count: bool
    fields: dict[str, str]  # that go with each of its values


@dataclass
class _PartSection:
    characteristics: dict[_Characteristic, None] = field(default_factory=dict)  # a set that keeps its order
    measurements: dict[str, _Measurement] = field(default_factory=dict)  # by their records
    judged: list[Judgement] = field(default_factory=list)
    uncharted: set[tuple[_Characteristic, str]] = field(default_factory=set)

    def add(self, record: Record, errors: dict[_Characteristic, float]) -> None:
        name = str(len(self.measurements))
        judged = list(judgements(record, name))
        self.judged += judged
        self.measurements[name] = _Measurement(errors, not judged[0].barred, _value_fields(record))
        self.characteristics |= dict.fromkeys(errors)

    def add_charted(self) -> None:
        """After the others, which so keep their numbers."""
        for lobe, what, values, counted in charted(self.judged):
            name = f"{lobe}: " * bool(lobe) + f"{what.name}, charted"
            each = _Characteristic(name, what.kind.quantity, what.limit, what.description.capitalize())
            self.characteristics[each] = None
            for record, value in values.items():
                self.measurements[record].errors[each] = value
            self.uncharted |= {(each, record) for record in values.keys() - counted}


def save_dfq(records: Iterable[Record], path: Path) -> None:
    """Records may be of several parts. Each is reduced as it comes, so any number will fit in memory."""
    parts: dict[tuple[str, str, str, DisplayUnits], _PartSection] = {}
    for record in records:
        if errors := _errors(record):
            part = record.part
            key = part.name, part.number, part.revision, DisplayUnits(part.display_units.length)
            parts.setdefault(key, _PartSection()).add(record, errors)
    if not parts:
        raise InputError("There are no checks to export. Give the part a tolerance, and inspect again.")
    for section in parts.values():
        section.add_charted()
    lines = [f"K0100 {sum(len(section.characteristics) for section in parts.values())}"]
    first = 1
    for number, ((name, part_number, revision, units), section) in enumerate(parts.items(), 1):
        lines += _fields(number, K1001=name or "cam", K1002=name or "cam", K1004=revision, K1041=part_number)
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


def _value_fields(record: Record) -> dict[str, str]:
    inspection = record.first
    info = inspection.trace.info
    facts = {
        "Verdict": record.verdict.value,
        "missing": listed(record.missing),
        "lobe": "" if record.is_shaft else info.lobe,
        "whole shaft": "" if record.is_shaft else shaft_verdict(record),
        "operator": info.operator,
        "rig": info.rig,
        "batch": record.batch if len(record.batch) > _LONGEST["K0006"] else "",
    }
    remarks = [f"{label} {text}" for label, text in facts.items() if text]
    if record.is_simulated:
        remarks.insert(0, "Simulated")
    return {
        "K0004": f"{info.measured_at or inspection.judged_at:%d.%m.%Y/%H:%M:%S}",
        "K0006": record.batch,
        "K0009": ". ".join(filter(None, (", ".join(remarks), " ".join(record.marks)))),
        "K0014": record.serial,
        "K0054": record.fingerprint,
        "K0055": record.story.id,
    }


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
            K2900=each.remark,
        )
    for record, measurement in section.measurements.items():
        for index, each in numbered:
            error = measurement.errors.get(each, math.nan) * _scale(each, units)
            if not math.isfinite(error):  # values are matched up by position, so it must still take its place
                error, attribute = 0, _EMPTY
            else:
                counts = measurement.may_count and (each, record) not in section.uncharted
                attribute = _VALID if counts else _INVALID
            yield from _fields(index, K0001=error, K0002=attribute, **measurement.fields)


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
