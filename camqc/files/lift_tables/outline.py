"""A cam's outline, given as x and y, as radius against angle."""

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import FloatArray


def winds_once(x: FloatArray, y: FloatArray) -> bool:
    """Whether the points go steadily round the origin, for most of a turn."""
    points = x + 1j * y
    points = points[~np.isnan(points)]
    if points.size < 8 or not points.all():
        return False
    moves = np.angle(points[1:] / points[:-1], deg=True)
    return bool(270 < abs(moves.sum()) < 400 and np.abs(moves).sum() < 1.02 * abs(moves.sum()))


def to_polar(x: FloatArray, y: FloatArray, source: str) -> tuple[FloatArray, FloatArray, str]:
    """Angles in degrees from the first point on, radii, and a note that says so."""
    if not winds_once(x, y):
        raise InputError(
            f"{source}: the x and y columns do not go once round (0, 0). "
            "Export the whole outline in order, with the shaft's centre as the origin."
        )
    turned_deg = np.unwrap(np.degrees(np.arctan2(y, x)), period=360.0)
    turned_deg -= turned_deg[0]
    clockwise = turned_deg[-1] < 0
    note = (
        f"The table is an x, y outline. Angles run {'' if clockwise else 'anti'}clockwise from its first "
        "point, and its radius is taken as the lift of a knife-edge probe."
    )
    return -turned_deg + 0.0 if clockwise else turned_deg, np.hypot(x, y), note
