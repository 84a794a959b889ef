"""A shaft of any kind comes back whole, however little of it was measured."""

import json
from dataclasses import replace

import pytest

from camqc.files.part_writer import part_to_text, save_part
from camqc.history.codec import to_document
from camqc.history.search import Search
from camqc.inspection.judge import judge
from camqc.parts.master import Master, MasterShaft
from camqc.parts.part import Part
from camqc.parts.shaft import Shaft
from camqc.readings.trace import Trace, TraceInfo
from tests.cams import readings, tolerance
from tests.history.records import PART, SHAFT, assert_same, drifting_shafts, listed, post, shaft_turns
from tests.history.test_shafts import load
from tests.pdfs import page_texts
from tests.shafts import CARD, twin

MASTER = Shaft("Good", master=MasterShaft(shaft_turns(9), same_rig=True), tolerance=tolerance(lift_mm=0.05))
OF_ONE_MASTER = twin(Part("Lobe", master=Master(readings(PART, step=2)), tolerance=tolerance(lift_mm=0.05)))


def ragged(shaft):
    """One lobe is absent, one empty, and one under a name that the part lacks."""
    turns = shaft_turns(0, shaft)
    absent, empty, renamed = list(shaft.lobes)[-3:]
    del turns[absent]
    turns[empty] = Trace([], [], info=TraceInfo(lobe=empty))
    turns["Pump"] = turns.pop(renamed)
    return judge(turns, shaft)


@pytest.fixture
def one_lobe():
    """It passes, and its shaft must not."""
    shaft = twin()
    post(record := judge({"CYL1-INT1": shaft_turns(0, shaft)["CYL1-INT1"]}, shaft))
    assert record.first.verdict == "pass"
    return record


@pytest.mark.parametrize("shaft", [SHAFT, MASTER, CARD, OF_ONE_MASTER], ids=lambda each: each.name)
def test_each_kind_reopens_unchanged(history, shaft):
    post(stored := ragged(shaft))
    (entry,) = listed()
    got = history.open(entry.id)
    assert (entry.part, entry.verdict, entry.summary) == (shaft.name, "inconclusive", stored.summary)
    assert (got.outcomes, got.missing, got.findings) == (stored.outcomes, stored.missing, stored.findings)
    assert part_to_text(got.shaft) == part_to_text(shaft) and len(got.missing) == 3
    assert_same(got.unjudged, stored.unjudged)
    for name, wanted in stored.lobes.items():
        assert part_to_text(got.lobes[name].part) == part_to_text(wanted.part)
        assert_same(
            replace(got.lobes[name], part=None, judged_at=None), replace(wanted, part=None, judged_at=None)
        )


def test_a_master_is_stored_once():
    document = to_document(judge(shaft_turns(0, OF_ONE_MASTER), OF_ONE_MASTER))
    assert document.data.count(OF_ONE_MASTER.listed[0].part.master.trace.lift_mm.tobytes()) == 1
    assert b"camqc readings" not in document.data and len(document.body["parts"]) == 2


def test_one_lobe_of_a_shaft_is_no_passing_cam(one_lobe, cli, tmp_path, qapp):
    (entry,) = listed()
    assert (entry.verdict, entry.lobe) == ("inconclusive", "")
    text = cli("history", entry.id).out
    assert text.startswith("INCONCLUSIVE") and "no readings of CYL1-EXH1" in text
    shown = json.loads(cli("history", entry.id, "--json").out)
    assert (shown["verdict"], shown["id"], len(shown["inspections"])) == ("inconclusive", entry.id, 1)
    assert (shown["missing"], shown["findings"][0]["code"]) == (list(one_lobe.missing), "missing_lobe")
    cli("history", entry.id, "--report", tmp_path / "again.pdf")
    assert "INCONCLUSIVE" in page_texts(tmp_path / "again.pdf")[0]


@pytest.mark.parametrize("kind", ["failing", "ragged", "one lobe"])
def test_a_shafts_readings_are_one_file_with_the_same_verdict(cli, tmp_path, kind):
    stored = {
        "failing": lambda: drifting_shafts()[-1],
        "ragged": lambda: ragged(SHAFT),
        "one lobe": lambda: judge({"CYL1-INT1": shaft_turns()["CYL1-INT1"]}, SHAFT),
    }[kind]()
    post(stored)
    save_part(SHAFT, tmp_path / "twin.toml")
    assert cli("history", listed()[0].id, "--readings", tmp_path / "again.csv").status == 0
    ran = cli("inspect", tmp_path / "again.csv", "--part", tmp_path / "twin.toml")
    assert " ".join(ran.out.split()).startswith(f"{stored.verdict.upper()} {stored.summary}")


def test_a_lobe_judged_alone_keeps_its_shafts_verdict(history, cli, tmp_path, qapp):
    post(drifting_shafts()[-1].only("CYL1-INT1"))
    (entry,) = listed()
    assert (entry.verdict, entry.lobe) == ("pass", "CYL1-INT1")
    assert history.open(entry.id).caution == "One lobe alone. The whole shaft: FAIL."
    cli("history", entry.id, "--report", tmp_path / "again.pdf")
    reprint = page_texts(tmp_path / "again.pdf")[0]
    for text in (entry.summary, cli("history").out, cli("history", entry.id).out, reprint):
        assert "The whole shaft: FAIL." in " ".join(text.split())
    assert json.loads(cli("history", entry.id, "--json").out)["shaft_verdict"] == "fail"


def test_the_sample_of_a_whole_shaft_opens(history, camqc_home):
    load("history-2-shaft.sql", camqc_home / "history.sqlite")
    whole, alone = sorted(history.entries(Search()), key=lambda each: each.lobe)
    record = history.open(whole.id)
    assert (whole.part, whole.verdict, whole.summary) == ("Sample shaft", "fail", record.summary)
    assert record.outcomes == {
        "Front": "pass",
        "Rear": "pass",
        "CYL1-INT1": "pass",
        "CYL1-EXH1": "fail",
        "CYL2-INT1": None,
        "CYL2-EXH1": None,
    }
    assert {name: len(each) for name, each in record.unjudged.items()} == {"CYL2-EXH1": 0, "Pump": 36}
    assert [each.code for each in record.findings] == ["missing_lobe", "unlisted_lobe"]
    assert record.shaft.listed[0].part.segments and len(record.lobes["CYL1-EXH1"].part.master.trace) == 36
    assert record.lobes["CYL1-EXH1"].checks[-1].error == pytest.approx(3.0, abs=0.05)
    assert history.open(alone.id).caution == "One lobe alone. The whole shaft: FAIL."
