"""Motion laws: a unit rise f(u) for u from 0 to 1, with three exact derivatives."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from camqc.kinematics.motion import FloatArray, Motion

Law = Callable[[FloatArray], Motion]


def polynomial(coefficients: Sequence[float]) -> Law:
    """The law c0 + c1 u + c2 u² + ..."""
    highest_first = np.array(coefficients[::-1], dtype=np.float64)
    derivatives = [np.polyder(highest_first, order) for order in range(4)]

    def law(u: FloatArray) -> Motion:
        return Motion(*(np.polyval(each, u) for each in derivatives))

    return law


def _sine_constant_cosine(sine: float, constant: float, cosine: float) -> Law:
    """The family whose acceleration is a quarter sine, a constant and a quarter cosine, odd about u = 1/2.

    The three widths add up to 1/2. Any may be zero.
    """

    def first_half(u: FloatArray) -> FloatArray:
        curves = np.zeros((4, u.size))
        start = lift = velocity = 0.0
        for width, phase in ((sine, 0.0), (constant, None), (cosine, math.pi / 2)):
            if width == 0:
                continue
            inside = u >= start
            x = np.append(u[inside] - start, width)
            if phase is None:
                piece = np.array([x * x / 2, x, np.ones_like(x), np.zeros_like(x)])
            else:
                rate = math.pi / (2 * width)
                sin, cos = np.sin(rate * x + phase), np.cos(rate * x + phase)
                twice_integrated = (x * math.cos(phase) - (sin - math.sin(phase)) / rate) / rate
                piece = np.array([twice_integrated, (math.cos(phase) - cos) / rate, sin, rate * cos])
            piece[0] += lift + velocity * x
            piece[1] += velocity
            curves[:, inside] = piece[:, :-1]
            start, lift, velocity = start + width, piece[0, -1], piece[1, -1]
        return curves / (2 * lift)

    def law(u: FloatArray) -> Motion:
        late = u > 0.5
        lift, velocity, acceleration, jerk = first_half(np.where(late, 1 - u, u))
        return Motion(
            np.where(late, 1 - lift, lift), velocity, np.where(late, -acceleration, acceleration), jerk
        )

    return law


LAWS: dict[str, Law] = {
    "cycloidal": _sine_constant_cosine(1 / 4, 0, 1 / 4),
    "harmonic": _sine_constant_cosine(0, 0, 1 / 2),
    "polynomial-345": polynomial((0, 0, 0, 10, -15, 6)),
    "polynomial-4567": polynomial((0, 0, 0, 0, 35, -84, 70, -20)),
    "polynomial-p1p2": polynomial((0, 0, 0, 6.09755, 0, -20.7804, 26.73155, -13.60965, 2.56095)),
    "modified-trapezoid": _sine_constant_cosine(1 / 8, 1 / 4, 1 / 8),
    "modified-sine": _sine_constant_cosine(1 / 8, 0, 3 / 8),
    "constant-acceleration": _sine_constant_cosine(0, 1 / 2, 0),
    "constant-velocity": polynomial((0, 1)),
}
