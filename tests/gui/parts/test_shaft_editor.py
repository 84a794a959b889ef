import shutil
import tomllib
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from camqc.bundled import example_shafts, resource
from camqc.files.part_file import load_part
from camqc.files.part_writer import save_part
from camqc.files.readings import save_readings
from camqc.gui.parts.document import Document
from camqc.gui.parts.shaft_draft import ShaftDraft
from camqc.gui.parts.typed import typed_cylinders
from camqc.parts.bearings import BearingJournal, Mounting
from camqc.parts.part import Part
from camqc.parts.tolerance import Limit
from tests.cams import cam
from tests.shafts import CARD, V8, shaft_readings, twin

TOP = '# Drawing 7\nformat = 1\nname = "Kept"\nunit = "in"\nspeed_rpm = 900\n'
JOURNALS = """
[[journal]]
name = "Rear"  # the thrust end
diameter = 1.868
[[journal]]
name = "Front"
[mounting]
datum_journals = ["Front", "Rear"]
v_angle = 120
size_from = "Rear"
"""
A_CARD = """
[card]
height = 0.05
firing_order = [1, 2]
firing_angles = [0, 315]
lifter_angle = 45
keyway = 12
intake = { opens = 9.5, closes = 48.5, lift = 0.36, lobes = 2 }
exhaust = { opens = 47.5, closes = 18.5, valve_lift = 0.54, rocker_ratio = 1.5, lash = 0.008 }
"""
PLACED = '[[lobe]]\nname = "CYL2-INT1"\nposition = 2\n[[lobe]]\nname = "cyl1 exh1"\n'


@pytest.fixture
def master(tmp_path):
    shaft = twin(listed_journals=(BearingJournal("Front"), BearingJournal("Rear")))
    save_readings(shaft_readings(shaft, step=3), tmp_path / "good.csv")
    return tmp_path / "good.csv"


@pytest.fixture
def new(parts, settle):
    def start(words):
        next(each for each in parts.new.menu().actions() if words in each.text()).trigger()
        settle(parts)

    return start


@pytest.mark.parametrize("path", example_shafts(), ids=lambda path: path.stem)
def test_a_draft_changes_nothing_by_itself(path):
    assert ShaftDraft(load_part(path)).part() == load_part(path)


@pytest.mark.parametrize(
    "rest",
    [
        f"datum = 0\n{A_CARD}{PLACED}{JOURNALS}[tolerance]\nevents = [-1, 2]\ncutoff_upr = 20\n",
        f'height = 0.04\n[master]\nfile = "good.csv"\nsame_rig = true\n{A_CARD}{PLACED}{JOURNALS}',
        '[master]\nfile = "good.csv"\n[mounting]\ndatum_journals = []\n',
    ],
    ids=["card", "master", "bare master"],
)
def test_a_shaft_that_is_opened_and_saved_keeps_every_key_and_comment(rest, master):
    (path := master.with_name("shaft.toml")).write_text(TOP + rest, encoding="utf-8")
    document = Document.of(load_part(path), path)
    document.draft.in_unit("mm").in_unit("in")
    document.save(path)
    text = path.read_text(encoding="utf-8")
    assert tomllib.loads(text) == tomllib.loads(TOP + rest) and text.count("#") == (TOP + rest).count("#")


def test_another_unit_is_the_same_shaft():
    draft = ShaftDraft(V8).in_unit("in")
    assert draft.journals[0]["diameter"] == pytest.approx(47.5 / 25.4)
    assert draft.in_unit("mm").part().lobes["CYL8-EXH1"].position_mm == pytest.approx(430)
    shaft = ShaftDraft(replace(CARD, base_radius_mm=17)).in_unit("in").part()
    lengths = shaft.card.height_mm, shaft.card.exhaust.lash_mm, shaft.tolerance.peak_lift_mm.upper
    assert (*lengths, shaft.base_radius_mm) == pytest.approx((1.27, 0.3, 0.05, 17))
    assert shaft.tolerance.duration_deg == Limit(-2, 2)


def test_a_position_for_one_lobe_of_a_card_keeps_their_order():
    draft = ShaftDraft(CARD)
    draft.lobes[2]["position"] = "40"
    assert list(draft.part().lobes) == list(CARD.lobes)
    draft.card["firing_order"] = ["1"]
    assert list(draft.part().lobes) == ["CYL1-INT1", "CYL1-EXH1"]


