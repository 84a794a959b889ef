"""A nominal taken from a CAD drawing: one closed outline, placed round its shaft."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.contour import Contour, arc, line
from camqc.kinematics.follower import Follower
from camqc.parts.curves import Arc, Curve, Line, Spline

ROTATIONS = ("anticlockwise", "clockwise")
CURVES = ("surface", "pitch")

_STEP_RAD = math.radians(0.1)
_MOST_STEPS = 4000  # between two knots
_LEAST_CORNER_RAD = math.radians(0.1)  # less is what rounded coordinates leave of a smooth joint
_INSIDE = 1e-9  # keeps a sample on its own side of a knot


@dataclass(frozen=True)
class Choices:
    """The keys under [master] that settle a drawing's doubts. Places are in the drawing's own numbers."""

    outline: str | complex | None = None  # its layer, or a point near it
    centre: complex | None = None
    rotation: str | None = None
    curve: str | None = None
    unit: str | None = None
    scale: float | None = None  # 2 for a view at 2:1
    zero_deg: float | None = None  # where the follower stands at 0°, anticlockwise from the drawing's x axis


@dataclass(frozen=True)
class Drawing:
    """`curves` are in mm and run clockwise round a shaft at 0, as the cam lies at 0°."""

    curves: tuple[Curve, ...] = field(repr=False)
    _: KW_ONLY
    is_pitch: bool = False  # the curves are the path of the roller's centre
    inset_mm: float = 0.0  # the surface lies so far within the curves, whatever follows it
    name: str = ""  # of the file, without its folder; unlike `file`, it is kept in History
    notes: tuple[str, ...] = ()  # how it was read
    assumed: tuple[str, ...] = ()  # "rotation", "curve" or "points", where a convention stood in
    file: str = field(default="", compare=False)
    choices: Choices = field(default=Choices(), compare=False)
    borrowed_unit: str = field(default="", compare=False)  # the part's, where nothing else gave one

    def __hash__(self) -> int:
        return hash((len(self.curves), self.curves[0].start, self.is_pitch))

    @property
    def description(self) -> str:
        return f"Drawing {self.name}".strip() + ", as the roller's path" * self.is_pitch

    @property
    def has_splines(self) -> bool:
        """Their lift is true, but their acceleration may ring beside a joint."""
        return any(isinstance(each, Spline) for each in self.curves)

    def choices_in(self, part_unit: str) -> Choices:
        """Those that read the same cam again, though the unit of its part may have changed."""
        is_changed = self.borrowed_unit not in ("", part_unit)
        return replace(self.choices, unit=self.borrowed_unit) if is_changed else self.choices

    def rests_on(self, follower: Follower | None) -> Iterator[str]:
        """Conventions that, if wrong, would let a wrongly made cam pass. They are said beside the verdict."""
        if "rotation" in self.assumed:
            yield (
                "The cam is taken to turn anticlockwise as drawn. If it does not, this nominal is its mirror "
                "image: state rotation under [master]."
            )
        if "points" in self.assumed:
            yield "The drawing gives only points of the outline, and a smooth curve is taken between them."
        if "curve" in self.assumed and follower and follower.kind == "roller":
            yield "The drawing is taken for the surface, not the roller's path: state curve under [master]."

    def contour(self, base_radius_mm: float | None = None, follower: Follower | None = None) -> Contour:
        if not self.is_pitch:
            return self.as_drawn
        if follower is None or follower.kind != "roller":
            raise InputError(
                "the drawing is the path of a roller's centre. Give the roller and its radius under "
                '[follower], or write curve = "surface".'
            )
        if follower.radius_mm >= self.as_drawn.base_radius_mm:
            raise InputError("the roller is too large for the path that is drawn. Check its radius.")
        return self.as_drawn.offset(-follower.radius_mm)

    @cached_property
    def as_drawn(self) -> Contour:
        return self._joined.offset(-self.inset_mm) if self.inset_mm else self._joined

    @cached_property
    def _joined(self) -> Contour:
        pieces = [piece for curve in self.curves for piece in _pieces(curve)]
        whole = []
        for at in range(len(pieces)):
            pieces[at - 1], pieces[at] = _healed(pieces[at - 1], pieces[at])
        for piece, after in zip(pieces, [*pieces[1:], pieces[0]], strict=True):
            whole.append(piece)
            turn = cmath.phase(piece.normal[-1] / after.normal[0])
            # A roller's path turns sharply inward where the roller sits in a hollow of its own size.
            if (self.is_pitch or self.inset_mm) and turn < -_LEAST_CORNER_RAD:
                whole.append(arc(piece.point_mm[-1], piece.normal[-1], -1e-9, turn))
        return Contour.joined(whole)


def _pieces(curve: Curve) -> Iterator[Contour]:
    if isinstance(curve, Line):
        yield line(curve.start, curve.end)
    elif isinstance(curve, Arc):
        side = -math.copysign(1.0, curve.sweep_rad)
        yield arc(curve.start, cmath.rect(side, curve.start_rad), side * curve.radius, -curve.sweep_rad)
    else:
        yield from _spline_pieces(curve)


def _spline_pieces(spline: Spline) -> Iterator[Contour]:
    knots, may_jump = spline.knots_along()
    shares = np.array([1e-3, 0.25, 0.5, 0.75, 1 - 1e-3])
    rough = knots[:-1, None] + np.diff(knots)[:, None] * shares
    point, slope, _ = spline.at(rough.ravel()).reshape(3, *rough.shape)
    seen_rad = np.abs(np.diff(point)).sum(axis=1) / np.abs(point).min(axis=1)
    turned_rad = np.abs(np.angle(slope[:, 1:] * slope[:, :-1].conj())).sum(axis=1)
    steps = np.clip(np.ceil(np.maximum(seen_rad, turned_rad) / _STEP_RAD), 2, _MOST_STEPS).astype(int)
    counted = np.r_[0, np.cumsum(steps)]
    for first, last in pairwise(np.flatnonzero(may_jump)):
        if seen_rad[first:last].sum() < 1e-9:
            continue
        along = np.interp(np.arange(counted[first], counted[last] + 1), counted, knots)
        along[[0, -1]] += _INSIDE * (along[[1, -2]] - along[[0, -1]]) + np.array([1e-14, -1e-14])
        point, slope, bend = spline.at(along)
        for end, inner in ((0, 1), (-1, -2)):
            if abs(slope[end]) < 1e-6 * abs(slope[inner]):  # two control points in one place
                slope[end], bend[end] = slope[inner], bend[inner]
        speed = np.maximum(np.abs(slope), 1e-30)
        yield Contour(point, 1j * slope / speed, -(bend * slope.conj()).imag / speed**3)


def _healed(before: Contour, after: Contour) -> tuple[Contour, Contour]:
    """Spreads a small gap or kink along one side of a joint, or a follower would feel it as a blow."""
    gap_mm, kink_rad = after.point_mm[0] - before.point_mm[-1], np.angle(after.normal[0] / before.normal[-1])
    kink_rad *= abs(kink_rad) < _LEAST_CORNER_RAD
    if abs(gap_mm) + abs(kink_rad) < 1e-11 or before is after:
        return before, after
    if _freedom(before) >= _freedom(after):
        return _bent(before, gap_mm, kink_rad, np.linspace(0, 1, before.normal.size)), after
    return before, _bent(after, -gap_mm, -kink_rad, np.linspace(1, 0, after.normal.size))


def _freedom(piece: Contour) -> tuple[bool, bool, int]:
    """A dwell and a flat must stay exactly what they are."""
    return bool(np.ptp(np.abs(piece.point_mm)) > 1e-9), bool(piece.curvature_per_mm.any()), piece.normal.size


def _bent(piece: Contour, gap_mm: complex, kink_rad: float, share: np.ndarray) -> Contour:
    return Contour(
        piece.point_mm + gap_mm * share, piece.normal * np.exp(1j * kink_rad * share), piece.curvature_per_mm
    )
