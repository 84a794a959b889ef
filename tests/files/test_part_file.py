import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import camqc
from camqc.bundled import example_parts, resource
from camqc.errors import InputError
from camqc.files.part_file import load_part, part_from_text
from camqc.files.part_writer import part_to_text, save_part
from camqc.kinematics.follower import Follower
from camqc.parts.tolerance import Limit, LocalLimits, Rule, Tolerance, Zone
from tests.cams import cam, readings

FORMATS = Path(__file__).parents[1] / "formats"
DEMO = resource("parts", "cycloidal.toml").read_text(encoding="utf-8")


def write(folder, text, name="part.toml", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


def write_table(folder, name, scale=1.0):
    rows = enumerate((cam().motion(range(360)).lift * scale).tolist())
    return write(folder, "".join(f"{angle} {lift:.7f}\n" for angle, lift in rows), name)


def test_format_1_opens_whole():
    part = load_part(FORMATS / "part-1.toml")
    assert (part.name, part.unit, part.speed_rpm, part.datum_deg) == ('Lobe "B" – Ø2', "in", 1500, 12.5)
    assert (part.base_radius_mm, part.follower) == (50.8, Follower("roller", 12.7, 6.35))
    assert part.motion([30, 130, 210]).lift == pytest.approx([0.15625 * 12.7, 12.7, 6.35])
    assert part.limit_zones == (
        Zone("nose", 120, 150, LocalLimits(lift_mm=Limit(-0.0254, 0.1016))),
        Zone("ramp", 350, 10, LocalLimits(velocity_percent=Limit(-2, 2))),
    )
    assert part.tolerance == Tolerance(
        lift_mm=Limit.either_side(0.0508),
        lift_change_mm_per_deg=Limit.either_side(0.0127),
        velocity_percent=Limit.either_side(5),
        acceleration_percent=Limit(-10, 15),
        peak_lift_mm=Limit(-0.1016, 0),
        runout_mm=Limit.at_most(0.0254),
        timing_deg=Limit.either_side(0.25),
        waviness_mm=Limit.at_most(0.00635),
        waviness_from_upr=15,
        cutoff_upr=40,
        rule=Rule.SIMPLE,
        remove_eccentricity=True,
    )


def test_format_1_with_a_master_inside_opens_whole():
    part = load_part(FORMATS / "part-1-master.toml")
    assert part.motion([0, 90, 180]).lift == pytest.approx([0, 5, 10])


@pytest.mark.parametrize("path", [*example_parts(), FORMATS / "part-1.toml"], ids=lambda path: path.stem)
def test_a_part_survives_being_stored(path, tmp_path):
    part = load_part(path)
    save_part(part, tmp_path / "copy.toml")
    assert load_part(tmp_path / "copy.toml") == part == part_from_text(part_to_text(part))


@pytest.mark.parametrize(
    ("name", "peak"),
    [
        ("cycloidal", 2 * math.pi * 10 / (math.pi / 2) ** 2),
        ("harmonic", 5),
        ("polynomial-345", 10 / math.sqrt(3) * 10 / (math.pi / 2) ** 2),
        ("polynomial-p1p2", 5.2683 * 10 / (math.pi / 2) ** 2),
        ("polynomial-4567", 7.5132 * 10 / (math.pi / 2) ** 2),
        ("modified-trapezoid", 4.8881 * 10 / (2 * math.pi / 3) ** 2),
        ("sine", 10),
        ("four-laws-inch", 7.5132 * 12.7 / math.radians(50) ** 2),
    ],
)
def test_each_example_has_its_published_peak_and_passes_on_a_micrometre_gauge(name, peak):
    part = load_part(resource("parts", f"{name}.toml"))
    assert np.abs(part.motion(np.arange(0, 360, 0.01)).acceleration).max() == pytest.approx(peak, rel=1e-4)
    assert camqc.evaluate(readings(part, step=1, gauge=0.001, phase=200), part).verdict == "pass"


def test_saving_keeps_the_owner_s_comments(tmp_path):
    path = write(tmp_path, DEMO.replace("lift = 0.025", "lift = 0.025  # drawing 12, rev C"))
    part = load_part(path)
    shorter = (replace(part.segments[0], span_deg=180), *part.segments[2:])
    edited = replace(
        part,
        name='a\\b\n"c"',
        segments=shorter,
        datum_deg=0,
        tolerance=replace(part.tolerance, timing_deg=Limit(-1, 1)),
    )
    save_part(edited, path)
    assert load_part(path) == edited
    assert "# drawing 12, rev C" in path.read_text(encoding="utf-8")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_part_saved_by_a_windows_editor(tmp_path, encoding):
    text = DEMO.replace("\n", "\r\n").replace("0.025", '"0,025"').replace('"rise"', '"Rise"')
    assert load_part(write(tmp_path, text, encoding=encoding)) == load_part(
        resource("parts", "cycloidal.toml")
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("span = 90", "span = 80", "add up to 350°, not 360°. Add 10°"),
        ("span = 90", "spann = 90", 'segment 1: unknown key "spann". Did you mean "span"?'),
        ("[tolerance]", "[tolerances]", 'Did you mean "tolerance"?'),
        (
            "velocity_percent",
            "velocity_pct",
            r'\[tolerance\]: unknown key "velocity_pct". Did you mean "velocity_percent"',
        ),
        ('law = "cycloidal"', 'law = "cycloid"', 'Did you mean "cycloidal"'),
        ('law = "cycloidal"', "", "segment 1: a rise needs a law"),
        ('law = "cycloidal"', 'law = "polynomial"\ncoefficients = [0, 0, 3, -1]', "must run from 0 to 1"),
        ("lift = 10", "lift = 9", "rises 9 mm but falls 10 mm"),
        ("lift = 10", "lift = -10", "lift above zero"),
        ("lift = 10", "lift = nan", "lift must be a number"),
        ("lift = 10", "lift = true", "lift must be a number"),
        ("lift = 10", "lift = 10\nvelocity_percent = 3", "tolerance = { velocity_percent = 3 }"),
        ("lift = 10", "lift = 10\ntolerance = { runout = 3 }", "holds for the whole cam"),
        ("lift = 0.025", "lift = 0,025", r"line \d+: .* Write decimals with a point"),
        ("lift = 0.025", "lift = 0", "must be above zero"),
        ("lift = 0.025", "lift = [0.01, 0.02]", "either side of zero"),
        ("lift = 0.025", "timing = 0.5", "a datum and a timing tolerance go together"),
        ("cutoff_upr = 30", "cutoff_upr = 0", "cutoff_upr must be from 1"),
        ("format = 1", "format = 2", "Update camqc"),
        ('unit = "mm"', 'unit = "inch"', 'Did you mean "in"'),
        ("radius = 8", "radius = 8\noffset = 40", "misses the base circle"),
        ("radius = 8", "", "needs a radius"),
        ("[follower]", "[indicator]", "this is a rig file"),
    ],
)
def test_a_mistake_gets_one_message_with_the_place_and_the_cure(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words) as caught:
        load_part(write(tmp_path, DEMO.replace(old, new, 1)))
    assert str(caught.value).startswith(str(tmp_path / "part.toml")) and "\n" not in str(caught.value)


