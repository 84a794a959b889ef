"""A lopsided lobe, so that a reversed or shifted reading cannot pass for it, and ways to write it down."""

import numpy as np

from camqc.readings.turn import fold


def lift_at(angle_deg):
    """Rises 8 mm from 40° to 160°, and falls by 240°."""
    angle = np.asarray(angle_deg, dtype=float) % 360
    share = np.interp(angle, [40, 160, 240], [0, 0.5, 1])
    return np.round(4 * (1 - np.cos(2 * np.pi * share)), 3)


ANGLES = np.arange(0, 360, 5.0)
LIFTS = lift_at(ANGLES)


def lines(form, angles=ANGLES):
    """`form` is given each angle and its lift."""
    return "".join(f"{form(angle, lift)}\n" for angle, lift in zip(angles, lift_at(angles), strict=True))


def plain(angles=ANGLES):
    return lines(lambda a, s: f"{a:g},{s:.3f}", angles)


def assert_is_the_lobe(trace, within_mm=1e-9):
    turn = fold(trace)
    np.testing.assert_allclose(turn.angle_deg, ANGLES, atol=1e-6)
    np.testing.assert_allclose(turn.lift_mm, LIFTS, atol=within_mm, rtol=0)
