import shutil
from pathlib import Path

import numpy as np
import pytest

from camqc.errors import InputError
from camqc.files.part_file import load_cam, load_part, part_from_text, part_from_values
from camqc.files.part_writer import part_to_text, part_values, save_part
from camqc.files.readings import save_readings
from camqc.files.traces import Source
from camqc.inspection.judge import judge
from camqc.parts.tolerance import Limit
from tests.cams import cam
from tests.shafts import V8, shaft_readings, twin

FORMATS = Path(__file__).parents[1] / "formats"
LOBES = """
[[lobe]]
name = "CYL1-INT1"
part = "intake.toml"
angle = 0
[[lobe]]
name = "CYL1-EXH1"
part = "intake.toml"
angle = 250
"""
CARD = "[card]\nheight = 1.27\nlobe_separation = 110\nintake = { duration = 224, lift = 8.2 }\n"
JOURNALS = "[[journal]]\nname = 'A'\n[[journal]]\nname = 'B'\n"


@pytest.fixture
def load(tmp_path):
    save_part(cam(limits={"lift_mm": 0.025}), tmp_path / "intake.toml")

    def load(text, reader=load_part):
        (tmp_path / "shaft.toml").write_text(text, encoding="utf-8")
        return reader(tmp_path / "shaft.toml")

    return load


def test_the_stored_sample_opens_whole():
    shaft = load_part(FORMATS / "part-1-shaft.toml")
    angles = {name: lobe.angle_deg for name, lobe in shaft.lobes.items()}
    first_deg = 109.5 / 2 - 30  # the intake's 0° is half a turn before its centreline
    assert angles == pytest.approx(
        {
            "CYL1-EXH1": first_deg - 107 + 360,
            "Pump": 75,
            "CYL1-INT1": first_deg,
            "CYL1-INT2": first_deg,
            "CYL2-INT1": first_deg + 157.5,
            "CYL2-INT2": first_deg + 157.5,
            "CYL2-EXH1": first_deg + 157.5 - 107,
        }
    )
    exhaust = shaft.lobes["CYL1-EXH1"].part
    assert exhaust.motion(np.array([180.0])).lift == pytest.approx(0.36 * 25.4)
    assert (exhaust.tolerance.duration_deg, exhaust.base_radius_mm) == (Limit(-1, 2), pytest.approx(15.24))
    assert (shaft.datum_journals, shaft.limits.bend_mm) == (("Front", "Rear"), Limit.at_most(0.0005 * 25.4))


def test_a_shaft_is_the_same_saved_stored_or_edited(tmp_path):
    for name in ("part-1-shaft.toml", "part-1.toml"):
        shutil.copy(FORMATS / name, tmp_path)
    shaft = load_part(tmp_path / "part-1-shaft.toml")
    (tmp_path / "other").mkdir()
    save_part(shaft, tmp_path / "other" / "copy.toml")
    assert 'part = "../part-1.toml"' in (tmp_path / "other" / "copy.toml").read_text()
    text = part_to_text(shaft)
    for again in (load_part(tmp_path / "other" / "copy.toml"), part_from_values(part_values(shaft), None)):
        assert part_to_text(again) == text
    (tmp_path / "part-1.toml").unlink()
    assert part_to_text(part_from_text(text)) == text


def test_a_lobe_keeps_its_own_limits_and_takes_the_rest_from_the_shaft(load):
    tolerance = load(LOBES + "[tolerance]\nlift = 0.5\npeak_lift = 0.05\n").lobes["CYL1-EXH1"].part.tolerance
    assert (tolerance.lift_mm, tolerance.peak_lift_mm) == (Limit.either_side(0.025), Limit.either_side(0.05))


def test_a_master_of_several_lobes_is_a_shaft_unless_one_is_chosen(load, tmp_path):
    save_readings(shaft_readings(V8, step=5), tmp_path / "good.csv")
    shaft = load("[master]\nfile = 'good.csv'\n")
    assert (list(shaft.lobes), list(shaft.journals)) == (list(V8.lobes), list(V8.journals))
    assert list(part_from_text(part_to_text(shaft)).parts) == list(shaft.parts)
    assert load("[master]\nfile = 'good.csv'\nlobe = 'CYL3-EXH1'\n").master.lobe == "CYL3-EXH1"
    with pytest.raises(InputError, match='Choose one, as with lobe = "Front"'):
        load("[master]\nfile = 'good.csv'\n", load_cam)


