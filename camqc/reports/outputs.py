"""The one way from records to a file. Each writer is loaded when it is used, and none needs a display."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from camqc.analysis.card_request import CardRequest
from camqc.errors import InputError, needing_qt
from camqc.inspection.record import Record
from camqc.readings.trace import Workpiece
from camqc.units import DisplayUnits

Output = Literal["report", "full_report", "card", "checks", "dfq", "curves", "outline", "plots"]


def save_output(
    output: Output,
    records: Iterable[Record],
    path: Path,
    units: DisplayUnits | None = None,
    *,
    decimal_comma: bool = False,
    request: CardRequest | None = None,
) -> None:
    """Without `units`, each part's own. Curves, an outline and plots are of one cam or lobe."""
    from camqc.reports import csv_tables, dfq, dxf

    request = request or CardRequest()
    if output == "checks":
        csv_tables.save_checks(records, path, units, decimal_comma=decimal_comma)
    elif output == "dfq":
        dfq.save_dfq(records, path)
    elif output in ("report", "full_report"):
        with needing_qt():
            from camqc.reports.pdf.report_pages import write_report
        write_report(list(records), path, units, request, all_lobes=output == "full_report")
    elif output == "card":
        with needing_qt():
            from camqc.reports.pdf.card_page import write_record_cards
        write_record_cards(list(records), path, units, request)
    elif output == "curves":
        csv_tables.save_curves(_one_cam(records, path).first, path, units, decimal_comma=decimal_comma)
    elif output == "outline":
        dxf.save_dxf(_one_cam(records, path).first, path)
    else:
        with needing_qt():
            from camqc.reports.pdf.picture import write_picture
        record = _one_cam(records, path)
        write_picture(record, path, units or record.part.display_units)


def save_card(workpiece: Workpiece, path: Path, units: DisplayUnits, request: CardRequest) -> None:
    """The cam card of readings that no part has judged."""
    with needing_qt():
        from camqc.reports.pdf.card_page import write_readings_card
    write_readings_card(workpiece, path, units, request)


def _one_cam(records: Iterable[Record], path: Path) -> Record:
    records = list(records)
    if (count := sum(len(record.lobes) for record in records)) > 1:
        raise InputError(f"{path} can hold one cam, and there are {count}. Give one file, and --lobe.")
    return records[0]
