"""Devices written apart from the emulators, which do the least that their documents promise."""

import os
import re
import select
import sys
import threading
import time

import pytest

from camqc.rig.config import Connection, RigConfig
from camqc.rig.drivers import MANUAL
from camqc.rig.rig import open_rig

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


@pytest.fixture
def serve():
    """Answers each match of `request` with `reply(match)`, and nothing else at all."""
    import tty

    closing, threads = threading.Event(), []

    def run(far, near, request, reply):
        heard = b""
        while not closing.is_set():
            if select.select([far], [], [], 0.01)[0]:
                heard += os.read(far, 1000)
            while match := re.search(request, heard):
                heard = heard[match.end() :]
                os.write(far, reply(match))
        os.close(far)
        os.close(near)

    def start(request, reply):
        far, near = os.openpty()
        tty.setraw(near)
        threads.append(threading.Thread(target=run, args=(far, near, request, reply)))
        threads[-1].start()
        return os.ttyname(near)

    yield start
    closing.set()
    for thread in threads:
        thread.join()


def rig_with(serve, driver, port, **keys):
    gauge = Connection("indicator", "mitutoyo", serve(rb"1\r", lambda _: b"01A+0000.123\r"))
    return open_rig(RigConfig(gauge, Connection("angle", driver, port, {"timeout": 0.3, **keys})))


@pytest.mark.parametrize(
    ("driver", "asked", "answer", "expected_mm"),
    [
        ("mitutoyo", b"1\r", b"01A-001.2340\r", -1.234),
        ("sylvac", b"?\r", b" 1.5\r", 1.5),
        ("starrett", b"R\r", b"+  2.1380, MM", 2.138),
        ("heidenhain", b"\x1bA0200\r", b"\x02+000123450\r\n", 12.345),
        ("shahe", bytes.fromhex("010300000002C40B"), bytes.fromhex("01030401001239377D"), -4.665),
    ],
)
def test_a_gauge_that_knows_one_request_and_can_be_opened_twice(serve, driver, asked, answer, expected_mm):
    gauge = Connection("indicator", driver, serve(re.escape(asked), lambda _: answer), {"timeout": 0.3})
    for _ in range(2):
        with open_rig(RigConfig(gauge, Connection("angle", MANUAL))) as rig:
            assert rig.read_lift_mm() == expected_mm


def test_a_qsb_that_only_counts_and_echoes_writes(serve):
    def reply(command):
        return b"w%s%08X!" % (command[1], int(command[2], 16)) if command[1] else b"r0E00000064!"

    with rig_with(serve, "qsb", serve(rb"W(..)(.+?)\r|R0E\r", reply), counts_per_turn=3600) as rig:
        assert rig.read_angle_deg() == 10


class BareGrbl:
    """Deaf while it boots, sends no banner, and reports work coordinates in steps of 0.1125 mm."""

    def __init__(self, settings=b"error:3\r\n", per_mm=1.0):
        self.deaf_requests = 2
        self.settings, self.per_mm = settings, per_mm
        self.planned_mm = self.shown_mm = 17.1
        self.arrival = 0.0

    def reply(self, command):
        if self.deaf_requests:
            self.deaf_requests -= 1
            return b""
        if command[0] == b"?":
            state = b"Run"
            if time.monotonic() >= self.arrival:
                state, self.shown_mm = b"Idle", round(self.planned_mm / 0.1125) * 0.1125
            return b"<%s|WPos:0.000,%.4f,0.000|FS:0,0>\r\n" % (state, self.shown_mm * self.per_mm)
        if move := re.search(rb"G91.*Y(-?[\d.]+)", command[0]):
            self.planned_mm += float(move[1])
            self.arrival = time.monotonic() + 0.01
        elif b"G4" in command[0]:
            time.sleep(max(0, self.arrival - time.monotonic()))
        return self.settings if b"$$" in command[0] else b"ok\r\n"


@pytest.mark.parametrize("device", [{}, {"settings": b"$13=1\r\n$101=8.889\r\nok\r\n", "per_mm": 1 / 25.4}])
def test_a_bare_grbl_whose_coarse_steps_never_add_up_to_an_error(serve, device):
    port = serve(rb"\?|[^?\n]*\n", BareGrbl(**device).reply)
    with rig_with(serve, "grbl", port, axis="Y", degrees_per_mm=2) as rig:
        rig.origin_deg = rig.read_angle_deg()
        for angle_deg in range(1, 25):
            rig.move_to(angle_deg)
            assert rig.read_angle_deg() == pytest.approx(angle_deg, abs=0.12)
