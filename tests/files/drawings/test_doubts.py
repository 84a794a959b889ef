"""What is asked, what is only noted, and what is refused."""

import re

import numpy as np
import pytest

from camqc import InputError, Trace, evaluate, read_trace
from tests.drawings import (
    ANGLE_DEG,
    ARC_CAM,
    FLAT,
    ROLLER,
    chords,
    flanks,
    keyed_bore,
    lopsided,
    new,
    part_of,
    sheet_round,
    tangent_cam,
    tangent_lift,
    xy,
)

LIMIT = "[tolerance]\nlift = 0.02"


def asked(document, folder, keys="", **more):
    """The question, and each answer that it offers."""
    with pytest.raises(InputError, match=r"Under \[master\], write") as doubt:
        part_of(document, folder, keys, **more)
    return str(doubt.value), re.findall(
        r'\w+ = (?:\[.*?\]|".*?"|\d+)', str(doubt.value).rpartition("write")[2]
    )


def is_tangent_cam(part):
    return np.abs(part.motion(ANGLE_DEG).lift - tangent_lift(ANGLE_DEG)).max() < 1e-5


@pytest.mark.parametrize("layer", ["0", "Second"])
def test_two_cams_are_told_apart_by_the_answers_offered(tmp_path, layer):
    document = new()
    document.modelspace().add_lwpolyline(ARC_CAM, "xyb", close=True)
    tangent_cam(document.modelspace(), 200, layer=layer)
    keyed_bore(document.modelspace(), 200)
    question, answers = asked(document, tmp_path)
    assert "2 outlines could be the cam" in question
    assert [is_tangent_cam(part_of(None, tmp_path, each)) for each in answers] == [True, False]
    assert is_tangent_cam(part_of(None, tmp_path, "centre = [200, 0]"))
    with pytest.raises(InputError, match="--lobe") as doubt:
        read_trace(tmp_path / "cam.dxf")
    lobe = re.search('--lobe "(.*?)"', str(doubt.value))[1]
    assert read_trace(tmp_path / "cam.dxf", lobe=lobe).lift_mm.max() == pytest.approx(47.5)


@pytest.mark.parametrize("linetype", ["CONTINUOUS", "CHAIN"])
def test_a_path_round_the_surface_is_a_doubt_unless_it_is_a_broken_line(tmp_path, linetype):
    document = chords(1.3 * lopsided())
    document.modelspace()[0].dxf.linetype = linetype
    document.modelspace().add_lwpolyline([xy(each) for each in lopsided()], close=True)
    if linetype == "CHAIN":
        assert part_of(document, tmp_path).base_radius_mm < 26
    else:
        assert len(asked(document, tmp_path)[1]) == 2


def test_a_layer_named_for_the_path_is_a_doubt(tmp_path):
    tangent_cam((document := new()).modelspace(), layer="Pitch curve")
    assert asked(document, tmp_path)[1] == ['curve = "pitch"', 'curve = "surface"']


@pytest.mark.parametrize("at", [100 + 50j, 6 + 2j])
def test_a_shaft_that_nothing_marks_is_asked_for(tmp_path, at):
    tangent_cam((document := new()).modelspace(), at)
    assert is_tangent_cam(part_of(None, tmp_path, asked(document, tmp_path)[1][-1]))
    assert "not inside the outline" in asked(None, tmp_path, "centre = [-500, 0]")[0]


def test_centre_lines_through_the_base_circle_mark_the_shaft(tmp_path):
    tangent_cam(space := (document := new()).modelspace(), 100)
    for start, end in (((60, 0), (160, 0)), ((100, -40), (100, 40))):
        space.add_line(start, end, dxfattribs={"linetype": "CHAIN"})
    assert is_tangent_cam(part_of(document, tmp_path))


def test_two_like_holes_are_a_doubt_and_a_keyway_settles_it(tmp_path):
    document = chords(lopsided() + 100)
    for x in (85, 118):
        document.modelspace().add_circle((x, 0), 2)
    assert sorted(asked(document, tmp_path)[1][:2]) == ["centre = [118, 0]", "centre = [85, 0]"]
    keyed_bore(document.modelspace(), 100)
    assert "a keyed bore at [100, 0]" in " ".join(part_of(document, tmp_path).profile.notes)


@pytest.mark.parametrize("at", [0, -5, 80 + 90j])
@pytest.mark.parametrize("keyed", [False, True])
def test_an_eccentric_among_circles_about_its_shaft(tmp_path, at, keyed):
    space = (document := new()).modelspace()
    space.add_circle(xy(at + 5), 30)
    keyed_bore(space, at) if keyed else space.add_circle(xy(at), 10)
    for radius in (16, 25, 35):
        space.add_circle(xy(at), radius)
    assert part_of(document, tmp_path, follower=FLAT).motion([0, 90, 180]).lift == pytest.approx(
        [10, 5, 0], abs=1e-5
    )


