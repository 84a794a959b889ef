"""What the fits leave open: the phase, an offset that may be form, and the side of a sudden edge."""

import math
from collections.abc import Iterator

import numpy as np

from camqc.inspection.budget.source import SIGMA_PER_BOUND, SIGMA_PER_U, Source, independent_shapes
from camqc.inspection.comparison import Comparison
from camqc.kinematics.motion import FloatArray

PHASE, ANGLE_ZERO = "Phase", "Angle zero"
ANGLE_ZERO_CURE = "The angle zero was not kept from lobe to lobe. Tighten the drive, and measure again."

_OVAL_ORDERS = np.arange(2, 13)
_HIDDEN_FORM = 2.5  # times the form that a base circle shows: what may lie in it with the shape of an offset
_LEAST_EDGE_DOUBT_DEG = 0.002


def fit_sources(comparison: Comparison) -> Iterator[Source]:
    doubt_deg = 0.0 if comparison.part.tolerance.form_at_datum else comparison.alignment.doubt_deg
    if doubt_deg:
        yield Source(
            PHASE,
            "Errors on the flanks leave the best fit open. Give a datum, and ask for form at the datum.",
            misfits_mm=(comparison.probe_slope * doubt_deg * SIGMA_PER_U,),
        )
    if comparison.part.datum_deg is not None and (zero_deg := comparison.trace.info.shaft_zero_doubt_deg):
        shape_mm = comparison.probe_slope * zero_deg * SIGMA_PER_U
        yield Source(ANGLE_ZERO, ANGLE_ZERO_CURE, shapes_mm=(shape_mm,), is_fault=True)
    if comparison.removed_offset_mm is not None and comparison.offset_weights is not None:
        yield Source(
            "Eccentricity removed",
            "On so short a base circle ovality looks like an offset. Centre the cam, and remove none.",
            misfits_mm=_form_taken_for_offset(comparison, comparison.offset_weights),
        )
    if comparison.reference.edges_deg.size:
        yield Source(
            "Sudden edge",
            "A station lies on the edge of a sudden drop. Start the turn a little further on.",
            variance=(_edge_doubt_mm(comparison) * SIGMA_PER_BOUND) ** 2,
        )


def _form_taken_for_offset(comparison: Comparison, weights: FloatArray) -> tuple[FloatArray, ...]:
    """The base circle may be as oval or wavy as the whole cam shows itself to be, in any direction."""
    sound, noise = comparison.sound, comparison.noise
    error_mm, count = comparison.deviation_mm, int(sound.sum())
    fitted = np.column_stack([*comparison.offset_waves, comparison.slope_mm_per_deg, np.ones_like(error_mm)])
    form_mm = error_mm[sound] - fitted[sound] @ np.linalg.lstsq(fitted[sound], error_mm[sound])[0]
    waves = np.exp(1j * np.outer(_OVAL_ORDERS[: max(1, count // 8)], np.radians(comparison.angle_deg)))
    white = float(comparison.random_variance.mean()) + comparison.master_variance
    # Noise is in the budget already, and adds this much to the square of an amplitude once in 150 times.
    squares = np.maximum(np.abs(2 / count * waves[:, sound] @ form_mm) ** 2 - 20 * white / count, 0.0)
    waves *= np.sqrt(squares)[:, None] * SIGMA_PER_BOUND
    offsets_mm = np.vstack([waves.real, waves.imag]) @ weights

    base = weights.any(axis=1)
    unround = max(error_mm[base].var() - 2 * (white + noise.wander_mm**2), 0.0)
    covariance = offsets_mm.T @ offsets_mm + _HIDDEN_FORM**2 * unround * base.sum() * weights.T @ weights
    false_mm = independent_shapes(covariance, comparison.offset_waves) / comparison.gain
    zero_weights = comparison.alignment.zero_weights[comparison.station]
    return tuple(false_mm - (false_mm @ zero_weights)[:, None])


def _edge_doubt_mm(comparison: Comparison) -> FloatArray:
    """What a station would read on the other side of an edge that the angle's doubt reaches."""
    info, noise, slope = comparison.trace.info, comparison.noise, comparison.probe_slope
    gentle = np.quantile(np.abs(slope), 0.75) * math.sqrt(slope.size / 4)
    reach_deg = _LEAST_EDGE_DOUBT_DEG + 3 * noise.angle_deg + min(1.0, 3 * noise.lift_mm / (gentle + 1e-12))
    if info.accuracy:
        reach_deg += (info.accuracy.angle_deg or 0.0) / (5 if info.correction else 1)
    probe_deg = comparison.rig_deg - comparison.alignment.phase_deg
    before, here, after = (
        comparison.reference.probe_lift(probe_deg + by)[0] for by in (-reach_deg, 0.0, reach_deg)
    )
    return np.asarray(np.abs(before - 2 * here + after))
