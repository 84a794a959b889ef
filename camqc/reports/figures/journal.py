"""A bearing journal: its reading round the turn, the same as a polar plot, and its figures."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from camqc.analysis.roundness import roundness
from camqc.kinematics.motion import ComplexArray, FloatArray
from camqc.parts.tolerance import CheckKind
from camqc.readings.trace import FEWEST_STATIONS
from camqc.reports.figures.curves import THEORY_DEG, Curves
from camqc.reports.figures.figure import Curve, Figure
from camqc.reports.figures.plots import error_figure
from camqc.units import DisplayUnits, Quantity

_INNER_RING = 0.65  # of the outer
_LEAST_RING_GAP_MM = 0.002


class Polar(NamedTuple):
    """Within the unit circle, with 0° at the top and angles clockwise, as the cam is drawn."""

    profile: ComplexArray
    circle: ComplexArray  # the least-squares one
    rings: ComplexArray  # about the axis, touching the lowest and the highest reading
    ring_gap_mm: float


def journal_figure(curves: Curves, units: DisplayUnits) -> Figure:
    """With the wave that eccentricity alone would give. What is left about that is out of round."""
    scale = units.scale(Quantity.LENGTH)
    if curves.lift_error_mm is None and curves.estimates:
        curves = replace(curves, lift_error_mm=_readings(curves)[1])
    figure = error_figure(curves, CheckKind.LIFT, units)
    lines = [replace(each, label="Reading") for each in figure.curves]
    if _has_turn(curves):
        lines.append(Curve("Least-squares circle", "theory", THEORY_DEG, _circle_mm(curves) * scale))
    limits = figure.limits if figure.limits and np.isfinite(figure.limits.upper).any() else None
    outside = figure.outside if limits else None
    return replace(figure, name="Reading", curves=lines, limits=limits, uncertainty=None, outside=outside)


def polar_figure(curves: Curves) -> Polar | None:
    if not _has_turn(curves):
        return None
    angle_deg, reading_mm = _readings(curves)
    gap_mm = max(float(np.ptp(reading_mm)), _LEAST_RING_GAP_MM)

    def points(at_deg: FloatArray, height_mm: FloatArray | float) -> ComplexArray:
        radius = _INNER_RING + (1 - _INNER_RING) * (height_mm - reading_mm.min()) / gap_mm
        return np.asarray(1j * radius * np.exp(-1j * np.radians(at_deg)))

    line_deg, along = curves.line(angle_deg)
    inner, outer = (points(THEORY_DEG, reading_mm.min() + each) for each in (0.0, gap_mm))
    rings = np.concatenate([inner, [np.nan], outer])
    return Polar(points(line_deg, along(reading_mm)), points(THEORY_DEG, _circle_mm(curves)), rings, gap_mm)


def journal_rows(curves: Curves, units: DisplayUnits) -> list[tuple[str, str]]:
    if not _has_turn(curves):
        return []
    names = ("Runout", "Eccentricity", "Roundness, least squares", "Roundness, minimum zone")
    figures = zip(names, roundness(*_readings(curves)), strict=True)
    return [(name, units.text(value_mm, Quantity.LENGTH)) for name, value_mm in figures]


def _has_turn(curves: Curves) -> bool:
    return curves.trace is not None and curves.angle_deg.size >= FEWEST_STATIONS


def _readings(curves: Curves) -> tuple[FloatArray, FloatArray]:
    """As they were judged, so about the datum axis where there is one."""
    if curves.lift_error_mm is not None:
        return curves.angle_deg, curves.lift_error_mm
    lift_mm = curves.estimates["raw"].lift
    return curves.angle_deg, lift_mm - lift_mm.mean()


def _circle_mm(curves: Curves) -> FloatArray:
    def terms(angle_deg: FloatArray) -> FloatArray:
        angle = np.radians(angle_deg)
        return np.column_stack([np.cos(angle), np.sin(angle), np.ones_like(angle)])

    angle_deg, reading_mm = _readings(curves)
    return np.asarray(terms(THEORY_DEG) @ np.linalg.lstsq(terms(angle_deg), reading_mm)[0])
