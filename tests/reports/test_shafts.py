"""A shaft's report and exports. Nothing drawn from a shaft that does not pass may read as its pass."""

import aqdefreader
import pandas
import pytest

from camqc.analysis.card_request import CardRequest
from camqc.errors import InputError
from camqc.inspection.judge import judge
from camqc.readings.trace import Trace
from camqc.reports.outputs import save_card, save_output
from camqc.units import DisplayUnits
from tests.pdfs import page_texts
from tests.shafts import CARD, V8, shaft_readings, twin, worn

pytestmark = pytest.mark.usefixtures("qapp")

TWIN = twin()


def judged(shaft, errors=None, without=()):
    traces = shaft_readings(shaft, errors, step=2, serial="S-1", operator="Ana")
    return judge({name: each for name, each in traces.items() if name not in without}, shaft)


@pytest.fixture(scope="module")
def good():
    return judged(TWIN)


@pytest.fixture(scope="module")
def short():
    """Every lobe that is there passes."""
    return judged(TWIN, without=["CYL2-EXH1"])


@pytest.fixture
def pages(tmp_path):
    def text(*records, output="report", **more):
        save_output(output, records, tmp_path / "out.pdf", **more)
        return page_texts(tmp_path / "out.pdf")

    return text


def test_a_v8_s_first_page_says_everything_and_only_its_bad_lobe_follows(pages):
    record = judged(V8, worn(V8, "CYL3-EXH1"), without=["CYL7-EXH1"])
    request = CardRequest((1.27, 0.15), "crank", rocker_ratio={"intake": 1.5, "exhaust": 1.5})
    first, lobe = pages(record, request=request)
    lift = record.lobes["CYL3-EXH1"].checks[0]
    assert first.startswith(f"Camshaft inspection report FAIL {record.summary}")
    assert all(
        text in first for text in (*record.rests_on, *V8.parts, "Ana", "1-8-4-3-6-5-7-2", "Approved by")
    )
    assert f"CYL3-EXH1 Fail Lift 8.2000 {8.2 + lift.error:.4f}" in first
    assert f"{lift.error:.4f} ±0.0400 {lift.uncertainty:.4f} mm" in first
    assert "CYL7-EXH1 Missing" in first and "Lobe separation 110.0° cam" in first
    assert "cylinder 3 exhaust FAIL" in lobe and "Duration at 0.15 mm" in lobe and "Approved" not in lobe
    (card,) = pages(record, output="card", request=request)
    assert "Verdict FAIL" in card and "TDC" in card and "Approved" not in card


def test_a_good_shaft_takes_one_page_in_the_degrees_and_at_the_height_asked_for(pages, good):
    (usual,), (asked,) = pages(good), pages(good, request=CardRequest((5.0,), "crank"))
    assert "Duration, ° cam at 1.27 mm" in usual
    assert "Duration, ° crank at 5 mm" in asked and "Duration at 5 mm 150.0° crank" in asked


def test_a_passing_lobe_s_page_carries_its_shaft_s_verdict(pages, short):
    found = pages(short, output="full_report")
    assert len(found) == 4 and not any("PASS" in page for page in found)
    assert all("Shaft: INCONCLUSIVE" in page for page in found)
    assert all("Shaft: INCONCLUSIVE" in page for page in pages(short.only("CYL1-INT1")))


def test_a_batch_lists_each_shaft_once(pages, good, short):
    summary, _, second = pages(good, short)
    assert "INCONCLUSIVE 2 inspections: 1 pass, 1 inconclusive." in summary
    assert "Inconclusive 3 There are no readings of CYL2-EXH1." in summary and "INCONCLUSIVE" in second


def test_a_card_s_made_up_curve_is_never_printed(pages):
    _, lobe = pages(judged(CARD, worn(CARD, "CYL2-EXH1")))
    assert "Cam card: lift 8.4000 mm, duration 230.0° crank" in lobe
    assert not any(text in lobe for text in ("Theory", "polynomial", "Lift error"))


def test_no_card_is_drawn_of_a_round_cam(tmp_path):
    with pytest.raises(InputError, match="no whole lobe"):
        save_card(
            {"": Trace(range(0, 360, 5), [1.0] * 72)}, tmp_path / "card.pdf", DisplayUnits(), CardRequest()
        )


def test_csv_has_the_shaft_s_verdict_and_a_row_for_a_missing_lobe(tmp_path, short):
    save_output("checks", [short, short.only("CYL1-INT1")], tmp_path / "checks.csv")
    table = pandas.read_csv(tmp_path / "checks.csv")
    assert set(table.shaft_verdict) == {"inconclusive"} and table.columns[19] == "shaft_verdict"
    assert table[table.verdict != "pass"][["lobe", "verdict"]].values.tolist() == [["CYL2-EXH1", "missing"]]


def test_dfq_holds_a_shaft_as_one_part(tmp_path, good, short):
    save_output("dfq", [good, short], tmp_path / "shafts.dfq")
    (part,) = aqdefreader.read_dfq_file(str(tmp_path / "shafts.dfq")).get_parts()
    found = {each.get_data("K2002"): each.get_measurements() for each in part.get_characteristics()}
    assert all(len(values) == 2 for values in found.values())
    for name in ("Shaft not passed", "CYL2-EXH1: Not passed"):
        assert [float(each.value) for each in found[name]] == [0, 1]
    lift = found["CYL2-EXH1: Lift"]
    assert [each.attribute for each in lift] == [0, 255]
    assert float(lift[0].value) == pytest.approx(good.lobes["CYL2-EXH1"].checks[0].error, abs=1e-8)
