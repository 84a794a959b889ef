"""The drawing of a cam, with its error magnified round it. Points are complex numbers in mm."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from camqc.kinematics.follower import Follower
from camqc.kinematics.geometry import Outline, outline, touch
from camqc.kinematics.guides import Swing
from camqc.kinematics.motion import ComplexArray, FloatArray, Motion
from camqc.kinematics.ride import follower_lift
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind
from camqc.reports.figures.curves import Curves
from camqc.reports.figures.figure import extremes
from camqc.reports.figures.mechanism import Mechanism, Piece, Slider, SwingingArm
from camqc.reports.surface import displaced

ERROR_SHARE = 0.13  # of the base radius, that the largest error or limit is drawn at

_ANGLE_DEG = np.arange(720) / 2
_SKETCH_BASE_PER_LIFT = 2.2  # the base radius drawn where the part gives none
_SKETCH_JOURNAL_RADIUS_MM = 25.0


@dataclass(frozen=True, eq=False)
class CamFigure:
    surface: Outline
    base_mm: float
    rim_mm: ComplexArray  # the surface, with any hollow that the follower bridges
    mechanism: Mechanism
    lift_mm: FloatArray  # of that follower, at the surface's angles
    to_scale: bool
    magnification: float = 0.0  # zero while there is no error to show
    error: ComplexArray = field(default_factory=lambda: np.empty(0, complex))
    outside: ComplexArray = field(default_factory=lambda: np.empty(0, complex))  # strokes out to the error

    @property
    def swings(self) -> bool:
        return isinstance(self.mechanism, SwingingArm)

    @property
    def notes(self) -> list[str]:
        """What the picture would mislead about."""
        is_undercut = self.rim_mm is self.surface.point_mm and self.surface.undercut.any()
        return ["undercut"] * bool(is_undercut) + ["arm shortened"] * self.mechanism.is_shortened

    def pieces(self, angle_deg: float) -> list[Piece]:
        return self.mechanism.pieces(self._lift_at_mm(angle_deg))

    def swing_deg(self, angle_deg: float) -> float | None:
        moved = self.mechanism
        return moved.arm.swing_deg(self._lift_at_mm(angle_deg)) if isinstance(moved, SwingingArm) else None

    def _lift_at_mm(self, angle_deg: float) -> float:
        return float(np.interp(angle_deg, self.surface.angle_deg, self.lift_mm, period=360))

    @cached_property
    def corners_mm(self) -> tuple[complex, complex]:
        """Of a box that holds everything at every angle."""
        reach_mm = _reach_mm(self.rim_mm, self.base_mm)
        lifts_mm = np.linspace(self.lift_mm.min(), self.lift_mm.max(), 7).tolist()
        swept = [piece.point_mm for each in lifts_mm for piece in self.mechanism.pieces(each)]
        return box_round(np.concatenate([*swept, np.array([-1 - 1j, 1 + 1j]) * reach_mm]))


def box_round(points_mm: ComplexArray) -> tuple[complex, complex]:
    x, y = points_mm.real, points_mm.imag
    return complex(x.min(), y.min()), complex(x.max(), y.max())


def cam_figure(curves: Curves) -> CamFigure | None:
    """To scale where the part gives its base radius and follower; otherwise a sketch from the lift."""
    if (curves.part is None or curves.is_card) and curves.trace is not None:
        return _sketch(np.interp(_ANGLE_DEG, curves.angle_deg, curves.estimates["raw"].lift, period=360))
    if curves.part is None:
        return None
    nominal = nominal_figure(curves.part)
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
def nominal_figure(part: Part) -> CamFigure:
    lift_mm = (part.master.smooth_motion if part.master else part.motion)(_ANGLE_DEG).lift
    surface, base_mm = part.outline(_ANGLE_DEG.size), part.base_radius_mm
    follower = part.follower if part.arm else part.nominal_follower
    if surface is None or part.is_sketch or not (follower and base_mm):
        return _sketch(lift_mm)
    if surface.undercut.any() and not (part.arm or part.contour):
        return _sketch(lift_mm)
    rim_mm = part.contour.point_mm if part.contour else surface.point_mm
    reach_mm = _reach_mm(rim_mm, base_mm)
    if follower.arm is None:
        return CamFigure(
            surface, base_mm, rim_mm, Slider(follower, base_mm, reach_mm), lift_mm, to_scale=True
        )
    if follower != part.nominal_follower:  # the motion is that of the probe which read the master
        lift_mm = follower_lift(surface, base_mm, follower, _ANGLE_DEG)
    arm = SwingingArm(follower, base_mm, reach_mm, part.valve, _face_used_mm(surface, base_mm, follower))
    return CamFigure(surface, base_mm, rim_mm, arm, lift_mm, to_scale=True)


def _reach_mm(rim_mm: ComplexArray, base_mm: float) -> float:
    return float(np.abs(rim_mm).max()) + ERROR_SHARE * base_mm


def _face_used_mm(surface: Outline, base_mm: float, follower: Follower) -> tuple[float, float]:
    """To either side of where a swinging face touches the base circle."""
    if follower.kind != "flat" or follower.arm is None:
        return 0.0, 0.0
    along_mm = touch(surface, base_mm, follower).stock_per_lift * follower.arm.length_mm
    rest_mm = abs(Swing(follower, follower.arm, base_mm).pivot_mm.real)
    return max(rest_mm - float(along_mm.min()), 0.0), max(float(along_mm.max()) - rest_mm, 0.0)


def _sketch(lift_mm: FloatArray) -> CamFigure:
    lift_mm, knife = lift_mm - lift_mm.min(), Follower("knife")
    base_mm = _SKETCH_BASE_PER_LIFT * float(lift_mm.max()) or _SKETCH_JOURNAL_RADIUS_MM
    surface = outline(_ANGLE_DEG, Motion(lift_mm, *np.zeros((3, lift_mm.size))), base_mm, knife)
    slider = Slider(knife, base_mm, _reach_mm(surface.point_mm, base_mm))
    return CamFigure(surface, base_mm, surface.point_mm, slider, lift_mm, to_scale=False)
