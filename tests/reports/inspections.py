"""Inspections to report and export."""

from dataclasses import replace
from datetime import datetime, timedelta, timezone

import numpy as np

from camqc.bundled import resource
from camqc.files.part_file import load_part
from camqc.inspection.evaluate import evaluate
from camqc.parts.tolerance import Limit, LocalLimits, Zone
from camqc.readings.trace import Trace, TraceInfo

MEASURED_AT = datetime(2025, 4, 23, 14, 5, tzinfo=timezone(timedelta(hours=2)))


def example_part(name="cycloidal"):
    return load_part(resource("parts", f"{name}.toml"))


def with_every_check(part, zones=3):
    tolerance = replace(
        part.tolerance,
        lift_change_mm_per_deg=Limit.either_side(0.01),
        peak_lift_mm=Limit(-0.02, 0.05),
        runout_mm=Limit.at_most(0.02),
        timing_deg=Limit.either_side(0.5),
        waviness_mm=Limit.at_most(0.002),
    )
    limits = LocalLimits(lift_mm=Limit(-0.015, 0.04))
    arcs = tuple(Zone(f"zone {at + 1}", 8 * at, 8 * at + 8, limits) for at in range(zones))
    return replace(part, tolerance=tolerance, datum_deg=0.0, zones=arcs)


def inspect(part=None, *, dent_mm=0.0, step_deg=1.0, end_deg=360.0, **info):
    """A cam read to 1 µm with a little noise, and with a dent at 135° if asked."""
    part = part or example_part()
    angle = np.arange(0, end_deg + step_deg / 2, step_deg)
    lift = part.motion(angle).lift - dent_mm * np.exp(-(((angle - 135) / 3) ** 2))
    lift = np.round(lift + np.random.default_rng(0).normal(0, 0.0007, angle.size) + 2, 3)
    known = {"serial": "SN-0042", "operator": "Operator A", "rig": "Bench 1", "measured_at": MEASURED_AT}
    return evaluate(Trace(angle, lift, info=TraceInfo(**known | info)), part)