def test_an_open_edge_is_named_and_its_bore_is_not_taken_for_the_cam(tmp_path):
    tangent_cam(space := (document := new()).modelspace(), 90 + 120j)
    sheet_round(space, 90 + 120j)
    space.query("ARC")[0].dxf.start_angle += 1
    with pytest.raises(
        InputError,
        match=r"not closed\. At \[1[12][90]\.\d+, \d+\.\d+\] it stops 0\.417 short",
    ):
        part_of(document, tmp_path)


def test_a_cam_that_could_be_its_mirror_image_never_passes_in_silence(tmp_path):
    turned = np.radians(ANGLE_DEG)
    cam, mirror = (Trace(ANGLE_DEG, way * np.sin(2 * turned) - 4 * np.cos(turned)) for way in (1, -1))
    part = part_of(chords(lopsided()[::-1]), tmp_path, LIMIT, follower="")
    assert [evaluate(each, part).verdict for each in (cam, mirror)] == ["pass", "fail"]
    assert any("mirror image" in each for each in evaluate(cam, part).rests_on)
    part = part_of(None, tmp_path, f'rotation = "clockwise"\n{LIMIT}', follower="")
    assert [evaluate(each, part).verdict for each in (cam, mirror)] == ["fail", "pass"]
    assert not list(part.profile.rests_on(None))


def test_readings_run_as_those_of_a_table_of_the_same_points(tmp_path):
    points = lopsided(720).conj()
    chords(points).saveas(tmp_path / "cam.dxf")
    np.savetxt(
        tmp_path / "cam.csv", np.c_[points.real, points.imag], delimiter=",", header="x mm,y mm", comments=""
    )
    assert read_trace(tmp_path / "cam.dxf").lift_mm == pytest.approx(
        read_trace(tmp_path / "cam.csv").lift_mm, abs=1e-5
    )


def test_units(tmp_path):
    def base_mm(document, keys="", head=""):
        return round(part_of(document, tmp_path, keys, head, follower="").base_radius_mm)

    small = lopsided(60) / 25.4
    assert base_mm(chords(small, units=1)) == base_mm(chords(small * 2.54, units=5)) == 26
    assert asked(chords(small, units=0), tmp_path)[1][0] == 'unit = "in"'
    assert base_mm(None, 'unit = "in"') == base_mm(None, head='unit = "in"') == 26
    assert "no cam would fit" in part_of(chords(small * 25.4, units=6), tmp_path).profile.notes[0]


