import inspect
import subprocess
import sys

import camqc.lab

# Kept for ever: a later version may add names and optional parameters, and nothing else.
PARAMETERS = {
    "TrackStream": "step_s",
    "carry_error": "run trace",
    "chen_displacement": "second_differences start end",
    "derive_track": "time_s position method period_s",
    "difference_table": "readings periodic",
    "fit_polynomial": "readings degree",
    "follow_linkage": "linkage samples part",
    "johnson_nudges": "readings bound periodic",
    "load_linkage": "path settings",
    "read_tracks": "path rate_hz",
    "relative_centre": "first second",
    "rigid_body": "time_s landmarks method period_s",
    "step_study": "part noise_mm resolution_mm steps_deg methods runs seed progress",
    "suggest_step": "part noise_mm resolution_mm angle_resolution_deg",
}


def test_the_public_names_and_their_parameters_are_pinned():
    found = {name: inspect.signature(getattr(camqc.lab, name)).parameters for name in camqc.lab.__all__}
    assert {name: " ".join(parameters) for name, parameters in found.items()} == PARAMETERS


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
