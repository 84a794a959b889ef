import shutil
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from camqc.bundled import resource
from camqc.errors import InputError
from camqc.files.rig_file import load_check_cam, load_rig, rig_from_text, rig_to_text, save_rig
from camqc.kinematics.follower import Follower
from camqc.rig.config import RigCheck
from camqc.rig.port import LineSettings
from tests.files.test_readings import CALIBRATED_INFO, CALIBRATION

SAMPLE = Path(__file__).parents[1] / "formats" / "rig-1.toml"
PLAIN = """format = 1
[indicator]
driver = "mitutoyo"
port = "/dev/ttyUSB0"
unit = "mm"
[angle]
driver = "grbl"
port = "/dev/ttyACM0"
"""


def test_line_settings_default_from_the_driver():
    rig = rig_from_text(PLAIN)
    assert (rig.indicator.line, rig.angle.line) == (LineSettings(9600), LineSettings(115200))
    assert rig.label == "mitutoyo + grbl"


def test_format_1_opens_whole_and_round_trips():
    rig = load_rig(SAMPLE)
    assert rig.indicator.keys == {
        "unit": "in",
        "baud": 2400,
        "reverse": True,
        "zero": -1.5,
        "settle": 0.2,
        "learn_settle": False,
    }
    assert (rig.name, rig.angle.port, rig.angle.keys) == ("Bench 2", "COM12", {"counts_per_turn": 20000})
    assert (rig.probe, rig.check) == (Follower("roller", 1.5), RigCheck(0.0008, 0.003, date(2026, 3, 14)))
    assert rig_from_text(rig_to_text(rig)) == rig


def test_identity_and_due_date_open_whole_and_outlast_a_rewrite(tmp_path):
    path = Path(shutil.copy(SAMPLE.with_stem("rig-1-identified"), tmp_path))
    save_rig(replace(load_rig(path), check=RigCheck(0.001, 0.002)), path)
    rig = load_rig(path)
    assert (rig.id, rig.calibration_due) == ("G-0417", date(2027, 3, 14))
    assert rig_from_text(rig_to_text(rig)) == rig and "# from its sticker" in path.read_text()


@pytest.mark.parametrize("due", ["2027-03-14", '"2027-03-14"', "2027-03-14T08:00:00"])
def test_a_due_date_and_a_number_may_be_quoted_or_not(due):
    rig = rig_from_text(f"id = 417\ncalibration_due = {due}\n{PLAIN}")
    assert (rig.id, rig.calibration_due) == ("417", date(2027, 3, 14))


@pytest.mark.parametrize("due", ['"14.03.2027"', '"2027-02-30"', "2027", "true", '""'])
def test_a_due_date_that_is_none_is_refused(due):
    with pytest.raises(InputError, match="calibration_due must be written like 2026-03-14"):
        rig_from_text(f"calibration_due = {due}\n{PLAIN}")


def test_accuracy_and_calibration_open_whole_and_round_trip():
    rig = load_rig(SAMPLE.with_stem("rig-1-calibrated"))
    assert (rig.accuracy, rig.calibration) == (CALIBRATED_INFO.accuracy, CALIBRATION)
    assert rig_from_text(rig_to_text(rig)) == rig


def test_the_check_cam_stays_with_its_own_calibration(tmp_path):
    path = Path(shutil.copy(SAMPLE.with_stem("rig-1-check-cam"), tmp_path))
    rig, kept = load_rig(path), load_check_cam(path)
    assert (kept.form_mm[:2], kept.flipped_form_mm[-1]) == ((0.0125, -0.003), 0.002)
    assert (kept.scatter_mm, kept.scatter_deg[2], kept.clamping_mm[0]) == ((6e-4, 0.002, 0.001), 0.003, 0.004)
    assert "check_cam" not in rig_to_text(rig)
    save_rig(replace(rig, name="Renamed"), path)
    assert load_check_cam(path) == kept
    path.write_text(path.read_text(encoding="utf-8").replace("12.5, ", ""), encoding="utf-8")
    with pytest.raises(InputError, match=r"\[check_cam\]: numbers are missing"):
        load_check_cam(path)
    save_rig(rig, path, kept)
    save_rig(replace(rig, calibration=replace(CALIBRATION, made_at=CALIBRATION.checked_at)), path)
    assert load_check_cam(path) is None


