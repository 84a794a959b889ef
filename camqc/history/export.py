"""Stored inspections as a report, a table or a Q-DAS file."""

from collections.abc import Callable, Sequence
from pathlib import Path

from camqc.errors import InputError
from camqc.history.history import History
from camqc.history.search import Entry
from camqc.units import DisplayUnits

MOST_IN_A_REPORT = 200


def export(
    history: History,
    entries: Sequence[Entry],
    path: Path,
    kind: str,
    units: DisplayUnits | None = None,
    *,
    decimal_comma: bool = False,
    progress: Callable[[float], None] = lambda _: None,
) -> None:
    """`kind` is "pdf", "csv" or "dfq". They are written oldest first, as charting programs expect."""
    if not entries:
        raise InputError("No inspection matches, so there is nothing to write. Widen the search.")
    inspections = history.open_all(sorted(entries, key=lambda each: each.taken_at), progress)
    if kind == "pdf":
        if len(entries) > MOST_IN_A_REPORT:
            raise InputError(
                f"{len(entries):,} inspections are too many for one report. Narrow the search to "
                f"{MOST_IN_A_REPORT} or fewer, or export a table."
            )
        from camqc.reports.outputs import save_report

        save_report(list(inspections), path, units)
    elif kind == "dfq":
        from camqc.reports.dfq import save_dfq

        save_dfq(inspections, path)
    else:
        from camqc.reports.csv_tables import save_checks

        save_checks(inspections, path, units, decimal_comma=decimal_comma)