def test_a_part_pasted_from_mail(tmp_path):
    part = load_part(write(tmp_path, DEMO.replace(" ", "\u00a0")))
    assert (part.name, part.tolerance.lift_mm) == ("Demo\u00a0cycloidal", Limit(-0.025, 0.025))


def test_a_master_is_found_beside_the_part_wherever_it_is_saved(tmp_path):
    write_table(tmp_path, "good.txt")
    part = load_part(write(tmp_path, 'format = 1\n[master]\nfile = "good.txt"\n'))
    (tmp_path / "other").mkdir()
    save_part(part, tmp_path / "other" / "moved.toml")
    assert 'file = "../good.txt"' in (tmp_path / "other" / "moved.toml").read_text(encoding="utf-8")
    moved, stored = load_part(tmp_path / "other" / "moved.toml"), part_to_text(part)
    (tmp_path / "good.txt").unlink()
    for each in (moved, part_from_text(stored)):
        assert each.motion([45.5]).lift == pytest.approx(cam().motion([45.5]).lift, abs=1e-6)
    with pytest.raises(InputError, match=r"part\.toml, \[master\]: .*good\.txt"):
        load_part(tmp_path / "part.toml")


@pytest.mark.parametrize("lift_in", [0.39, 2.0])
def test_a_master_table_with_no_unit_is_in_the_part_s(tmp_path, lift_in):
    write_table(tmp_path, "good.txt", lift_in / 10)
    part = load_part(write(tmp_path, 'format = 1\nunit = "in"\n[master]\nfile = "good.txt"\n'))
    assert part.motion(135).lift == pytest.approx(lift_in * 25.4)


def test_a_doubt_about_the_master_names_the_key_that_settles_it(tmp_path):
    write_table(tmp_path, "metres.txt", 1e-3)
    text = 'format = 1\n[master]\nfile = "metres.txt"\n'
    with pytest.raises(InputError, match='unit = "m"'):
        load_part(write(tmp_path, text))
    assert load_part(write(tmp_path, text + 'unit = "m"\n')).motion(135).lift == pytest.approx(10)
