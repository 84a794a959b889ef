"""Reports as PDF and plots as PNG. Qt is loaded only when one is saved, and needs no display."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from camqc.errors import CamqcError, InputError
from camqc.inspection.result import Inspection
from camqc.units import DisplayUnits


def save_report(
    inspections: Sequence[Inspection], path: Path | str, units: DisplayUnits | None = None
) -> None:
    """Several inspections, of a shaft or a batch, get a summary first. Without `units`, each part's own."""
    if not inspections:
        raise InputError("There is nothing to report. Inspect a cam first.")
    with needing_qt():
        from camqc.reports.pdf.report_pages import write_report
    write_report(inspections, Path(path), units)


def save_plot(inspection: Inspection, path: Path | str, units: DisplayUnits | None = None) -> None:
    """Lift, lift error, velocity and acceleration in one picture."""
    with needing_qt():
        from camqc.reports.pdf.picture import write_picture
    write_picture(inspection, Path(path), units or inspection.part.display_units)


@contextmanager
def needing_qt() -> Iterator[None]:
    """Put this round an import of the drawing code."""
    try:
        yield
    except ImportError as error:
        raise CamqcError(
            f"Drawing needs Qt, which cannot load ({error}). On Debian or Ubuntu, install "
            "libglib2.0-0 libegl1 libgl1 libfontconfig1 libdbus-1-3 libxkbcommon0 fonts-dejavu-core."
        ) from error
