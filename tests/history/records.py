"""Inspections to store, and a way to tell that one came back unchanged."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import fields, is_dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np

from camqc.history import outbox
from camqc.history.codec import to_document
from camqc.history.history import History
from camqc.history.schema import metadata
from camqc.history.search import Search
from camqc.inspection.evaluate import evaluate
from camqc.inspection.judge import judge
from camqc.inspection.record import Record
from camqc.parts.bearings import BearingJournal
from camqc.parts.shaft import ListedLobe, Shaft
from tests.cams import cam, lone, readings
from tests.shafts import TWIN_DEG, shaft_limits, shaft_readings

START = datetime(2026, 3, 14, 9, 30, tzinfo=UTC)
LIMITS = {"lift_mm": 0.025, "peak_lift_mm": 0.02, "runout_mm": 0.04, "velocity_percent": 5}
PART = cam(limits=LIMITS)
_LOBES = {
    "INT": cam("polynomial-345", (75, 0, 75, 210), {"lift_mm": 0.025}),
    "EXH": cam("polynomial-345", (80, 0, 80, 200), {"lift_mm": 0.025}),
}
SHAFT = Shaft(
    "Twin",
    tuple(ListedLobe(name, _LOBES[name[5:8]], angle) for name, angle in TWIN_DEG.items()),
    listed_journals=(BearingJournal("Front"), BearingJournal("Rear")),
    limits=shaft_limits(lobe_angle_deg=0.5, separation_deg=0.5, roundness_mm=0.02),
)


def inspected(number=0, error=None, *, part=PART, step=5, **info):
    """The n-th cam of a shift, a minute after the one before."""
    time = START + timedelta(minutes=number)
    info = {"serial": f"S{number:03}", "measured_at": time} | info
    inspection = evaluate(readings(part, error, step=step, seed=number, **info), part)
    return replace(inspection, judged_at=time)


def shaft_turns(number=0, shaft=SHAFT, **more):
    """Those of the n-th shaft of a shift."""
    more = {"serial": f"S{number}", "measured_at": START + timedelta(minutes=number), "step": 2} | more
    return shaft_readings(shaft, turned=17.0 + number, **more)


@cache
def drifting_shafts():
    """Each has CYL2-EXH1 0.12° later than the one before, so the last of the six fails."""
    return [judge(shaft_turns(n, late={"CYL2-EXH1": 0.12 * n}), SHAFT) for n in range(6)]


def judged_again(inspection, part=None, **info):
    again = evaluate(inspection.trace.with_info(**info), part or inspection.part)
    return replace(again, judged_at=inspection.judged_at + timedelta(hours=1))


def post(*inspections):
    """As `store`, but it never starts a sender."""
    for each in inspections:
        outbox.post(to_document(each if isinstance(each, Record) else lone(each)))


def listed(**search):
    with closing(History()) as history:
        history.sync()
        return history.entries(Search(**search))


def removal(number, with_entry=False):
    """SQL that deletes the lone cam in that row."""
    script = "DELETE FROM checks WHERE inspection = {0}; DELETE FROM documents WHERE inspection = {0};"
    script += "DELETE FROM inspections WHERE number = {0};"
    return (script + "DELETE FROM ledger WHERE first_row = {0};" * with_entry).format(number)


def column_edits():
    """SQL that changes each column in turn, in row 2 of its table."""
    for table in metadata.sorted_tables:
        key = next(iter(table.primary_key)).name
        for column in table.columns:
            name, kind = column.name, column.type.python_type
            value = {
                str: f"coalesce({name}, '') || 'x'",
                bytes: f"substr({name}, 2)",
                bool: f"NOT {name}",
                datetime: f"replace({name}, '2026', '2025')",
                float: f"coalesce({name}, 0) + 1e-9",
                int: f"{name} + 50",
            }[kind]
            yield f"UPDATE {table.name} SET {name} = {value} WHERE {key} = 2"


def gauge_trials():
    """Four cams, two operators and two trials."""

    def taller(cam_number):
        return lambda angle_deg: PART.motion(angle_deg).lift * 0.0004 * (cam_number - 1.5)

    return [
        inspected(n, taller(n % 4), serial=f"GRR-{n % 4}", operator=f"Operator {'AB'[n // 8]}")
        for n in range(16)
    ]


def assert_same(got, wanted, place="inspection"):
    if isinstance(wanted, np.ndarray):
        assert got.tobytes() == wanted.tobytes(), place
    elif is_dataclass(wanted):
        assert type(got) is type(wanted), place
        for each in fields(wanted):
            assert_same(getattr(got, each.name), getattr(wanted, each.name), f"{place}.{each.name}")
    elif isinstance(wanted, Mapping):
        assert_same(tuple(got.items()), tuple(wanted.items()), place)
    elif isinstance(wanted, tuple):
        assert isinstance(got, tuple), place
        for pair in zip(got, wanted, strict=True):
            assert_same(*pair, place)
    else:
        assert got == wanted or (got != got and wanted != wanted), place
        assert not isinstance(wanted, str) or type(got) is type(wanted), place
