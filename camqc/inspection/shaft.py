"""A camshaft: a verdict and figures for each lobe, and the angles between them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from camqc.analysis.lobe_figures import CHECKING_HEIGHTS_MM, LobeFigures, measure_lobe
from camqc.errors import InputError
from camqc.inspection.evaluate import evaluate
from camqc.inspection.result import Inspection, Outcome, worst_outcome
from camqc.kinematics.motion import signed_angle_deg
from camqc.parts.part import Part
from camqc.readings.trace import Trace
from camqc.readings.turn import fold


@dataclass(frozen=True)
class ShaftLobe:
    name: str
    figures: LobeFigures | None  # in the rig's angles; None for a journal, or a lobe with readings missing
    inspection: Inspection | None  # None without a part


@dataclass(frozen=True)
class Separation:
    """Cam degrees from one centreline to another, the short way: positive where `second` comes later."""

    first: str
    second: str
    angle_deg: float


@dataclass(frozen=True)
class Shaft:
    lobes: tuple[ShaftLobe, ...]

    @property
    def verdict(self) -> Outcome:
        """The worst of its lobes. A lobe that was not judged cannot pass."""
        return worst_outcome(
            lobe.inspection.verdict if lobe.inspection else Outcome.INCONCLUSIVE for lobe in self.lobes
        )

    @property
    def separations(self) -> tuple[Separation, ...]:
        """Every pair of lobes. These mean something only if all were measured from one angle zero."""
        centrelines = [(lobe.name, lobe.figures.centreline_deg) for lobe in self.lobes if lobe.figures]
        return tuple(
            Separation(first, second, float(signed_angle_deg(second_deg - first_deg)))
            for (first, first_deg), (second, second_deg) in combinations(centrelines, 2)
        )


def inspect_shaft(
    traces: Mapping[str, Trace],
    parts: Part | Mapping[str, Part] | None = None,
    heights_mm: Sequence[float] = CHECKING_HEIGHTS_MM,
) -> Shaft:
    """Measure each lobe, and judge it against the one part, or against the part under its own name."""
    lobes = []
    for name, trace in traces.items():
        part = parts.get(name) if isinstance(parts, Mapping) else parts
        try:
            turn = fold(trace)
            inspection = evaluate(trace, part) if part else None
        except InputError as error:
            raise InputError(f"Lobe {name}: {error}" if name else str(error)) from error
        lobes.append(ShaftLobe(name, measure_lobe(turn.angle_deg, turn.lift_mm, heights_mm), inspection))
    return Shaft(tuple(lobes))
