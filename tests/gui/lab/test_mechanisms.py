import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QTextCursor, QWheelEvent

from camqc.bundled import resource
from camqc.gui.import_dialog import ImportDialog
from camqc.gui.lab.stage.view import Camera, View
from camqc.gui.theme import colour, theme
from camqc.lab.linkage.parser import EXAMPLES
from camqc.lab.rigid.subject import BODY_EXAMPLES
from camqc.lab.tracks.examples import TRACK_EXAMPLES
from tests.gui.lab.pages import choose, exported, measure, open_page, trigger


@pytest.fixture
def visit(show, context, settle):
    """Opens a page with its animation paused, which spares the machine."""

    def opened(name):
        page = open_page(show, context, name)
        page.player.set_playing(False)
        settle(page)
        return page

    return opened


def shows(page, role):
    image = page.stage.grab().toImage()
    pixels = np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1)
    return bool((pixels[60:] == colour(role).rgb()).any())  # under the legend


def retype(page, old, new):
    editor = page.file.editor
    editor.moveCursor(QTextCursor.MoveOperation.Start)
    assert editor.find(old)
    editor.insertPlainText(new)


def test_the_animation_runs_only_while_it_is_seen(visit, until):
    page = visit("Tracks")
    player, lab = page.player, page.window()
    player.toggle.click()
    until(lambda: player.moment > 0.5)
    assert page.stage.moment == player.moment
    lab.visit("Worksheet")
    assert not player.running
    lab.visit("Tracks")
    assert player.running
    lab.showMinimized()
    until(lambda: not player.running)
    lab.showNormal()
    until(lambda: player.running)
    player.slider.setValue(25)
    assert (player.running, page.plots.cursor_x) == (False, pytest.approx(0.5))


@pytest.mark.long
def test_every_track_is_drawn_with_its_arrows_in_either_theme(visit, settle):
    page = visit("Tracks")
    for name, mode in zip(TRACK_EXAMPLES, ["light", "dark"] * 2, strict=True):
        theme().set_mode(mode)
        choose(page.source.choice, name)
        settle(page)
        page.player.hold_at(18)
        assert all(shows(page, role) for role in ("surface", 3, 4)), name


def test_live_figures_are_those_of_six_samples_before(visit):
    page = visit("Tracks")
    page.player.hold_at(20)
    before = page.figures.rows
    page.live.click()
    page.player.hold_at(26)
    assert page.figures.rows == before
    page.player.hold_at(8)
    assert not shows(page, 3)


def test_the_users_own_tracks(visit, settle, answers, samples, tmp_path):
    page = visit("Tracks")
    answers.append(samples / "pezzack_angle_accel.txt")
    trigger(page, "Open")
    settle(page)
    assert "4.22" in page.remarks.text()
    choose(page.track, "Noisy")
    choose(page.method, "raw")
    settle(page)
    assert "33.3" in page.remarks.text()
    assert len(exported(page, answers, tmp_path)) == 2 * 142
    choose(page.source.choice, "ball")
    settle(page)
    assert page.axis.currentText() == "Magnitude"


def test_a_file_without_times_asks_for_its_rate(visit, settle, answers, tmp_path, qtbot):
    page = visit("Tracks")
    (tmp_path / "<b>.csv").write_text("x,y\n" + "".join(f"{k},0\n" for k in range(20)), "utf-8")
    answers.append(tmp_path / "<b>.csv")
    trigger(page, "Open")
    settle(page)
    assert "frame rate" in page.banner.text()
    qtbot.keyClicks(page.source.rate, "25\r")
    settle(page)
    assert (page.banner.text(), page.source.choice.currentText()) == ("", "<b>.csv")
    assert page.motion.speed[10] == pytest.approx(25)
    answers.append(tmp_path / "missing.csv")
    trigger(page, "Open")
    settle(page)
    assert "missing.csv" in page.banner.text()
    assert (page.source.rate.isVisible(), page.source.rate.text()) == (True, "25")


@pytest.mark.parametrize(
    "text", ["t,x,y\n0,1,1\n1,1,1\n", "t,x,y,z\n0,0,0,0\n1,,,\n2,0,0,0\n", "t,x\n0,5\n1,5\n"]
)
def test_a_track_with_nothing_to_show_says_so(visit, settle, answers, tmp_path, text):
    page = visit("Tracks")
    (tmp_path / "still.csv").write_text(text, "utf-8")
    answers.append(tmp_path / "still.csv")
    trigger(page, "Open")
    settle(page)
    assert "Too few samples" in page.remarks.text()
    assert shows(page, "text")


def test_the_view_zooms_about_the_pointer_and_a_double_click_restores_it(visit, qtbot, qapp):
    stage = visit("Tracks").stage
    stage.grab()
    place, before = QPointF(100, 120), stage.view.in_plane(100, 120)
    keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    qapp.sendEvent(
        stage, QWheelEvent(place, place, QPoint(), QPoint(0, 240), *keys, Qt.ScrollPhase.NoScrollPhase, False)
    )
    stage.grab()
    assert stage.camera.zoom > 1.2
    assert stage.view.in_plane(100, 120) == pytest.approx(before)
    qtbot.mouseDClick(stage, Qt.MouseButton.LeftButton)
    assert stage.camera == Camera()


def test_space_is_seen_right_handed():
    view = View(np.eye(3), QRectF(0, 0, 100, 100), Camera())
    x, y, z = (view.place(np.eye(3)) - view.place(np.zeros(3))).conj()  # the screen's y runs down
    assert (y / x).imag > 0
    assert np.angle(z, deg=True) == pytest.approx(90)


