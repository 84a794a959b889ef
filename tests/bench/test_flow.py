import pytest

from camqc.bench.flow import Flow
from camqc.errors import InputError
from camqc.readings.trace import Trace
from tests.cams import bump, cam, readings
from tests.history.records import listed

PART = cam()
GOOD, DENTED, COARSE = readings(PART), readings(PART, bump(-0.1, 135)), readings(PART, step=10)


@pytest.mark.parametrize(
    ("lobes", "verdict", "summary"),
    [
        ([GOOD, GOOD], "pass", "All 2 lobes pass."),
        ([GOOD, COARSE], "inconclusive", "1 of 2 lobes is undecided: B."),
        ([COARSE, DENTED, GOOD], "fail", "1 of 3 lobes fails: B."),
        ([DENTED] * 5, "fail", "5 of 5 lobes fail: A, B, C, D and more."),
    ],
)
def test_a_shaft_is_as_good_as_its_worst_lobe(lobes, verdict, summary):
    record = Flow(dict(zip("ABCDE", lobes, strict=False))).judge(PART)
    assert (record.verdict, record.summary) == (verdict, summary)


def test_a_lobe_that_cannot_be_judged_is_named_and_the_shaft_has_no_verdict():
    with pytest.raises(InputError, match=r"^Lobe B: "):
        Flow({"A": GOOD, "B": Trace([0, 1], [0, 0])}).judge(PART)


def test_only_the_first_verdict_and_lobes_chosen_from_it_are_due_for_history():
    flow = Flow({"A": GOOD, "B": DENTED})
    first, later = flow.judge(PART), flow.judge(cam(limits={"lift_mm": 1}))
    assert flow.is_due(first) and flow.store(first) == ""
    due = [flow.is_due(each) for each in (first, first.only("A"), later, later.only("A"))]
    assert due == [False, True, False, False]
    flow.store(first.only("A"))
    assert not flow.is_due(first.only("A")) and len(listed()) == 2


def test_what_a_file_says_stands():
    flow = Flow.opened({"": GOOD.with_info(serial="A1")}, "B2", "Operator B")
    info = flow.judge(PART).first.trace.info
    assert (info.serial, info.operator) == ("A1", "Operator B")


def test_a_failure_to_store_is_a_warning(camqc_home):
    (camqc_home / "outbox").write_text("in the way", encoding="utf-8")
    flow = Flow({"": GOOD})
    assert "NOT stored" in flow.store(flow.judge(PART)) and flow.stored == []
