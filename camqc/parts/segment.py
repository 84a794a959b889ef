"""One rise, dwell or fall of a part."""

from dataclasses import dataclass, field
from typing import Literal

from camqc.errors import InputError, suggest
from camqc.kinematics.laws import LAWS, polynomial
from camqc.kinematics.strokes import Stroke
from camqc.parts.tolerance import LocalLimits

SegmentKind = Literal["rise", "dwell", "fall"]
SEGMENT_KINDS: tuple[SegmentKind, ...] = ("rise", "dwell", "fall")
LAW_NAMES = (*LAWS, "polynomial")


@dataclass(frozen=True)
class Segment:
    """`lift_mm` is the distance travelled, positive for a fall too."""

    kind: SegmentKind
    span_deg: float
    lift_mm: float = 0.0
    law: str = ""
    coefficients: tuple[float, ...] = ()  # of the law "polynomial", constant term first
    name: str = ""
    limits: LocalLimits = field(default_factory=LocalLimits)

    def __post_init__(self) -> None:
        if self.kind not in SEGMENT_KINDS:
            raise InputError(f'"{self.kind}" is not a kind of segment. {suggest(self.kind, SEGMENT_KINDS)}')
        if not 1e-3 <= self.span_deg <= 360:
            raise InputError(f"span is {self.span_deg:g}°. Give a span above 0 and up to 360.")
        if self.kind == "dwell":
            if self.lift_mm or self.law or self.coefficients:
                raise InputError("a dwell has no lift and no law. Remove them, or make it a rise or a fall.")
            return
        if not 0 < self.lift_mm < 1e6:
            raise InputError(f"a {self.kind} needs a lift above zero: the distance the follower travels.")
        if not self.law:
            raise InputError(f"a {self.kind} needs a law. Use one of: {', '.join(LAW_NAMES)}.")
        if self.law not in LAW_NAMES:
            raise InputError(f'"{self.law}" is not a motion law. {suggest(self.law, LAW_NAMES)}')
        if (self.law == "polynomial") != bool(self.coefficients):
            raise InputError('law = "polynomial" and coefficients go together. Give both or neither.')
        if self.coefficients and (self.coefficients[0] != 0 or not abs(sum(self.coefficients) - 1) < 1e-4):
            raise InputError(
                "the polynomial must run from 0 to 1. List its coefficients from the constant term up, "
                "starting with 0 and adding up to 1, as [0, 0, 0, 10, -15, 6] does."
            )

    @property
    def stroke(self) -> Stroke:
        if self.kind == "dwell":
            return Stroke(self.span_deg)
        total = sum(self.coefficients)  # rounded coefficients must not leave a step at the joint
        law = (
            polynomial([each / total for each in self.coefficients]) if self.coefficients else LAWS[self.law]
        )
        return Stroke(self.span_deg, self.lift_mm if self.kind == "rise" else -self.lift_mm, law)
