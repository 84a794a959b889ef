"""A drawing's loads and its valve's lift, against worked values and a follower in free flight."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from camqc.analysis.drive import CURVE_DEG, drive_of_rows, nominal_motion_rows
from camqc.analysis.loads import hertz_stress_mpa, nominal_loads
from camqc.analysis.valve_lift import nominal_valve_lift
from camqc.kinematics.follower import Arm, Follower
from camqc.parts.master import Master
from camqc.parts.part import Part
from camqc.parts.reference import GRID_DEG
from camqc.parts.segment import Segment
from camqc.parts.service import Material, Service
from camqc.parts.standard_shape import StandardShape
from camqc.readings.trace import Trace, TraceInfo
from tests.cams import circle_lift
from tests.sprung import SPRING, finger, flight_rpm, sprung


def eccentric(throw_mm, service, **more):
    shape = StandardShape("eccentric", 2 * throw_mm)
    return Part("E", profile=shape, base_radius_mm=30, follower=Follower("flat"), service=service, **more)


def test_an_eccentric_jumps_where_the_textbook_says():
    light = Service(1.0, 0.2, 0.01)
    jump = nominal_loads(eccentric(20, light)).jump_rpm
    assert (jump.value, jump.angle_deg) == approx((52.30, 180), abs=0.03)

    damped = replace(light, damping_n_s_per_m=2 * 0.1 * math.sqrt(10 * 1.0))
    loads = nominal_loads(eccentric(20, damped, speed_rpm=200))
    assert (loads.least_force_n.value, loads.greatest_force_n.value) == approx((-8.177, 8.977), abs=1e-3)


@pytest.mark.parametrize("damping", [0, 400])
def test_a_follower_in_free_flight_leaves_at_the_jump_speed(damping):
    service = replace(SPRING, damping_n_s_per_m=damping)
    part = sprung(service=service)
    found_rpm = nominal_loads(part).jump_rpm.value
    assert found_rpm == approx(flight_rpm(lambda deg: part.motion(deg).lift, service), rel=1e-3)
    assert found_rpm < 3000 if damping else found_rpm == approx(3868, abs=1)


@pytest.mark.parametrize(
    ("force_n", "radii_mm", "width_mm", "material", "stress_mpa"),
    [
        (5000 * 4.448222, (6 * 25.4, math.inf), 0.875 * 25.4, Material(206.8427, 0.28), 70_243 * 0.006894757),
        (1000, (20, 8), 10, Material(210, 0.3), 801.7),
        (500, (5, math.inf), 10, Material(210, 0.3), 606.0),
    ],
)
def test_hertz_stress_meets_worked_examples(force_n, radii_mm, width_mm, material, stress_mpa):
    modulus = replace(SPRING, cam_material=material, follower_material=material).contact_modulus_mpa
    curvature = np.array([sum(1 / radius for radius in radii_mm)])
    assert hertz_stress_mpa(np.array([force_n]), curvature, width_mm, modulus) == approx(stress_mpa, rel=1e-4)


@pytest.mark.parametrize(("order", "least_mm"), [(0, 14.668), (30, 13.078), (60, 7.569)])
def test_under_a_flat_follower_a_wave_is_an_error_of_curvature(order, least_mm):
    wave_mm = 0.002 * np.exp(1j * order * np.radians(GRID_DEG)) * bool(order)
    rows = nominal_motion_rows(sprung()) + [(wave_mm * (1j * order) ** each).real for each in range(3)]
    assert drive_of_rows(sprung(), rows).curvature_radius_mm.min() == approx(least_mm, abs=2e-3)


def test_a_round_cam_never_jumps_and_is_stressed_as_two_cylinders():
    service = Service(1, 1000, 30, width_mm=10)
    part = Part(
        "R", (Segment("dwell", 360),), base_radius_mm=20, follower=Follower("roller", 8), service=service
    )
    loads = nominal_loads(part)
    assert loads.jump_rpm.value == math.inf
    assert loads.stress_mpa.value == approx(801.7, abs=0.05)


def test_a_step_in_velocity_jumps_at_any_speed():
    loads = nominal_loads(sprung(law="constant-velocity"))
    assert (loads.jump_rpm.value, loads.jump_rpm.angle_deg) == (0, 120)
    assert loads.greatest_force_n.value == math.inf


def test_without_geometry_there_is_no_normal_force_or_stress():
    loads = nominal_loads(sprung(base_radius_mm=None, follower=None))
    assert loads.jump_rpm.value == approx(3868, abs=1)
    assert loads.normal_force_n is loads.stress_mpa is None


@pytest.mark.parametrize(("surface", "pressure_deg"), [("leaving", 18.514), ("approaching", -21.686)])
def test_a_swinging_roller_presses_harder_by_its_pressure_angle(surface, pressure_deg):
    arm = Arm(52, 80, surface)
    rise, fall = (Segment(kind, 120, arm.lift_mm(25), "cycloidal") for kind in ("rise", "fall"))
    part = Part(
        "S",
        (rise, Segment("dwell", 40), fall, Segment("dwell", 80)),
        base_radius_mm=40,
        follower=Follower("roller", 8, arm=arm),
        service=replace(SPRING, width_mm=10),
    )
    normal_n = (200 + 30 * arm.lift_mm(12.5)) / math.cos(math.radians(pressure_deg))  # half way up
    radius_mm = 45.954 if surface == "leaving" else 51.310
    wanted_mpa = math.sqrt(normal_n * 210e3 / 1.82 * (1 / 8 + 1 / radius_mm) / (math.pi * 10))
    assert np.interp(60, CURVE_DEG, nominal_loads(part).stress_curve_mpa) == approx(wanted_mpa, rel=1e-4)


def test_a_master_taken_with_a_ball_gives_the_loads_of_the_parts_own_follower():
    ball, angle_deg = Follower("roller", 1.5), np.arange(0, 360, 0.5)
    master = Master(Trace(angle_deg, circle_lift(ball, angle_deg), info=TraceInfo(probe=ball)))
    part = Part("M", master=master, base_radius_mm=25, follower=Follower("flat"), service=SPRING)
    wanted_rpm = math.sqrt((200 + 2 * 30 * 5) / (0.2 * 0.005)) * 30 / math.pi
    assert nominal_loads(part).jump_rpm.value == approx(wanted_rpm, rel=1e-3)


@pytest.mark.parametrize(
    ("surface", "peak_deg", "lifts_mm", "events_deg"),
    [
        ("leaving", 68.590, (4.4066, 4.1999), (19.355, 120.544)),
        ("approaching", 71.410, (4.1999, 4.4066), (19.456, 120.645)),
    ],
)
def test_a_finger_follower_lifts_its_valve_as_worked_out_by_contact(surface, peak_deg, lifts_mm, events_deg):
    valve = nominal_valve_lift(finger(surface))
    assert valve.rest_ratio == approx(1.7827, abs=1e-4)
    assert valve.peak_mm.value == approx(8.8748, abs=1e-4)
    assert valve.peak_mm.angle_deg == approx(peak_deg, abs=0.005)
    assert np.interp([35, 105], CURVE_DEG, valve.lift_curve_mm) == approx(lifts_mm, abs=1e-4)
    seat, at_1_mm = valve.openings
    assert (at_1_mm.opens_deg, at_1_mm.closes_deg) == approx(events_deg, abs=1e-3)
    assert seat.duration_deg > at_1_mm.duration_deg == approx(101.189, abs=2e-3)

    read_mm = finger(surface).motion(CURVE_DEG).lift
    fixed_mm = np.maximum(read_mm * (8.8748 + 0.2) / 5 - 0.2, 0)
    assert np.abs(fixed_mm - valve.lift_curve_mm).max() == approx(0.20, abs=0.005)
