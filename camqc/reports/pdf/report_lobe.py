"""The figures of an engine lobe, beside those of its master."""

from dataclasses import replace

from camqc.analysis.cam_card import CamCard
from camqc.analysis.lobe_figures import lobe_curve
from camqc.inspection.result import Inspection
from camqc.reports.card_notes import dead_centre_note
from camqc.reports.card_tables import timing_rows
from camqc.reports.lobe_figures import lobe_rows
from camqc.reports.pdf.blocks import CLOSE, ROOMY, Block, TableColumn, heading, paragraph, side_by_side, table
from camqc.reports.pdf.lettering import SMALL
from camqc.reports.pdf.stationery import WIDTH
from camqc.units import DisplayUnits

_GUTTER = 16.0
_COLUMNS = (
    TableColumn("Figure", 0.42),
    TableColumn("Measured", 0.29, "right"),
    TableColumn("Master", 0.29, "right"),
)


def lobe_blocks(
    inspection: Inspection, name: str, card: CamCard, units: DisplayUnits, *, with_timing: bool
) -> list[Block]:
    """Nothing for a journal, or for a lobe with a gap."""
    if (lobe := card.lobes.get(name)) is None:
        return []
    master, heights_mm, degrees = inspection.part.master, card.request.heights_mm, card.request.degrees
    on_part = replace(lobe.curve, angle_deg=lobe.curve.angle_deg - inspection.phase_deg)
    nominal = master and lobe_curve(master.turn.angle_deg, master.turn.lift_mm, master.estimate)
    wanted = dict(lobe_rows(nominal.figures(heights_mm), units, degrees)) if nominal else {}
    measured = (
        lobe_rows(on_part.figures(heights_mm), units, degrees) + timing_rows(card, lobe, units) * with_timing
    )
    columns = _COLUMNS if master else (replace(_COLUMNS[0], share=0.6), replace(_COLUMNS[1], share=0.4))
    rows = [(label, text, wanted.get(label, "")) for label, text in measured]
    half, cut = (WIDTH - _GUTTER) / 2, (len(rows) + 1) // 2
    left, right = (
        table(columns, some, half, ROOMY if with_timing else CLOSE) for some in (rows[:cut], rows[cut:])
    )
    is_timed = with_timing and card.dead_centre_deg(lobe) is not None
    note = [paragraph(dead_centre_note(card), WIDTH, SMALL)] if is_timed else []
    return [
        heading(f"Lobe figures at the {'master' if master else 'part'}'s angles"),
        side_by_side((half + _GUTTER, left), (half, right)),
        *note,
    ]
