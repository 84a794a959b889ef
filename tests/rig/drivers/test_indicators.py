"""Each indicator's own faults and oddities, through a real port."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from camqc.errors import InputError, RigError
from camqc.inspection.evaluate import evaluate
from camqc.rig.config import Connection
from camqc.rig.drivers import MANUAL, find_driver
from camqc.rig.parsing import Lift
from camqc.rig.port import Port
from camqc.rig.rig import open_rig
from camqc.rig.simulator.cam import Defect
from tests.rig.benches import PART, assert_true, at, impatient, measure, simulated

GAUGES = ["mitutoyo", "sylvac", "starrett", "heidenhain", "shahe", "touchdro", "ascii"]


def lifts(driver, data, **keys):
    settings = Connection("indicator", driver, "COM1", keys).settings
    events = find_driver(driver, "indicator").parser(settings).feed(data)
    return [event.mm for event in events if isinstance(event, Lift)]


@pytest.mark.parametrize("gauge", GAUGES)
@pytest.mark.parametrize(("defect", "verdict"), [(None, "pass"), (Defect("dent", 0.08), "fail")])
def test_verdict(gauge, defect, verdict):
    with simulated(indicator=gauge, angle="grbl", defect=defect) as sim:
        assert evaluate(measure(sim.rig, step=3).trace, PART).verdict == verdict


@pytest.mark.parametrize(
    ("gauge", "words"),
    [
        ("mitutoyo", "the gauge sends no data"),
        ("sylvac", "a sensor fault"),
        ("starrett", "does not answer"),
        ("heidenhain", '"SIGNAL ERROR" in place of a position'),
        ("shahe", "Modbus exception 4"),
        ("touchdro", "sends Y, Z but not X"),
        ("ascii", "1 TO 999999.99 mm"),
    ],
)
def test_a_gauge_in_trouble_ends_the_turn_in_its_own_words(gauge, words):
    with simulated(indicator=gauge, angle="grbl") as sim:
        at(sim, 30, gauge_error=True)
        outcome = measure(impatient(sim.rig))
    assert words in outcome.problem
    assert_true(outcome.trace, complete=False)


@pytest.mark.parametrize("gauge", ["mitutoyo", "sylvac", "starrett", "heidenhain", "ascii"])
def test_a_switch_to_inch_is_converted_where_the_gauge_says_so_and_refused_elsewhere(gauge):
    with simulated(indicator=gauge, angle="grbl") as sim:
        at(sim, 30, unit="in")
        outcome = measure(sim.rig)
    names_unit = gauge in ("starrett", "ascii")
    assert ("was switched" in outcome.problem) != names_unit
    assert_true(outcome.trace, complete=names_unit)


@pytest.mark.parametrize("gauge", GAUGES)
def test_boot_noise_damage_and_a_late_reply_change_no_reading(gauge):
    with simulated(indicator=gauge, angle="grbl") as sim:
        sim.gauge_wire.late_s = 0.3
        sim.gauge_wire.mishaps.append("noise")
        for angle_deg, mishap in [(10, "late"), (20, "corrupt"), (30, "truncate"), (40, "split")]:
            at(sim, angle_deg, lambda mishap=mishap: sim.gauge_wire.mishaps.append(mishap))
        assert_true(measure(impatient(sim.rig)).trace)


@pytest.mark.parametrize(
    ("gauge", "data"),
    [
        ("mitutoyo", b"911\r912\r1\r"),
        ("mitutoyo", b"01A+000.123\r01A+00000123\r01A 0000.123\r01A+00.0.123\r+0000.123\r"),
        ("mitutoyo", b"02A+0000.123\r"),
        ("sylvac", b"ERR0\rERR3\rOV\rSY276.1\r12.345\r+12345\r+0\xff2.345\r+012.345 mm\r"),
        ("starrett", b"+ 2.1380, MM\r\n+  2 1.38, MM\r\n+  2.1380, CM\r\n2.1380\r\n"),
        ("shahe", bytes.fromhex("01 03 04 00 00 30 38 2E 21  01 03 00 00 00 02 C4 0B")),
        ("ascii", b"911\r\nERR 1.5\r\n1\xff2.5\r\nnan\r\n"),
    ],
)
def test_is_never_a_reading(gauge, data):
    assert lifts(gauge, data) == []


@given(st.integers(0, 71))
def test_no_flipped_bit_passes_the_modbus_checksum(bit):
    frame = int.from_bytes(bytes.fromhex("01 03 04 01 00 12 39 37 7D"))
    assert lifts("shahe", (frame ^ 1 << bit).to_bytes(9)) == []


def test_sylvac_is_freed_from_its_hold_after_each_press_of_data():
    with simulated(indicator="sylvac", angle=MANUAL, step_deg=30) as sim:
        assert_true(measure(sim.rig, step=30).trace)


def test_sylvac_simplex_cable_is_powered_by_rts_and_asked_by_dtr(monkeypatch):
    lines = []

    def set_dtr(_port, on):
        lines.append(("DTR", on))
        if on:
            sim.when(lambda: True, sim.gauge_wire.emulator.press_data)

    monkeypatch.setattr(Port, "set_dtr", set_dtr)
    monkeypatch.setattr(Port, "set_rts", lambda _port, on: lines.append(("RTS", on)))
    monkeypatch.setattr(Port, "write", lambda _port, data: lines.append(data))
    with simulated(indicator="sylvac", angle=MANUAL, operator=False, noise_mm=0) as sim:
        gauge = sim.rig.indicator.with_keys(cable="simplex", timeout=5)
        with open_rig(replace(sim.rig, indicator=gauge)) as rig:
            assert rig.read_lift_mm() == pytest.approx(sim.stand.cam(0), abs=0.001)
    assert lines == [("RTS", True), ("DTR", False), ("DTR", True)]


def test_heidenhain_refuses_a_resolution_that_the_display_contradicts():
    with simulated(indicator="heidenhain", angle="grbl", noise_mm=0.002) as sim:
        outcome = measure(replace(sim.rig, indicator=sim.rig.indicator.with_keys(resolution=0.001)))
    assert "Set unit and resolution" in outcome.problem
    assert outcome.trace is None


def test_touchdro_refuses_one_axis_for_both_roles():
    with simulated(indicator="touchdro", angle="touchdro") as sim:
        rig = replace(sim.rig, angle=sim.rig.angle.with_keys(axis="X"))
        with pytest.raises(RigError, match="both lift and angle on axis X"), open_rig(rig):
            pass


@pytest.mark.parametrize(
    ("keys", "data", "expected_mm"),
    [
        ({}, b" -1,25 \r\n", -1.25),
        ({"pattern": r"(?P<sign>[ -])(?P<value>.{7}) (?P<unit>in|mm)"}, b"- 0.1000 in\r", -2.54),
        ({"pattern": r"\d+", "scale": 0.5, "unit": "um"}, b"2500\n", 1.25),
        ({"pattern": r"\x02(.+)", "terminator": r"\x03\x04"}, b"\x02+1.5\x03\x04", 1.5),
    ],
)
def test_ascii_formats(keys, data, expected_mm):
    assert lifts("ascii", data, **keys) == [expected_mm]


def test_ascii_takes_only_plain_numbers_and_known_units_however_loose_the_pattern():
    data = b"inf mm\r1e9 mm\r1_0 mm\r1.2.3 mm\r--1 mm\r1.5 deg\r1.5 mm\r"
    assert lifts("ascii", data, pattern="(?P<value>.*) (?P<unit>.*)") == [1.5]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"pattern": "("}, "not a regular expression"),
        ({"error": "*"}, "not a regular expression"),
        ({"pattern": "(?P<valeu>.*)"}, "Name groups value, sign or unit"),
        ({"request": r"\x1"}, "cannot be sent as bytes"),
        ({"terminator": "€"}, "cannot be sent as bytes"),
    ],
)
def test_ascii_description_is_checked_before_a_port_is_opened(keys, words):
    with pytest.raises(InputError, match=words):
        Connection("indicator", "ascii", "COM1", keys)
