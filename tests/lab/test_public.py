import subprocess
import sys

import camqc.lab


def test_every_public_name_resolves_and_is_documented():
    assert all(getattr(camqc.lab, name).__doc__ for name in camqc.lab.__all__)
    assert all(callable(getattr(camqc.lab, name)) for name in dir(camqc.lab))
    assert not hasattr(camqc.lab, "no_such_name")


def test_the_lab_loads_no_qt_and_a_suggested_step_no_scipy():
    code = (
        "import sys, camqc.lab; camqc.lab.suggest_step; assert 'scipy' not in sys.modules;"
        "from camqc.lab import *; assert 'PySide6' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120)
