"""Every example in the Lab's manual and help is run, and every flag and public name has one."""

import io
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

import camqc.lab
from camqc.bundled import resource
from camqc.cli.lab import SUBCOMMANDS

DOCS = Path(__file__).parents[3] / "docs"
MANUAL = "".join((DOCS / f"{page}.md").read_text("utf-8") for page in ("lab", "step-study", "mechanisms"))
TABLE_FLAGS = {"--unit", "--angle", "--lobe"}
# Kept for ever: add to these, but never take away.
FLAGS = {
    "study": {
        "--part",
        "--noise",
        "--resolution",
        "--seed",
        "--steps",
        "--runs",
        "--auto",
        "--vary",
        "--json",
    },
    "lab worksheet": {"--step", *TABLE_FLAGS},
    "lab exercise": {"--out", "--students", "--seed"},
    "lab noise": {"--law", "--part", "--step", "--noise", "--resolution", "--seed", "--curves"},
    "lab johnson": {"--step", "--bound", *TABLE_FLAGS},
    "lab polynomial": {"--step", "--degree", "--arc", "--scatter", *TABLE_FLAGS},
    "lab chen": {"--ends"},
    "lab track": {"--method", "--rate", "--periodic", "--track", "--stream"},
    "lab body": {"--method", "--rate", "--periodic", "--landmarks", "--relative-to"},
    "lab linkage": {"--samples", "--set", "--text", "--part", "--readings", *TABLE_FLAGS},
}


@pytest.fixture(autouse=True)
def users_folder(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    for name, source in {
        "cam.toml": "parts/cycloidal.toml",
        "turn.csv": "linkages/worn-cam.csv",
        "ball.csv": "tracks/ball.csv",
        "wheel.csv": "tracks/wheel.csv",
        "mine.linkage": "linkages/four-bar.linkage",
        "rocker.linkage": "linkages/cam-rocker.linkage",
    }.items():
        shutil.copy(resource(*source.split("/")), name)
    Path("positions.csv").write_text(cli("lab", "linkage", "--samples", 24).out, "utf-8")
    monkeypatch.setattr(sys, "stdin", io.StringIO("0 0\n1 1\n"))


def examples(command, text):
    return [" ".join(line.split()) for line in re.findall(rf"(?m)^ *camqc ({command}\b[^#\n]*)", text)]


def test_every_subcommand_has_its_flags_pinned():
    assert FLAGS.keys() == {"study", *(f"lab {name}" for name in SUBCOMMANDS)}


@pytest.mark.parametrize("command", FLAGS)
@pytest.mark.long
def test_every_flag_has_an_example_that_runs(cli, qapp, command):
    helped = cli(*command.split(), "--help").out
    assert set(re.findall(r"--[a-z-]+", helped.partition("\n\n")[0])) == FLAGS[command]
    assert set(re.findall(r"--[a-z-]+", " ".join(examples(command, helped)))) == FLAGS[command] - TABLE_FLAGS
    assert examples(command, MANUAL)
    for line in dict.fromkeys(examples(command, helped + MANUAL)):
        arguments, _, target = line.partition(" > ")
        ran = cli(*shlex.split(arguments))
        assert ran.status == 0, (line, ran.err)
        assert ran.out or Path("sheets-key.pdf").exists(), line
        if target:
            Path(target).write_text(ran.out, "utf-8")


@pytest.mark.long
def test_every_public_name_has_an_example_that_runs():
    blocks = re.findall(r"(?s)```python\n(.*?)```", MANUAL)
    assert set(re.findall(r"\blab\.(\w+)\(", "".join(blocks))) == set(camqc.lab.__all__)
    for block in blocks:
        exec(block, {})  # noqa: S102 (our own manual)
