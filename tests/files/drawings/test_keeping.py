"""A drawing through camqc's own export, a saved part, History and the commands."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from camqc import InputError, evaluate, load_part, read_trace
from camqc.bench.flow import Flow
from camqc.bundled import resource
from camqc.files.part_file import part_from_text
from camqc.files.part_writer import part_to_text, save_part
from camqc.files.traces import Source
from camqc.history.codec import from_document, to_document
from camqc.kinematics.follower import Follower
from camqc.parts.drawing import Drawing
from camqc.reports.dxf import save_dxf
from tests.cams import bump, cam, lone, readings
from tests.contact import flat_cam, roller_cam
from tests.drawings import ANGLE_DEG, chords, lopsided, part_of, tangent_lift

EXAMPLE = resource("parts", "from-drawing.toml")
SPANS = (100, 40, 130, 90)


@pytest.mark.parametrize(
    "true",
    [
        cam("harmonic", SPANS, base_radius_mm=40, follower=Follower("flat"), unit="in"),
        cam("constant-velocity", SPANS, base_radius_mm=30, follower=Follower("roller", 8, 6)),
        roller_cam("approaching"),
        flat_cam(),
    ],
)
def test_our_own_drawing_comes_back_as_the_same_cam(tmp_path, monkeypatch, true):
    monkeypatch.setattr("camqc.reports.dxf._POINTS", 720)
    save_dxf(evaluate(readings(true, bump(0.3, 50, 20), step=5), true), tmp_path / "cam.dxf")
    follower = "[follower]" + part_to_text(true).partition("[follower]")[2].partition("\n[")[0]
    part = part_of(None, tmp_path, head=f'unit = "{true.unit}"', follower=follower)
    found, expected = part.motion(ANGLE_DEG), true.motion(ANGLE_DEG)
    assert part.profile.assumed == () and part.base_radius_mm == pytest.approx(true.base_radius_mm, abs=1e-5)
    assert found.lift == pytest.approx(expected.lift, abs=1e-4)
    assert found.acceleration == pytest.approx(expected.acceleration, abs=0.2)
    assert part_from_text(part_to_text(part)).profile == part.profile


def test_a_saved_part_keeps_its_keys_and_its_size_in_another_unit(tmp_path):
    keys = 'centre = [100, 0]\nrotation = "clockwise"\nzero = 30'
    part = part_of(chords(lopsided(60) + 100, units=0), tmp_path, keys)
    (tmp_path / "other").mkdir()
    save_part(replace(part, unit="in"), path := tmp_path / "other" / "inch.toml")
    assert 'file = "../cam.dxf"' in path.read_text() and "base_radius" not in path.read_text()
    assert load_part(path).profile.curves == part.profile.curves


def test_history_needs_no_file(tmp_path):
    part = part_of(chords(lopsided(60)), tmp_path, "[tolerance]\nlift = 0.02")
    lobes = "".join(f'[[lobe]]\nname = "{name}"\npart = "cam.toml"\nangle = 0\n' for name in "AB")
    (tmp_path / "shaft.toml").write_text(lobes)
    shaft, trace = load_part(tmp_path / "shaft.toml"), readings(part, step=3)
    (tmp_path / "cam.dxf").unlink()
    for record in (lone(evaluate(trace, part)), Flow(dict.fromkeys("AB", trace)).judge(shaft)):
        assert from_document(to_document(record)).first.part.profile == part.profile
    assert part_from_text(part_to_text(shaft)).lobes["B"].part.profile == part.profile
    assert len(part_to_text(part)) < 5000


def test_the_stored_sample_still_opens():
    text = (Path(__file__).parents[2] / "formats" / "part-1-drawing.toml").read_text(encoding="utf-8")
    part = part_from_text(text)
    assert part.motion(ANGLE_DEG).lift == pytest.approx(tangent_lift(ANGLE_DEG), abs=1e-6)
    for old, new, message in (
        ("outline 1", "outline 2", "newer camqc"),
        ("\nline ", "\nline 1 ", "not an outline"),
    ):
        with pytest.raises(InputError, match=message):
            part_from_text(text.replace(old, new))


def test_the_example_and_the_commands(cli):
    part = load_part(EXAMPLE)
    assert isinstance(part.profile, Drawing) and part.base_radius_mm == pytest.approx(25)
    ran = cli("derive", part.profile.file)
    assert ran.status == 0 and "The file is a drawing" in ran.err
    assert np.ptp(np.loadtxt(ran.out.splitlines()[1:], delimiter=",")[:, 1]) == pytest.approx(12, abs=1e-4)


def test_an_outline_that_was_once_taken_for_a_table():
    trace = read_trace(Path(__file__).parents[1] / "data" / "outline.dxf")
    assert trace.angle_deg[trace.lift_mm.argmax()] == 180 and np.ptp(trace.lift_mm) == pytest.approx(
        6, abs=1e-3
    )


def test_a_drawing_passes_against_the_part_that_is_drawn_from_it(tmp_path):
    part = part_of(chords(lopsided(60)), tmp_path, "[tolerance]\nlift = 0.002")
    trace = Source.from_file(tmp_path / "cam.dxf").turning_as(part).read().trace
    assert evaluate(trace, part).verdict == "pass"
