"""The one way from records to a file. Each writer is loaded when it is used, and none needs a display."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from camqc.errors import InputError, needing_qt
from camqc.inspection.record import Record
from camqc.units import DisplayUnits

Output = Literal["report", "full_report", "card", "checks", "dfq", "curves", "outline", "plots"]


def save_output(
    output: Output,
    records: Iterable[Record],
    path: Path,
    units: DisplayUnits | None = None,
    *,
    decimal_comma: bool = False,
) -> None:
    """Without `units`, each part's own. Curves, an outline and plots are of one cam or lobe."""
    from camqc.reports import csv_tables, dfq, dxf

    inspections = (each for record in records for each in record.lobes.values())
    if output == "checks":
        csv_tables.save_checks(inspections, path, units, decimal_comma=decimal_comma)
    elif output == "dfq":
        dfq.save_dfq(inspections, path)
    elif output in ("report", "full_report", "card"):
        with needing_qt():
            from camqc.reports.pdf.report_pages import write_report
        write_report(list(records), path, units)
    elif len(cams := list(inspections)) > 1:
        raise InputError(f"{path} can hold one cam, and there are {len(cams)}. Give one file, and --lobe.")
    elif output == "curves":
        csv_tables.save_curves(cams[0], path, units, decimal_comma=decimal_comma)
    elif output == "outline":
        dxf.save_dxf(cams[0], path)
    else:
        with needing_qt():
            from camqc.reports.pdf.picture import write_picture
        write_picture(cams[0], path, units or cams[0].part.display_units)
