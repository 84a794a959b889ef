"""The arm as it is drawn, against plain distances: it must touch the cam, and never cut into it."""

from dataclasses import replace

import numpy as np
import pytest

from camqc.bundled import resource
from camqc.files.part_file import load_part
from camqc.kinematics.follower import Arm, Follower, Lever
from camqc.parts.master import Master
from camqc.parts.reference import reference_for
from camqc.readings.trace import Trace
from camqc.reports.figures.cam import nominal_figure

ROLLER, FLAT = (load_part(resource("parts", f"swinging-{kind}.toml")) for kind in ("roller", "flat"))
ANGLE_DEG = np.arange(360.0)
_READ = Trace(ANGLE_DEG, reference_for(ROLLER, Follower("flat")).probe_lift(ANGLE_DEG)[0])
PARTS = {
    "roller": ROLLER,
    "flat": FLAT,
    "long roller": replace(ROLLER, follower=Follower("roller", 8, arm=Arm(600, 610, "approaching"))),
    "long flat": replace(FLAT, follower=Follower("flat", 0, -10, Arm(500, 500, "leaving"))),
    "master": replace(ROLLER, segments=(), master=Master(_READ.with_info(probe=Follower("flat")))),
}


def gap_mm(figure, angle_deg):
    """From the cam's rim to the nearest edge of anything that moves."""
    rim = figure.rim_mm * np.exp(1j * np.radians(angle_deg))
    gaps = []
    for look, corners in figure.pieces(angle_deg):
        if look == "moving":
            edges = np.roll(corners, -1) - corners
            outside = -((rim[:, None] - corners) / (edges / np.abs(edges))).imag
            gaps.append(outside.max(axis=1).min())  # each piece is convex, and runs anticlockwise
    return min(gaps)


@pytest.mark.parametrize("name", PARTS)
def test_the_follower_rests_on_the_cam_at_every_angle(name):
    figure = nominal_figure(PARTS[name])
    assert [gap_mm(figure, each) for each in range(0, 360, 30)] == pytest.approx([0] * 12, abs=0.03)
    low, high = figure.corners_mm
    assert (high - low).real < 2.2 * np.ptp(figure.rim_mm.real)
    assert figure.notes == ["arm shortened"] * name.startswith("long")
    assert (figure.mechanism.pivot_mm.real > 0) == (PARTS[name].arm.surface == "leaving")


def test_an_undercut_cam_keeps_its_arm():
    figure = nominal_figure(replace(FLAT, base_radius_mm=20))
    assert figure.swings and figure.notes == ["undercut"]


def test_the_valve_opens_by_the_levers_travel_less_the_lash():
    figure = nominal_figure(replace(ROLLER, valve=Lever(90, -8, 0.2)))
    shut, opened = (
        max((each.point_mm for each in figure.pieces(angle) if each.look == "fixed"), key=len)
        for angle in (0, 140)
    )
    assert np.abs(opened - shut) == pytest.approx(90 * (np.sin(np.radians(17)) + np.sin(np.radians(8))) - 0.2)