def test_a_card_beside_a_list_starts_from_its_height_and_engine():
    draft = ShaftDraft(replace(V8, height_mm=1.0))
    draft.fill["firing_order"] = typed_cylinders("18436572")
    draft.keep_card(True)
    shaft = draft.part()
    assert shaft.lobes == replace(V8, height_mm=1.0).lobes and shaft.card.engine.firing_order[1] == 8


@pytest.mark.parametrize("text", ["1-3-4-2", "1342", "1, 3, 4, 2", " 1 – 3 – 4 – 2"])
def test_a_firing_order_as_people_write_it(text):
    assert typed_cylinders(text) == ["1", "3", "4", "2"]


def test_a_list_from_nothing(parts, user, new, answers, context, tmp_path, qtbot):
    save_part(cam("polynomial-345", (75, 0, 75, 210)), tmp_path / "exhaust.toml")
    new("list of lobes")
    assert not parts.modified
    user.choose("Fill: Engine", "Flat 4 with shared lobes (VW), 1-4-3-2")
    user.choose("Intake part", "Make a new one…")
    assert "Nothing to warn of" in parts.preview.warnings.text()
    answers.append(tmp_path / "intake.toml")
    user.click(parts.use_button)
    answers.append(tmp_path / "exhaust.toml")
    user.choose("Exhaust part", "Choose a file…")
    assert "lobe separation" in parts.problem.text() and context.part is None
    user.type("Fill: Lobe separation", "108")
    user.click("List these lobes")
    lanes = parts.shaft_preview.lanes
    qtbot.mouseClick(lanes, Qt.MouseButton.LeftButton, pos=lanes.place_of("CYL2-EXH1").toPoint())
    assert ("Lobe separation", "108.0° cam") in lanes.shaft.lobes[lanes.chosen].facts
    assert lanes.chosen == parts.shaft_preview.side.chosen == "CYL2-EXH1"
    user.field("Angle of lobe 3").setFocus()
    assert lanes.chosen == "CYL2-INT1"
    answers += [tmp_path / "intake.toml", tmp_path / "shaft.toml"]
    assert not parts.save() and "is the part of a lobe" in parts.banner.text()
    assert parts.save()
    saved = load_part(tmp_path / "shaft.toml")
    assert [lobe.angle_deg for lobe in saved.lobes.values()] == [0, 357, 270, 267]  # noses at 180° and 75°
    assert saved.tolerance.widest_step_deg == 1 and context.part == saved


def test_a_lobes_part_is_edited_while_the_shaft_waits(parts, user, answers, context, tmp_path):
    path = shutil.copytree(resource("shafts"), tmp_path / "shafts") / "v8.toml"
    context.edit_part(load_part(path), path)
    user.type("Angle of lobe 3", "46")
    user.click("Edit part of lobe 1")
    user.type("Lift, ± mm", "0.01")
    answers.append(path)
    assert not parts.save_as() and "the shaft's own file" in parts.banner.text()
    assert not parts.may_close() and isinstance(parts.draft.part(), Part)
    answers.append("Save")
    assert not parts.may_close() and "V8 camshaft" in answers.asked[-1]
    parts.use()
    lobes = context.part.lobes
    assert lobes["CYL2-INT1"].angle_deg == 46 and context.part_path is None
    assert [lobes[name].part.tolerance.lift_mm.upper for name in ("CYL8-INT1", "CYL8-EXH1")] == [0.01, 0.04]


def test_a_part_inside_the_shaft_stays_inside(parts, user, answers, tmp_path):
    parts.edit(twin())
    user.click("Edit part of lobe 2")
    user.type("Peak lift, ± mm", "0.02")
    user.click(parts.use_button)
    answers.append(tmp_path / "twin.toml")
    assert parts.save()
    listed = load_part(tmp_path / "twin.toml").listed
    assert {(each.file, each.part.tolerance.peak_lift_mm.upper) for each in listed} == {("", 0.02)}


def test_a_copy_of_an_example_stands_alone(tmp_path):
    Document.of(V8, resource("shafts", "v8.toml")).save(tmp_path / "mine.toml")
    saved = load_part(tmp_path / "mine.toml")
    assert saved.lobes == V8.lobes and not any(each.file for each in saved.listed)