def test_a_view_at_two_to_one_is_a_doubt(tmp_path):
    document = chords(2 * lopsided(60))
    document.modelspace().add_linear_dim((0, 90), (-68, 0), (52, 0), override={"dimlfac": 0.5}).render()
    assert round(part_of(None, tmp_path, asked(document, tmp_path)[1][0]).base_radius_mm) == 26


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("center = [0, 0]", 'Did you mean "centre"'),
        ("centre = 3", r"a point of the drawing"),
        ('lobe = "A"', "lobe is for a table"),
        ('outline = "CAN"', 'no closed outline on layer "CAN"'),
        ("scale = 0", "above zero"),
        ("[[lobe]]\nname = 'A'", "a drawing shows one cam"),
    ],
)
def test_bad_keys(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        part_of(chords(lopsided(24)), tmp_path, keys)


def test_a_bare_file_from_a_script(tmp_path):
    points = "".join(f"10\n{x}\n20\n{y}\n42\n{bulge}\n" for x, y, bulge in ARC_CAM)
    text = (
        f"999\nby hand\n0\nSECTION\n2\nENTITIES\n0\nLWPOLYLINE\n8\n0\n90\n4\n70\n1\n{points}0\nENDSEC\n0\nEOF"
    )
    (tmp_path / "cam").write_text(text, newline="\r\n")
    trace = read_trace(tmp_path / "cam")
    assert np.ptp(trace.lift_mm) == pytest.approx(20, abs=1e-5) and "gives no unit" in trace.info.notes[1]


def test_damage_is_mended_with_a_note_or_refused(tmp_path):
    chords(lopsided(60)).saveas(path := tmp_path / "cam.dxf")
    whole = path.read_bytes()
    path.write_bytes(whole[: whole.index(b"OBJECTS")].rpartition(b"  0")[0])
    assert "was mended" in read_trace(path).info.notes[1]
    for data, message in (
        (whole[: whole.index(b"AcDbPolyline") + 1500], "cut short"),
        (whole.replace(b"AcDbPolyline\n", b"AcDbPolyline\nstray\n"), "damaged DXF"),
        (b"AutoCAD Binary DXF\r\n\x1a\0\1\2", "damaged DXF"),
        (b"AC1032\0\0\0\0\0", "is a DWG drawing"),
    ):
        path.write_bytes(data)
        with pytest.raises(InputError, match=message):
            read_trace(path)


def test_blocks_cannot_multiply_without_bound(tmp_path, monkeypatch):
    monkeypatch.setattr("camqc.files.drawings.entities.MOST_CURVES", 2000)
    document = new()
    flanks(document.blocks.new("B0"))
    for depth in range(1, 20):
        block = document.blocks.new(f"B{depth}")
        for at in range(9):
            block.add_blockref(f"B{depth - 1}", (at, 0))
    document.modelspace().add_blockref("B19", (0, 0))
    with pytest.raises(InputError, match="holds too much"):
        part_of(document, tmp_path)
    document.blocks["B0"].add_blockref("B19", (0, 0))
    with pytest.raises(InputError, match="nested without end"):
        part_of(document, tmp_path)


def test_a_scribble_is_refused_before_it_is_sampled(tmp_path):
    points = lopsided(900) * (1 + 0.01 * (-1) ** np.arange(900))
    document = new()
    document.modelspace().add_open_spline([xy(each) for each in (*points, points[0])], 2)
    with pytest.raises(InputError, match="too jagged"):
        part_of(document, tmp_path, 'outline = "0"\ncentre = [0, 0]')


def test_a_lightening_hole_is_not_taken_for_the_shaft(tmp_path):
    tangent_cam(space := (document := new()).modelspace(), 100)
    space.add_circle((130, 0), 9)
    assert asked(document, tmp_path)[1] == ["centre = [130, 0]", "centre = [100, 0]"]
    flatted = space.add_arc((100, 0), 8, 25, -25)
    space.add_line(flatted.start_point, flatted.end_point)
    assert is_tangent_cam(part_of(document, tmp_path))


def test_an_origin_to_one_side_in_the_bore_is_no_doubt(tmp_path):
    space = (document := new()).modelspace()
    space.add_circle((8, 2), 30)
    space.add_circle((3, 2), 10)
    assert part_of(document, tmp_path).base_radius_mm == pytest.approx(25)


def beside_its_path(linetype, gap=False):
    document, edge = new(), lopsided()
    space, outward = document.modelspace(), 1j * (np.roll(edge, -1) - np.roll(edge, 1))
    space.add_lwpolyline([xy(each) for each in edge], close=not gap, dxfattribs={"layer": "CAM"})
    path = edge + 8 * outward / abs(outward)
    space.add_lwpolyline(
        [xy(each) for each in path], close=True, dxfattribs={"layer": "OUTER", "linetype": linetype}
    )
    return document


def test_an_open_edge_is_not_replaced_by_a_curve_round_it(tmp_path):
    with pytest.raises(InputError, match="not closed"):
        part_of(beside_its_path("CONTINUOUS", gap=True), tmp_path)


def test_the_surface_is_not_taken_for_the_path_that_runs_round_it(tmp_path):
    more = {"follower": ROLLER.format(8)}
    _, answers = asked(beside_its_path("CHAIN"), tmp_path, 'curve = "pitch"', **more)
    part = part_of(None, tmp_path, f'curve = "pitch"\n{answers[0]}', **more)
    assert part.base_radius_mm == pytest.approx(np.abs(lopsided()).min(), abs=0.01)


@pytest.mark.parametrize("sign", ["title", "dimension", "both at full size"])
def test_a_scale_that_is_only_written_is_asked(tmp_path, sign):
    document = new()
    tangent_cam(space := document.modelspace())
    if sign != "dimension":
        space.add_text("SCALE 2:1")
    if sign != "title":
        space.add_linear_dim(
            (0, -45), (-30, 0), (30, 0), text="%%c30" if sign == "dimension" else "%%c60"
        ).render()
    if sign == "both at full size":
        assert part_of(document, tmp_path).base_radius_mm == pytest.approx(30)
    else:
        assert asked(document, tmp_path)[1] == ["scale = 2", "scale = 1"]


def test_a_stated_unit_that_makes_a_giant_is_asked(tmp_path):
    tangent_cam((document := new(units=1)).modelspace())
    assert "mm across, which is unlikely" in asked(document, tmp_path)[0]


def test_centre_lines_place_the_shaft_exactly_and_a_stale_centre_is_noted(tmp_path):
    at, turned = 150 + 130j, np.radians(np.arange(360.0))
    document = chords(
        at + (60 + 20 * np.sin(np.minimum(turned, 4.4) * np.pi / 4.4) ** 3) * np.exp(1j * turned)
    )
    for reach in (90, 90j):
        document.modelspace().add_line(xy(at - reach), xy(at + reach), dxfattribs={"linetype": "CHAIN"})
    assert "centre lines at [150, 130]" in " ".join(part_of(document, tmp_path).profile.notes)
    keyed_bore(document.modelspace(), at)
    assert "centre misses" in " ".join(part_of(document, tmp_path, "centre = [150.5, 130]").profile.notes)
