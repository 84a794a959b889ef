import math
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from camqc.history.history import History
from camqc.history.search import Search
from camqc.inspection.evaluate import evaluate
from camqc.inspection.judge import judge
from camqc.parts.bearings import BearingJournal
from camqc.parts.tolerance import CheckKind
from camqc.reports.check_values import check_values
from camqc.reports.wording import value_numbers
from camqc.units import DisplayUnits
from tests.cams import bump, cam, lone, readings
from tests.shafts import CARD, shaft_readings, twin, with_limits
from tests.sprung import sprung

LIMITS = {
    "lift_mm": 0.025,
    "lift_change_mm_per_deg": 0.01,
    "velocity_percent": 5,
    "acceleration_percent": 15,
    "peak_lift_mm": 0.02,
    "runout_mm": 0.02,
    "timing_deg": 0.5,
    "duration_deg": 2,
    "base_radius_mm": 0.05,
}
SPAN = math.pi / 2


def values(record, lobe=None):
    lobe = next(iter(record.lobes)) if lobe is None else lobe
    return {each.kind: check_values(record, lobe, each) for each in record.lobes[lobe].checks}


def rise_mm(angle_deg):
    """Cycloidal, by 10 mm in 90°."""
    return 10 * (angle_deg / 90 - math.sin(2 * math.pi * angle_deg / 90) / (2 * math.pi))


@pytest.fixture(scope="module")
def bumped():
    part = cam(limits=LIMITS, datum_deg=12.0, height_mm=5.0, base_radius_mm=30.0)
    trace = readings(part, bump(0.06, 30, 3), phase=12.2, noise=0.0, micrometer_mm=70.04)
    return lone(evaluate(trace, part))


def test_a_cam_s_values_are_those_of_its_law(bumped):
    found, at = values(bumped), {each.kind: each.angle_deg for each in bumped.first.checks}
    turned = {kind: 2 * math.pi * (deg or 0.0) / 90 for kind, deg in at.items()}
    change = at[CheckKind.LIFT_CHANGE]
    assert {kind: each.nominal for kind, each in found.items()} == pytest.approx(
        {
            CheckKind.LIFT: rise_mm(at[CheckKind.LIFT]),
            CheckKind.LIFT_CHANGE: rise_mm(change + 0.5) - rise_mm(change - 0.5),
            CheckKind.VELOCITY: 10 / SPAN * (1 - math.cos(turned[CheckKind.VELOCITY])),
            CheckKind.ACCELERATION: 20 * math.pi / SPAN**2 * math.sin(turned[CheckKind.ACCELERATION]),
            CheckKind.PEAK_LIFT: 10,
            CheckKind.RUNOUT: math.nan,
            CheckKind.TIMING: 12,
            CheckKind.DURATION: 360,  # half lift is half way up and half way down
            CheckKind.BASE_RADIUS: 30,
        },
        abs=1e-5,
        nan_ok=True,
    )
    assert found[CheckKind.LIFT].measured == pytest.approx(rise_mm(at[CheckKind.LIFT]) + 0.06, abs=0.01)
    assert found[CheckKind.TIMING].measured == pytest.approx(12.2, abs=0.03)
    assert found[CheckKind.BASE_RADIUS].measured == pytest.approx(30.02, abs=0.002)


@pytest.mark.parametrize("units", [DisplayUnits(), DisplayUnits("in", "s", 3000), DisplayUnits("mm", "deg")])
def test_measured_less_nominal_is_the_error_as_printed(bumped, units):
    for check in bumped.first.checks:
        nominal, measured, error = value_numbers(check, values(bumped)[check.kind], units)
        if check.kind is CheckKind.RUNOUT:
            assert (nominal, measured) == ("", "")
        else:
            last_digit = 10.0 ** -units.decimals(check.kind.quantity)
            assert float(measured) - float(nominal) == pytest.approx(float(error), abs=1.01 * last_digit)


