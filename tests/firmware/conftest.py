"""Builds the reference firmware, and runs the very image that would be flashed in simavr."""

import os
import select
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest

SOURCE = Path(__file__).resolve().parents[2] / "firmware_protocols" / "firmware"
PATIENCE_S = 60


def lacks_tools():
    if sys.platform != "linux" or not all(map(shutil.which, ("make", "cc", "avr-gcc", "avr-objcopy"))):
        return True
    needs = [("cc", "simavr/sim_avr.h"), ("cc", "libelf.h"), ("avr-gcc", "stdlib.h")]
    return any(
        subprocess.run(
            [compiler, "-E", "-include", header, "-xc", os.devnull], capture_output=True
        ).returncode
        for compiler, header in needs
    )


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    if lacks_tools():
        give_up = pytest.fail if os.environ.get("CI", "").lower() in ("true", "1") else pytest.skip
        give_up("needs Linux, and: apt install make gcc gcc-avr avr-libc libsimavr-dev libelf-dev")

    @cache
    def make(*arguments):
        folder = tmp_path_factory.mktemp("firmware")
        made = subprocess.run(["make", "-C", SOURCE, f"BUILD={folder}", *arguments], capture_output=True)
        assert made.returncode == 0, made.stderr.decode()
        return folder

    return make


class Board:
    def __init__(self, arguments):
        self.process = subprocess.Popen(
            arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0
        )
        self.port = self._answer()

    def tell(self, command):
        """Returns the shaft's true angle, once it stands still."""
        self.process.stdin.write(command.encode() + b"\n")
        return float(self._answer())

    def close(self):
        _, complaints = self.process.communicate(timeout=PATIENCE_S)
        assert self.process.returncode == 0, complaints.decode()

    def _answer(self):
        assert select.select([self.process.stdout], [], [], PATIENCE_S)[0], "the harness is silent"
        line = self.process.stdout.readline().decode().strip()
        assert line, self.process.stderr.read().decode()
        return line


@pytest.fixture
def start_board(build, tmp_path):
    boards = []

    def start(gauge="digimatic", lift_mm=(1.25,), decimals=3, motor=1, speed=1):
        table = tmp_path / "lift.txt"
        np.savetxt(table, lift_mm)
        image = build("firmware", f"GAUGE={gauge}", f"FRAME24_DECIMALS={decimals}", f"MOTOR={motor}")
        harness = build("harness") / "harness"
        boards.append(Board([harness, image / "camqc.hex", gauge, str(decimals), table, str(speed)]))
        return boards[-1]

    yield start
    for board in boards:
        board.close()