def test_a_master_with_an_empty_lobe_is_refused(load, tmp_path):
    (tmp_path / "good.cam").write_text(
        "nbSteps=36\nCYL1-INT1=" + "".join(f"{at} {at % 7};" for at in range(36)) + "\nCYL1-EXH1=\n"
    )
    with pytest.raises(InputError, match=r'shaft\.toml: the master has no readings of "CYL1-EXH1"'):
        load("[master]\nfile = 'good.cam'\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LOBES.replace("angle = 250", "angel = 250"), 'lobe 2: unknown key "angel". Did you mean "angle"'),
        (LOBES.replace("intake.toml", "gone.toml"), "lobe 1: .*gone.toml"),
        (LOBES.replace("intake.toml", "shaft.toml"), "lobe 1: .*this is a whole shaft"),
        (LOBES.replace("EXH1", "int1"), "two lobes or journals are named like"),
        (LOBES.replace("CYL1-EXH1", " "), "needs a name"),
        (LOBES.replace('part = "intake.toml"', ""), 'the lobe "CYL1-INT1" has no nominal'),
        (LOBES.replace("angle = 250", "") + "[tolerance]\nlobe_angle = 1", '"CYL1-EXH1" has no angle'),
        (LOBES + "[[segment]]\nkind = 'dwell'", "segment describes one cam"),
        (LOBES + "[tolerance]\nduration = 2", "a duration needs a height"),
        (LOBES + "[tolerance]\nevents = 2", "events needs a height"),
        (LOBES + "[tolerance]\nbase_radius = 0.1", "needs the part's own base_radius"),
        (LOBES + "[tolerance]\nroundness = 0.01", "no journal"),
        (LOBES + JOURNALS + "[tolerance]\nbend = 0.01", "a third to show it"),
        (LOBES + JOURNALS + "[tolerance]\ndiameter = 0.01", "no journal gives its diameter"),
        (LOBES + JOURNALS + "[mounting]\ndatum_journals = ['A', 'C']", '"C", which is no journal'),
        (LOBES + JOURNALS + "[mounting]\ndatum_journals = ['A']", "takes two journals"),
        (LOBES + JOURNALS + "[mounting]\nsize_from = 'A'", "needs the diameter"),
        (LOBES + JOURNALS.replace("'\n", "'\nposition = 5\n"), "the same position"),
        (LOBES + "[mounting]\nv_angle = 90", "the two journals in the Vs"),
        (CARD + "[tolerance]\nlift = 0.05", "a card gives no curve.*Use peak_lift"),
        (CARD + "[tolerance]\nlobe_separation = 1", "needs an intake and an exhaust"),
        (CARD.replace("height = 1.27", ""), "needs its height"),
        (CARD.replace("8.2", "0.32"), "Check the height, the lift and their unit"),
        (CARD.replace("110", "220"), "lobe_separation is in cam degrees"),
        (CARD.replace(", lift = 8.2", ""), "needs the intake lift"),
        (
            CARD.replace("lobe_separation = 110", "exhaust = { duration = 230, lift = 8 }"),
            "Give lobe_separation",
        ),
        (CARD + "firing_order = [1, 3, 4]", r"\[card\]: firing_order must name each cylinder once"),
        (CARD + "firing_order = [1, 2.5]", "whole numbers"),
        ("datum = 0\n" + CARD, "needs the intake centreline"),
        ("[card]\nheight = 1", "a shaft needs lobes"),
        ("[[segment]]\nkind = 'dwell'\nspan = 360\n[tolerance]\nlobe_angle = 1", "a limit of a shaft"),
    ],
)
def test_a_faulty_shaft_is_refused_with_the_place_and_the_cure(load, text, message):
    with pytest.raises(InputError, match=rf"shaft\.toml.*{message}"):
        load(text)


def test_a_stored_shaft_opens_no_other_file():
    with pytest.raises(InputError, match="part_text"):
        part_from_text(LOBES)


def table(traces, heading="{}"):
    columns = np.column_stack(
        [next(iter(traces.values())).angle_deg, *(each.lift_mm for each in traces.values())]
    )
    return (
        ",".join(["angle", *map(heading.format, traces)])
        + "\n"
        + "".join(",".join(f"{x:.3f}" for x in row) + "\n" for row in columns)
    )


@pytest.mark.parametrize("heading", ["{}", "{} (mm)", "{}_mm"])
def test_a_plain_table_holds_a_shaft_with_its_journals(heading):
    source = Source.from_text(table(shaft_readings(V8, step=2), heading))
    assert judge(source.read_workpiece(shaft=V8), V8).summary == "All 16 lobes and 3 journals pass."


def test_a_table_of_one_lobe_is_a_shaft_that_lacks_the_rest():
    shaft = twin()
    source = Source.from_text(table({"CYL1-INT1": shaft_readings(shaft)["CYL1-INT1"]}))
    assert judge(source.read_workpiece(shaft=shaft), shaft).missing == ("CYL1-EXH1", "CYL2-INT1", "CYL2-EXH1")


@pytest.mark.parametrize("decimal_comma", [False, True])
def test_a_shafts_file_that_was_cut_short_still_says_what_it_lacks(tmp_path, decimal_comma):
    path, traces = tmp_path / "shaft.csv", shaft_readings(twin(), step=5, micrometer_mm=41.5)
    save_readings(traces, path, decimal_comma=decimal_comma)
    again = Source.from_file(path).read_workpiece()
    assert {name: (each.info.micrometer_mm, each.as_taken()[1].tolist()) for name, each in again.items()} == {
        name: (41.5, each.as_taken()[1].tolist()) for name, each in traces.items()
    }
    text = path.read_text()
    for end in range(len(text) // 3, len(text) - 40, 541):
        try:
            record = judge(
                Source.from_text(text[:end]).read_workpiece(),
                cam("polynomial-345", (75, 0, 75, 210), {"lift_mm": 0.1}),
            )
        except InputError:
            continue
        assert record.verdict != "pass"
