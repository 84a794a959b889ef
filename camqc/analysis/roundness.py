"""Runout and roundness of a bearing journal, from one turn of readings."""

from typing import NamedTuple

import numpy as np

from camqc.kinematics.motion import FloatArray

_MOST_EXCHANGES = 100  # ten are seldom needed


class Roundness(NamedTuple):
    runout_mm: float
    eccentricity_mm: float
    least_squares_mm: float
    minimum_zone_mm: float


def roundness(angle_deg: FloatArray, reading_mm: FloatArray) -> Roundness:
    """Angles rise within one turn."""
    angle = np.radians(angle_deg)
    circle = np.column_stack([np.cos(angle), np.sin(angle), np.ones_like(angle)])
    fit = np.linalg.lstsq(circle, reading_mm)[0]
    least_squares_mm = float(np.ptp(reading_mm - circle @ fit))
    return Roundness(
        float(np.ptp(reading_mm)),
        float(np.hypot(*fit[:2])),
        least_squares_mm,
        min(least_squares_mm, _minimum_zone_mm(circle, reading_mm)),
    )


def _minimum_zone_mm(circle: FloatArray, reading_mm: FloatArray) -> float:
    """Remez's exchange: the two circles touch four readings, by turns outside and inside."""
    count, signs = reading_mm.size, np.array([1.0, -1.0, 1.0, -1.0])
    touching = np.arange(4) * count // 4
    left_mm = reading_mm
    for _ in range(_MOST_EXCHANGES):
        fit = np.linalg.lstsq(np.column_stack([circle[touching], signs]), reading_mm[touching])[0]
        left_mm = reading_mm - circle @ fit[:3]
        worst = int(np.argmax(np.abs(left_mm)))
        if abs(left_mm[worst]) <= abs(fit[3]) + 1e-12:
            break
        # It takes the place of the neighbour that lies on its own side.
        before = int(np.argmin((worst - touching) % count))
        is_alike = signs[before] * (fit[3] or 1.0) * left_mm[worst] > 0
        touching[before if is_alike else (before + 1) % 4] = worst
    return float(np.ptp(left_mm))
