"""Which cams and lobes of some records are laid over one another."""

from collections.abc import Sequence
from typing import NamedTuple

from camqc.history.charting.lobe_choice import find_choice, lobe_choices
from camqc.history.search import Entry, short_labels
from camqc.inspection.record import Record, listed
from camqc.inspection.result import Inspection

MOST_RUNS = 12  # as many as colour and dash can tell apart


class Overlaid(NamedTuple):
    runs: dict[str, Inspection]  # by their labels
    notes: list[str]
    lobe: str
    lobes: list[str]  # that may be chosen; none without a shaft


def overlaid(entries: Sequence[Entry], records: Sequence[Record], lobe: str | None) -> Overlaid:
    """Each lone cam, and of each shaft that lobe or group. Failing that, the first shaft's first lobe."""
    shafts = [each for each in records if each.is_shaft]
    choices = lobe_choices(name for each in shafts for name in each.lobes)
    chosen = ""
    if shafts:
        chosen = find_choice(lobe, choices) or min(shafts[0].lobes, key=shafts[0].is_journal)
    found, lacking = [], []
    for entry, record in zip(entries, records, strict=True):
        names = [name for name in record.lobes if name in choices.get(chosen, (chosen,))]
        if not record.is_shaft and entry.lobe not in choices:
            found.append((entry, record.first))
        elif names:
            found += [(entry._replace(lobe=name), record.lobes[name]) for name in names]
        elif record.is_shaft:
            lacking.append(entry.label)
    notes = [f"Not measured on {listed(lacking)}."] if lacking else []
    if len(found) > MOST_RUNS:
        notes.append(f"The first {MOST_RUNS} of their {len(found)} lobes.")
    shown, runs = zip(*found[:MOST_RUNS], strict=True)
    if any(
        (each.part.name, each.part.revision, each.part.tolerance)
        != (runs[0].part.name, runs[0].part.revision, runs[0].part.tolerance)
        for each in runs
    ):
        notes.append("Their parts differ: the tolerance shown is the first one's.")
    if marked := [entry.label for entry, each in zip(entries, records, strict=True) if each.departures]:
        notes.append(f"Not judged by the saved part: {listed(marked)}.")
    labelled = {
        f"{run.verdict.symbol} {label}": run for label, run in zip(short_labels(shown), runs, strict=True)
    }
    return Overlaid(labelled, notes, chosen, list(choices))