def test_a_card_from_nothing(parts, user, new, answers, tmp_path):
    new("cam card")
    user.choose(parts.editor.unit, "in")
    for name, text in {"duration": "270", "opens": "23", "closes": "76"}.items():
        user.type(f"Intake {name}, crank °", text)
    assert "closes is 76, but intake duration 270 and intake opens 23 make it 67" in parts.problem.text()
    assert user.field("Intake opens, crank °").property("tone") == "fail"
    user.type("Intake closes, crank °", "67")
    user.type("Exhaust opens, crank °", "67")
    user.type("Overlap, crank °", "46")
    assert user.field("Lobe separation, cam °").placeholderText() == "= 112"
    user.type("Intake lobe lift, in", ".3")
    user.type("Exhaust lobe lift, in", ".3")
    user.type("Duration, ± crank °", "")
    assert "Lift, ± in" not in parts.editor.pages["Tolerances"].fields
    assert "Duration has no limit" in parts.shaft_preview.warnings.text()
    answers.append(tmp_path / "card.toml")
    assert parts.save()
    saved = load_part(tmp_path / "card.toml")
    assert (saved.card.height_mm, saved.tolerance.peak_lift_mm.upper) == pytest.approx((1.27, 0.0508))
    assert saved.lobes["CYL3-EXH1"].angle_deg == (90 - 112) % 360


def test_a_master_may_be_the_whole_shaft_or_one_lobe(parts, user, answers, master):
    user.type("Lift, ± mm", "0.3")
    user.choose("Nominal from", "master")
    answers.append(master)
    user.click("Choose a file…")
    user.choose("Lobe", "")
    user.type("Diameter of journal 2", "47")
    user.choose("Size from", 2)
    user.choose("Lobe", "CYL2-INT1")
    assert parts.draft.part().master.lobe == "CYL2-INT1"
    user.choose("Lobe", "")
    answers.append(master.with_name("shaft.toml"))
    assert parts.save()
    saved = load_part(master.with_name("shaft.toml"))
    assert (len(saved.lobes), list(saved.journals), saved.mounting.size_from) == (
        4,
        ["Front", "Rear"],
        "Rear",
    )
    assert (saved.tolerance.lift_mm.upper, saved.tolerance.widest_step_deg) == (0.3, 3)


def test_the_shaft_in_inspect_becomes_a_master(parts, user, new, context, settle):
    new("known good")
    user.click("Use the readings in Inspect")
    assert "holds no shaft" in parts.banner.text()
    context.set_readings(None, None, traces := shaft_readings(twin(), step=3))
    user.click("Use the readings in Inspect")
    settle(parts)
    assert list(parts.draft.part().lobes) == list(traces)


def test_one_cam_is_no_master_of_a_shaft(parts, user, new, answers):
    new("known good")
    answers.append(resource("readings", "good.csv"))
    user.click("Choose a file…")
    assert "holds only one cam" in parts.banner.text() and parts.draft.master is None


def test_the_mounting_follows_its_journals(parts, user, context):
    context.edit_part(CARD, resource("shafts", "four-cylinder-card.toml"))
    user.choose("Held", True)
    assert "List each as a journal." in parts.problem.text()
    for _ in range(3):
        user.click("Add a journal")
    user.choose("Axis", "chosen")
    user.choose("Second datum journal", 1)
    user.type("Name of journal 2", "Middle")
    assert parts.draft.part().mounting == Mounting(datum_journals=("Journal 1", "Middle"), v_angle_deg=90)
    user.click("Remove journal 2")
    assert parts.draft.part().datum_journals == ("Journal 1", "Journal 3")
    parts.banner.offers["Undo"].click()
    assert parts.draft.part().datum_journals == ("Journal 1", "Middle")


def test_a_lone_cam_limits_its_duration_and_size(parts, user):
    user.type("Duration, ± crank °", "2")
    assert "needs a height" in parts.problem.text()
    user.field("Usual heights").menu().actions()[0].trigger()
    user.type("Base radius, ± mm", "0.05")
    user.type("Base radius", "25")
    part = parts.draft.part()
    limits = part.tolerance
    assert (part.height_mm, limits.duration_deg.upper, limits.base_radius_mm.upper) == (1.27, 2, 0.05)
