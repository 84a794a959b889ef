from dataclasses import replace
from datetime import date, datetime

import pytest

from camqc import load_part, read_trace
from camqc.bundled import resource
from camqc.history.codec import from_document, to_document
from camqc.inspection.judge import judge
from camqc.parts.control import overriding_eccentricity
from camqc.parts.master import Master
from camqc.readings.trace import Retyped

CAM = load_part(resource("parts", "cycloidal.toml"))
GOOD = read_trace(resource("readings", "good.csv"))


def marks(trace=GOOD, part=CAM):
    """Which storing must not change."""
    record = judge({"": trace}, part)
    stored = from_document(to_document(record))
    assert (stored.marks, stored.fingerprint) == (record.marks, record.fingerprint)
    return " ".join(record.marks)


def test_a_cam_judged_by_its_saved_part_has_no_mark():
    assert marks() == ""
    assert "Not the saved part" in marks(part=overriding_eccentricity(CAM, True))


def test_a_nominal_judged_against_itself_is_no_cam():
    part = replace(CAM, segments=(), master=Master(GOOD))
    assert "Not a measured cam" in marks(part=part)
    assert marks(read_trace(resource("readings", "dented.csv")), part) == ""
    drawn = resource("parts", "from-drawing.toml")
    assert "Not a measured cam" in marks(read_trace(drawn.with_suffix(".dxf")), load_part(drawn))


@pytest.mark.parametrize(("day", "is_overdue"), [(14, False), (15, True)])
def test_a_rig_is_overdue_from_the_day_after_its_date(day, is_overdue):
    trace = GOOD.with_info(rig_due=date(2026, 3, 14), measured_at=datetime(2026, 3, day, 23, 59))
    assert ("overdue" in marks(trace)) is is_overdue


def test_only_a_reading_changed_after_the_turn_is_a_mark():
    assert marks(GOOD.with_info(retyped=(Retyped(10, 1.5),))) == ""
    assert "after the turn" in marks(GOOD.with_info(retyped=(Retyped(10, 1.5, is_late=True),)))
