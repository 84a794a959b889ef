"""Every source, gathered into one budget."""

import numpy as np

from camqc.inspection.budget.axis_sources import axis_sources
from camqc.inspection.budget.budget import Budget
from camqc.inspection.budget.fit_sources import fit_sources
from camqc.inspection.budget.master_sources import master_sources
from camqc.inspection.budget.rig_sources import rig_sources
from camqc.inspection.budget.turn_sources import turn_sources
from camqc.inspection.comparison import Comparison
from camqc.kinematics.motion import BoolArray


def whole_budget(comparison: Comparison, spoilt: BoolArray | None = None) -> Budget:
    """`spoilt` marks the comparison's stations that a fault of the measuring reached."""
    spoilt = np.zeros(comparison.station.size, bool) if spoilt is None else spoilt
    of_rig, cancel = rig_sources(comparison)
    return Budget.of(
        comparison,
        [
            *turn_sources(comparison, spoilt),
            *fit_sources(comparison),
            *master_sources(comparison),
            *of_rig,
            *axis_sources(comparison),
        ],
        cancel,
    )
