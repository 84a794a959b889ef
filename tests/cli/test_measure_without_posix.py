"""`camqc simulate` and `camqc measure`, in a Python stripped of what Windows lacks. It is not Windows."""

import os
import subprocess
import sys

import pytest

from camqc.bundled import resource
from camqc.files.traces import read_trace
from tests.rig.benches import PATIENCE_S, assert_true

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks in /proc for open files")

# Libraries are loaded first: it is our own choice of platform that is under test.
LIKE_WINDOWS = """
import fcntl, os, select, signal, stat, sys, types
import numpy, serial.urlhandler.protocol_socket, shutil, subprocess, tomlkit
from pathlib import Path

flock, real_select, is_socket = fcntl.flock, select.select, lambda fd: stat.S_ISSOCK(os.fstat(fd).st_mode)

def select_sockets(*lists):
    watched = [each if isinstance(each, int) else each.fileno() for some in lists[:3] for each in some]
    if not watched or not all(map(is_socket, watched)):
        raise OSError(10038, "not a socket")
    return real_select(*lists)

def refuse_open_files(event, arguments):
    if event in ("os.rename", "os.remove"):
        held = {os.path.realpath(link) for link in Path("/proc/self/fd").iterdir()}
        assert held.isdisjoint(os.path.realpath(each) for each in arguments if not isinstance(each, int))

select.select = select_sockets
sys.addaudithook(refuse_open_files)
sys.modules.update(dict.fromkeys(["termios", "fcntl", "tty", "pty", "resource", "pwd", "grp"]))
sys.modules["msvcrt"] = types.SimpleNamespace(LK_NBLCK=2, locking=lambda fd, mode, size: flock(fd, 6))
del os.openpty, os.ttyname, os.fork, os.getuid, signal.SIGHUP, signal.SIGKILL, signal.SIGPIPE
sys.platform = "win32"
from camqc.cli.main import main
sys.exit(main())
"""


@pytest.mark.long
def test_a_turn_over_sockets_with_a_rig_file_from_powershell(tmp_path):
    command = [sys.executable, "-c", LIKE_WINDOWS]
    place = {"cwd": tmp_path, "env": os.environ | {"PYTHONIOENCODING": "cp437"}}
    simulate = ["simulate", "--part", resource("parts", "cycloidal.toml"), "--start", "30"]
    simulate += ["--indicator", "mitutoyo", "--angle", "grbl"]
    with subprocess.Popen([*command, *simulate], stdout=subprocess.PIPE, **place) as simulator:
        try:
            rig = os.read(simulator.stdout.fileno(), 4096).decode()
            assert rig.count("socket://127.0.0.1:") == 2
            (tmp_path / "rig.toml").write_text(rig, encoding="utf-16", newline="\r\n")
            measure = ["measure", "--rig", "rig.toml", "--step", "10", "--out", "cam.csv"]
            ran = subprocess.run([*command, *measure], capture_output=True, timeout=PATIENCE_S, **place)
        finally:
            simulator.kill()
    assert ran.returncode == 0, ran.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cam.csv", "rig.toml"]
    assert_true(read_trace(tmp_path / "cam.csv"))
