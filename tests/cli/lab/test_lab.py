import os
import subprocess
import sys

import numpy as np
import pytest

from camqc.cli.lab import SUBCOMMANDS
from tests.cli.lab.printed import table
from tests.lab.thesis import ADJUSTED


def numbers(ran, heading):
    return [float(cell or "nan") for cell in table(ran)[heading]]


@pytest.fixture
def parabola(tmp_path):
    """An arc of 1° steps across 0°, whose second difference is 0.002 mm."""
    path = tmp_path / "arc.csv"
    rows = "".join(f"{angle},{angle**2 / 1000}\n" for angle in range(-80, 81))
    path.write_text(f"angle_deg,lift_mm\n{rows}", encoding="utf-8")
    return path


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_every_subcommand_is_listed_and_has_help(cli, name):
    assert f"  {name} " in cli("lab", "--help").out
    assert f"usage: camqc lab {name}" in cli("lab", name, "--help").out


def test_a_missing_or_mistyped_subcommand_gets_the_choices(cli):
    assert (cli("lab").status, "worksheet" in cli("lab").err) == (2, True)
    assert 'Did you mean "johnson"?' in cli("lab", "jonson").err


def test_worksheet(cli, parabola):
    assert numbers(cli("lab", "worksheet"), "adjusted_second_mm") == ADJUSTED
    second = numbers(cli("lab", "worksheet", parabola, "--step", 5), "adjusted_second_mm")
    assert second[0] == pytest.approx(0.002 * 25)
    assert np.isnan(second[36])
    assert "nearest step" in cli("lab", "worksheet", parabola, "--step", 7).err


def test_noise(cli):
    ran = cli("lab", "noise", "--law", "harmonic", "--step", 18)
    assert table(ran)["method"] == ("raw", "raw", "adjusted", "adjusted", "auto", "auto")
    assert numbers(ran, "rms_percent")[3] == pytest.approx(1.24, abs=0.08)
    ran = cli("lab", "noise", "--step", 5, "--noise", 0, "--curves")
    assert max(numbers(ran, "theory_velocity_mm_per_rad")) == pytest.approx(2 * 10 / (np.pi / 2))


def test_johnson(cli):
    ran = cli("lab", "johnson", "--bound", "0,25")
    assert np.abs(
        np.subtract(numbers(ran, "johnson_lift_mm"), numbers(ran, "lift_mm"))
    ).max() == pytest.approx(0.25)


def test_polynomial(cli, parabola):
    ran = cli("lab", "polynomial", parabola)
    assert "Degree 2" in ran.err
    assert numbers(ran, "polynomial_second_mm")[0] == pytest.approx(0.002)
    assert numbers(cli("lab", "polynomial", "--arc", 0, 90, "--scatter"), "degree") == [0, 1, 2, 3, 4, 5]
    assert cli("lab", "polynomial", "--degree", 40).status == 2


def test_chen(cli):
    ran = cli("lab", "chen", "--ends", 0, 9, 1, 1, 0, -1, -1)
    assert numbers(ran, "displacement") == [0, 0.5, 2, 4.5, 7, 8.5, 9]
    assert numbers(cli("lab", "chen"), "second")[1:-1] == ADJUSTED[1:-1]
    assert "--ends" in cli("lab", "chen", 1, 2).err


@pytest.mark.long
def test_exercise_needs_no_display(tmp_path):
    bare = {
        key: value for key, value in os.environ.items() if "DISPLAY" not in key and key != "QT_QPA_PLATFORM"
    }
    command = [sys.executable, "-m", "camqc", "lab", "exercise", "--out", tmp_path / "a.pdf"]
    subprocess.run(command, env=bare, check=True, timeout=120)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a-key.pdf", "a.pdf"]
