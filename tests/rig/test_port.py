import errno
import sys
import threading
from contextlib import closing

import pytest
import serial

from camqc.errors import RigError
from camqc.rig.config import Connection, RigConfig
from camqc.rig.driver_search import find_driver
from camqc.rig.port import LineSettings, Port, open_failure
from camqc.rig.simulator.far_end import Loopback
from tests.rig.benches import simulated

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


@posix
def test_busy_port_says_what_to_close():
    with simulated() as sim, closing(Port(sim.rig.angle.port, LineSettings(9600))):  # noqa: SIM117
        with pytest.raises(RigError, match=r"is in use\. Close the program"):
            Port(sim.rig.angle.port, LineSettings(9600))


@posix
def test_pseudo_terminal_opens_twice_with_parity():
    with simulated(indicator="sylvac") as sim:
        for _ in range(2):
            with closing(Port(sim.rig.indicator.port, LineSettings(4800, "7E2"))) as port:
                assert port.read(wait=False) == b""


@posix
def test_file_that_is_no_port(tmp_path):
    (path := tmp_path / "notes.txt").write_text("keep")
    with pytest.raises(RigError, match="as a serial port"):
        Port(str(path), LineSettings(9600))
    assert path.read_text() == "keep"


def test_address_that_is_no_longer_served():
    with closing(Loopback()) as end:
        address = end.port
    with pytest.raises(RigError, match=r"Cannot reach socket://127\.0\.0\.1"):
        Port(address, LineSettings(9600))


@pytest.mark.parametrize(
    ("error", "cure"),
    [
        (serial.SerialException(errno.EACCES, "could not open port"), "usermod -aG dialout"),
        (serial.SerialException("could not open port: PermissionError(13, 'Access is denied.')"), "in use"),
        (serial.SerialException("could not open port: FileNotFoundError(2, 'Not found.')"), "camqc ports"),
    ],
)
def test_each_failure_names_its_cure(error, cure):
    assert cure in open_failure("COM9", error)


def test_ports_are_listed_by_name_with_usb_first(cli, monkeypatch):
    from serial.tools.list_ports_common import ListPortInfo

    built_in, adapter = ListPortInfo("COM1", True), ListPortInfo("COM12", True)
    vars(adapter).update(vid=0x403, pid=0x6001, manufacturer="FTDI", description="FT232R")
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: [built_in, adapter])
    assert cli("ports").out.splitlines() == ["COM12  FTDI FT232R (USB 0403:6001)", "COM1   serial port"]


def test_probe_of_a_silent_port_finds_nothing_and_can_be_stopped():
    with simulated() as sim:
        sim.gauge_wire.silent = True
        stop = threading.Event()
        assert find_driver(sim.rig.angle.port, stop, log=lambda traffic: stop.set()) is None


def test_probe_from_the_command_line(cli):
    with simulated(indicator="ascii", angle="camqc") as sim:
        ran = cli("ports", "--probe", sim.rig.angle.port, "--bytes")
    assert ran.status == 0
    assert "> $1 ID*" in ran.out and 'driver = "camqc"' in ran.out


def test_watch_shows_values_until_the_cable_is_pulled(cli, tmp_path):
    from camqc.files.rig_file import save_rig

    with simulated(noise_mm=0, start_deg=45) as sim:
        save_rig(sim.rig, tmp_path / "rig.toml")
        sim.when(lambda: sim.stand.reads > 1, sim.unplug)
        ran = cli("ports", "--watch", tmp_path / "rig.toml")
    assert ran.out.split()[:3] == ["0.00°", "5.0000", "mm"]
    assert ran.status == 2 and "was lost" in ran.err


@pytest.mark.parametrize(
    ("one", "other", "same"), [("COM10", "com10", True), ("/dev/ttyA", "/dev/ttya", False)]
)
def test_only_windows_port_names_ignore_case(one, other, same):
    rig = RigConfig(Connection("indicator", "camqc", one), Connection("angle", "camqc", other))
    assert rig.one_device == same
