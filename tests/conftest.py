import gc
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["PYTHON_KEYRING_BACKEND"] = "keyring.backends.null.Keyring"  # no test may touch a real keyring
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # test workers already fill the cores

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


gc.set_threshold(20_000)  # at the usual 700, collecting garbage takes a tenth of the run


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(autouse=True)
def camqc_home(tmp_path_factory, monkeypatch):
    """No test may touch the user's history or settings."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("CAMQC_HOME", str(home))
    monkeypatch.delenv("CAMQC_DATABASE_URL", raising=False)
    return home


@pytest.fixture(scope="session")
def samples():
    """Other people's files, which keep their authors' terms and so stay outside the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "samples"
    if not folder.is_dir():
        pytest.skip("the public sample files are not beside this checkout")
    return folder


@dataclass
class Ran:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Runs `camqc` in this process."""
    from camqc.cli.main import main

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Ran(status, *capsys.readouterr())

    return run
