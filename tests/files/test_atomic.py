import os
from pathlib import Path

import pytest

from camqc.errors import InputError
from camqc.files import atomic


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "cam.csv").write_bytes(b"old")
    yield path
    assert list(tmp_path.glob(".*")) == []


def hold_open(monkeypatch, tries):
    """As Windows behaves while another program has the file open."""
    refusals, replace = iter(range(tries)), Path.replace

    def refusing(self, target):
        if next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(atomic.time, "sleep", lambda _: None)


def test_a_moment_s_lock_is_waited_out(old, monkeypatch):
    hold_open(monkeypatch, 2)
    atomic.write_atomically(old, "new")
    assert old.read_bytes() == b"new"


def test_a_file_kept_open_stays_whole(old, monkeypatch):
    hold_open(monkeypatch, 99)
    with pytest.raises(InputError, match="Close it in other programs"):
        atomic.write_atomically(old, "new")
    assert old.read_bytes() == b"old"


def test_a_read_only_file_is_not_replaced(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write anywhere
    with pytest.raises(InputError, match="is read-only"):
        atomic.write_atomically(old, "new")
    assert old.read_bytes() == b"old"
