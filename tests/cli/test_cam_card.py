"""The cam card and a whole shaft, from the command line."""

import json

import numpy as np
import pytest
from pypdf import PdfReader

from camqc.files.part_writer import save_part
from camqc.files.readings import save_readings
from camqc.readings.trace import Trace, TraceInfo
from tests.published_cards import CARDS, ground_to
from tests.shafts import shaft_readings, twin, worn

TWIN = twin()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def inspect(cli, folder):
    """A twin whose lobes are all there, or only those named."""

    def run(*flags, errors=None, only=None):
        traces = shaft_readings(TWIN, errors, step=2)
        empty = {
            name: Trace([], [], info=TraceInfo(lobe=name)) for name in traces if only and name not in only
        }
        save_readings(traces | empty, folder / "shaft.csv")
        save_part(TWIN, folder / "twin.toml")
        return cli("inspect", "shaft.csv", *flags, "--part", "twin.toml", "--no-history")

    return run


def words(text):
    return " ".join(text.split())


@pytest.mark.parametrize("name", CARDS)
def test_a_published_card_from_two_columns(cli, name):
    published = CARDS[name]
    intake, exhaust = ground_to(published, step=2, seed=1).values()
    table = np.column_stack([intake.angle_deg, intake.lift_mm, exhaust.lift_mm])
    np.savetxt("cam.csv", table, "%.2f", ",", header="angle,Intake (mm),Exhaust (mm)", comments="")
    ran = cli(
        "identify",
        "cam.csv",
        "--json",
        "--height",
        "0.050in",
        "--intake-centreline",
        published.intake_centreline,
    )
    (timing,) = json.loads(ran.out)["card"]["timings"]
    found = {key.rsplit("_", 2)[0]: deg for key, deg in timing.items() if key.endswith("_deg")}
    assert found == pytest.approx(published._asdict(), abs=0.5)


@pytest.mark.usefixtures("qapp")
def test_identify_leads_with_the_card_and_saves_it(cli, folder):
    traces = ground_to(CARDS["Piper BP285"], (0, 270), step=2, noise=0, gauge=1e-5)
    save_readings(traces | {"CYL3-INT1": Trace([], [])}, folder / "shaft.csv")
    flags = "--crank --advance 4 --rocker-ratio 1.6/1.5 --lash 0.006/0.008in --card card.pdf"
    printed = words(cli("identify", "shaft.csv", *flags.split()).out)
    (page,) = PdfReader("card.pdf").pages
    for text in (printed, words(page.extract_text())):
        assert "Lobe separation 109.0° cam" in text and "Opens at 1.27 mm 33.0° BTDC 71.0° BBDC" in text
        assert "Lash 0.1524 mm 0.2032 mm Valve lift 14.47" in text and "no readings of CYL3-INT1" in text
    assert "Segment" not in printed and "218.0" not in printed


@pytest.mark.parametrize(
    ("flags", "cure"),
    [
        ("--lash 1/2/3", "intake/exhaust"),
        ("--rocker-ratio 0", "above zero"),
        ("--advance 4 --intake-centreline 106", "not allowed with"),
        ("--card shaft.csv", "is being read"),
        ("--card a.pdf --report a.pdf", "two outputs"),
        ("--all-lobes", "Add --report"),
    ],
)
def test_a_mistaken_flag_is_explained(inspect, flags, cure):
    ran = inspect(*flags.split())
    assert (ran.status, ran.out) == (2, "") and cure in ran.err


def test_a_shaft_is_one_table_and_only_a_bad_lobe_has_its_checks(inspect):
    ran = inspect(errors=worn(TWIN, "CYL2-INT1"), only=["CYL1-INT1", "CYL1-EXH1", "CYL2-INT1"])
    lines = [words(line) for line in ran.out.splitlines()]
    assert ran.status == 1 and lines[0].startswith("FAIL 1 of 4 lobes fails") and lines[-1] == lines[0]
    assert "CYL2-EXH1 MISSING No readings" in lines and "Lobe separation 108.0° cam" in lines
    assert sum(line.startswith("Check Error") for line in lines) == 1


def test_one_good_lobe_is_never_the_json_of_its_shaft(inspect):
    found = json.loads(inspect("--json", only=["CYL1-INT1"]).out)
    assert (found["verdict"], len(found["missing"])) == ("inconclusive", 3)
    assert (
        found["findings"][0]["code"] == "missing_lobe" and found["findings"][0]["message"] in found["summary"]
    )
    assert [(each["verdict"], each["shaft_verdict"]) for each in found["inspections"]] == [
        ("pass", "inconclusive")
    ]
    batch = json.loads(inspect("shaft.csv", "--json").out)
    assert [each["card"]["dead_centre"] for each in batch["shafts"]] == ["straight_up"] * 2


def test_a_lobe_judged_alone_says_how_its_shaft_did(inspect):
    errors, flags = worn(TWIN, "CYL2-INT1"), ("--lobe", "CYL1-INT1")
    assert "The whole shaft: FAIL." in words(inspect(*flags, errors=errors).out)
    assert "The whole shaft: FAIL." in inspect("shaft.csv", *flags, errors=errors).out.splitlines()[0]
    assert json.loads(inspect(*flags, "--json", errors=errors).out)["shaft_verdict"] == "fail"
