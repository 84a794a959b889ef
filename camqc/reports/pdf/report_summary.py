"""The first page of a report on a batch."""

from collections import Counter
from collections.abc import Sequence

from camqc.inspection.record import Record, once
from camqc.inspection.result import Outcome, worst_outcome
from camqc.reports.pdf.blocks import Block, TableColumn, table
from camqc.reports.pdf.heads import is_simulated, rests_on_blocks, subject, title_block, verdict_block
from camqc.reports.pdf.pages import WIDTH
from camqc.reports.shaft_rows import shaft_verdict

_COLUMNS = (
    TableColumn("Cam or shaft", 0.30),
    TableColumn("Part", 0.26),
    TableColumn("Measured", 0.20),
    TableColumn("Result", 0.17),
    TableColumn("Page", 0.07, "right"),
)


def summary_blocks(records: Sequence[Record], first_pages: Sequence[int]) -> list[Block]:
    counts = Counter(record.verdict for record in records)
    tally = ", ".join(f"{counts[outcome]} {outcome}" for outcome in Outcome if counts[outcome])
    if simulated := sum(map(is_simulated, records)):
        tally += f". Simulated readings: {simulated}"
    if alone := sum(
        not each.is_shaft and shaft_verdict(each) not in (None, Outcome.PASS) for each in records
    ):
        tally += f". Lobes judged alone, of a shaft that does not pass: {alone}"
    return [
        title_block("Cam inspection summary"),
        verdict_block(worst_outcome(counts), f"{len(records)} inspections: {tally}."),
        *rests_on_blocks(once(record.rests_on for record in records)),
        *table(_COLUMNS, map(_row, records, first_pages), WIDTH),
    ]


def _row(record: Record, page: int) -> tuple[str | Outcome, ...]:
    info = record.first.trace.info
    said = record.summary * (record.verdict is not Outcome.PASS), record.caution * bool(shaft_verdict(record))
    return (
        subject(info, with_lobe=not record.is_shaft),
        record.part.name,
        f"{info.measured_at:%Y-%m-%d %H:%M}" if info.measured_at else "not recorded",
        record.verdict,
        str(page),
        " ".join(filter(None, said)),
    )
