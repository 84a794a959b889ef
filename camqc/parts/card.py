"""A cam card as it is printed, checked against itself, and the lobes that it stands for."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum
from functools import cached_property

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.laws import LAWS
from camqc.parts.engine import VALVES, Engine, Role, Valve
from camqc.parts.segment import Segment

SKETCH_NOSE_DEG = 180.0
MOST_LOBES_A_VALVE = 4

_SKETCH_LAW = "polynomial-345"
_ROUNDING_DEG = 1.01  # cards print whole degrees, so two events may together miss a duration by one
_ROUNDING_SHARE = 0.005  # of the valve lift


class CardAngle(StrEnum):
    """Crank degrees, but for the separation. The value is the key in [card]."""

    INTAKE_DURATION = "intake duration"
    EXHAUST_DURATION = "exhaust duration"
    SEPARATION = "lobe_separation"  # cam degrees
    INTAKE_CENTRELINE = "intake centreline"  # after top dead centre
    EXHAUST_CENTRELINE = "exhaust centreline"  # before it
    ADVANCE = "advance"
    INTAKE_OPENS = "intake opens"  # before top dead centre
    INTAKE_CLOSES = "intake closes"  # after bottom dead centre
    EXHAUST_OPENS = "exhaust opens"  # before bottom dead centre
    EXHAUST_CLOSES = "exhaust closes"  # after top dead centre
    OVERLAP = "overlap"


# Each is a sum of the intake's duration and centreline and the exhaust's, and a constant.
_SUMS = {
    CardAngle.INTAKE_DURATION: ((1, 0, 0, 0), 0),
    CardAngle.EXHAUST_DURATION: ((0, 0, 1, 0), 0),
    CardAngle.SEPARATION: ((0, 0.5, 0, 0.5), 0),
    CardAngle.INTAKE_CENTRELINE: ((0, 1, 0, 0), 0),
    CardAngle.EXHAUST_CENTRELINE: ((0, 0, 0, 1), 0),
    CardAngle.ADVANCE: ((0, -0.5, 0, 0.5), 0),
    CardAngle.INTAKE_OPENS: ((0.5, -1, 0, 0), 0),
    CardAngle.INTAKE_CLOSES: ((0.5, 1, 0, 0), -180),
    CardAngle.EXHAUST_OPENS: ((0, 0, 0.5, 1), -180),
    CardAngle.EXHAUST_CLOSES: ((0, 0, 0.5, -1), 0),
    CardAngle.OVERLAP: ((0.5, -1, 0.5, -1), 0),
}


def implied_angles_deg(known: Mapping[CardAngle, float]) -> dict[CardAngle, float]:
    """With every figure that follows from these. Raises InputError where they disagree."""
    basis: dict[CardAngle, float] = {}
    for angle, stated_deg in known.items():
        if not abs(stated_deg) < 720:
            raise InputError(f"{angle} is {stated_deg:g}. An angle on a card is under 720°.")
        if (found := _follows(angle, basis)) is None:
            basis[angle] = stated_deg
        elif abs(found[0] - stated_deg) > _ROUNDING_DEG:
            others = " and ".join(f"{each} {basis[each]:g}" for each in found[1])
            raise InputError(
                f"the card disagrees with itself: {angle} is {stated_deg:g}, but {others} "
                f"make it {found[0]:g}. Check those figures."
            )
    follows = {angle: _follows(angle, basis) for angle in CardAngle}
    return {angle: known.get(angle, found[0]) for angle, found in follows.items() if found}


def _follows(angle: CardAngle, basis: Mapping[CardAngle, float]) -> tuple[float, list[CardAngle]] | None:
    """Its value, and the figures that give it."""
    if not basis:
        return None
    sums, (wanted, constant) = np.transpose([_SUMS[each][0] for each in basis]), _SUMS[angle]
    shares = np.linalg.lstsq(sums, np.array(wanted))[0]
    if not np.allclose(sums @ shares, wanted):
        return None
    value = shares @ [deg - _SUMS[each][1] for each, deg in basis.items()] + constant
    return round(float(value), 9) + 0.0, [
        each for each, share in zip(basis, shares, strict=True) if abs(share) > 1e-9
    ]


@dataclass(frozen=True)
class CardValve:
    """One column of a card. None is not stated. Angles are crank degrees, counted as in `CardAngle`."""

    _: KW_ONLY
    duration_deg: float | None = None
    centreline_deg: float | None = None
    opens_deg: float | None = None
    closes_deg: float | None = None
    lift_mm: float | None = None  # at the lobe
    valve_lift_mm: float | None = None
    rocker_ratio: float | None = None
    lash_mm: float | None = None
    lobes: int = 1  # a cylinder

    def __post_init__(self) -> None:
        sizes = {"lift": self.lift_mm, "valve_lift": self.valve_lift_mm, "rocker_ratio": self.rocker_ratio}
        for key, size in sizes.items():
            if size is not None and not 0 < size < 1e4:
                raise InputError(f"{key} must be above zero.")
        if (self.lash_mm or 0.0) < 0:
            raise InputError("lash cannot be negative.")
        if not 1 <= self.lobes <= MOST_LOBES_A_VALVE:
            raise InputError(f"lobes is how many each cylinder has: 1 to {MOST_LOBES_A_VALVE}.")
        if self.lift_mm and self.valve_lift_mm and self.rocker_ratio:
            gross_mm = self.lift_mm * self.rocker_ratio  # some cards take the lash off, and some do not
            misses = [abs(gross_mm - lash - self.valve_lift_mm) for lash in (0.0, self.lash_mm or 0.0)]
            if min(misses) > _ROUNDING_SHARE * gross_mm:
                raise InputError(
                    "the card disagrees with itself: valve_lift is not lift times rocker_ratio, with or "
                    "without the lash. Check those figures."
                )

    @property
    def lobe_lift_mm(self) -> float | None:
        """A valve lift that stands alone is taken as gross, before the lash, as makers mostly print it."""
        if self.lift_mm is None and self.valve_lift_mm and self.rocker_ratio:
            return self.valve_lift_mm / self.rocker_ratio
        return self.lift_mm


@dataclass(frozen=True)
class Card:
    _: KW_ONLY
    height_mm: float | None = None  # checking lift at the tappet
    engine: Engine = field(default_factory=Engine)
    intake: CardValve | None = None
    exhaust: CardValve | None = None
    separation_deg: float | None = None
    advance_deg: float | None = None
    overlap_deg: float | None = None
    keyway_deg: float = 0.0  # cam degrees by which it passes the probe after cylinder 1's firing dead centre

    def __post_init__(self) -> None:
        if self.height_mm is not None and not self.height_mm > 0:
            raise InputError("height, the checking lift at the tappet, must be above zero.")
        for valve in VALVES:
            if not 1 <= self.angles_deg.get(CardAngle(f"{valve} duration"), 1) < 720:
                raise InputError(f"the {valve} duration must be from 1 to 720 crank degrees.")
        if not 0 < self.angles_deg.get(CardAngle.SEPARATION, 1) <= 180:
            raise InputError("lobe_separation is in cam degrees, up to 180: half of the crank degrees.")

    @property
    def valves(self) -> dict[Valve, CardValve]:
        return {valve: column for valve in VALVES if (column := getattr(self, valve))}

    @cached_property
    def angles_deg(self) -> dict[CardAngle, float]:
        """Those that the card states, and those that follow."""
        stated = {
            CardAngle.SEPARATION: self.separation_deg,
            CardAngle.ADVANCE: self.advance_deg,
            CardAngle.OVERLAP: self.overlap_deg,
        }
        for valve, column in self.valves.items():
            for key in ("duration", "centreline", "opens", "closes"):
                stated[CardAngle(f"{valve} {key}")] = getattr(column, f"{key}_deg")
        return implied_angles_deg({each: deg for each in CardAngle if (deg := stated.get(each)) is not None})

    def lobe_angles_deg(self) -> dict[Role, float]:
        """Cam degrees after cylinder 1's intake centreline; on an exhaust shaft, after its exhaust's."""
        if len(self.valves) > 1 and CardAngle.SEPARATION not in self.angles_deg:
            raise InputError("the card does not place its lobes. Give lobe_separation, or both centrelines.")
        earlier_deg = self.angles_deg[CardAngle.SEPARATION] if len(self.valves) > 1 else 0.0
        return {
            Role(cylinder, valve, number): (angle_deg - earlier_deg * (valve == "exhaust")) % 360.0
            for cylinder, angle_deg in self.engine.intake_angles_deg().items()
            for valve, column in self.valves.items()
            for number in range(1, column.lobes + 1)
        }

    def from_keyway_deg(self) -> float:
        """Cam degrees by which the centreline that the others count from comes after the keyway."""
        valve = next(iter(self.valves))
        if (centreline_deg := self.angles_deg.get(CardAngle(f"{valve} centreline"))) is None:
            raise InputError(f"with a datum, the card needs the {valve} centreline, or its events. Add that.")
        return 180.0 + (centreline_deg if valve == "intake" else -centreline_deg) / 2 - self.keyway_deg

    def sketch(self, valve: Valve) -> tuple[Segment, ...]:
        """A lobe of the card's lift and duration, about `SKETCH_NOSE_DEG`. Its curve is made up."""
        lift_mm, duration_deg = (
            self.valves[valve].lobe_lift_mm,
            self.angles_deg.get(CardAngle(f"{valve} duration")),
        )
        if self.height_mm is None:
            raise InputError("the card needs its height: the tappet lift at which the durations hold.")
        if lift_mm is None or duration_deg is None:
            raise InputError(
                f"the card needs the {valve} lift, and its duration or when it opens and closes."
            )
        along = np.linspace(0.0, 1.0, 4001)
        below = float(np.interp(self.height_mm / lift_mm, LAWS[_SKETCH_LAW](along).lift, along))
        if duration_deg / 4 >= 179 * (1 - below):
            raise InputError(
                f"no {valve} lobe of that lift stays above the height for {duration_deg:g} crank degrees. "
                "Check the height, the lift and their unit."
            )
        return tuple(_lobe_segments(duration_deg / 4 / (1 - below), lift_mm))


def _lobe_segments(flank_deg: float, lift_mm: float) -> Iterator[Segment]:
    flank_deg = round(flank_deg, 6)
    yield Segment("dwell", SKETCH_NOSE_DEG - flank_deg)
    yield Segment("rise", flank_deg, lift_mm, _SKETCH_LAW)
    yield Segment("fall", flank_deg, lift_mm, _SKETCH_LAW)
    yield Segment("dwell", 360 - SKETCH_NOSE_DEG - flank_deg)
