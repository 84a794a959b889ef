"""Each kind of curve, and each way of writing it, against closed forms and brute-force contact."""

import math

import numpy as np
import pytest
from ezdxf.math import Vec3
from scipy.interpolate import BSpline, CubicSpline

from camqc import read_trace
from camqc.kinematics.follower import Follower
from camqc.parts.curves import Arc, Line
from tests.cams import cam
from tests.contact import lowered
from tests.drawings import (
    ANGLE_DEG,
    ARC_CAM,
    FLAT,
    NOSE,
    NOSE_AT,
    ROLLER,
    chords,
    flanks,
    lopsided,
    new,
    part_of,
    sheet_round,
    tangent_cam,
    tangent_lift,
    xy,
)

AT_600_RPM = (20 * math.pi) ** 2 / 1000
MICRON = 1e-3


@pytest.mark.parametrize(
    ("follower", "joint_deg", "lifts", "accelerations"),
    [
        (FLAT, 34.154, [1.7862, 9.0413, 15.7839], [206.95, 171.26, -134.39, -177.65]),
        (ROLLER.format(10), 65.123, [0.7849, 17.1948, 9.5456], [89.57, 166.78, -977.28, -710.61]),
    ],
)
def test_the_arc_cam_of_bulges(tmp_path, follower, joint_deg, lifts, accelerations):
    document = new()
    document.modelspace().add_lwpolyline(ARC_CAM, "xyb", close=True)
    part = part_of(document, tmp_path, follower=follower)
    assert part.base_radius_mm == pytest.approx(30, abs=1e-5) and "rotation" not in part.profile.assumed
    assert part.motion(np.array([15, joint_deg, 50]) - 75).lift == pytest.approx(lifts, abs=5e-4)
    found = part.motion(np.array([0.002, joint_deg - 0.002, joint_deg + 0.002, 75]) - 75).acceleration
    assert found * AT_600_RPM == pytest.approx(accelerations, rel=5e-4)
    assert not part.motion(np.arange(76, 285)).velocity.any()


def plain(document):
    tangent_cam(document.modelspace())


def drawn_twice(document):
    plain(document)
    plain(document)
    tangent_cam(document.modelspace(), layer="COPY")


def in_blocks(document):
    tangent_cam(document.blocks.new("CAM", base_point=(7, 9)), 7 + 9j)
    document.blocks.new("VIEW").add_blockref("CAM", (0, 0), {"rotation": 30, "xscale": 4, "yscale": -4})
    below = {"extrusion": (0, 0, -1), "rotation": 150, "xscale": 0.25, "yscale": 0.25}
    document.modelspace().add_blockref("VIEW", (0, 0), below)


def untrimmed(document):
    flanks(space := document.modelspace())
    space.add_circle((0, 0), 30)
    space.add_circle((NOSE_AT, 0), NOSE)


def with_radii(document):
    """Construction lines on the outline's own layer, which end at its joints."""
    plain(document)
    space = document.modelspace()
    space.add_arc((0, 0), 30, -75, 75)
    for line in space.query("LINE"):
        space.add_line((0, 0), line.dxf.start)
        space.add_line(line.dxf.end, (90, 0))


def on_two_layers(document):
    plain(document)
    document.modelspace().query("LINE").layer = "FLANKS"


def on_a_sheet(document):
    tangent_cam(document.modelspace(), 90 + 120j)
    sheet_round(document.modelspace(), 90 + 120j)


def beside_a_hidden_one(document):
    plain(document)
    document.layers.add("OLD").off()
    tangent_cam(document.modelspace(), 1, layer="OLD")


def in_paper_space(document):
    tangent_cam(document.paperspace())


@pytest.mark.parametrize(
    "draw",
    [
        plain,
        drawn_twice,
        in_blocks,
        untrimmed,
        with_radii,
        on_two_layers,
        on_a_sheet,
        beside_a_hidden_one,
        in_paper_space,
    ],
)
def test_the_tangent_cam_however_it_is_drawn(tmp_path, draw):
    draw(document := new())
    part = part_of(document, tmp_path)
    assert part.motion(ANGLE_DEG).lift == pytest.approx(tangent_lift(ANGLE_DEG), abs=1e-6)
    found = part.motion(np.array([0.001, 25.646, 25.648, 75]) - 75).acceleration * AT_600_RPM
    assert found == pytest.approx([187.52, 303.93, -57.56, -146.39], abs=0.02)


