"""A series' part, yield and failures, in words and JSON."""

from collections import Counter
from typing import Any

from camqc.history.charting.one_series import Series
from camqc.inspection.record import listed
from camqc.inspection.result import Outcome
from camqc.reports.statistics import process_json
from camqc.statistics.points import MEASURED_AGAIN, Failure, Fault
from camqc.units import DisplayUnits


def yield_rows(series: Series) -> list[tuple[str, str]]:
    found = series.cam_yield
    rows = [("First-pass yield", found.first_pass_text), ("Final yield", found.final_text)]
    return rows + [("Measured again", f"{found.measured_again:,}")] * bool(found.measured_again)


def issue_rows(series: Series) -> list[tuple[str, str]]:
    rows = zip(("Part number", "Revision", "Fingerprint"), series.issue, strict=True)
    return [row for row in rows if row[1]]


def all_notes(series: Series) -> list[str]:
    return [*series.process.notes, *series_notes(series)]


def series_notes(series: Series) -> list[str]:
    found = series.cam_yield
    notes = ["Yield is of whole shafts."] * bool(series.lobes)
    first, final = found.first[Outcome.INCONCLUSIVE], found.final[Outcome.INCONCLUSIVE]
    if first or final:
        notes.append(
            f"Inconclusive or unknown, and so no pass in the yield: {first:,} at first, {final:,} finally."
        )
    return [*series.notes, *notes]


def without_a_chart(series: Series) -> list[str]:
    """Too few values to chart may still hold a failure."""
    rows = yield_rows(series) if series.cam_yield.cams else []
    failed = [
        series.entry(each.turn).label for each in series.points.failures if each.fault is not Fault.UNDECIDED
    ]
    figures = [
        f"{label}: {text}."
        for label, text in (("Part", series.issue.text), *rows, ("Failed", listed(failed)))
        if text
    ]
    return [*all_notes(series), " ".join(figures)]


def failure_text(series: Series, failure: Failure, units: DisplayUnits) -> str:
    words = [str(failure.fault)]
    if failure.value is not None:
        words.append(units.text(failure.value, series.what.kind.quantity))
    if failure.left_out:
        words.append("measured again" if failure.left_out == MEASURED_AGAIN else "left out of the figures")
    return ", ".join(words)


def series_json(series: Series) -> dict[str, Any]:
    """The JSON of `camqc history --check`, for a process with a chart. Scripts rely on these keys."""
    found, ids = series.cam_yield, [each.id for each in series.entries]
    return process_json(series.process, ids, all_notes(series), series.lobe) | {
        **origin_json(series),
        "yield": {
            "cams": found.cams,
            "first_pass": found.first[Outcome.PASS] / found.cams,
            "final": found.final[Outcome.PASS] / found.cams,
            "first_verdicts": _verdicts(found.first),
            "final_verdicts": _verdicts(found.final),
            "measured_again": found.measured_again,
        },
        "failures": [_failure_json(series, each) for each in series.points.failures],
    }


def origin_json(series: Series | None) -> dict[str, Any]:
    """All null for a study that is not from History."""
    keys = ("part_number", "revision", "fingerprint", "simulated")
    return (
        dict(zip(keys, (*series.issue, series.is_simulated), strict=True)) if series else dict.fromkeys(keys)
    )


def _verdicts(counts: Counter[Outcome]) -> dict[str, int]:
    return {str(each): counts[each] for each in Outcome}


def _failure_json(series: Series, failure: Failure) -> dict[str, Any]:
    entry = series.entry(failure.turn)
    return {
        "id": entry.id,
        "serial": entry.serial,
        "lobe": entry.lobe,
        "fault": failure.fault.name.lower(),
        "value": failure.value,
        "left_out": failure.left_out or None,
    }
