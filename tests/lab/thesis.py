"""Figures in print, and a way to the example parts that they describe."""

from camqc.bundled import resource
from camqc.files.part_file import load_part

NOISE_MM = 0.0254

# The adjusted second differences of the published table of 24 readings.
ADJUSTED = [
    *(-0.3525, -0.6195, -1.032, -1.28, -1.429, -1.3075, -1.144, -0.8355, -0.5475, -0.1785, 0.1615, 0.4335),
    *(0.6515, 0.839, 1.054, 1.2875, 1.402, 1.358, 1.0225, 0.6485, 0.1955, -0.0115, -0.142, -0.174),
]


def example(name):
    return load_part(resource("parts", f"{name}.toml"))
