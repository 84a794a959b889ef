"""The cams of teaching rigs: an eccentric, and lobes of a nose and two straight or circular flanks."""

import cmath
import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from camqc.errors import InputError
from camqc.kinematics.contour import Contour, arc, line
from camqc.kinematics.follower import Follower
from camqc.kinematics.geometry import at_rest

ShapeKind = Literal["eccentric", "tangent", "circular-arc"]
SHAPE_KINDS: tuple[ShapeKind, ...] = ("eccentric", "tangent", "circular-arc")

_AGREES_DEG = 0.05  # between a stated span and the one that rounded radii give
_STRAIGHT = 1e-7  # curvature, times the base radius


class Sizes(NamedTuple):
    span_deg: float
    nose_radius_mm: float
    flank_radius_mm: float  # negative where it is concave, and infinite where it is straight


@dataclass(frozen=True)
class StandardShape:
    """The span is from where lift begins to the nose. Of it and the two radii, any two fix the third."""

    kind: ShapeKind
    lift_mm: float
    span_deg: float | None = None
    nose_radius_mm: float | None = None
    flank_radius_mm: float | None = None

    def __post_init__(self) -> None:
        given = sum(each is not None for each in (self.span_deg, self.nose_radius_mm, self.flank_radius_mm))
        if not 0 < self.lift_mm < 1e6:
            raise InputError("a shape needs a lift above zero. That of an eccentric is twice its throw.")
        if self.kind == "eccentric":
            if given > (self.span_deg == 180):
                raise InputError(
                    "an eccentric is fixed by lift and base_radius. Remove its span and its radii."
                )
            return
        if self.kind == "tangent" and self.flank_radius_mm is not None:
            raise InputError(
                'a tangent cam has straight flanks. Remove flank_radius, or make it "circular-arc".'
            )
        if self.kind == "tangent" and not given:
            raise InputError("a tangent cam needs its span or its nose_radius. Add one.")
        if self.kind == "circular-arc" and given < 2:
            raise InputError("a circular-arc cam needs two of span, nose_radius and flank_radius. Add one.")
        if self.span_deg is not None and not 0 < self.span_deg < 180:
            raise InputError("span, from where lift begins to the nose, must be above 0° and below 180°.")
        if self.nose_radius_mm is not None and not self.nose_radius_mm > 0:
            raise InputError("nose_radius must be above zero.")
        if self.flank_radius_mm == 0:
            raise InputError(
                "flank_radius is above zero for a convex flank, and below zero for a concave one."
            )

    @property
    def description(self) -> str:
        return f"{self.kind.capitalize()} cam"

    def sizes(self, base_radius_mm: float) -> Sizes:
        """The flank touches the base circle and the nose, which is one equation in the three."""
        base_mm, top_mm = base_radius_mm, base_radius_mm + self.lift_mm
        if self.kind == "eccentric":
            return Sizes(180.0, (base_mm + top_mm) / 2, (base_mm + top_mm) / 2)
        span_deg, nose_mm = self.span_deg, self.nose_radius_mm
        bend = 0.0 if self.kind == "tangent" else self.flank_radius_mm and 1 / self.flank_radius_mm
        if bend and not bend < 1 / top_mm:
            raise InputError("a convex flank_radius must be more than base_radius and lift together.")

        def miss(cosine: float, nose_mm: float, bend: float) -> float:
            centre_mm = top_mm - nose_mm
            squares = base_mm**2 - nose_mm**2 + centre_mm**2 - 2 * base_mm * centre_mm * cosine
            return 2 * (base_mm - nose_mm - centre_mm * cosine) - bend * squares

        if nose_mm is not None and bend is not None:
            cosine = _root(miss(0, nose_mm, bend), miss(1, nose_mm, bend))
            if not -1 < cosine < 1:
                raise InputError("no flank joins that nose to the base circle. Check lift and the radii.")
            fitting_deg = math.degrees(math.acos(cosine))
            if span_deg is not None and abs(span_deg - fitting_deg) > _AGREES_DEG:
                raise InputError(
                    f"span is {span_deg:g}°, but the radii give {fitting_deg:.2f}°. Leave one out."
                )
            if span_deg is None:
                return Sizes(fitting_deg, nose_mm, 1 / bend if bend else math.inf)
        assert span_deg is not None
        cosine = math.cos(math.radians(span_deg))
        if bend is None:
            assert nose_mm is not None
            bend = _root(miss(cosine, nose_mm, 0), miss(cosine, nose_mm, 1))
        else:
            nose_mm = _root(miss(cosine, 0, bend), miss(cosine, 1, bend))
        if not nose_mm > 0:
            raise InputError("the flanks meet in a point below that lift. Widen span, or lower lift.")
        return Sizes(span_deg, nose_mm, 1 / bend if abs(bend) * base_mm > _STRAIGHT else math.inf)

    def contour(self, base_radius_mm: float | None, follower: Follower | None) -> Contour:
        """With lift beginning at 0°, wherever the follower touches the base circle."""
        if base_radius_mm is None or follower is None:
            raise InputError("a [shape] needs base_radius and a [follower]. Add them.")
        sizes = self.sizes(base_radius_mm)
        if self.kind == "eccentric":
            pieces = [arc(1j * base_radius_mm, 1j, sizes.nose_radius_mm, 2 * math.pi)]
        else:
            pieces = self._lobe(base_radius_mm, sizes)
        if follower.kind == "flat" and not 0 < sizes.flank_radius_mm < math.inf:
            flank = "concave" if sizes.flank_radius_mm < 0 else "straight"
            raise InputError(
                f"a flat follower cannot run on a {flank} flank. Use a roller, or a convex flank."
            )
        if 0 < -sizes.flank_radius_mm <= follower.radius_mm:
            raise InputError(
                "the roller is too large for the concave flank. Widen span, or use a smaller roller."
            )
        return Contour.joined(pieces).turned(complex(at_rest(base_radius_mm, follower).normal[0]) / 1j)

    def _lobe(self, base_mm: float, sizes: Sizes) -> list[Contour]:
        span, nose_mm, flank_mm = math.radians(sizes.span_deg), sizes.nose_radius_mm, sizes.flank_radius_mm
        towards_nose = 1j * cmath.exp(-1j * span)
        centre_mm = (base_mm + self.lift_mm - nose_mm) * towards_nose
        if math.isinf(flank_mm):
            turn, rise = 0.0, line(1j * base_mm, centre_mm + 1j * nose_mm)
        else:
            turn = cmath.phase(1j * (flank_mm - nose_mm) / (centre_mm - 1j * (base_mm - flank_mm)))
            rise = arc(1j * base_mm, 1j, flank_mm, turn)
        overhangs = ((rise.point_mm / rise.normal).real <= 0).any()
        if nose_mm >= base_mm + self.lift_mm or turn >= span or turn * flank_mm < 0 or overhangs:
            raise InputError("the nose is too large for that span. Widen span, or lessen nose_radius.")
        nose = arc(rise.point_mm[-1], rise.normal[-1], nose_mm, 2 * (span - turn))
        mirror = towards_nose**2
        fall = Contour(
            mirror * rise.point_mm[::-1].conj(), mirror * rise.normal[::-1].conj(), rise.curvature_per_mm
        )
        return [rise, nose, fall, arc(fall.point_mm[-1], fall.normal[-1], base_mm, 2 * (math.pi - span))]


def _root(at_zero: float, at_one: float) -> float:
    """Of a straight line, from two of its values."""
    return at_zero / (at_zero - at_one) if at_zero != at_one else math.nan
