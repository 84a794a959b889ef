"""The figures of an engine lobe, beside those of its master."""

from dataclasses import replace

import numpy as np

from camqc.analysis.lobe_figures import LobeFigures, measure_lobe
from camqc.inspection.result import Inspection
from camqc.reports.lobe_figures import lobe_rows
from camqc.reports.pdf.blocks import Block, TableColumn, heading, side_by_side, table
from camqc.units import DisplayUnits

_GUTTER = 16.0
_COLUMNS = (
    TableColumn("Figure", 0.42),
    TableColumn("Measured", 0.29, "right"),
    TableColumn("Master", 0.29, "right"),
)


def lobe_blocks(inspection: Inspection, units: DisplayUnits, width: float) -> list[Block]:
    """Nothing for a part made of motion laws, which say all this already, or for a lobe with a gap."""
    master = inspection.part.master
    if not (master and (measured := _measured(inspection))):
        return []
    nominal = measure_lobe(master.turn.angle_deg, master.turn.lift_mm)
    wanted = dict(lobe_rows(nominal, units)) if nominal else {}
    rows = [(name, text, wanted.get(name, "")) for name, text in lobe_rows(measured, units)]
    half, cut = (width - _GUTTER) / 2, (len(rows) + 1) // 2
    left, right = (table(_COLUMNS, some, half) for some in (rows[:cut], rows[cut:]))
    return [
        heading("Lobe figures at the master's angles, not judged"),
        side_by_side((half + _GUTTER, left), (half, right)),
    ]


def _measured(inspection: Inspection) -> LobeFigures | None:
    """Smoothing depends a little on where the turn starts, so start where the shaft's summary does."""

    def on_part(rig_deg: float) -> float:
        return (rig_deg - inspection.phase_deg) % 360.0

    rig_deg = np.round(inspection.angle_deg + inspection.phase_deg, 9) % 360.0
    order = np.argsort(rig_deg)
    if not (lobe := measure_lobe(rig_deg[order], inspection.lift_mm[order])):
        return None
    timings = tuple(
        replace(each, opening_deg=on_part(each.opening_deg), closing_deg=on_part(each.closing_deg))
        for each in lobe.timings
    )
    return replace(
        lobe, peak_deg=on_part(lobe.peak_deg), centreline_deg=on_part(lobe.centreline_deg), timings=timings
    )
