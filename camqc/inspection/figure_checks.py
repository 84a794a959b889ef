"""Checks of a single figure, and what becomes of one that the part sets no limit on."""

import math

import numpy as np

from camqc.inspection.decision import Uncertainty, decide
from camqc.inspection.result import Check, Finding, Outcome
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind, Limit

GROSS_MM = 0.1  # what a workshop manual allows a worn shaft


def figure_check(kind: CheckKind, error: float, limit: Limit, uncertainty: Uncertainty) -> Check:
    decision = decide(np.array([error]), limit, uncertainty)
    advice = ""
    if decision.outcome is Outcome.INCONCLUSIVE:
        advice = decision.budget[0].cure if decision.budget else "Measure again."
    return Check(
        kind,
        decision.outcome,
        error,
        limit,
        decision.uncertainty,
        None,
        advice=advice,
        budget=decision.budget,
    )


def unmeasured(kind: CheckKind, limit: Limit, advice: str) -> Check:
    return Check(kind, Outcome.INCONCLUSIVE, math.nan, limit, math.nan, None, advice=advice)


def gross_errors(check: Check, part: Part, key: str = "") -> list[Finding]:
    """For a check against a limit that nobody agreed on. It cannot fail a cam, but must not let it pass."""
    if not (check.error < check.limit.lower or check.error > check.limit.upper):
        return []
    error = part.display_units.text(check.error, check.kind.quantity, signed=not check.limit.one_sided)
    message = f"{check.kind.label} is {error} out, and the part sets no limit on it. "
    message += f"Add {key or check.kind} under [tolerance]."
    return [Finding("no_limit_on_error", message, blocks_pass=True)]
