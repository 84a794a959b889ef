"""Records as text for a terminal."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import TextIO

from camqc.analysis.lobe_figures import LobeFigures
from camqc.inspection.record import Record
from camqc.inspection.result import Check, Inspection, Outcome
from camqc.reports.budget import budget_rows, checks_to_explain, cure, rests_on
from camqc.reports.inspection_json import FileResult
from camqc.reports.lobe_figures import Degrees, lobe_rows, separation_rows
from camqc.reports.wording import details, error_number, limit_text, shape_details
from camqc.units import DisplayUnits

_WIDTH = 100


def print_record(
    record: Record, figures: Mapping[str, LobeFigures] | None = None, degrees: Degrees = "cam"
) -> None:
    """The verdict first. A shaft's is followed by each lobe in full, and is then given again."""
    headline = f"{record.verdict.upper()}  {record.summary}"
    if record.is_shaft:
        print_paragraph(headline)
        _print_rests_on(record.lobes.values())
    for name, inspection in record.lobes.items():
        if record.is_shaft:
            print_paragraph(f"{name} ".ljust(_WIDTH, "-"), gap=True)
        _print_inspection(inspection)
        if figures is not None:
            units = inspection.part.display_units
            print_rows(shape_details(inspection.part, units))
            if name in figures:
                print_rows(
                    [("Lobe figures", "at the rig's angles"), *lobe_rows(figures[name], units, degrees)]
                )
    if record.is_shaft:
        print_paragraph("-" * _WIDTH, gap=True)
        print_table([(name, each.verdict.upper(), each.summary) for name, each in record.lobes.items()])
        print_rows(separation_rows(figures or {}, degrees))
        print_paragraph(headline, gap=True)


def print_batch_line(result: FileResult, number: int, count: int, stream: TextIO) -> None:
    word, rest = "UNREADABLE", ""
    if record := result.record:
        lobe = "" if record.is_shaft else record.first.trace.info.lobe
        word, rest = record.verdict.upper(), f" {lobe}".rstrip() + f": {record.summary}"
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
    _print_rests_on(each for result in results if result.record for each in result.record.lobes.values())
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


def _print_inspection(inspection: Inspection) -> None:
    """The verdict first, then the checks, what was noticed, and the set-up."""
    units = inspection.part.display_units
    print_paragraph(f"{inspection.verdict.upper()}  {inspection.summary}")
    _print_rests_on([inspection])
    if inspection.checks:
        print()
        heading = ("Check", "Error", "At", "Limit", "U", "Unit", "Outcome")
        print_table([heading, *(_check_row(check, units) for check in inspection.checks)], right=(1, 2, 3, 4))
    remarks = [finding.message for finding in inspection.findings]
    remarks += [f"{check.name}: {check.advice}" for check in inspection.checks if check.advice]
    if remarks := [remark for remark in remarks if remark != inspection.summary]:
        print()
        for remark in remarks:
            print_paragraph(f"- {remark}")
    for check in checks_to_explain(inspection):
        _print_budget(check, units)
    info = inspection.trace.info
    identity = [("Part", inspection.part.name), ("Serial", info.serial), ("Lobe", info.lobe)]
    identity.append(("Rig", "simulated, not a real cam" if info.simulated else info.rig))
    method = [("Filter", inspection.filter_description), ("Rule", f"{inspection.rule} acceptance")]
    print_rows([row for row in identity if row[1]] + details(inspection, units) + method)


def _print_rests_on(inspections: Iterable[Inspection]) -> None:
    for sentence in rests_on(inspections):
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