def test_calibrating_keeps_comments(tmp_path):
    path = Path(shutil.copy(SAMPLE, tmp_path))
    for calibration in (CALIBRATION, replace(CALIBRATION, runout_mm=(), lapsed=False), None):
        save_rig(
            rig := replace(load_rig(path), accuracy=CALIBRATED_INFO.accuracy, calibration=calibration), path
        )
        assert load_rig(path) == rig and "# on the tailstock" in path.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("alignment =", "alinement =", 'Did you mean "alignment"'),
        ("[accuracy]", "[acuracy]", 'Did you mean "accuracy"'),
        ("gauge = 0.003", "gauge = 3", r"\[accuracy\]: gauge is 3. Give a ± bound in mm"),
        ("angle = 0.2", "angle = -0.2", "angle is -0.2"),
        ("angle = 0.2", "angle = nan", "angle must be a number"),
        ("[1, 200]", "[1]", "equally long"),
        ("[1, 200]", "[1, 2.5]", "whole numbers"),
        ("[1, 200]", "[0, 200]", "an order must be above 0"),
        ("leftover_mm = 0.0004", "", '"leftover_mm" is missing'),
        ("date = 2026-03-02 08:15:00+01:00", 'date = "March"', "date must be written like"),
    ],
)
def test_mistakes_in_accuracy_and_calibration(old, new, words):
    text = SAMPLE.with_stem("rig-1-calibrated").read_text(encoding="utf-8")
    with pytest.raises(InputError, match=f"^rig.toml.*{words}"):
        rig_from_text(text.replace(old, new), "rig.toml")


def test_setting_up_keeps_comments(tmp_path):
    path = Path(shutil.copy(SAMPLE, tmp_path))
    save_rig(load_rig(path).zeroed(0.25).fitted_to_turn(-259.2), path)
    rig = load_rig(path)
    assert rig.indicator.keys["zero"] == -1.25
    assert rig.angle.keys == {"counts_per_turn": 14400, "reverse": True}
    assert "# on the tailstock" in path.read_text(encoding="utf-8")


@pytest.mark.parametrize("path", sorted(resource("rigs").glob("*.toml")), ids=lambda path: path.stem)
def test_example_rigs_load(path):
    assert load_rig(path).name


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"mitutoyo"', '"mitutoya"', 'Did you mean "mitutoyo"'),
        ('"mitutoyo"', '"grbl"', "not an indicator driver"),
        ("unit", "unti", 'Did you mean "unit"'),
        ('port = "/dev/ttyUSB0"', 'prot = "COM1"', 'Did you mean "port"'),
        ('port = "/dev/ttyUSB0"', "", "port is missing"),
        ('"mm"', '"cm"', 'unit cannot be "cm"'),
        ('unit = "mm"', "baud = 0", "baud is 0"),
        ('unit = "mm"', "settle = nan", "must be a number"),
        ('unit = "mm"', 'reverse = "yes"', "true or false"),
        ('"grbl"', '"qsb"', "counts_per_turn is missing"),
        ('"grbl"', '"manual"', "takes no port"),
        ("ttyACM0", "ttyUSB0", "cannot share"),
        ("[angle]", "[angel]", 'Did you mean "angle"'),
        ("format = 1", "format = 2", "Update camqc"),
    ],
)
def test_each_mistake_gets_its_own_message(old, new, words):
    with pytest.raises(InputError, match=f"^rig.toml.*{words}"):
        rig_from_text(PLAIN.replace(old, new), "rig.toml")
