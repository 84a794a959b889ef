import numpy as np
import pytest

from camqc.errors import InputError
from camqc.inspection.grinding.replacement import Copying, replacement
from camqc.kinematics.follower import Follower
from camqc.readings.trace import Trace, TraceInfo
from tests.cams import bump, cam, readings, wave
from tests.grinder import FLAT, ROLLER, lobe

DEG = np.arange(360.0)
CENTRE_MM = -5j  # of a circle of radius 30, whose base radius is therefore 25
SIZED = Copying(probe=FLAT, base_radius_mm=25)


def circle_read_by(probe, turned_deg=0.0, seed=0, **info):
    centre_mm = CENTRE_MM * np.exp(1j * np.radians(DEG - turned_deg))
    across_mm = 0 if probe.kind == "flat" else centre_mm.real - probe.offset_mm
    lift_mm = centre_mm.imag + np.sqrt((30 + probe.radius_mm) ** 2 - across_mm**2)
    noise_mm = np.random.default_rng(seed).normal(0, 0.001, DEG.size)
    return Trace(DEG, lift_mm + noise_mm + seed, info=TraceInfo(probe=probe, **info))


def off_the_circle_um(found):
    return 1000 * np.abs(np.abs(found.point_mm - CENTRE_MM) - 30).max()


@pytest.mark.parametrize("probe", [FLAT, Follower("knife"), Follower("roller", 8, 4)])
def test_any_probe_gives_the_circle_that_it_read(probe):
    found = replacement([circle_read_by(probe)], Copying(base_radius_mm=25))
    assert off_the_circle_um(found) < 1
    assert found.least_radius_mm == pytest.approx(30, abs=0.5) and found.hollow_radius_mm is None
    assert found.departure_mm.std() == pytest.approx(0.001, rel=0.15) and found.warnings == ()


def test_several_are_aligned_and_a_micrometer_gives_the_size():
    turns = [circle_read_by(ROLLER, 71.3 * n, n) for n in range(4)]
    found = replacement(turns, Copying(micrometer_mm=60))
    assert found.base_radius_mm == pytest.approx(25, abs=3e-4) and off_the_circle_um(found) < 0.7
    assert found.departure_mm.std() < 0.0006


def test_a_spike_and_a_worn_cam_are_left_out():
    errors = (bump(0.05, 70, 1), None, None, bump(-0.1, 120, 40))
    turns = [
        readings(lobe(), each, step=1, noise=0.001, seed=n, serial=f"S{n}") for n, each in enumerate(errors)
    ]
    found = replacement(turns, Copying(probe=ROLLER, base_radius_mm=25))
    assert found.lift_mm == pytest.approx(10, abs=0.001) and np.abs(found.departure_mm).max() < 0.003
    assert "S3 is left out" in found.warnings[0] and "S0: a lone spike at 70.0°" in found.warnings[1]


def test_a_cut_off_removes_chatter_and_shows_it_as_departure():
    turn = readings(lobe(FLAT), wave(0.004, 45), step=1, noise=0)
    found = replacement([turn], Copying(probe=FLAT, base_radius_mm=25, cutoff_upr=20))
    assert np.abs(found.departure_mm).max() == pytest.approx(0.005, abs=0.0015)
    assert found.least_radius_mm > 19


def test_an_undercut_is_named_and_cut_off():
    found = replacement([readings(cam(), step=1, noise=0)], Copying(probe=FLAT, base_radius_mm=12))
    assert found.undercut_deg == pytest.approx((66, 204), abs=1) and "Undercut near" in found.warnings[0]
    assert (np.diff(np.unwrap(np.angle(found.point_mm))) < 0).all()
    on_the_outline_mm = (found.point_mm * np.exp(1j * np.radians(DEG))[:, None]).imag.max(axis=1) - 12
    assert found.departure_mm == pytest.approx(on_the_outline_mm - cam().motion(DEG).lift, abs=0.003)
    assert found.departure_mm.min() < -0.05


def test_a_gauge_that_counts_the_wrong_way_is_suspected():
    turn = readings(cam(spans=(80, 0, 80, 200)), step=1)
    found = replacement([Trace(DEG, -turn.lift_mm)], Copying(probe=ROLLER, base_radius_mm=40))
    assert any("wrong way" in each for each in found.warnings)


@pytest.mark.parametrize(
    ("turns", "copying", "words"),
    [
        ([readings(lobe())], Copying(base_radius_mm=25), "Give the probe"),
        ([readings(lobe())], Copying(probe=FLAT), "Give its base radius"),
        ([readings(lobe())], Copying(probe=FLAT, micrometer_mm=2.36), "no room for a shaft"),
        ([readings(lobe(), at=DEG[:300])], SIZED, "no readings between 299° and 0°"),
        ([Trace(DEG, 0 * DEG)], SIZED, "shows no lobe"),
        ([readings(lobe(), lambda deg: deg / 1000, step=1)], SIZED, "misses closing"),
        ([readings(lobe(), step=1), readings(cam(), step=1)], SIZED, "not of one shape"),
        ([circle_read_by(FLAT), circle_read_by(ROLLER)], SIZED, "different probes"),
    ],
)
def test_refusals(turns, copying, words):
    with pytest.raises(InputError, match=words):
        replacement(turns, copying)
