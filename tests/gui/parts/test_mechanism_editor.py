"""Swinging followers, valves, standard shapes and service, in Parts."""

import math
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from camqc.bundled import example_shafts, resource
from camqc.errors import InputError
from camqc.files.part_file import load_part
from camqc.gui.kit.text import Label
from camqc.gui.parts.arm_pictures import VIEWS
from camqc.gui.parts.cam_draft import CamDraft
from camqc.gui.parts.shaft_draft import ShaftDraft
from camqc.kinematics.follower import Arm, Follower, Lever
from camqc.parts.service import MATERIALS, Material, Service

SWINGING = load_part(resource("parts", "swinging-roller.toml"))
HANDS = {
    "Pivot right,\nanticlockwise": "leaving",
    "Pivot right,\nclockwise": "approaching",
    "Pivot left,\nanticlockwise": "approaching",
    "Pivot left,\nclockwise": "leaving",
}


def test_a_swinging_part_is_typed_with_its_hand_from_a_picture(parts, user, qtbot, qapp, settle):
    before = parts.draft.part()
    assert parts.preview.player.isHidden()
    user.choose("It moves", True)
    assert "choose a picture" in parts.problem.text()
    for view in VIEWS:
        picker = user.field("Hand")
        qtbot.mouseClick(picker, Qt.MouseButton.LeftButton, pos=picker.place_of(view).center().toPoint())
        assert parts.draft.part().arm.surface == HANDS[view.words]
    user.field("Hand").setFocus()
    for _ in range(2):
        qtbot.keyClick(qapp.focusWidget(), Qt.Key.Key_Left)
    said = [each.text() for each in parts.editor.pages["Geometry"].findChildren(Label) if each.isVisible()]
    assert any(text.startswith('surface = "leaving"') for text in said)

    user.click("Valve")
    for name, text in {
        "Arm": "52",
        "Valve arm": "70",
        "Swing of segment 1": "20",
        "Swing of segment 3": "20",
    }.items():
        user.type(name, text)
    swinging = parts.draft.part()
    assert (swinging.arm, swinging.valve) == (Arm(52, 70, "leaving"), Lever(70))
    parts.preview.player.slider.setValue(135)
    assert parts.preview.cam.cam.swing_deg(parts.preview.cam.angle_deg) == pytest.approx(20)

    user.choose("It moves", False)
    assert parts.draft.part() == before and parts.preview.player.isHidden()
    user.choose("It moves", True)
    assert parts.draft.part() == swinging


def test_strokes_that_were_reshaped_still_close_the_turn_as_swings():
    draft = CamDraft(SWINGING)
    draft.set_swinging(False)
    draft.set_kind(draft.segments[3], "fall")
    for at, lift in ((0, "10"), (2, "3.3"), (3, "6.7")):
        draft.segments[at]["lift"] = lift
    draft.set_swinging(True)
    assert [each.lift_mm for each in draft.part().segments] == pytest.approx([10, 0, 3.3, 6.7], rel=0.05)


def test_a_faces_offset_is_not_a_sliding_rollers():
    draft = CamDraft(flat := load_part(resource("parts", "swinging-flat.toml")))
    draft.set_follower("roller")
    draft.set_swinging(False)
    assert draft.part().follower == Follower("roller", 8)
    draft.set_swinging(True)
    draft.set_follower("flat")
    assert draft.part().follower.offset_mm == flat.follower.offset_mm == 16


