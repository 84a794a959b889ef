from dataclasses import replace
from datetime import UTC, datetime

import pytest

from camqc.bench.flow import Flow
from camqc.errors import InputError
from camqc.files.rig_file import rig_from_text
from camqc.kinematics.follower import Follower
from camqc.readings.accuracy import Accuracy, Calibration
from camqc.readings.trace import Trace
from camqc.rig.config import RigCheck
from tests.cams import bump, cam, readings
from tests.files.test_rig_file import PLAIN
from tests.history.records import listed

PART = cam()
GOOD, DENTED, COARSE = readings(PART), readings(PART, bump(-0.1, 135)), readings(PART, step=10)


@pytest.mark.parametrize(
    ("lobes", "verdict", "summary"),
    [
        ([GOOD, GOOD], "pass", "All 2 lobes pass."),
        ([GOOD, COARSE], "inconclusive", "1 of 2 lobes is undecided: B."),
        ([COARSE, DENTED, GOOD], "fail", "1 of 3 lobes fails: B."),
        ([DENTED] * 5, "fail", "5 of 5 lobes fail: A, B, C, D and 1 more."),
    ],
)
def test_a_shaft_is_as_good_as_its_worst_lobe(lobes, verdict, summary):
    record = Flow(dict(zip("ABCDE", lobes, strict=False))).judge(PART)
    assert (record.verdict, record.summary) == (verdict, summary)


def test_a_lobe_that_cannot_be_judged_is_named_and_the_shaft_has_no_verdict():
    with pytest.raises(InputError, match=r"^Lobe B: "):
        Flow({"A": GOOD, "B": Trace([0] * 5, [0] * 5)}).judge(PART)


def test_a_lobe_of_too_few_readings_is_missing_and_they_are_kept():
    record = Flow({"A": GOOD, "B": (few := Trace([0, 1], [0, 0]))}).judge(PART)
    assert (record.verdict, record.missing, record.workpiece["B"]) == ("inconclusive", ("B",), few)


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


def test_a_rig_supplies_what_a_file_does_not_know():
    calibration = Calibration(datetime(2026, 3, 2), leftover_mm=0.002)
    rig = replace(
        rig_from_text(PLAIN),
        probe=Follower("flat"),
        check=RigCheck(0.001, 0.003),
        accuracy=Accuracy(gauge_mm=0.003),
        calibration=calibration,
    )

    def opened(rig=rig, **own):
        return Flow.opened({"": GOOD.with_info(**own)}, "", "", rig=rig).workpiece[""].info

    info = opened()
    assert (info.probe, info.accuracy, info.correction) == (rig.probe, rig.accuracy, calibration)
    assert (info.rig_noise_mm, info.rig_runout_mm, info.rig, info.notes) == (0.001, 0.003, rig.label, ())
    own = {"accuracy": Accuracy(gauge_mm=0.02), "probe": Follower("knife"), "rig_noise_mm": 0.0}
    assert {key: getattr(opened(**own), key) for key in own} == own
    assert opened(angle_zero="start").correction is None

    older, newer = (replace(calibration, made_at=datetime(2026, 3, day, tzinfo=UTC)) for day in (1, 9))
    assert opened(calibration=newer).calibration == newer
    assert (info := opened(calibration=older)).calibration == calibration and "replaces" in info.notes[0]
    lapsed = replace(rig, calibration=replace(calibration, lapsed=True))
    assert (info := opened(lapsed, calibration=calibration)).correction is None and "lapsed" in info.notes[0]
    foreign = Flow.opened({"": GOOD.with_info(rig="Bench 9")}, "", "", rig=rig).workpiece[""].info
    assert 'names the rig "Bench 9"' in foreign.notes[0]
