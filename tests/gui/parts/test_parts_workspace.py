from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt

from camqc.bundled import example_parts, resource
from camqc.files.part_file import load_part
from camqc.gui.kit.text import Label
from camqc.gui.parts.cam_draft import CamDraft
from camqc.parts.tolerance import Limit
from tests.cams import cam, readings


@pytest.mark.parametrize("path", example_parts(), ids=lambda path: path.stem)
def test_a_draft_changes_nothing_by_itself(path):
    assert CamDraft(load_part(path)).part() == load_part(path)


def test_define_save_and_use_a_part(parts, user, answers, context, tmp_path):
    user.choose("Law of segment 1", "modified-sine")
    user.type("Lift of segment 1", "7,5")
    assert "rises 7.5 mm but falls 10 mm" in parts.problem.text()
    user.type("Lift of segment 3", "7.5")
    user.type("Lift, ± mm", "-0,01 / 0,05")
    user.click("Add a zone")
    user.type("Limit on lift in zone 1", "0.005")
    user.type("Limit on velocity percent in segment 3", "3")
    answers.append(tmp_path / "new.toml")
    assert parts.save() and not parts.modified
    saved = load_part(tmp_path / "new.toml")
    assert (saved.segments[0].law, saved.motion(135).lift, saved.tolerance.lift_mm) == (
        "modified-sine",
        7.5,
        Limit(-0.01, 0.05),
    )
    assert [zone.name for zone in saved.limit_zones] == ["fall at 180°", "zone 1"]
    assert (context.part, context.part_path) == (saved, tmp_path / "new.toml")


def test_spans_that_miss_the_turn_are_explained_and_mended(parts, user, answers):
    user.type("Span of segment 1", "70")
    assert "add up to 340°" in parts.problem.text()
    assert not parts.save() and answers.asked == []
    parts.problem.offers["Fit a dwell"].click()
    assert [segment.span_deg for segment in parts.draft.part().segments] == [70, 90, 90, 110]
    assert parts.problem.isHidden()


@pytest.mark.parametrize(
    ("law", "words"),
    [
        ("harmonic", "Acceleration jumps at 0°, 90°"),
        ("constant-acceleration", "Acceleration jumps at 0°, 45°, 90°"),
        ("constant-velocity", "Velocity jumps at 0°, 90°"),
        ("polynomial-345", "Nothing to warn of"),
    ],
)
def test_jumps_are_warned_of(parts, user, law, words):
    user.choose("Law of segment 1", law)
    assert words in parts.preview.warnings.text()


def test_a_polynomial_by_its_coefficients(parts, user):
    user.choose("Law of segment 1", "polynomial")
    user.type("Coefficients of segment 1", "0, 0, 2,5; -1,5")
    assert parts.draft.part().segments[0].coefficients == (0, 0, 2.5, -1.5)
    user.choose("Law of segment 1", "cycloidal")
    assert not parts.modified


def test_segments_can_be_added_moved_and_removed_with_undo(parts, user):
    user.click("Add a segment")
    user.click("Move segment 1 up")
    before = parts.draft.part()
    assert [(each.kind, each.span_deg) for each in before.segments[2:]] == [
        ("dwell", 45),
        ("dwell", 45),
        ("rise", 90),
    ]
    user.click("Remove segment 2")
    parts.banner.offers["Undo"].click()
    assert parts.draft.part() == before


def test_geometry_gives_figures_and_undercut(parts, user):
    user.type("Base radius", "10")
    user.choose("Follower", "flat")
    assert "Undercut from" in parts.preview.warnings.text()
    assert "Least convex radius" in [label.text() for label in parts.preview.findChildren(Label)]


def test_another_unit_is_the_same_cam(parts, user):
    parts.editor.unit.chosen.emit("in")
    assert user.field("Lift of segment 1").text().startswith("0.3937007")
    assert parts.draft.part().motion(135).lift == pytest.approx(10)


def test_a_master_from_a_file_of_several_lobes(parts, user, answers, tmp_path):
    lift_mm = cam().motion(range(360)).lift
    np.savetxt(
        tmp_path / "two.csv",
        np.c_[range(360), lift_mm, lift_mm / 2],
        delimiter=",",
        header="angle,Inlet mm,Exhaust mm",
        comments="",
    )
    user.choose("Nominal from", "master")
    answers.append(tmp_path / "two.csv")
    user.click("Choose a file…")
    user.choose("Lobe", "Exhaust mm")
    answers.append(tmp_path / "master.toml")
    assert parts.save()
    assert load_part(tmp_path / "master.toml").motion(135).lift == pytest.approx(5)


def test_a_masters_notes_name_no_flag(parts, user, answers, tmp_path):
    np.savetxt(tmp_path / "bare.txt", np.c_[range(360), cam().motion(range(360)).lift], fmt="%.3f")
    user.choose("Nominal from", "master")
    answers.append(tmp_path / "bare.txt")
    user.click("Choose a file…")
    said = " ".join(label.text() for label in parts.findChildren(Label) if label.isVisible())
    assert "read in millimetres" in said and "--" not in said