@pytest.mark.parametrize(
    ("version", "form"), [("R12", "asc"), ("R12", "bin"), ("R2000", "asc"), ("R2018", "bin")]
)
def test_every_version_by_its_content(tmp_path, version, form):
    document = new(version)
    document.modelspace().add_polyline2d(ARC_CAM, "xyb", close=True)
    document.saveas(tmp_path / "cam.txt", fmt=form)
    trace = read_trace(tmp_path / "cam.txt")
    assert trace.lift_mm[[0, 360]] == pytest.approx([50, 30], abs=1e-5) and trace.info.probe.kind == "knife"


def test_weights_make_a_true_circle_of_a_spline(tmp_path):
    document = new()
    points = [xy(-5 + 30 * 1j ** (at / 2) * math.sqrt(1 + at % 2)) for at in range(9)]
    weights = [math.sqrt(1 / (1 + at % 2)) for at in range(9)]
    document.modelspace().add_rational_spline(points, weights, 2, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4])
    flat, roller = (part_of(document, tmp_path, follower=each) for each in (FLAT, ROLLER.format(10)))
    assert flat.motion([45, 90, 135]).lift == pytest.approx([1.4645, 5, 8.5355], abs=1e-4)
    assert roller.motion([45, 90, 135]).lift == pytest.approx([1.3079, 4.6863, 8.3790], abs=1e-4)
    assert flat.motion(ANGLE_DEG).acceleration == pytest.approx(5 * np.cos(np.radians(ANGLE_DEG)), abs=1e-5)


@pytest.mark.parametrize("as_block", [False, True])
def test_an_ellipse(tmp_path, as_block):
    document = new()
    if as_block:
        document.blocks.new("ROUND").add_circle((0, 0), 10)
        document.modelspace().add_blockref("ROUND", (0, 0), {"xscale": 4, "yscale": 3})
    else:
        document.modelspace().add_ellipse((0, 0), (40, 0), 0.75, 1, 4)
        document.modelspace().add_ellipse(
            (0, 0), (40, 0, 0), 0.75, -1, 2 * math.pi - 4, {"extrusion": (0, 0, -1)}
        )
    x = np.radians(ANGLE_DEG)
    lift_mm = part_of(document, tmp_path, follower=FLAT).motion(ANGLE_DEG).lift
    assert lift_mm == pytest.approx(np.hypot(40 * np.cos(x), 30 * np.sin(x)) - 30, abs=1e-5)


@pytest.mark.parametrize("ball_mm", [None, 12])
def test_a_spline_with_a_hollow_against_contact(tmp_path, ball_mm):
    corners = np.array([40, 38, 22, 39, 33, 30, 30, 30, 31, 34, 36, 39]) * np.exp(
        1j * np.pi * np.arange(12) / 6
    )
    points, knots = np.append(corners, corners[:3]), np.arange(19.0)
    document = new()
    document.modelspace().add_open_spline([xy(each) for each in points], 3, knots.tolist())
    part = part_of(document, tmp_path, follower=ROLLER.format(ball_mm) if ball_mm else FLAT)
    curve, angle_deg = BSpline(knots, points, 3, extrapolate="periodic"), np.arange(0, 360, 20)
    heights = [
        lowered(lambda at, turn=turn: curve(at * 6 / np.pi) * turn, ball_mm)
        for turn in np.exp(1j * np.radians(angle_deg))
    ]
    found = part.motion(angle_deg).lift + part.base_radius_mm + (ball_mm or 0)
    assert found == pytest.approx(heights, abs=0.1 * MICRON)


def test_fit_points_are_joined_as_cad_programs_do_and_that_is_said(tmp_path):
    document, points = new(), lopsided(24)
    document.modelspace().add_spline([xy(each) for each in points]).closed = True
    drawing = part_of(document, tmp_path).profile
    points = np.append(points, points[0])
    along = np.append(0, np.cumsum(np.abs(np.diff(points))))
    expected = CubicSpline(along, points, bc_type="periodic")(np.linspace(0, along[-1], 99))
    assert drawing.curves[0].at(np.linspace(0, 1, 99))[0] == pytest.approx(1j * expected, abs=1e-9)
    assert "fit points" in drawing.notes[0] and any("only points" in each for each in drawing.rests_on(None))


