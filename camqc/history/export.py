"""Stored inspections as a report, a table or a Q-DAS file."""

from collections.abc import Callable, Sequence

from camqc.errors import InputError
from camqc.files.shop import Paper
from camqc.history.history import History
from camqc.history.search import Entry
from camqc.reports.outputs import Output, Target, save_output
from camqc.units import DisplayUnits

OUTPUTS: dict[str, Output] = {"pdf": "report", "csv": "checks", "dfq": "dfq"}
MOST_IN_A_REPORT = 200


def export(
    history: History,
    entries: Sequence[Entry],
    path: Target,
    kind: str,
    units: DisplayUnits | None = None,
    *,
    decimal_comma: bool = False,
    paper: Paper | None = None,
    skipped: list[str] | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> str:
    """`kind` is a key of OUTPUTS. They are written oldest first, as charting programs expect.

    A record that cannot be opened is noted in `skipped`, if that is given. Returns a warning, or "".
    """
    if not entries:
        raise InputError("No inspection matches, so there is nothing to write. Widen the search.")
    if kind == "pdf" and len(entries) > MOST_IN_A_REPORT:
        raise InputError(
            f"{len(entries):,} inspections are too many for one report. Narrow the search to "
            f"{MOST_IN_A_REPORT} or fewer, or export a table."
        )
    records = history.open_all(sorted(entries, key=lambda each: each.taken_at), progress, skipped)
    return save_output(
        OUTPUTS[kind],
        records,
        path,
        units,
        decimal_comma=decimal_comma,
        paper=paper,
        left_out=() if skipped is None else skipped,
    )