def test_a_card_s_lobes_have_the_card_s_figures_and_a_late_one_reads_higher():
    shaft = with_limits(CARD, lobe_angle_deg=0.5, separation_deg=0.5, centreline_deg=1, events_deg=1)
    record = judge(shaft_readings(shaft, late={"CYL3-EXH1": 1.0}, step=2), shaft)
    found = values(record, "CYL3-EXH1")
    for kind, nominal, measured in (
        (CheckKind.PEAK_LIFT, 8.4, 8.4),
        (CheckKind.DURATION, 230, 230),
        (CheckKind.LOBE_ANGLE, 340, 341),  # fires a quarter turn after cylinder 1, and leads by 110°
        (CheckKind.SEPARATION, 110, 109),
        (CheckKind.CENTRELINE, -114, -112),
        (CheckKind.OPENING, -229, -227),  # 49° before bottom dead centre
        (CheckKind.CLOSING, 1, 3),
    ):
        assert found[kind].nominal == pytest.approx(nominal, abs=2e-3), kind
        assert found[kind].measured == pytest.approx(measured, abs=0.1), kind
    assert found[CheckKind.OPENING].origin == "top dead centre"
    assert values(record.only("CYL3-EXH1")) == found
    alone = replace(record.only("CYL3-EXH1"), whole=None)
    assert np.isnan(values(alone)[CheckKind.LOBE_ANGLE].nominal)


@pytest.mark.parametrize(
    ("more", "late", "origin", "nominal"),
    [
        ({}, {}, "CYL1-INT1", 162),
        ({}, {"CYL1-INT1": 3.0}, "CYL1-EXH1", 270),  # the first lobe alone is out, so the next is the origin
        ({"datum_deg": 17.0}, {}, "the keyway", 162),
    ],
)
def test_a_lobe_s_angle_counts_from_where_it_was_judged(more, late, origin, nominal):
    shaft = with_limits(twin(**more), lobe_angle_deg=0.5, centreline_deg=1)
    record = judge(shaft_readings(shaft, late=late | {"CYL2-EXH1": 0.2}, step=2), shaft)
    found = values(record, "CYL2-EXH1")
    assert found[CheckKind.LOBE_ANGLE] == (nominal, pytest.approx(nominal + 0.2, abs=0.02), origin)
    if not more:
        assert found[CheckKind.CENTRELINE].nominal == pytest.approx(2 * nominal)


def test_a_diameter_is_the_micrometer_s():
    shaft = with_limits(twin(listed_journals=(BearingJournal("Front", diameter_mm=40.0),)), diameter_mm=0.02)
    traces = shaft_readings(shaft, step=2)
    record = judge(traces | {"Front": traces["Front"].with_info(micrometer_mm=39.99)}, shaft)
    for each in (record, replace(record.only("Front"), whole=None)):
        assert values(each, "Front")[CheckKind.DIAMETER][:2] == pytest.approx((40, 39.99))


@pytest.mark.parametrize("sample", ["history-1", "history-2", "history-2-shaft", "history-2-machine"])
@pytest.mark.long
def test_records_of_earlier_releases_have_their_values(sample, camqc_home):
    with closing(sqlite3.connect(camqc_home / "history.sqlite")) as database:
        database.executescript((Path(__file__).parents[1] / "formats" / f"{sample}.sql").read_text("utf-8"))
    with closing(History()) as history:
        history.sync()
        record = history.open(history.entries(Search())[0].id)
    lifts = 0
    for lobe, inspection in record.lobes.items():
        for check in inspection.checks:
            found = check_values(record, lobe, check)
            if check.kind is CheckKind.LIFT:
                (read_mm,) = inspection.lift_mm[np.isclose(inspection.angle_deg, check.angle_deg)]
                assert found.measured == pytest.approx(read_mm, abs=1e-6)
                lifts += 1
    assert lifts


def test_a_jump_speed_stands_beside_that_as_drawn():
    part = sprung(3000)
    part = replace(part, service=replace(part.service, least_jump_rpm=1000))
    record = lone(evaluate(readings(part, step=2, noise=0.0), part))
    service, turned = part.service, np.linspace(np.pi, 2 * np.pi, 10001)[1:-1]
    spring_n = service.preload_n + service.spring_rate_n_per_mm * 10 * (turned - np.sin(turned)) / (2 * np.pi)
    inertia = service.mass_kg * 1e-3 * 20 * np.pi / math.radians(120) ** 2 * -np.sin(turned)
    drawn_rpm = np.sqrt(spring_n / inertia).min() * 30 / np.pi
    assert values(record)[CheckKind.JUMP_SPEED][:2] == pytest.approx((drawn_rpm, drawn_rpm), rel=1e-3)