@pytest.mark.parametrize(
    ("law", "count", "digits", "lift_mm", "share"),
    [
        ("cycloidal", 72, 3, MICRON, 0.02),
        ("cycloidal", 1440, 3, MICRON, 0.02),
        ("harmonic", 100, 9, MICRON, 0.02),
        ("harmonic", 360, 2, 8 * MICRON, 0.05),
        ("constant-acceleration", 360, 4, MICRON, 0.02),
    ],
)
def test_chords_give_the_law_that_they_were_taken_from(tmp_path, law, count, digits, lift_mm, share):
    true = cam(law, (100, 40, 130, 90), base_radius_mm=40, follower=Follower("roller", 17.5))
    part = part_of(chords(true.outline(count).point_mm, digits), tmp_path, "zero = 90")
    found, expected = part.motion(ANGLE_DEG), true.motion(ANGLE_DEG)
    peak = np.abs(expected.acceleration).max()
    assert found.lift == pytest.approx(expected.lift, abs=lift_mm)
    assert np.percentile(np.abs(found.acceleration - expected.acceleration), 95) < share * peak
    assert np.abs(found.acceleration).max() == pytest.approx(peak, rel=0.05)
    assert not part.motion(np.arange(275, 355)).velocity.any()


@pytest.mark.parametrize("flank_steps", [1, 9])
def test_chords_keep_straight_flanks(tmp_path, flank_steps):
    nose = NOSE_AT + NOSE * np.exp(1j * np.radians(np.linspace(-75, 75, 31)))
    base = 30 * np.exp(1j * np.radians(np.linspace(75, 285, 43)))
    flank = np.linspace(nose[-1], base[0], flank_steps + 1)[1:-1]
    part = part_of(chords(np.concatenate([nose, flank, base, flank.conj()[::-1]]), 4), tmp_path)
    assert sum(isinstance(each, Line) for each in part.profile.curves) == 2
    assert part.motion(ANGLE_DEG).lift == pytest.approx(tangent_lift(ANGLE_DEG), abs=0.3 * MICRON)


def test_chords_keep_the_corners_of_a_snail(tmp_path):
    turned = np.radians(np.arange(0, 361, 3))
    points = (30 + 10 * turned / (2 * np.pi)) * np.exp(-1j * turned)
    part = part_of(chords(points, 4), tmp_path, follower="")
    assert part.motion(ANGLE_DEG).lift == pytest.approx(ANGLE_DEG / 36, abs=0.3 * MICRON)
    assert not any(isinstance(each, Arc) for each in part.profile.curves)


def test_a_roller_s_path_is_moved_in_by_the_roller(tmp_path):
    document = new()
    document.modelspace().add_circle((-5, 0), 40)
    part = part_of(document, tmp_path, 'curve = "pitch"', follower=ROLLER.format(10))
    assert part.base_radius_mm == pytest.approx(25)
    assert part.motion([45, 90, 135]).lift == pytest.approx([1.3079, 4.6863, 8.3790], abs=1e-4)
    with pytest.raises(ValueError, match="Give the roller and its radius"):
        part_of(None, tmp_path, 'curve = "pitch"', follower=FLAT)


def test_small_gaps_are_closed_and_leave_no_blow(tmp_path):
    plain(document := new())
    line = document.modelspace().query("LINE")[0]
    line.dxf.start = line.dxf.start + Vec3(0.004, 0.001)
    part = part_of(document, tmp_path)
    assert "Gaps of up to 4 µm" in part.profile.notes[0]
    assert part.motion(ANGLE_DEG).lift == pytest.approx(tangent_lift(ANGLE_DEG), abs=MICRON)
    assert np.abs(part.motion(np.arange(0, 360, 0.01)).acceleration).max() * AT_600_RPM < 305


@pytest.mark.parametrize(("count", "sag_um"), [(72, "28.6"), (360, "1.14")])
def test_the_sag_of_chords_is_taken_out_and_said(tmp_path, count, sag_um):
    part = part_of(chords(5 + 30 * np.exp(2j * np.pi * np.arange(count) / count)), tmp_path, follower=FLAT)
    assert part.motion(ANGLE_DEG).lift == pytest.approx(5 + 5 * np.cos(np.radians(ANGLE_DEG)), abs=1e-4)
    assert f"up to {sag_um} µm from them" in " ".join(part.profile.notes)
