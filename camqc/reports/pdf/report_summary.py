"""The first page of a report on a shaft or a batch."""

from collections import Counter
from collections.abc import Sequence

from camqc.analysis.lobe_figures import LobeFigures, measure_lobes, separations_deg
from camqc.inspection.result import Inspection, Outcome
from camqc.reports.pdf.blocks import Block, TableColumn, heading, table
from camqc.reports.pdf.report_sections import WIDTH, rests_on_blocks, subject, title_block, verdict_block
from camqc.units import DisplayUnits, Quantity

_SUMMARY_COLUMNS = (
    TableColumn("Cam", 0.30),
    TableColumn("Part", 0.26),
    TableColumn("Measured", 0.20),
    TableColumn("Result", 0.17),
    TableColumn("Page", 0.07, "right"),
)
_SHAFT_COLUMNS = (
    TableColumn("Lobe", 0.25),
    TableColumn("Lift", 0.15, "right"),
    TableColumn("Duration", 0.23, "right"),
    TableColumn("Centreline", 0.15, "right"),
    TableColumn("From the first lobe", 0.22, "right"),
)


def summary_blocks(
    verdict: Outcome, inspections: Sequence[Inspection], first_pages: Sequence[int], units: DisplayUnits
) -> list[Block]:
    counts = Counter(inspection.verdict for inspection in inspections)
    tally = ", ".join(f"{counts[outcome]} {outcome}" for outcome in Outcome if counts[outcome])
    if simulated := sum(inspection.trace.info.simulated for inspection in inspections):
        tally += f". Simulated readings: {simulated}"
    rows = [
        (
            subject(each),
            each.part.name,
            f"{each.trace.info.measured_at:%Y-%m-%d %H:%M}"
            if each.trace.info.measured_at
            else "not recorded",
            each.verdict,
            str(page),
            "" if each.verdict is Outcome.PASS else each.summary,
        )
        for each, page in zip(inspections, first_pages, strict=True)
    ]
    return [
        title_block("Cam inspection summary"),
        verdict_block(verdict, f"{len(inspections)} inspections: {tally}."),
        *rests_on_blocks(inspections),
        *table(_SUMMARY_COLUMNS, rows, WIDTH),
        *_shaft_blocks(inspections, units),
    ]


def _shaft_blocks(inspections: Sequence[Inspection], units: DisplayUnits) -> list[Block]:
    """Only lobes from one file are known to share an angle zero."""
    traces = {each.trace.info.lobe: each.trace for each in inspections}
    origins = {(trace.info.source, trace.info.serial, trace.info.measured_at) for trace in traces.values()}
    if len(traces) < len(inspections) or len(origins) > 1 or not inspections[0].trace.info.source:
        return []
    lobes = measure_lobes(traces)
    first = next(iter(lobes), "")
    apart = {pair[1]: f"{deg:+z.1f}°" for pair, deg in separations_deg(lobes).items() if pair[0] == first}
    rows = [
        (
            name,
            units.text(lobe.lift_mm, Quantity.LENGTH),
            _duration(lobe, units),
            f"{lobe.centreline_deg:.1f}°",
            apart.get(name, ""),
        )
        for name, lobe in lobes.items()
    ]
    return [heading("Lobes, in cam degrees on the rig"), *table(_SHAFT_COLUMNS, rows, WIDTH)] if rows else []


def _duration(lobe: LobeFigures, units: DisplayUnits) -> str:
    if not lobe.timings:
        return ""
    height = lobe.timings[0].height_mm * units.scale(Quantity.LENGTH)
    return f"{lobe.timings[0].duration_deg:.1f}° at {height:.4g} {units.length}"
