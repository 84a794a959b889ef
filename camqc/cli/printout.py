"""Records as text for a terminal."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import TextIO

from camqc.analysis.cam_card import CamCard
from camqc.analysis.card_request import CardRequest
from camqc.inspection.record import Record, once
from camqc.inspection.result import Check, Inspection, Outcome
from camqc.reports.budget import budget_rows, checks_to_explain, cure
from camqc.reports.card_notes import card_notes, card_warnings, dead_centre_note
from camqc.reports.card_tables import cylinder_table, lobe_table, shaft_rows, timing_rows, valve_table
from camqc.reports.inspection_json import FileResult
from camqc.reports.lobe_figures import lobe_rows
from camqc.reports.measured_card import record_card
from camqc.reports.record_rows import rig_text
from camqc.reports.retyped import workpiece_retyped
from camqc.reports.service_rows import Section, record_headline, sections, shaft_section
from camqc.reports.shaft_rows import CHECK_HEADINGS, outcome_rows, shaft_remarks, shaft_verdict
from camqc.reports.wording import details, error_number, limit_text, shape_details
from camqc.units import DisplayUnits

_WIDTH = 100


def print_record(record: Record, request: CardRequest | None = None) -> None:
    """The verdict first. A lone cam gets its lobe figures only on `request`."""
    units = record.part.display_units
    headline = f"{record.verdict.upper()}  {record.summary} {record.caution * bool(shaft_verdict(record))}"
    print_paragraph(headline)
    _print_marks(record)
    if in_service := record_headline(record, units):
        print_paragraph(f"  {in_service}")
    _print_rests_on(record.rests_on)
    if record.is_shaft:
        _print_shaft(record, units)
        if section := shaft_section(record, units):
            _print_section(section)
        _print_story(record)
        print_paragraph(_rule("Cam card"), gap=True)
        print_card(record_card(record, request), units)
        print_paragraph(headline, gap=True)  # by now the first has scrolled away
        _print_marks(record)
        return
    ((name, inspection),) = record.lobes.items()
    _print_checks(inspection, checks_to_explain(inspection))
    for section in sections(inspection.part, inspection, units):
        _print_section(section)
    print_rows(_identity(record) + details(inspection, units) + _method(inspection))
    _print_story(record)
    if request is not None:
        print_rows(shape_details(inspection.part, units))
        print_lobe(record_card(record, request), name, units, ("Lobe figures", "at the rig's angles"))


def print_card(card: CamCard, units: DisplayUnits) -> None:
    _print_remarks(card_warnings(card, units))
    if valves := valve_table(card, units):
        print()
        print_table([valves.headings, *valves.rows], right=(1, 2))
    print_rows(shaft_rows(card, units))
    for table in filter(None, (cylinder_table(card, units), lobe_table(card, units))):
        print_paragraph(table.title, gap=True)
        names, _, symbols = zip(*(each.partition("\n") for each in table.headings), strict=True)
        print_table([names, symbols, *table.rows], right=range(1, len(names)))
    _print_remarks(card_notes(card, units))


def print_lobe(card: CamCard, name: str, units: DisplayUnits, *heading: tuple[str, str]) -> None:
    """One lobe's part of a card."""
    if lobe := card.lobes.get(name):
        print_rows([*heading, *lobe_rows(lobe.figures, units, card.request.degrees)])
        print_rows(timing_rows(card, lobe, units))
        _print_remarks([dead_centre_note(card)] if card.dead_centre_deg(lobe) is not None else [])


def print_batch_line(result: FileResult, number: int, count: int, stream: TextIO) -> None:
    word, rest = "UNREADABLE", ""
    if record := result.record:
        lobe = "" if record.is_shaft else record.first.trace.info.lobe
        word, rest = record.verdict.upper(), f" {lobe}".rstrip() + f": {record.summary}"
        rest += f" {record.caution}".rstrip() if shaft_verdict(record) else ""
        rest += "".join(f" ! {mark}" for mark in record.marks)
    print(
        printable(f"[{number:>{len(str(count))}}/{count}] {word:<12}  {result.file}{rest}"),
        file=stream,
        flush=True,
    )


def print_batch_summary(results: Sequence[FileResult]) -> None:
    verdicts = [result.record.verdict for result in results if result.record]
    counts = [f"{verdicts.count(outcome)} {outcome}" for outcome in Outcome]
    if verdicts:
        print("\nThese verdicts rest on:")
    _print_rests_on(once(result.record.rests_on for result in results if result.record))
    print(f"\n{', '.join(counts)}, {sum(bool(result.error) for result in results)} unreadable")


def print_rows(rows: Sequence[tuple[str, str]]) -> None:
    """Labels and values, after a blank line."""
    if rows:
        print()
        print_table(rows)


