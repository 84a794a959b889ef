"""Cam quality control: read a turn of a cam, and say whether the cam is good and how sure that is."""

from camqc.errors import InputError
from camqc.files.part_file import load_part
from camqc.files.traces import read_trace
from camqc.inspection.judge import evaluate
from camqc.kinematics.derive import derive
from camqc.readings.trace import Trace
from camqc.version import __version__ as __version__

__all__ = ["InputError", "Trace", "derive", "evaluate", "load_part", "read_trace"]
