"""Short runs of benchmarks/walk, each in a process of its own, with real dialogs and garbage collection."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.long


def walk(*arguments):
    command = [sys.executable, "-X", "utf8", "-m", "benchmarks.walk", "--hurry", "0", *arguments]
    ran = subprocess.run(
        command, cwd=Path(__file__).parents[2], capture_output=True, encoding="utf-8", timeout=600
    )
    assert ran.returncode == 0, ran.stdout + ran.stderr[-3000:]
    return ran.stdout


def test_a_walk_through_every_workspace():
    said = walk("--seed", "1", "--steps", "160")
    assert all(place in said for place in ("Inspect", "Parts", "History", "Lab", "QMenu")), said


def test_a_walk_among_verdicts():
    said = walk("--seed", "1", "--steps", "100", "--tour", "Inspect")
    assert int(re.search(r"(\d+) verdicts", said)[1]) >= 1, said
