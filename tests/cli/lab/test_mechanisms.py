import io
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from camqc.bundled import resource
from tests.cli.lab.printed import numbers, table


def test_each_runs_its_example_without_a_file(cli):
    assert np.nanmean(numbers(table(cli("lab", "track"))["acceleration_m_per_s2"])) == pytest.approx(
        25.6, rel=0.02
    )
    assert numbers(table(cli("lab", "body"))["fixed_curvature_per_mm"]).min() == pytest.approx(
        40 / 50**2, rel=0.01
    )
    assert_allclose(
        np.hypot(*(numbers(table(cli("lab", "linkage", "--samples", 12))[f"A_{axis}_mm"]) for axis in "xy")),
        40,
    )


def test_track_reports_the_miss_from_an_accelerometer(cli, samples):
    ran = cli("lab", "track", samples / "pezzack_angle_accel.txt", "--track", "Noisy", "--method", "raw")
    assert set(table(ran)["track"]) == {"Noisy"}
    assert "by 33.3 units/s² RMS" in ran.err


def test_track_reads_its_own_table_and_keeps_names_as_text(cli, tmp_path):
    path = tmp_path / "points.csv"
    path.write_text(
        "frame,=A x,=A y,B x,B y\n" + "".join(f"{k},{k * k},1,{k},2\n" for k in range(5)), "utf-8"
    )
    assert "frame rate" in cli("lab", "track", path).err
    ran = cli("lab", "track", path, "--rate", 10, "--method", "raw")
    assert table(ran)["track"][0] == "'=A"
    assert_allclose(numbers(table(ran)["ax_per_s2"])[1:4], 200)
    path.write_text(ran.out, "utf-8")
    again = table(cli("lab", "track", path, "--method", "raw"))
    assert (again["track"], again["x"]) == (table(ran)["track"], table(ran)["x"])


@pytest.mark.parametrize("line", ["{},{}", "{}, {}", "{}\t{}", "{},0;{},0"])
def test_the_stream_prints_what_the_batch_does(cli, monkeypatch, tmp_path, line):
    points = np.random.default_rng(0).integers(-99, 99, (20, 2))
    (tmp_path / "points.csv").write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in points), "utf-8")
    batch = table(cli("lab", "track", tmp_path / "points.csv", "--rate", 4))
    monkeypatch.setattr(sys, "stdin", io.StringIO("\n".join(line.format(*point) for point in points)))
    assert {"track": batch["track"], **table(cli("lab", "track", "--stream", "--rate", 4))} == batch


def test_the_stream_answers_before_its_input_ends():
    command = [sys.executable, "-m", "camqc", "lab", "track", "--stream", "--rate", "1"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        print(*(k * k for k in range(13)), sep="\n", file=process.stdin, flush=True)
        lines = [process.stdout.readline() for _ in range(8)]
        process.communicate(timeout=60)
    assert_allclose(numbers(lines[-1].split(",")), [6, 36, 12, 12, 2, 2])


def test_a_bad_line_in_the_stream(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("1 2\n3 x\n"))
    assert 'line 2: "x" is not a number' in cli("lab", "track", "--stream", "--rate", 1).err


def test_a_linkages_table_feeds_track_and_body(cli, tmp_path):
    path = tmp_path / "positions.csv"
    path.write_text(cli("lab", "linkage", "slider-crank", "--set", "crank=0,25").out, "utf-8")
    pin = table(cli("lab", "track", path, "--track", "A", "--periodic"))
    assert_allclose(numbers(pin["speed_m_per_s"]), 0.25 * 2 * np.pi, rtol=1e-4)
    rod = table(
        cli(
            "lab", "body", path, "--landmarks", "A,B", "--relative-to", "O,A", "--periodic", "--method", "raw"
        )
    )
    assert_allclose(numbers(rod["relative_centre_x_m"]), numbers(pin["x_m"]), atol=1e-4)
    assert np.isnan(numbers(rod["centre_x_m"])).sum() == 2  # the rod translates twice a turn


def test_an_example_is_a_start_for_a_file_of_your_own(cli, tmp_path):
    path = tmp_path / "mine.linkage"
    path.write_text(cli("lab", "linkage", "five-bar-sweep", "--text").out, "utf-8")
    assert_allclose(
        numbers(table(cli("lab", "linkage", path, "--set", "right=90deg", "--samples", 12))["B_y_mm"]), 25
    )


def test_a_measured_cams_error(cli):
    part, readings = resource("parts", "cycloidal.toml"), resource("linkages", "worn-cam.csv")
    ran = cli("lab", "linkage", "cam-rocker", "--part", part, "--readings", readings)
    errors = table(ran)
    assert_allclose(numbers(errors["valve_error_mm"]), 1.5 * numbers(errors["lift_error_mm"]), atol=0.002)
    assert "valve −0.08" in ran.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("linkage fourbar", 'Did you mean "four-bar"'),
        ("linkage nowhere.linkage", "There is no file"),
        ("linkage --set crank=400", "cannot be assembled"),
        ("linkage --set crank", "Write it like crank=35"),
        ("linkage --samples 2", "Take from 12"),
        ("linkage --part some.toml", "has no cam"),
        ("track --stream", "Give it --rate"),
        ("track --rate 30", "--rate describes a file"),
        ("worksheet --unit in", "--unit describes a file"),
        ("linkage cam-rocker --lobe 2", "Give --readings too"),
        ("linkage --text --set crank=35", "Leave out --set"),
        ("track --track nose", 'no track "nose"'),
        ("body --landmarks A", "two or more"),
    ],
)
def test_bad_input_gets_one_message(cli, arguments, message):
    ran = cli("lab", *arguments.split())
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


def test_readings_of_another_part_are_told_of(cli):
    arguments = ("lab", "linkage", "cam-rocker", "--readings", resource("linkages", "worn-cam.csv"))
    assert "far from" not in cli(*arguments).err
    assert "far from" in cli(*arguments, "--part", resource("parts", "sine.toml")).err