@pytest.mark.parametrize("kind", [CamDraft, ShaftDraft])
def test_every_table_outlives_the_editor_and_a_change_of_unit(kind):
    service = Service(
        0.2,
        200,
        30,
        damping_n_s_per_m=4,
        width_mm=10,
        least_jump_rpm=900,
        cam_material=MATERIALS["bronze"],
        follower_material=Material(300, 0.25),
    )
    part = (
        SWINGING
        if kind is CamDraft
        else load_part(next(each for each in example_shafts() if "card" in each.stem))
    )
    part = replace(
        part, base_radius_mm=40, follower=SWINGING.follower, valve=Lever(70, -8, 0.2), service=service
    )
    assert kind(part).part() == part
    inch = kind(part).in_unit("in").part()
    sizes = (
        inch.follower.arm.length_mm,
        inch.follower.arm.pivot_mm,
        inch.valve.lash_mm,
        inch.service.width_mm,
    )
    assert inch.unit == "in" and sizes == pytest.approx((52, 80, 0.2, 10))
    assert (inch.valve.angle_deg, inch.service.spring_rate_n_per_mm) == (-8, 30)


def test_a_shape_is_whole_at_once_and_shows_the_size_that_follows(parts, user):
    before = parts.draft.part()
    user.choose("Nominal from", "shape")
    assert parts.problem.isHidden() and parts.draft.part().profile.kind == "circular-arc"
    user.type("Lift", "20")
    user.type("Nose radius", "5")
    assert user.field("Flank radius").text() == "82.4221"  # the textbook's cam: base 30, span 75°
    user.choose("Worked out", "span")
    assert float(user.field("Span").text()) == pytest.approx(75, abs=1e-3)
    user.click("Add a zone")
    user.type("Limit on lift in zone 1", "0.005")
    assert [zone.name for zone in parts.draft.part().limit_zones] == ["zone 1"]
    user.click("Remove zone 1")
    user.choose("Nominal from", "segments")
    assert parts.draft.part() == before


@pytest.mark.parametrize("unit", ["mm", "in"])
def test_each_shape_starts_from_sizes_that_fit_and_keeps_its_own(unit):
    draft = CamDraft().in_unit(unit)
    draft.set_source("shape")
    draft.shape.sizes["span"] = "80"
    convex, flanks = draft.part(), {}
    for form in ("concave", "eccentric", "tangent", "convex"):
        draft.set_form(form)
        part = draft.part()
        flanks[form] = part.profile.sizes(part.base_radius_mm).flank_radius_mm
    assert flanks["concave"] < 0 < flanks["convex"] < flanks["tangent"] == math.inf
    assert draft.part() == convex
    draft.shape.sizes |= {"span": 45, "nose_radius": 0.6 * draft.base_radius}
    with pytest.raises(InputError, match="give a concave flank"):
        draft.part()


def test_service_is_asked_for_and_can_be_set_aside(parts, user, answers, tmp_path):
    user.click("In service")
    assert "moving mass" in parts.problem.text()
    for name, text in {"Moving mass": "0,2", "Preload": "200", "Spring rate": "30"}.items():
        user.type(name, text)
    user.choose("Cam's material", "chilled-iron")
    assert "Jump speed" in [each.text() for each in parts.preview.findChildren(Label)]
    user.type("Least jump speed", "9000")
    assert "a perfect cam fails" in parts.preview.warnings.text()
    user.type("Least jump speed", "")
    user.click("In service")
    assert not parts.modified
    user.click("In service")
    answers.append(tmp_path / "new.toml")
    assert parts.save()
    assert load_part(tmp_path / "new.toml").service == Service(
        0.2, 200, 30, cam_material=MATERIALS["chilled-iron"]
    )


def test_a_flat_face_does_not_inherit_the_rollers_arm(parts, user):
    parts.edit(SWINGING)
    user.choose("Follower", "flat")
    assert parts.draft.part().arm.length_mm == pytest.approx(math.sqrt(80**2 - 40**2))
    user.choose("Follower", "roller")
    assert parts.draft.part() == SWINGING


def test_saving_a_part_that_is_in_use_unsaved_replaces_it_there(parts, user, answers, tmp_path):
    parts.edit(load_part(resource("parts", "jump-speed.toml")))
    parts.use()
    user.type("Least jump speed", "3,700")
    answers.append(tmp_path / "tappet.toml")
    assert parts.save_as()
    assert (parts.context.part.service.least_jump_rpm, parts.context.part_path) == (
        3700,
        tmp_path / "tappet.toml",
    )