def test_every_body_is_drawn_with_its_centrodes(visit, settle):
    page = visit("Rigid body")
    for name, shown in zip(BODY_EXAMPLES, [4, 0, 1, 3], strict=True):
        choose(page.shown, shown)
        choose(page.source.choice, name)
        settle(page)
        page.player.hold_at(30)
        assert all(shows(page, role) for role in (0, 1, 2)), name
    assert page.figures.rows[-1][0] == "Relative"
    assert "at infinity" in page.banner.text()


def test_landmarks_are_chosen_by_ticking_them(visit, settle, answers, tmp_path):
    page = visit("Rigid body")
    answers.append(resource("tracks", "wheel.csv"))
    trigger(page, "Open")
    settle(page)
    assert "not rigid" in page.banner.text()
    for entry in (*page.first.entries.actions()[3:], *page.second.entries.actions()[3:]):
        entry.trigger()
    settle(page)
    assert float(exported(page, answers, tmp_path)[50]["relative_centre_y_m"]) == pytest.approx(0.3, abs=0.01)
    for entry in page.first.entries.actions()[:2]:
        entry.trigger()
    settle(page)
    assert "two or more" in page.banner.text()
    assert page.stage.scene is None
    assert not any(plot.readout for plot in page.plots.plots)


@pytest.mark.long
def test_every_linkage_is_drawn(visit, settle):
    page = visit("Linkages")
    for name in EXAMPLES:
        choose(page.file.choice, name)
        settle(page)
        page.player.hold_at(100)
        assert "Equations hold" in page.file.status.text()
        assert all(shows(page, role) for role in (0, 1)), name
        assert page.swept.isVisible() == (name == "five-bar-sweep")
        assert page.cam.parts.isVisible() == (name == "cam-rocker")


@pytest.mark.long
def test_typing_solves_again_and_a_mistake_marks_its_line(visit, until, answers, tmp_path):
    page = visit("Linkages")
    retype(page, "A B = 110", "A B = 310")
    until(lambda: "cannot be assembled" in page.file.status.text())
    lines = page.file.editor.toPlainText().split("\n")
    worst, *others = (lines[number - 1] for number in page.file.editor.marked_lines)
    assert (worst, "link Q B = 80" in others) == ("link A B = 310", True)
    assert not page.stage.isEnabled()
    retype(page, "310", "105")
    until(lambda: page.solved)
    assert np.linalg.norm(page.run.points["B"] - page.run.points["A"], axis=1) == pytest.approx(105)
    assert page.file.editor.marked_lines == []

    assert not page.may_close()
    answers.extend(["Save", tmp_path / "mine.linkage"])
    assert page.may_close()
    assert "link A B = 105" in (tmp_path / "mine.linkage").read_text("utf-8")


def test_positions_go_to_the_other_two_pages(visit, settle):
    page = visit("Linkages")
    lab = page.window()
    page.to_tracks.click()
    settle(lab)
    assert (lab.page.track.value(), lab.page.source.choice.currentText()) == ("P", "Four-bar")
    assert lab.page.motion.position == pytest.approx(page.run.points["P"])
    lab.visit("Linkages").to_body.click()
    settle(lab)
    assert lab.page.first.chosen() == ("A", "B", "P")
    assert np.angle(lab.page.study.first.centre[0], deg=True) == pytest.approx(
        60, abs=0.01
    )  # along the crank


@pytest.mark.long
def test_a_cams_error_from_the_turn_in_inspect_or_from_files(visit, settle, context, part, answers, tmp_path):
    page = visit("Linkages")
    measure(context, part, noise_mm=0.003)
    trigger(page, "Cam: the turn in Inspect")
    settle(page)
    errors = [float(row["valve_error_mm"]) for row in exported(page, answers, tmp_path)]
    assert np.std(errors) == pytest.approx(1.5 * 0.003, rel=0.15)
    assert page.cam.readings.currentText() == "<b>A&1"

    answers.append(resource("linkages", "worn-cam.csv"))
    trigger(page, "Cam: open readings")
    settle(page)
    assert "valve −0.08" in page.worst.text()

    trigger(page, "Cam: no readings")
    settle(page)
    assert "valve_velocity_mm_per_s" in exported(page, answers, tmp_path)[0]

    trigger(page, "Cam: the worn example")
    answers.append(resource("parts", "sine.toml"))
    trigger(page, "Cam: open a part")
    settle(page)
    assert page.error is None
    assert page.run.points["T"][:, 1].max() == pytest.approx(20)


def test_readings_of_two_lobes_go_through_the_import_dialog(
    visit, settle, part, answers, tmp_path, monkeypatch
):
    lifts = part.motion(np.arange(360.0)).lift
    rows = "".join(f"{angle},{lift},{1.01 * lift}\n" for angle, lift in enumerate(lifts))
    (tmp_path / "two.csv").write_text(f"angle (deg),inlet lift,exhaust lift\n{rows}", "utf-8")

    def accept_both(dialog):
        settle(dialog)
        return True

    monkeypatch.setattr(ImportDialog, "exec", accept_both)
    page = visit("Linkages")
    answers.append(tmp_path / "two.csv")
    trigger(page, "Cam: open readings")
    settle(page)
    assert "inlet" in page.cam.readings.currentText()
    assert np.abs(page.error.outputs["valve"]).max() < 1e-3
    assert "one lobe at a time" in page.file.status.text()
    assert "--" not in page.file.status.text()
