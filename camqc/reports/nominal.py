"""Where a part's nominal comes from and how its follower swings, in words and as plain data."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from camqc.analysis.drive import follower_drive
from camqc.analysis.lobe_figures import timing_on_grid
from camqc.parts.drawing import Drawing
from camqc.parts.part import Part
from camqc.parts.reference import reference_for
from camqc.parts.shaft import AnyPart, Shaft
from camqc.parts.standard_shape import StandardShape
from camqc.reports.lobe_figures import height_text
from camqc.units import CRANK_PER_CAM, DisplayUnits, Quantity


def nominal_text(part: Part, units: DisplayUnits) -> str:
    if part.master:
        file = part.master.file.replace("\\", "/").split("/")[-1]
        return ", ".join(filter(None, ("Master", file, part.master.lobe)))
    if isinstance(part.profile, StandardShape):
        return _shape_text(part.profile, part.base_radius_mm or 0.0, units)
    if part.profile:
        return f"{part.profile.description}, base radius {_size(part.base_radius_mm or 0.0, units)}"
    if part.is_sketch:
        lift_mm = reference_for(part).motion.lift
        text = f"Cam card: lift {part.length_text(lift_mm.max())}"
        if timing := timing_on_grid(lift_mm, part.height_mm or 0.0):
            height = height_text(timing.height_mm, part.display_units)
            text += f", duration {CRANK_PER_CAM * timing.duration_deg:.1f}° crank at {height}"
        return text
    text = ", ".join(f"{each.law} {each.kind} {each.span_deg:g}°".strip() for each in part.segments)
    return "A true circle" if part.is_round else text[:1].upper() + text[1:]


def swing_text(part: Part, units: DisplayUnits) -> str:
    """Empty for a follower that slides."""
    if not (part.arm and part.follower):
        return ""
    travel_mm = _travel_mm(part)
    whose = {"roller": "the roller's arc", "knife": "the edge's arc"}.get(
        part.follower.kind, f"an arc {_size(part.arm.length_mm, units)} from the pivot"
    )
    # A master's errors are judged as its own probe read them.
    judged = ". Errors are lengths along it" * (part.nominal_follower == part.follower)
    return f"{part.arm.swing_deg(travel_mm):.4g}°, or {_size(travel_mm, units)} along {whose}{judged}"


def nominal_json(part: Part) -> dict[str, Any]:
    """The key "nominal", only for a shape, a drawing or a swinging follower."""
    if not (part.profile or part.arm):
        return {}
    shape = part.profile if isinstance(part.profile, StandardShape) else None
    sizes = shape.sizes(part.base_radius_mm or 0.0)._asdict() | {"lift_mm": shape.lift_mm} if shape else {}
    other = (
        "drawing" if part.profile else "master" if part.master else "card" if part.is_sketch else "segments"
    )
    follower = asdict(part.follower) if part.follower else {}
    return {
        "nominal": {
            "kind": shape.kind if shape else other,
            "description": nominal_text(part, DisplayUnits()),
            "base_radius_mm": part.base_radius_mm,
            "sizes": {key: each if math.isfinite(each) else None for key, each in sizes.items()} or None,
            "follower": {key: each for key, each in follower.items() if each is not None} or None,
            "swing_deg": part.arm.swing_deg(_travel_mm(part)) if part.arm else None,
        }
    }


def _travel_mm(part: Part) -> float:
    return float(np.ptp(follower_drive(part, reference_for(part).motion).lift_mm))


def _shape_text(shape: StandardShape, base_radius_mm: float, units: DisplayUnits) -> str:
    span_deg, nose_mm, flank_mm = shape.sizes(base_radius_mm)
    if shape.kind == "eccentric":
        return f"{shape.description}: radius {_size(nose_mm, units)}, throw {_size(shape.lift_mm / 2, units)}"
    words = [
        f"lift {_size(shape.lift_mm, units)} in {span_deg:.4g}°",
        f"base radius {_size(base_radius_mm, units)}",
        f"nose radius {_size(nose_mm, units)}",
    ]
    if math.isfinite(flank_mm):
        words.append(f"{'concave ' * (flank_mm < 0)}flank radius {_size(abs(flank_mm), units)}")
    return f"{shape.description}: {', '.join(words)}"


def _size(length_mm: float, units: DisplayUnits) -> str:
    return f"{length_mm * units.scale(Quantity.LENGTH):.5g} {units.length}"


def nominal_notes(part: AnyPart) -> list[str]:
    """What was assumed in reading its drawing, or its lobes' drawings."""
    cams = [lobe.part for lobe in part.lobes.values()] if isinstance(part, Shaft) else [part]
    return list(
        dict.fromkeys(note for cam in cams if isinstance(cam.profile, Drawing) for note in cam.profile.notes)
    )
