"""`history ID --json` gives what `inspect --json` gave."""

import json
import shutil
from pathlib import Path

import pytest

from camqc.bundled import resource
from camqc.files.part_writer import save_part
from camqc.files.readings import save_readings
from tests.history.records import SHAFT, listed, shaft_turns

CARD = ("--height", "0.5", "--crank", "--advance", "4", "--rocker-ratio", "1.6/1.5", "--lash", "0.2")


def assert_given_again(cli, *arguments):
    given = json.loads(cli("inspect", *arguments, "--json").out)
    again = json.loads(cli("history", given["id"], "--json").out)
    del again["taken_at"]
    for lobe in again.get("inspections", ()):
        del lobe["id"]
    assert again == given


def test_a_cam_opened_by_two_paths_is_one_record_that_gives_the_latest(cli, tmp_path):
    part, readings = resource("parts", "cycloidal.toml"), resource("readings", "dented.csv")
    assert_given_again(cli, readings, "--part", part)
    assert_given_again(cli, Path(shutil.copy(readings, tmp_path)), "--part", part, *CARD)
    assert len(listed()) == 1


@pytest.mark.parametrize("lobe", [(), ("--lobe", "CYL2-EXH1")])
def test_a_shaft_and_a_lobe_judged_alone(cli, tmp_path, lobe):
    save_part(SHAFT, tmp_path / "twin.toml")
    save_readings(shaft_turns(), tmp_path / "twin.csv")
    assert_given_again(cli, tmp_path / "twin.csv", "--part", tmp_path / "twin.toml", *CARD, *lobe)
