"""The one way from records to a file or a printer. Each writer is loaded when used, and needs no display.

Each returns a warning to show, or "". The output is whole all the same.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias

from camqc.analysis.card_request import CardRequest
from camqc.errors import InputError, needing_qt
from camqc.files.shop import Paper
from camqc.inspection.record import Record
from camqc.readings.trace import Workpiece
from camqc.units import DisplayUnits

if TYPE_CHECKING:
    from camqc.reports.certificate.batch import Certificate
    from camqc.reports.pdf.pages import Document
    from camqc.reports.pdf.printer import Printer
    from camqc.reports.pdf.stationery import Stationery

Target: TypeAlias = "Path | Printer"
Output = Literal["report", "full_report", "card", "checks", "dfq", "curves", "outline", "plots"]
ON_PAPER: tuple[Output, ...] = ("report", "full_report", "card")


def save_output(
    output: Output,
    records: Iterable[Record],
    path: Target,
    units: DisplayUnits | None = None,
    *,
    decimal_comma: bool = False,
    request: CardRequest | None = None,
    paper: Paper | None = None,
    left_out: Sequence[str] = (),
) -> str:
    """Without `units`, each part's own. Curves, an outline and plots are of one cam or lobe.

    Only what is ON_PAPER can go to a printer. Without `paper`, it is on the shop's. A summary owns up
    to the records that are `left_out`, which may be noted while the others are opened.
    """
    from camqc.reports import csv_tables, dfq, dxf

    request = request or CardRequest()
    if output in ON_PAPER:
        with needing_qt():
            from camqc.reports.pdf.card_page import record_cards
            from camqc.reports.pdf.report_pages import report
        lay_out = (
            record_cards
            if output == "card"
            else partial(report, all_lobes=output == "full_report", left_out=left_out)
        )
        return _issue(partial(lay_out, list(records), units, request), path, paper)
    assert isinstance(path, Path)
    if output == "checks":
        csv_tables.save_checks(records, path, units, decimal_comma=decimal_comma)
    elif output == "dfq":
        dfq.save_dfq(records, path)
    elif output == "curves":
        csv_tables.save_curves(_one_cam(records, path), path, units, decimal_comma=decimal_comma)
    elif output == "outline":
        dxf.save_dxf(_one_cam(records, path), path)
    else:
        with needing_qt():
            from camqc.reports.pdf.picture import write_picture
        record = _one_cam(records, path)
        write_picture(record, path, units or record.part.display_units)
    return ""


def save_card(
    of: Record | Workpiece, path: Path, units: DisplayUnits, request: CardRequest, paper: Paper | None = None
) -> str:
    """The cam card of a record, or of readings that no part has judged."""
    if isinstance(of, Record):
        return save_output("card", [of], path, units, request=request, paper=paper)
    with needing_qt():
        from camqc.reports.pdf.card_page import unjudged_card
    return _issue(partial(unjudged_card, of, units, request), path, paper)


def save_certificate(certificate: "Certificate", target: Target, paper: Paper | None = None) -> str:
    with needing_qt():
        from camqc.reports.pdf.certificate_page import certificate_document
    return _issue(partial(certificate_document, certificate), target, paper)


def _issue(lay_out: Callable[["Stationery"], "Document"], target: Target, paper: Paper | None) -> str:
    from camqc.reports.pdf.stationery import stored_stationery

    if isinstance(target, Path):
        lay_out(stationery := stored_stationery(paper)).save(target)
    else:
        target.print(lay_out(stationery := stored_stationery(target.paper)))
    return stationery.warning


def _one_cam(records: Iterable[Record], path: Path) -> Record:
    records = list(records)
    if (count := sum(len(record.lobes) for record in records)) > 1:
        raise InputError(f"{path} can hold one cam, and there are {count}. Give one file, and --lobe.")
    return records[0]
