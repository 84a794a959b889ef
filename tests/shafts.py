"""Shafts and their readings, whose truth is known."""

from dataclasses import replace

import numpy as np

from camqc.bundled import resource
from camqc.files.part_file import load_part
from camqc.parts.shaft import ListedLobe, Shaft, ShaftLimits
from camqc.parts.tolerance import Limit
from tests.cams import cam, readings

V8 = load_part(resource("shafts", "v8.toml"))
CARD = load_part(resource("shafts", "four-cylinder-card.toml"))
TWIN_DEG = {"CYL1-INT1": 0, "CYL1-EXH1": 252, "CYL2-INT1": 270, "CYL2-EXH1": 162}


def shaft_limits(**sizes):
    """A plain number is ±, or a maximum where the figure cannot be negative."""
    maxima = ("journal_runout_mm", "roundness_mm", "bend_mm")
    return ShaftLimits(
        **{key: (Limit.at_most if key in maxima else Limit.either_side)(size) for key, size in sizes.items()}
    )


def twin(lobe=None, angles=TWIN_DEG, limits=None, **more):
    """Four like lobes of 10 mm, 108° apart in each cylinder."""
    lobe = lobe or cam("polynomial-345", (75, 0, 75, 210), {"lift_mm": 0.025})
    listed = tuple(ListedLobe(name, lobe, angle) for name, angle in angles.items())
    return Shaft(
        "Twin", listed, limits=shaft_limits(**{"lobe_angle_deg": 0.5} if limits is None else limits), **more
    )


def shaft_readings(shaft, errors=None, *, late=None, turned=17.0, step=1.0, noise=0.001, **info):
    """`errors` are as in `readings`, and `late` in degrees, each by name. It is clamped at `turned`."""
    traces = {}
    for seed, (name, part) in enumerate(shaft.parts.items()):
        angle_deg = (shaft.lobes[name].angle_deg or 0.0) if name in shaft.lobes else 0.0
        phase = turned + angle_deg + (late or {}).get(name, 0.0)
        at = np.arange(0, 360 + step / 2, step)
        traces[name] = readings(
            part, (errors or {}).get(name), at=at, noise=noise, phase=phase, seed=seed, lobe=name, **info
        )
    return traces


def worn(shaft, name, share=0.02):
    """An error for `shaft_readings`: the whole lobe is so much too low."""
    return {name: lambda angle_deg: -share * shaft.lobes[name].part.motion(angle_deg).lift}


def with_limits(shaft, **sizes):
    return replace(shaft, limits=shaft_limits(**sizes))
