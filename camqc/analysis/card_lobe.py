"""One lobe as a cam card sees it: its place on the shaft, and what it does to its valve."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from camqc.analysis.card_request import CardRequest
from camqc.analysis.lobe_figures import LobeCurve, LobeFigures
from camqc.analysis.valve_lift import ValveLift
from camqc.parts.engine import Role
from camqc.readings.trace import TraceInfo
from camqc.units import CRANK_PER_CAM


class ValveMotion(NamedTuple):
    """Durations are crank degrees, and None where the valve does not get there."""

    rocker_ratio: float  # at rest, where it varies
    lash_mm: float
    lift_mm: float
    seat_duration_deg: float | None  # None without lash too, since a ramp has no clear end
    durations_deg: tuple[float | None, ...]  # at each checking height, taken at the valve


@dataclass(frozen=True, eq=False)
class CardLobe:
    name: str
    role: Role | None
    curve: LobeCurve
    info: TraceInfo
    request: CardRequest
    by_lever: ValveLift | None = None  # where the part has [valve]
    has_lever: bool = False

    @cached_property
    def figures(self) -> LobeFigures:
        """At the rig's angles."""
        return self.curve.figures(self.request.heights_mm)

    @property
    def is_placed(self) -> bool:
        """Whether its angles count from the shaft's zero."""
        return not self.info.lost_shaft_zero

    def on_shaft_deg(self, rig_deg: float) -> float:
        return (rig_deg - self.info.shaft_zero_deg) % 360.0

    def centreline_deg(self, height_mm: float) -> float | None:
        """Cam degrees from the shaft's zero, midway between opening and closing."""
        timing = self.curve.timing(height_mm)
        return self.on_shaft_deg(timing.centreline_deg) if timing and self.is_placed else None

    def duration_deg(self, height_mm: float) -> float | None:
        """Crank degrees."""
        timing = self.curve.timing(height_mm)
        return CRANK_PER_CAM * timing.duration_deg if timing else None

    @cached_property
    def valve(self) -> ValveMotion | None:
        """None without a rocker ratio or a lash. A lobe of unknown use takes the intake's."""
        request, valve = self.request, self.role.valve if self.role else "intake"
        if self.has_lever:  # which a fixed ratio would contradict
            return _through_lever(self.by_lever, request) if self.by_lever else None
        if valve not in request.rocker_ratio and valve not in request.lash_mm:
            return None
        ratio, lash_mm = request.rocker_ratio.get(valve, 1.0), request.lash_mm.get(valve, 0.0)
        return ValveMotion(
            ratio,
            lash_mm,
            max(0.0, ratio * self.curve.peak_mm - lash_mm),
            self.duration_deg(lash_mm / ratio),
            tuple(self.duration_deg((height_mm + lash_mm) / ratio) for height_mm in request.heights_mm),
        )


def _through_lever(lift: ValveLift, request: CardRequest) -> ValveMotion:
    timings = map(lift.timing, (0.0, *request.heights_mm))
    seat_deg, *durations_deg = (CRANK_PER_CAM * each.duration_deg if each else None for each in timings)
    return ValveMotion(lift.rest_ratio, lift.lash_mm, lift.peak_mm.value, seat_deg, tuple(durations_deg))
