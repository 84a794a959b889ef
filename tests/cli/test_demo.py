"""These start Qt afresh, so each needs a process of its own."""

import os
import subprocess
import sys

import pytest
from PySide6.QtGui import QImage

from camqc.reports.figures.colours import LIGHT

only_on_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def without_display(*arguments):
    unwanted = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in unwanted}
    command = [sys.executable, "-m", "camqc", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, encoding="utf-8", timeout=120)


@only_on_linux
@pytest.mark.long
def test_a_screenshot_needs_no_display(tmp_path, camqc_home):
    ran = without_display("demo", "--defect", "dent", "--screenshot", tmp_path / "demo.png")
    assert (ran.returncode, ran.stderr) == (0, "")
    assert ran.stdout.startswith("FAIL  Lift is out of tolerance at 13")
    picture = QImage(str(tmp_path / "demo.png"))
    assert (picture.width(), picture.height()) == (1366, 768)
    assert picture.pixelColor(1340, 60).name() == LIGHT.fail
    assert not (camqc_home / "window.json").exists()


@only_on_linux
@pytest.mark.parametrize("arguments", [[], ["demo"]])
@pytest.mark.long
def test_no_display_is_one_message(arguments):
    ran = without_display(*arguments)
    assert ran.returncode == 2
    assert ran.stderr.startswith("camqc: There is no display")
    assert ran.stderr.count("\n") == 1


def test_a_missing_file_is_refused_before_any_window(cli, tmp_path):
    ran = cli(tmp_path / "gone.csv")
    assert ran.status == 2
    assert "gone.csv" in ran.err
