"""What a reader asks of a cam card, and what a part adds to that."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Literal

from camqc.analysis.lobe_figures import CHECKING_HEIGHTS_MM, check_heights
from camqc.errors import InputError
from camqc.parts.engine import Valve
from camqc.parts.shaft import AnyPart, Shaft

Degrees = Literal["cam", "crank"]

_MOST_RATIO = 10.0


@dataclass(frozen=True)
class CardRequest:
    """What is left empty comes from the part. The angles are crank degrees, as on a printed card."""

    heights_mm: tuple[float, ...] = ()  # the first sets the centrelines
    degrees: Degrees = "cam"  # in which each lobe's durations are printed
    _: KW_ONLY
    intake_centreline_deg: float | None = None
    advance_deg: float | None = None
    rocker_ratio: Mapping[Valve, float] = field(default_factory=dict)
    lash_mm: Mapping[Valve, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_heights(self.heights_mm)
        if not 0 <= (self.intake_centreline_deg or 0.0) <= 180:
            raise InputError("The intake centreline is crank degrees after top dead centre, from 0 to 180.")
        if not abs(self.advance_deg or 0.0) <= 90:
            raise InputError("The advance is crank degrees, from -90 to 90; negative is retarded.")
        if not all(0 < each <= _MOST_RATIO for each in self.rocker_ratio.values()):
            raise InputError(f"A rocker ratio must be above zero and at most {_MOST_RATIO:g}; 1.5 is usual.")
        if not all(each >= 0 for each in self.lash_mm.values()):
            raise InputError("Lash cannot be negative.")

    def completed(self, part: AnyPart | None) -> "CardRequest":
        """With the part's height, rockers and lash. Its timing is a matter for `measure_card`."""
        height_mm = part.checking_height_mm if isinstance(part, Shaft) else part and part.height_mm
        valves = part.card.valves if isinstance(part, Shaft) and part.card else {}
        ratios = {valve: each.rocker_ratio for valve, each in valves.items() if each.rocker_ratio}
        lashes = {valve: each.lash_mm for valve, each in valves.items() if each.lash_mm is not None}
        return replace(
            self,
            heights_mm=tuple(dict.fromkeys(self.heights_mm))
            or ((height_mm,) if height_mm else CHECKING_HEIGHTS_MM),
            rocker_ratio={**ratios, **self.rocker_ratio},
            lash_mm={**lashes, **self.lash_mm},
        )