def print_table(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> None:
    """`right` lists the columns that hold numbers."""
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.rjust(widths[at]) if at in right else cell.ljust(widths[at]) for at, cell in enumerate(row)
        )
        print("  ".join(cells).rstrip())


def print_paragraph(text: str, *, gap: bool = False) -> None:
    print("\n" * gap + textwrap.fill(printable(text), _WIDTH, subsequent_indent="  ", break_on_hyphens=False))


def printable(text: str) -> str:
    """A name from a file must not move the cursor, or forge a line of the verdict."""
    return "".join(character if character.isprintable() else " " for character in text)


def _print_shaft(record: Record, units: DisplayUnits) -> None:
    """One row for each lobe and journal, and then the checks of those that do not pass."""
    rows = [
        (
            row.name,
            (row.outcome or "missing").upper() if row.outcome is not Outcome.PASS else "pass",
            row.check,
            *row.figures,
        )
        for row in outcome_rows(record, units)
    ]
    print()
    print_table([("", "Outcome", "Deciding check", *CHECK_HEADINGS), *rows], right=(3, 4, 5, 7))
    _print_remarks(shaft_remarks(record))
    print_rows(_identity(record) + _method(record.first))
    for name, each in record.lobes.items():
        if each.verdict is not Outcome.PASS:
            print_paragraph(_rule(name), gap=True)
            print_paragraph(f"{each.verdict.upper()}  {each.summary}")
            in_doubt = (check for check in checks_to_explain(each) if check.outcome is Outcome.INCONCLUSIVE)
            _print_checks(each, in_doubt if each.verdict is Outcome.INCONCLUSIVE else ())


def _print_section(section: Section) -> None:
    print()
    print_table([(section.title, *section.headings), *section.rows])
    _print_rests_on(section.notes)


def _rule(title: str) -> str:
    return f"{title} ".ljust(_WIDTH, "-")


def _print_checks(inspection: Inspection, explained: Iterable[Check]) -> None:
    """The checks, what was noticed, and the budgets of some."""
    units = inspection.part.display_units
    if inspection.checks:
        print()
        heading = ("Check", "Error", "At", "Limit", "U", "Unit", "Outcome")
        print_table([heading, *(_check_row(check, units) for check in inspection.checks)], right=(1, 2, 3, 4))
    remarks = [finding.message for finding in inspection.findings]
    remarks += [f"{check.name}: {check.advice}" for check in inspection.checks if check.advice]
    _print_remarks([remark for remark in remarks if remark != inspection.summary])
    for check in explained:
        _print_budget(check, units)


def _identity(record: Record) -> list[tuple[str, str]]:
    info = record.first.trace.info
    rows = [
        ("Part", record.designation),
        ("Fingerprint", record.fingerprint),
        ("Serial", record.serial),
        ("Batch", record.batch),
        ("Lobe", "" if record.is_shaft else info.lobe),
        ("Note", info.remark),
        ("Rig", "simulated, not a real cam" if record.is_simulated else rig_text(info)),
        ("Record", record.story.id),
    ]
    return [row for row in rows if row[1]]


def _method(inspection: Inspection) -> list[tuple[str, str]]:
    return [("Filter", inspection.filter_description), ("Rule", f"{inspection.rule} acceptance")]


def _print_remarks(remarks: Sequence[str]) -> None:
    for number, remark in enumerate(remarks):
        print_paragraph(f"- {remark}", gap=number == 0)


def _print_story(record: Record) -> None:
    story = record.story
    for title, sentences in (
        ("Typed readings that were changed", workpiece_retyped(record.workpiece)),
        ("Other results of this cam", [each.sentence for each in story.others]),
        ("Added to this record", [each.sentence for each in story.amendments]),
    ):
        if sentences:
            print_paragraph(title, gap=True)
        for sentence in sentences:
            print_paragraph(f"- {sentence}")


def _print_marks(record: Record) -> None:
    for mark in record.marks:
        print_paragraph(f"! {mark}")


def _print_rests_on(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        print_paragraph(f"  {sentence}")


def _print_budget(check: Check, units: DisplayUnits) -> None:
    print()
    heading = (f"U of {check.name}", units.symbol(check.kind.quantity), "Share")
    rows = [(f"  {row.source}", row.number, f"{row.share:.0%}") for row in budget_rows(check, units)]
    print_table([heading, *rows], right=(1, 2))
    if cure(check) not in check.advice:
        print_paragraph(f"  For a smaller U: {cure(check)}")


def _check_row(check: Check, units: DisplayUnits) -> tuple[str, ...]:
    quantity = check.kind.quantity
    return (
        check.name,
        error_number(check, units),
        check.place_text,
        limit_text(check, units),
        units.number(check.uncertainty, quantity),
        units.symbol(quantity),
        str(check.outcome),
    )
