"""Doubts about the nominal itself, where it comes from a master."""

import math
from collections.abc import Iterator

import numpy as np

from camqc.inspection.budget.source import SIGMA_PER_U, Source
from camqc.inspection.budget.turn_sources import drift_shapes
from camqc.inspection.closure import allowed_miss_mm
from camqc.inspection.comparison import Comparison, share_turned
from camqc.parts.master import FINE_STEP_DEG

BETWEEN_READINGS = "Master's step"
_FINER = "Use a master with a finer step."


def master_sources(comparison: Comparison) -> Iterator[Source]:
    if (master := comparison.part.master) is None:
        return
    gain, step_deg = comparison.gain, master.turn.step_deg
    yield Source(
        "Master's noise",
        _FINER if step_deg > FINE_STEP_DEG else "Measure the master, and this cam, over several turns.",
        variance=comparison.master_variance / gain**2,
        alike_deg=step_deg,
        freedom=comparison.noise.freedom,
    )
    if (doubt_mm := master.doubt_mm(comparison.angle_deg)).any():
        yield Source(
            BETWEEN_READINGS, _FINER, variance=(doubt_mm / gain * SIGMA_PER_U) ** 2, alike_deg=step_deg
        )
    miss_mm, cure = abs(master.turn.closure_mm or 0.0), "Measure the master again, with a turn that closes."
    if miss_mm > allowed_miss_mm(comparison) + 1e-9:
        yield Source("Master's closure", cure, jump_mm=miss_mm, is_fault=True)
    elif miss_mm**2 > (chance := 2 * master.turn.turns * comparison.master_variance):
        turned = share_turned(master.trace, master.turn, np.asarray(comparison.angle_deg))
        shapes_mm = drift_shapes(math.sqrt(miss_mm**2 - chance) / master.turn.turns, turned)
        yield Source("Master's closure", cure, shapes_mm=shapes_mm)
