"""A linkage as its file describes it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from camqc.lab.linkage.expressions import Value
from camqc.lab.linkage.formulas import Formulas, Term, Varying


class Equation(NamedTuple):
    miss: Term  # its left side less its right
    line: int


class Drive(NamedTuple):
    name: str
    unknowns: tuple[int, ...]
    speed: float | None  # along its path, per second; None leaves it to the cam's part, or else is 1
    seconds: float | None  # the longest it runs


class Output(NamedTuple):
    name: str
    term: Term
    in_degrees: bool = False


class Cam(NamedTuple):
    """A follower that a part's lift raises from its place on the base circle."""

    angle: int  # which unknown
    follower: str
    rest: tuple[float, ...]


class Sweep(NamedTuple):
    name: str
    values: dict[str, float]  # by how the file writes them


@dataclass(eq=False)
class Linkage:
    """Filled in line by line by the parser, and not changed afterwards."""

    source: str
    text: str
    settings: dict[str, float]  # constants that were given other values than the file's
    formulas: Formulas
    name: str = ""
    unit: str = ""
    points: dict[str, Value] = field(default_factory=dict)
    guess: list[float] = field(default_factory=list)
    scalars: set[int] = field(default_factory=set)  # unknowns that are not coordinates
    equations: list[Equation] = field(default_factory=list)
    drive: Drive = Drive("", (), None, None)  # noqa: RUF009 (a tuple)
    outputs: list[Output] = field(default_factory=list)
    cam: Cam | None = None
    sweep: Sweep | None = None
    links: list[tuple[str, ...]] = field(default_factory=list)
    bodies: dict[str, tuple[str, ...]] = field(default_factory=dict)
    sliders: list[str] = field(default_factory=list)
    traced: list[str] = field(default_factory=list)

    @property
    def coordinates(self) -> list[Term]:
        return [term for point in self.points.values() for term in point]

    @property
    def moving_points(self) -> list[str]:
        return [name for name, point in self.points.items() if any(isinstance(t, Varying) for t in point)]

    @property
    def fixed_points(self) -> list[str]:
        moving = self.moving_points
        return [name for name in self.points if name not in moving]
