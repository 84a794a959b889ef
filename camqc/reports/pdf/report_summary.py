"""The first pages of a report on several cams."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from camqc.inspection.record import Record, once
from camqc.inspection.result import Outcome, worst_outcome
from camqc.inspection.story import SHORT_ID
from camqc.reports.pdf.blocks import TableColumn, space, table
from camqc.reports.pdf.heads import rests_on_blocks, verdict_blocks
from camqc.reports.pdf.marks import mark_blocks
from camqc.reports.pdf.pages import Imprint, Page, pages_of
from camqc.reports.pdf.stationery import WIDTH, Stationery
from camqc.reports.record_rows import DEPARTING, VOID, short_designation, stamp, subject
from camqc.reports.shaft_rows import shaft_verdict

_COLUMNS = (
    TableColumn("Cam or shaft", 0.22),
    TableColumn("Part", 0.23),
    TableColumn("Measured", 0.17),
    TableColumn("Record", 0.15),
    TableColumn("Result", 0.16),
    TableColumn("Page", 0.07, "right"),
)


def summary_pages(
    records: Sequence[Record], first_pages: Sequence[int], left_out: int, stationery: Stationery
) -> list[Page]:
    """Each record's marks stand under its row, and every page counts them."""
    counts = Counter(record.verdict for record in records)
    tally = ", ".join(f"{counts[outcome]} {outcome}" for outcome in Outcome if counts[outcome])
    if simulated := sum(each.is_simulated for each in records):
        tally += f". Simulated readings: {simulated}"
    if alone := sum(
        not each.is_shaft and shaft_verdict(each) not in (None, Outcome.PASS) for each in records
    ):
        tally += f". Lobes judged alone, of a shaft that does not pass: {alone}"
    imprint = _imprint(records, left_out)
    head, *rows = table(_COLUMNS, map(_row, records, first_pages), WIDTH)
    blocks = [
        stationery.title("Cam inspection summary"),
        *verdict_blocks(worst_outcome(counts), f"{len(records)} inspections: {tally}.", imprint),
        *rests_on_blocks(once(record.rests_on for record in records)),
        head,
    ]
    for record, row in zip(records, rows, strict=True):
        marks = mark_blocks([f"{subject(record)}: {each}" for each in record.marks], stamp(record))
        blocks += [replace(row, keep_with_next=True), space(2), *marks] if marks else [row]
    return pages_of(blocks, imprint, stationery)


def _imprint(records: Sequence[Record], left_out: int) -> Imprint:
    stamps = Counter(stamp(each) for each in records if each.marks)
    kinds = {VOID: "void", DEPARTING: "not a cam judged by its saved part", "": "with other marks"}
    counted = ", ".join(f"{stamps[each]} {words}" for each, words in kinds.items() if stamps[each])
    marks = [f"Of these {len(records)} inspections: {counted}. The marks stand under their rows."] * bool(
        stamps
    )
    marks += [f"Left out, since they cannot be opened: {left_out} more. They may be failures."] * bool(
        left_out
    )
    return Imprint(["Summary"], marks=marks, stamp=DEPARTING * bool(any(stamps) or left_out))


def _row(record: Record, page: int) -> tuple[str | Outcome, ...]:
    info = record.first.trace.info
    said = record.summary * (record.verdict is not Outcome.PASS), record.caution * bool(shaft_verdict(record))
    return (
        subject(record),
        short_designation(record, 40),
        f"{info.measured_at:%Y-%m-%d %H:%M}" if info.measured_at else "not recorded",
        record.story.id[:SHORT_ID] or "not stored",
        record.verdict,
        str(page),
        " ".join(filter(None, said)),
    )
