"""The drawing of a cam, with its error magnified round it. Points are complex numbers in mm."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from camqc.kinematics.follower import Follower
from camqc.kinematics.geometry import Outline, outline
from camqc.kinematics.motion import ComplexArray, FloatArray, Motion
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind
from camqc.reports.figures.curves import Curves
from camqc.reports.figures.figure import extremes
from camqc.reports.surface import displaced

ERROR_SHARE = 0.13  # of the base radius, that the largest error or limit is drawn at

_ANGLE_DEG = np.arange(720) / 2
_SKETCH_BASE_PER_LIFT = 2.2  # the base radius drawn where the part gives none
_SKETCH_JOURNAL_RADIUS_MM = 25.0


@dataclass(frozen=True, eq=False)
class CamFigure:
    surface: Outline
    base_mm: float
    follower: Follower
    lift_mm: FloatArray  # at the surface's angles
    to_scale: bool
    magnification: float = 0.0  # zero while there is no error to show
    error: ComplexArray = field(default_factory=lambda: np.empty(0, complex))
    outside: ComplexArray = field(default_factory=lambda: np.empty(0, complex))  # strokes out to the error


def cam_figure(curves: Curves) -> CamFigure | None:
    """To scale where the part gives its base radius and follower; otherwise a sketch from the lift."""
    if (curves.part is None or curves.is_card) and curves.trace is not None:
        return _sketch(np.interp(_ANGLE_DEG, curves.angle_deg, curves.estimates["raw"].lift, period=360))
    if curves.part is None:
        return None
    nominal = _nominal(curves.part)
    if curves.inspection is None:
        return nominal
    lift = curves.inspection.deviations[CheckKind.LIFT]
    most = (
        ERROR_SHARE * nominal.base_mm / np.nanmax(np.abs([lift.error, lift.lower, lift.upper]), initial=1e-4)
    )
    decade = 10.0 ** math.floor(math.log10(most))
    magnification = max(each * decade for each in (1, 2, 3, 5) if each * decade <= most * 1.0001)
    line_deg, along = curves.line(lift.angle_deg)
    error_mm = along(lift.error)
    kept = extremes(error_mm, 2 * _ANGLE_DEG.size)
    feet, drawn = (
        displaced(nominal.surface, line_deg[kept], error_mm[kept] * by) for by in (0, magnification)
    )
    strokes = np.column_stack([feet, drawn, feet * np.nan])[along(lift.outside.astype(float))[kept] > 0]
    return replace(nominal, magnification=magnification, error=drawn, outside=strokes.ravel())


@lru_cache(maxsize=4)
def _nominal(part: Part) -> CamFigure:
    lift_mm = (part.master.smooth_motion if part.master else part.motion)(_ANGLE_DEG).lift
    surface, follower = part.outline(_ANGLE_DEG.size), part.nominal_follower
    if surface is None or part.is_sketch or surface.undercut.any() or not (follower and part.base_radius_mm):
        return _sketch(lift_mm)
    return CamFigure(surface, part.base_radius_mm, follower, lift_mm, to_scale=True)


def _sketch(lift_mm: FloatArray) -> CamFigure:
    lift_mm, knife = lift_mm - lift_mm.min(), Follower("knife")
    base_mm = _SKETCH_BASE_PER_LIFT * float(lift_mm.max()) or _SKETCH_JOURNAL_RADIUS_MM
    surface = outline(_ANGLE_DEG, Motion(lift_mm, *np.zeros((3, lift_mm.size))), base_mm, knife)
    return CamFigure(surface, base_mm, knife, lift_mm, to_scale=False)
