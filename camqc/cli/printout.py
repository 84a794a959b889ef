"""An inspection as text for a terminal."""

import textwrap
from collections.abc import Sequence
from typing import TextIO

from camqc.inspection.result import Check, Inspection, Outcome
from camqc.inspection.shaft import Shaft
from camqc.reports.inspection_json import FileResult
from camqc.reports.lobe_figures import Degrees, lobe_rows, separation_rows
from camqc.reports.wording import details, error_number, limit_text, shape_details
from camqc.units import DisplayUnits

_WIDTH = 100


def print_inspection(inspection: Inspection) -> None:
    """The verdict first, then the checks, what was noticed, and the set-up."""
    units = inspection.part.display_units
    print_paragraph(f"{inspection.verdict.upper()}  {inspection.summary}")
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
    info = inspection.trace.info
    identity = [("Part", inspection.part.name), ("Serial", info.serial), ("Lobe", info.lobe)]
    identity.append(("Rig", "simulated, not a real cam" if info.simulated else info.rig))
    method = [("Filter", inspection.filter_description), ("Rule", f"{inspection.rule} acceptance")]
    print_rows([row for row in identity if row[1]] + details(inspection, units) + method)


def print_shaft(shaft: Shaft, degrees: Degrees) -> None:
    """Every lobe in full. Several end with a verdict for each and the angles between them."""
    judged = [(lobe, lobe.inspection) for lobe in shaft.lobes if lobe.inspection]
    for lobe, inspection in judged:
        units = inspection.part.display_units
        print_inspection(inspection)
        print_rows(shape_details(inspection.part, units))
        if lobe.figures:
            print_rows([("Lobe figures", "at the rig's angles"), *lobe_rows(lobe.figures, units, degrees)])
        if len(judged) > 1:
            print("\n" + "-" * _WIDTH + "\n")
    if len(judged) > 1:
        print_table([(lobe.name, each.verdict.upper(), each.summary) for lobe, each in judged])
        print_rows(separation_rows(shaft, degrees))
        print(f"\n{shaft.verdict.upper()}  The worst of {len(judged)} lobes.")


def print_batch_line(result: FileResult, number: int, count: int, stream: TextIO) -> None:
    start = f"[{number:>{len(str(count))}}/{count}]"
    lines = [
        (each.verdict.upper(), f" {each.trace.info.lobe}".rstrip() + f": {each.summary}")
        for each in result.inspections
    ]
    for word, rest in lines or [("UNREADABLE", "")]:
        print(printable(f"{start} {word:<12}  {result.file}{rest}"), file=stream, flush=True)


def print_batch_summary(results: Sequence[FileResult]) -> None:
    verdicts = [inspection.verdict for result in results for inspection in result.inspections]
    counts = [f"{verdicts.count(outcome)} {outcome}" for outcome in Outcome]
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


def print_paragraph(text: str) -> None:
    print(textwrap.fill(printable(text), _WIDTH, subsequent_indent="  ", break_on_hyphens=False))


def printable(text: str) -> str:
    """A name from a file must not move the cursor, or forge a line of the verdict."""
    return "".join(character if character.isprintable() else " " for character in text)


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
