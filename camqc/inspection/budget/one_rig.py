"""Doubts from one rig in one turn: its stated bounds, or what a calibration left."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from camqc.inspection.budget.source import SIGMA_PER_BOUND, Source
from camqc.inspection.noise import WANDER_ALIKE_DEG, WANDER_FREEDOM
from camqc.inspection.rig_knowledge import (
    stem_radius_mm,
)
from camqc.kinematics.motion import FloatArray
from camqc.parts.part import Part
from camqc.readings.accuracy import Accuracy, Wave, stem_shape
from camqc.readings.trace import TraceInfo

GAUGE, ANGLE, RUNOUT, STEM, PLAY = "Gauge", "Angle", "Spindle runout", "Stem alignment", "Play in the drive"
TRAVERSE = "Moving the gauge"
TRAVERSE_CURE = "Slide the gauge on a rail, and state how little it strays, as traverse under [accuracy]."

# How a bound's variance is shared among orders. Order 0 is the angle's zero, which only a datum feels.
_ANGLE_SHARES = {0: 0.3, 1: 0.38, 2: 0.3, 3: 0.08, 4: 0.04}
_ANGLE_SHARE_AS_PLAY = 0.15  # where play is not stated apart
_ANGLE_SHARE_SHAPELESS = 0.05
_RUNOUT_SHARES = {1: 0.7, 2: 0.15, 3: 0.15}
_UNSEEN_LEAN_RAD = math.radians(1.0)  # along the shaft, or made up for by an offset

_RECALIBRATE = "Calibrate again, with six turns and three of them end for end."


class Seen(NamedTuple):
    """The cam as one rig met it."""

    info: TraceInfo
    rig_deg: FloatArray
    slope: FloatArray
    lift_mm: FloatArray


def stated_bounds(info: TraceInfo) -> Accuracy:
    """A rig check, and a calibration that cannot be applied, still say how large the errors are."""
    stated, found = info.accuracy or Accuracy(), info.calibration
    known = {"runout_mm": (info.rig_runout_mm or 0.0) / 2}
    if found and not info.correction:
        known = {
            "angle_deg": _reach(found.angle_deg) + 2 * found.leftover_deg,
            "runout_mm": max(known["runout_mm"], _reach(found.runout_mm)),
            "alignment_mm": abs(found.stem_offset_mm or 0.0) + 2 * found.stem_uncertainty_mm,
        }
    known["play_deg"] = found.play_deg if found else 0.0
    larger: dict[str, Any] = {
        key: size for key, size in known.items() if size > (getattr(stated, key) or 0.0)
    }
    return replace(stated, **larger)


def _reach(waves: tuple[Wave, ...]) -> float:
    return sum(math.hypot(wave.cos, wave.sin) + wave.uncertainty for wave in waves)


def sources_of(part: Part, seen: Seen) -> Iterator[Source]:
    bounds, found, slope = stated_bounds(seen.info), seen.info.correction, seen.slope
    if bounds.gauge_mm:
        yield _gauge(seen, bounds.gauge_mm * SIGMA_PER_BOUND)
    if found:
        yield Source(
            ANGLE,
            _RECALIBRATE + " If this stays large, look for a loose coupling or a slipping belt.",
            shapes_mm=_waves(seen, {wave.order: wave.uncertainty for wave in found.angle_deg}, slope),
            variance=(found.leftover_deg * slope) ** 2,
            alike_deg=WANDER_ALIKE_DEG,
            freedom=4 * WANDER_FREEDOM,
        )
        sizes = {wave.order: wave.uncertainty for wave in found.runout_mm}
        yield Source(RUNOUT, _RECALIBRATE, shapes_mm=_waves(seen, sizes, 1.0))
    else:
        if sigma_deg := (bounds.angle_deg or 0.0) * SIGMA_PER_BOUND:
            sizes = {order: sigma_deg * math.sqrt(share) for order, share in _ANGLE_SHARES.items()}
            play_deg = 2 * sigma_deg * math.sqrt(_ANGLE_SHARE_AS_PLAY) * (bounds.play_deg is None)
            yield Source(
                ANGLE,
                "Calibrate the rig.",
                shapes_mm=_waves(seen, sizes, slope) + _play_shapes(slope, play_deg),
                variance=_ANGLE_SHARE_SHAPELESS * (sigma_deg * slope) ** 2,
                alike_deg=WANDER_ALIKE_DEG,
            )
        if sigma_mm := (bounds.runout_mm or 0.0) * SIGMA_PER_BOUND * _leverage(part, seen.info):
            sizes = {order: sigma_mm * math.sqrt(share) for order, share in _RUNOUT_SHARES.items()}
            yield Source(
                RUNOUT, "True the centres, or calibrate the rig.", shapes_mm=_waves(seen, sizes, 1.0)
            )
    yield from _stem(part, seen, bounds)
    if bounds.play_deg:
        cure = "Fit a drag brake or a stiffer drive, or read the angle at the spindle itself."
        yield Source(PLAY, cure, shapes_mm=_play_shapes(slope, bounds.play_deg * SIGMA_PER_BOUND))


def _leverage(part: Part, info: TraceInfo) -> float:
    """A gauge far out on an arm magnifies the spindle's runout."""
    lever = info.probe.lever if info.probe else None
    return max(1.0, lever.length_mm / part.arm.length_mm) if lever and part.arm else 1.0


