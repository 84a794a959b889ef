"""The checks of a bearing journal, besides its runout: roundness, the shaft's bend there, and diameter."""

import math
from dataclasses import replace

import numpy as np

from camqc.analysis.roundness import roundness
from camqc.inspection.budget.source import SIGMA_PER_BOUND
from camqc.inspection.budget.sums import Term, uncertainty_of
from camqc.inspection.checks import range_uncertainty, runout_check
from camqc.inspection.error_curves import ErrorCurves
from camqc.inspection.evaluate import Examined
from camqc.inspection.figure_checks import GROSS_MM, figure_check, gross_errors, unmeasured
from camqc.inspection.result import Check, Outcome
from camqc.inspection.setting import KnownRadius
from camqc.inspection.shaft.additions import Additions
from camqc.inspection.shaft.datum_axis import unseen_orders, wave_weights
from camqc.inspection.shaft.soundness import is_sound
from camqc.inspection.size import MICROMETER
from camqc.parts.shaft import Shaft
from camqc.parts.tolerance import CheckKind, Limit
from camqc.units import MM_PER_UNIT

_RAYLEIGH_SQUARE = (2.45 / 1.96) ** 2  # the 95 % reach of an error in two directions, against that in one
_USUAL_LOBING = 3  # up to this order; a set-up that is blind to it cannot show that a journal is round


def journal_additions(shaft: Shaft, name: str, journal: Examined) -> Additions:
    limits, curves, added = shaft.limits, journal.curves, Additions()
    v_deg = shaft.mounting.v_angle_deg if name in shaft.datum_journals else None
    unseen = unseen_orders(v_deg) if v_deg else []
    if limits.roundness_mm:
        added.checks.append(_roundness(curves, limits.roundness_mm, unseen))
    if unseen:
        orders = ", ".join(map(str, unseen))
        added.rests_on.append(f"In a {v_deg:g}° V, a journal's lobing of order {orders} does not show.")
    if limits.bend_mm and name not in shaft.datum_journals:
        added.checks.append(_bend(curves, limits.bend_mm))
    if diameter_mm := shaft.journals[name].diameter_mm:
        diameter = _diameter(curves, diameter_mm, limits.diameter_mm or Limit.either_side(GROSS_MM))
        if limits.diameter_mm:
            added.checks.append(diameter)
        else:
            added.findings += gross_errors(diameter, shaft.journal_part)
    if not limits.journal_runout_mm:
        runout = runout_check(curves, Limit.at_most(GROSS_MM))
        added.findings += gross_errors(runout, shaft.journal_part, "journal_runout")
        gross = f"{GROSS_MM / MM_PER_UNIT[shaft.unit]:.1g} {shaft.unit}"
        added.rests_on.append(f"Journals have no limit on runout; only over {gross} would be noticed.")
    return added


def known_radius(shaft: Shaft, name: str, journal: Examined) -> KnownRadius | None:
    if not is_sound(journal.inspection):
        return None
    comparison, limit = journal.curves.comparison, shaft.limits.diameter_mm
    measured_mm = comparison.trace.info.micrometer_mm
    diameter_mm = measured_mm or shaft.journals[name].diameter_mm or 0.0
    # A micrometer reads one diameter, and the gauge's mean is of all of them.
    form_mm = roundness(comparison.angle_deg, comparison.deviation_mm).least_squares_mm
    drawn_mm = max(limit.upper, -limit.lower) if limit else 0.0
    sigma_mm = (
        math.hypot(MICROMETER.sigma, form_mm * SIGMA_PER_BOUND) if measured_mm else drawn_mm * SIGMA_PER_BOUND
    )
    reading_mm = comparison.alignment.zero_mm + float(comparison.deviation_mm.mean())
    rounding_mm = comparison.noise.resolution_mm / math.sqrt(12) * comparison.noise.is_rounding
    return KnownRadius(
        name, diameter_mm / 2, reading_mm, math.hypot(sigma_mm / 2, rounding_mm), bool(measured_mm)
    )


def _roundness(curves: ErrorCurves, limit: Limit, unseen: list[int]) -> Check:
    comparison = curves.comparison
    centre = wave_weights(comparison.angle_deg, np.ones(1))[:, 0]
    turned = np.exp(1j * np.radians(comparison.angle_deg))
    uncertainty = range_uncertainty(
        curves, comparison.on_base, lambda rows: rows - np.outer(rows @ centre, turned).real
    )
    zone_mm = roundness(comparison.angle_deg, comparison.deviation_mm).minimum_zone_mm
    check = figure_check(CheckKind.ROUNDNESS, zone_mm, limit, uncertainty)
    if check.outcome is Outcome.PASS and unseen and unseen[0] <= _USUAL_LOBING:
        advice = f"This V hides lobing of order {unseen[0]}. Use 90° V-blocks, or centres."
        return replace(check, outcome=Outcome.INCONCLUSIVE, advice=advice)
    return check


def _bend(curves: ErrorCurves, limit: Limit) -> Check:
    """How far the journal's centre lies from the datum axis: half of what a dial shows of it."""
    comparison = curves.comparison
    weights = wave_weights(comparison.angle_deg, np.ones(1))[:, 0]
    wave_mm = complex(comparison.deviation_mm @ weights)
    # A straight shaft has no direction of bend, so take the less certain of two.
    uncertainty = max(
        (
            uncertainty_of([Term(curves.budget, part)], [], comparison.part.tolerance.rule)
            for part in (weights.real, weights.imag)
        ),
        key=lambda each: float(each.to_pass[0]),
    )
    uncertainty = replace(uncertainty, to_fail_squares=_RAYLEIGH_SQUARE * uncertainty.to_fail_squares)
    check = figure_check(CheckKind.BEND, abs(wave_mm), limit, uncertainty)
    return replace(check, angle_deg=-math.degrees(np.angle(wave_mm)) % 360.0)


def _diameter(curves: ErrorCurves, diameter_mm: float, limit: Limit) -> Check:
    comparison = curves.comparison
    if (measured_mm := comparison.trace.info.micrometer_mm) is None:
        return unmeasured(
            CheckKind.DIAMETER, limit, "Measure the journal with a micrometer, and enter that reading."
        )
    uncertainty = uncertainty_of([], [MICROMETER], comparison.part.tolerance.rule)
    return figure_check(CheckKind.DIAMETER, measured_mm - diameter_mm, limit, uncertainty)
