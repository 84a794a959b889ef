"""Raw differences and Oderfeld's adjustment calculus, on equally spaced readings.

Every function works along the last axis, so one call serves many simulated turns.
"""

import numpy as np

from camqc.kinematics.motion import Estimate, FloatArray

FIRST_DIFFERENCE = np.array([-1.0, 1.0])
CENTRAL_DIFFERENCE = np.array([-0.5, 0.0, 0.5])
SECOND_DIFFERENCE = np.array([1.0, -2.0, 1.0])

# The centre of a least-squares cubic through seven readings.
LIFT_WEIGHTS = np.array([-2, 3, 6, 7, 6, 3, -2]) / 21
# On the six first differences of the adjusted lift around a station.
VELOCITY_WEIGHTS = np.array([1, -8, 37, 37, -8, 1]) / 60
# On the eleven second differences of the raw readings. Other sets are in print; only this one
# reproduces the published table.
ACCELERATION_WEIGHTS = np.array([-25, -25, 15, 130, 250, 310, 250, 130, 15, -25, -25]) / 1000
# Fourth differences, scaled to pass noise at its own size, leave next to nothing of a form error.
NOISE_STENCIL = np.array([1, -4, 6, -4, 1]) / np.sqrt(70)


def _chain(*stencils: FloatArray) -> FloatArray:
    combined = np.ones(1)
    for stencil in stencils:
        combined = np.convolve(combined, stencil)
    return combined


# Weights on the readings themselves, for lift, velocity, acceleration and jerk. Adjustment calculus
# has no jerk of its own, so jerk is the central difference of acceleration in both methods.
STENCILS: dict[str, tuple[FloatArray, ...]] = {
    "raw": (np.ones(1), CENTRAL_DIFFERENCE, SECOND_DIFFERENCE, _chain(SECOND_DIFFERENCE, CENTRAL_DIFFERENCE)),
    "adjusted": (
        LIFT_WEIGHTS,
        _chain(LIFT_WEIGHTS, FIRST_DIFFERENCE, VELOCITY_WEIGHTS),
        _chain(SECOND_DIFFERENCE, ACCELERATION_WEIGHTS),
        _chain(SECOND_DIFFERENCE, ACCELERATION_WEIGHTS, CENTRAL_DIFFERENCE),
    ),
}


def apply_stencil(values: FloatArray, stencil: FloatArray, *, periodic: bool) -> FloatArray:
    """The weighted sum centred on each reading; NaN where an open series lacks the neighbours."""
    count, reach = values.shape[-1], len(stencil) // 2
    if periodic:
        padded = values.take(np.arange(-reach, count + reach), axis=-1, mode="wrap")
    else:
        padded = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(reach, reach)], constant_values=np.nan)
    total = np.zeros(values.shape)
    for offset, weight in enumerate(stencil):
        total += weight * padded[..., offset : offset + count]
    return total


def by_stencils(values: FloatArray, step: float, method: str, *, periodic: bool) -> Estimate:
    """Lift and its derivatives per unit of `step`, by the "raw" or the "adjusted" method."""
    lift, velocity, acceleration, jerk = (
        apply_stencil(values, stencil, periodic=periodic) / step**order
        for order, stencil in enumerate(STENCILS[method])
    )
    return Estimate(lift, velocity, acceleration, jerk)