def _waves(seen: Seen, sigmas: dict[int, float], times: FloatArray | float) -> tuple[FloatArray, ...]:
    phase = np.radians(seen.rig_deg)
    return tuple(
        times * sigma * wave(order * phase) for order, sigma in sigmas.items() for wave in (np.cos, np.sin)
    )


def _gauge(seen: Seen, sigma_mm: float) -> Source:
    """Its error belongs to the reading and to the way the stem last moved, and not to the angle."""
    height = seen.lift_mm / (float(np.ptp(seen.lift_mm)) or 1.0)
    moving = np.flatnonzero(np.abs(seen.slope) > 0.02 * np.abs(seen.slope).max())
    last_moved = (
        moving[np.searchsorted(moving, np.arange(height.size), "right") - 1] if moving.size else moving
    )
    lag = np.sign(seen.slope[last_moved]) if moving.size else 0 * height
    shapes = (0.5 * height, 0.4 * np.sin(np.pi * height), 0.3 * np.sin(2 * np.pi * height), 0.2 * lag)
    return Source(
        GAUGE,
        "Use a more accurate gauge.",
        shapes_mm=tuple(sigma_mm * shape for shape in shapes),
        # Its lag takes something from the depth of any dent, wherever the zero was set.
        misfits_mm=(np.full_like(height, 0.8 * sigma_mm),),
        variance=np.full_like(height, (0.2 * sigma_mm) ** 2),
        alike_deg=WANDER_ALIKE_DEG,
    )


def _stem(part: Part, seen: Seen, bounds: Accuracy) -> Iterator[Source]:
    radius_mm, is_true = stem_radius_mm(part, seen.info)
    found = seen.info.correction
    miss_mm = bounds.alignment_mm or 0.0
    sigma_mm, cure = (
        miss_mm * SIGMA_PER_BOUND,
        "Calibrate the rig with the cam end for end too, or use a flat tip.",
    )
    if found and found.stem_offset_mm is not None:
        miss_mm = max(abs(found.stem_offset_mm), min(miss_mm, radius_mm * _UNSEEN_LEAN_RAD))
        sigma_mm = math.hypot(found.stem_uncertainty_mm, 0.0 if is_true else found.stem_offset_mm / 2)
        cure = (
            _RECALIBRATE
            if is_true
            else "Give the part its base_radius, and calibrate with a part that has one."
        )
    elif found and not miss_mm:  # no turn was flipped, so this is the calibration's guess at a usual stem
        sigma_mm = found.stem_uncertainty_mm
    if sigma_mm and math.isfinite(radius_mm):
        lean = (miss_mm / radius_mm) ** 2 / 2  # a stem that leans reads long, which no calibration finds
        shapes_mm = (
            sigma_mm * stem_shape(seen.slope, seen.lift_mm, radius_mm),
            lean * SIGMA_PER_BOUND * seen.lift_mm,
        )
        yield Source(STEM, cure, shapes_mm=shapes_mm)


def _play_shapes(slope: FloatArray, sigma_deg: float) -> tuple[FloatArray, ...]:
    """Backlash moves one flank against the other by the whole play. Wind-up grows with the stem's torque."""
    either_deg = sigma_deg / 2 / math.sqrt(2)  # the phase takes up half, and the two share the bound
    return either_deg * np.abs(slope), either_deg * slope**2 / (float(np.abs(slope).max()) or 1.0)
