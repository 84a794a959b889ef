"""What makes up a U, as the window and the reports give it."""

import math
from typing import NamedTuple

from camqc.inspection.result import Check, Inspection, Outcome, worst_outcome
from camqc.units import DisplayUnits


class BudgetRow(NamedTuple):
    source: str
    number: str
    share: float  # of the square of U


def deciding_check(inspection: Inspection) -> Check | None:
    """The one that the summary names; where all pass, the one with the least room to spare."""
    worst = worst_outcome(check.outcome for check in inspection.checks)
    if worst is Outcome.PASS:
        return max(inspection.checks, key=_share_of_limit)
    return next((check for check in inspection.checks if check.outcome is worst), None)


def checks_to_explain(inspection: Inspection) -> list[Check]:
    """The deciding check, and the first of each other kind that is left in doubt."""
    doubtful = (check for check in inspection.checks if check.outcome is Outcome.INCONCLUSIVE)
    by_kind = {}
    for check in filter(None, (deciding_check(inspection), *doubtful)):
        if check.budget and check.kind not in by_kind:
            by_kind[check.kind] = check
    return list(by_kind.values())


def budget_rows(check: Check, units: DisplayUnits, most: int | None = None) -> list[BudgetRow]:
    """Largest first; beyond `most`, the last row is all the rest. One that reads zero is left out."""
    quantity, lines = check.kind.quantity, [(line.source, line.uncertainty) for line in check.budget]
    if most and len(lines) > most:
        rest = [size for _, size in lines[most - 1 :]]
        lines[most - 1 :] = [(f"{len(rest)} smaller ones", math.hypot(*rest))]
    square = sum(size**2 for _, size in lines)
    rows = [
        BudgetRow(source, units.number(size, quantity), size**2 / square if 0 < square < math.inf else 0.0)
        for source, size in lines
    ]
    return rows[:1] + [row for row in rows[1:] if row.number != units.number(0.0, quantity)]


def cure(check: Check) -> str:
    """For the largest line."""
    return check.budget[0].cure if check.budget else ""


def _share_of_limit(check: Check) -> float:
    if check.limit.is_minimum:
        return check.uncertainty / room if (room := check.error - check.limit.lower) else 1.0
    bound = check.limit.upper if check.error >= 0 else -check.limit.lower
    return (abs(check.error) + check.uncertainty) / bound if bound else 1.0
