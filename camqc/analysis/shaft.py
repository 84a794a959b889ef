"""The figures of each lobe of a workpiece, and the angles between them."""

from collections.abc import Mapping, Sequence
from itertools import combinations

from camqc.analysis.lobe_figures import CHECKING_HEIGHTS_MM, LobeFigures, measure_lobe
from camqc.errors import InputError
from camqc.kinematics.motion import signed_angle_deg
from camqc.readings.trace import Workpiece
from camqc.readings.turn import fold


def measure_lobes(workpiece: Workpiece, heights_mm: Sequence[float] | None = None) -> dict[str, LobeFigures]:
    """In the rig's angles. A round journal, or a lobe with a flank missing, is left out."""
    figures = {}
    for name, trace in workpiece.items():
        try:
            turn = fold(trace)
        except InputError as error:
            raise error.in_lobe(name) from error
        if found := measure_lobe(turn.angle_deg, turn.lift_mm, heights_mm or CHECKING_HEIGHTS_MM):
            figures[name] = found
    return figures


def separations_deg(figures: Mapping[str, LobeFigures]) -> dict[tuple[str, str], float]:
    """Cam degrees from centreline to centreline, the short way: positive where the second comes later.

    They mean something only if all the lobes were measured from one angle zero.
    """
    return {
        (first, second): float(
            signed_angle_deg(figures[second].centreline_deg - figures[first].centreline_deg)
        )
        for first, second in combinations(figures, 2)
    }
