"""The launcher's decisions. CI runs the launcher itself, from nothing."""

import ast
import sys
from pathlib import Path

import pytest

import start


@pytest.fixture
def commands(monkeypatch):
    """Every command succeeds, and none is run."""
    called = []
    monkeypatch.setattr(start.subprocess, "call", lambda command, **_: called.append(command) or 0)
    return called


@pytest.fixture
def ready(commands, monkeypatch):
    for step in ("make_environment", "install", "provide_qt_libraries"):
        monkeypatch.setattr(start, step, lambda *_: None)
    return commands


@pytest.mark.parametrize(
    ("arguments", "display", "expected"),
    [
        ([], True, ["camqc", "demo"]),
        ([], False, ["camqc", "demo", "--screenshot", "camqc-demo.png"]),
        (["open"], True, ["camqc"]),
        (["ports"], False, ["camqc", "ports"]),
        (["test", "-q"], False, ["pytest", "-n", "3", "--dist", "worksteal", "-q"]),
    ],
)
def test_what_is_run(ready, monkeypatch, arguments, display, expected):
    monkeypatch.setattr(start, "has_display", lambda: display)
    monkeypatch.setattr(start.os, "cpu_count", lambda: 2)
    assert start.main(arguments) == 0
    assert ready == [[str(start.PYTHON), "-m", *expected]]


def test_it_installs_only_when_something_is_lacking(commands, monkeypatch, tmp_path):
    monkeypatch.setattr(start, "ENVIRONMENT", tmp_path)
    for extras in ("", "", "[test]", "", "[test]"):
        start.install(extras)
    assert [command[-1] for command in commands if "pip" in command] == [".", ".[test]"]


@pytest.mark.skipif(sys.platform == "win32", reason="only Linux needs system packages")
def test_without_the_right_to_install_it_prints_the_exact_command(monkeypatch, capsys):
    monkeypatch.setattr(start.os, "geteuid", lambda: 1000)
    monkeypatch.setattr(start, "succeeds", lambda command: False)
    monkeypatch.setattr(start.shutil, "which", lambda name: name == "apt-get")
    with pytest.raises(SystemExit, match="2"):
        start.provide_qt_libraries()
    said = capsys.readouterr().err
    assert (
        "sudo apt-get update && sudo apt-get install -y --no-install-recommends libglib2.0-0 libegl1" in said
    )


def test_an_old_python_can_read_it_and_is_told_what_it_needs(monkeypatch, capsys):
    ast.parse(Path(start.__file__).read_text(encoding="utf-8"), feature_version=(3, 7))
    monkeypatch.setattr(start, "OLDEST_PYTHON", (99, 0))
    with pytest.raises(SystemExit, match="2"):
        start.main([])
    assert "Install a newer one" in capsys.readouterr().err
