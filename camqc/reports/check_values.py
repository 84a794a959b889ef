"""The nominal and the measured value behind each check's error."""

import math
from typing import NamedTuple

import numpy as np

from camqc.analysis.lobe_figures import Timing, timing_on_grid
from camqc.inspection.record import Record
from camqc.inspection.result import Check, Inspection
from camqc.parts.card import CardAngle
from camqc.parts.engine import role_of
from camqc.parts.part import Part
from camqc.parts.reference import reference_for
from camqc.parts.shaft import Shaft
from camqc.parts.tolerance import CheckKind
from camqc.units import CRANK_PER_CAM

_FROM_CENTRELINE = {CheckKind.CENTRELINE: 0.0, CheckKind.OPENING: -0.5, CheckKind.CLOSING: 0.5}  # durations
_OF_A_SHAFT = (CheckKind.LOBE_ANGLE, CheckKind.SEPARATION, *_FROM_CENTRELINE)


class Values(NamedTuple):
    """In the check's quantity. NaN is a value that has no meaning or is not known.

    Measured less nominal is the check's error, but for a jump speed, whose "error" is the measured speed.
    """

    nominal: float = math.nan
    measured: float = math.nan
    origin: str = ""  # what an angle on a shaft counts from


def check_values(record: Record, lobe: str, check: Check) -> Values:
    """`lobe` is a key of `record.lobes`. A size such as runout has neither value."""
    inspection, origin = record.lobes[lobe], ""
    if check.kind is CheckKind.JUMP_SPEED:
        drawn = inspection.service and inspection.service.drawn
        return Values(drawn.jump_rpm.value if drawn else math.nan, check.error)
    if check.kind in _OF_A_SHAFT:
        nominal, origin = _on_shaft(record.whole or record, lobe, check.kind)
    elif check.kind is CheckKind.DIAMETER:
        shaft = (record.whole or record).shaft
        read_mm = inspection.trace.info.micrometer_mm or math.nan
        nominal = (shaft and shaft.journals[lobe].diameter_mm) or read_mm - check.error
    else:
        nominal = _of_cam(inspection, check)
    return Values(nominal, nominal + check.error, origin)


def _of_cam(inspection: Inspection, check: Check) -> float:
    part, kind, at_deg = inspection.part, check.kind, check.angle_deg
    motion = part.master.smooth_motion if part.master else part.motion
    match kind:
        case CheckKind.LIFT if at_deg is not None:
            return float(np.interp(at_deg, inspection.angle_deg, inspection.nominal.lift, period=360.0))
        case CheckKind.LIFT_CHANGE if at_deg is not None:
            width_deg = max(1.0, 360 / inspection.deviations[kind].angle_deg.size)
            before_mm, after_mm = motion(at_deg + np.array([-0.5, 0.5]) * width_deg).lift
            return float(after_mm - before_mm) / width_deg
        case CheckKind.VELOCITY if at_deg is not None:
            return float(motion(np.array([at_deg])).velocity[0])
        case CheckKind.ACCELERATION if at_deg is not None:
            return float(motion(np.array([at_deg])).acceleration[0])
        case CheckKind.PEAK_LIFT:
            return float(reference_for(part.stated).motion.lift.max())
        case CheckKind.DURATION:
            return CRANK_PER_CAM * _duration_deg(part)
        case CheckKind.BASE_RADIUS:
            return part.base_radius_mm or math.nan
        case CheckKind.TIMING:
            return (part.datum_deg or 0.0) % 360.0
    return math.nan


def _on_shaft(whole: Record, lobe: str, kind: CheckKind) -> tuple[float, str]:
    """Every angle counts in the direction of turning, as the errors do, so a late lobe reads higher."""
    if (shaft := whole.shaft) is None:  # a lobe that was stored alone
        return math.nan, ""
    if kind is CheckKind.SEPARATION:
        return _turned(_centreline_deg(shaft, shaft.cylinder_pairs[lobe]) - _centreline_deg(shaft, lobe)), ""
    first, part = _origin(whole, shaft), shaft.lobes[lobe].part
    if kind is CheckKind.LOBE_ANGLE:
        # The 0° of a card's or a master's lobe is no place on the drawing.
        place = _centreline_deg if part.is_sketch or shaft.master else _zero_deg
        return _turned(place(shaft, lobe) - (place(shaft, first) if first else 0.0)), first or "the keyway"
    centreline_deg, origin = _card_centreline_deg(shaft, lobe), "top dead centre"
    if centreline_deg is None:
        after_deg = _centreline_deg(shaft, lobe) - (_centreline_deg(shaft, first) if first else 0.0)
        centreline_deg = CRANK_PER_CAM * _turned(after_deg)
        origin = f"the centreline of {first}" if first else "the keyway"
    share = _FROM_CENTRELINE[kind]
    return centreline_deg + (share and share * CRANK_PER_CAM * _duration_deg(part)), origin


def _origin(whole: Record, shaft: Shaft) -> str | None:
    """The lobe that the others were judged from, or None for the keyway."""
    if shaft.datum_deg is not None:
        return None
    first = next(iter(shaft.lobes))
    findings = whole.lobes[first].findings if first in whole.lobes else ()
    said = " ".join(each.message for each in findings if each.code == "first_lobe_out")
    return next((name for name in shaft.lobes if f"from {name} instead" in said), first)


def _card_centreline_deg(shaft: Shaft, lobe: str) -> float | None:
    """Crank degrees after the top dead centre between exhaust and intake."""
    if not (shaft.card and shaft.lobes[lobe].part.is_sketch and (role := role_of(lobe))):
        return None
    stated_deg = shaft.card.angles_deg.get(CardAngle(f"{role.valve} centreline"))
    return stated_deg and (stated_deg if role.valve == "intake" else -stated_deg)


def _zero_deg(shaft: Shaft, lobe: str) -> float:
    return shaft.lobes[lobe].angle_deg or 0.0


def _centreline_deg(shaft: Shaft, lobe: str) -> float:
    """As on the cam card: at the checking height, or at half lift where the lobe has none."""
    part = shaft.lobes[lobe].part
    lift_mm = reference_for(part.stated).motion.lift
    timing = _timing(part) or timing_on_grid(lift_mm, float(lift_mm.max() + lift_mm.min()) / 2)
    return _zero_deg(shaft, lobe) + (timing.centreline_deg if timing else math.nan)


def _duration_deg(part: Part) -> float:
    return timing.duration_deg if (timing := _timing(part)) else math.nan


def _timing(part: Part) -> Timing | None:
    return timing_on_grid(reference_for(part.stated).motion.lift, part.height_mm) if part.height_mm else None


def _turned(angle_deg: float) -> float:
    """From 0 up to 360. A lobe's twin lies at 0, and not a hair short of a turn."""
    return round(angle_deg, 4) % 360.0
