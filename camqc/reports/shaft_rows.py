"""A shaft's lobes and journals, one row each, and how a lobe's output owns up to its shaft's verdict."""

from typing import NamedTuple

from camqc.inspection.record import Record
from camqc.inspection.result import Check, Outcome
from camqc.reports.budget import deciding_check
from camqc.reports.wording import error_number, limit_text, unit_text
from camqc.units import DisplayUnits

CHECK_HEADINGS = ("Error", "Limit", "U", "Unit", "At")


class ShaftRow(NamedTuple):
    name: str
    outcome: Outcome | None  # None is missing
    check: str  # the one that decides
    figures: tuple[str, ...]  # under CHECK_HEADINGS
    reason: str  # why it does not pass, where that check does not show it


def outcome_rows(record: Record, units: DisplayUnits) -> list[ShaftRow]:
    """In their order on the shaft."""
    rows, blank = [], ("",) * len(CHECK_HEADINGS)
    for name, outcome in record.outcomes.items():
        if outcome is None:
            rows.append(ShaftRow(name, None, "No readings", blank, ""))
        elif (check := deciding_check(inspection := record.lobes[name])) is None:
            rows.append(
                ShaftRow(
                    name, outcome, "No limits", blank, "" if outcome is Outcome.PASS else inspection.summary
                )
            )
        else:
            reason = "" if check.outcome is outcome is not Outcome.INCONCLUSIVE else inspection.summary
            rows.append(ShaftRow(name, outcome, check.name, _figures(check, units), reason))
    return rows


def shaft_verdict(record: Record) -> Outcome | None:
    """Of the shaft that this is, or that this lobe was chosen from. None for a lone cam."""
    if record.whole:
        return record.whole.verdict
    return record.verdict if record.is_shaft else record.shaft_verdict


def shaft_remarks(record: Record) -> list[str]:
    """The shaft's own findings that its summary leaves out."""
    return [each.message for each in record.findings if each.message not in record.summary]


def _figures(check: Check, units: DisplayUnits) -> tuple[str, ...]:
    uncertainty = units.number(check.uncertainty, check.kind.quantity)
    return (
        error_number(check, units),
        limit_text(check, units),
        uncertainty,
        unit_text(check, units),
        check.place_text,
    )