def test_the_preview_does_not_approve_a_part_that_is_not_whole(parts, user):
    user.type("Span of segment 1", "80")
    assert "out of date" in parts.preview.warnings.text()
    user.type("Span of segment 1", "90")
    assert "Nothing to warn of" in parts.preview.warnings.text()


def test_tab_leads_from_the_tabs_into_their_fields(parts, user, qtbot, qapp):
    user.click("Add a segment")
    parts.editor.tabs.tabBar().setFocus()
    qtbot.keyClick(qapp.focusWidget(), Qt.Key.Key_Tab)
    assert qapp.focusWidget().accessibleName() == "Nominal from"
    user.field("Add a segment").setFocus()
    qtbot.keyClick(qapp.focusWidget(), Qt.Key.Key_Tab)
    assert qapp.focusWidget().text() == "Save"


def test_the_readings_in_inspect_become_a_master(parts, user, context):
    context.set_readings(readings(cam(), zero=3), None)
    user.choose("Nominal from", "master")
    user.click("Use the readings in Inspect")
    parts.use()
    assert context.part.motion(135).lift == pytest.approx(10, abs=0.02) and context.part_path is None


def test_unsaved_work_is_never_dropped_unasked(parts, user, answers, part):
    user.type("Span of segment 1", "x")
    assert not parts.may_close()
    parts.edit(part)
    assert user.field("Span of segment 1").text() == "x"
    answers.append("Discard")
    parts.edit(replace(part, name="Found from readings"))
    assert parts.editor.name.text() == "Found from readings" and parts.modified


def test_an_example_is_never_overwritten(parts, user, answers, settle):
    parts.open(resource("parts", "harmonic.toml"))
    settle(parts)
    user.type("Lift, ± mm", "1")
    assert not parts.save() and answers.asked == ["Harmonic.toml"]


def test_how_a_part_is_judged_is_saved_with_it(parts, user, answers, tmp_path):
    user.choose("Filter", "gaussian")
    user.click("Calibrated rig")
    user.click("Form at the datum")
    assert "needs a datum" in parts.problem.text()
    user.type("Datum: rig angle of 0°", "12")
    answers.append(tmp_path / "new.toml")
    assert parts.save()
    saved = load_part(tmp_path / "new.toml").tolerance
    assert (saved.filter, saved.calibrated_rig, saved.form_at_datum) == ("gaussian", True, True)
    assert (saved.widest_step_deg, saved.cutoff_upr) == (1, 30)


def test_a_new_parts_step_follows_its_master_until_one_is_typed(parts, user, context):
    def stated():
        tolerance = parts.draft.part().tolerance
        return tolerance.widest_step_deg, tolerance.cutoff_upr

    context.set_readings(readings(cam(), step=5), None)
    user.choose("Nominal from", "master")
    user.click("Use the readings in Inspect")
    user.click("Same rig")
    assert stated() == (5, 18) and parts.draft.part().master.same_rig
    user.choose("Nominal from", "segments")
    assert stated() == (1, 30)
    user.type("Widest step, cam °", "10")
    assert "too coarse for a cut-off of 30 UPR" in parts.preview.warnings.text()
    user.choose("Nominal from", "master")
    assert stated() == (10, 30)


def test_a_zone_that_ends_where_it_starts_is_warned_of(parts, user):
    user.click("Add a zone")
    user.type("End of zone 1", "0")
    assert "ends where it starts" in parts.preview.warnings.text()
    user.type("End of zone 1", "360")
    assert "Nothing to warn of" in parts.preview.warnings.text()


def test_a_tables_probe_is_chosen_saved_and_kept_when_it_is_read_again(parts, user, answers, qtbot, tmp_path):
    np.savetxt(tmp_path / "bare.txt", np.c_[range(360), cam().motion(range(360)).lift], fmt="%.3f")
    path = tmp_path / "cam.toml"
    path.write_text('base_radius = 40\n[follower]\nkind = "flat"\n[master]\nfile = "bare.txt"\n')
    parts.open(path)
    qtbot.waitUntil(lambda: "Read by" in parts.editor.pages["Motion"].fields)
    user.choose("Read by", "roller")
    user.type("Tip radius", "4\r")
    user.choose("Lift unit", "mm")
    assert parts.save() and 'probe = { kind = "roller", radius = 4 }' in path.read_text()
    assert load_part(path).nominal_follower.radius_mm == 4


def test_changed_limits_are_not_saved_under_the_same_revision_unasked(parts, user, qtbot, answers, tmp_path):
    path = tmp_path / "cam.toml"
    qtbot.keyClicks(parts.editor.number, "12-4711")
    qtbot.keyClicks(parts.editor.revision, "A")
    answers.append(path)
    assert parts.save()
    first = path.read_text()

    user.type("Lift, ± mm", "0.5")
    answers.append("Give a new revision")
    assert not parts.save()
    assert "still revision A" in answers.asked[-1]
    assert path.read_text() == first

    qtbot.keyClicks(parts.editor.revision, "B")
    assert parts.save()
    assert (load_part(path).number, load_part(path).revision) == ("12-4711", "B")
