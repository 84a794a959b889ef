"""The chosen outline in mm and round its shaft: as a part's nominal, or as readings."""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np

from camqc.errors import InputError
from camqc.files.drawings.choose import PITCH_LAYER, Chooser
from camqc.files.drawings.chords import Smoothing
from camqc.files.drawings.doubt import DrawingDoubt, place_text
from camqc.files.drawings.loop import Loop
from camqc.files.drawings.sheet import Sheet
from camqc.files.drawings.strokes import Stroke
from camqc.files.drawings.undercut import without_loops
from camqc.files.lift_tables.lift_unit import UNIT_NAMES
from camqc.kinematics.follower import Follower
from camqc.kinematics.ride import Ride
from camqc.parts.curves import Arc, Curve, Line, Map, backwards
from camqc.parts.drawing import CURVES, ROTATIONS, Choices, Drawing
from camqc.units import MM_PER_UNIT

_POSSIBLE_MM = (1.0, 5000.0)  # across a cam
_USUAL_MM = (10.0, 600.0)
_MOST_CURVES = 20_000  # after smoothing
_COARSE_SAG_MM = 0.015  # chords of 3.6° on a radius of 30 mm
_MOST_TURNS = 80  # of its direction, to and fro. Each takes thousands of samples
_NEGLIGIBLE_MM = 1e-3


@dataclass(frozen=True)
class Reading:
    """`taken` has every key filled in, whether it was given or not."""

    drawing: Drawing
    outline: Loop
    taken: Choices
    is_symmetrical: bool

    @property
    def radii_mm(self) -> tuple[float, float]:
        radius_mm = np.abs(self.drawing.as_drawn.point_mm)
        return float(radius_mm.min()), float(radius_mm.max())


def read_drawing(chooser: Chooser, choices: Choices, usual_unit: str, file: str = "") -> Reading:
    """Raises DrawingDoubt where a key is needed."""
    sheet, notes = chooser.sheet, list(chooser.sheet.notes)
    outline = chooser.outline(choices.outline, choices.centre)
    if choices.curve == "pitch" and choices.outline is None:
        chooser.ask_if_a_path_is_drawn(outline)
    shaft = chooser.centre(outline, choices.centre)
    if len(sheet.loops) > 1 and choices.outline is None and not sheet.is_own:
        notes.append(f'The cam is the outline {outline.size:.4g} across on layer "{outline.layer}".')
    if choices.centre is None and not shaft.is_origin:
        notes.append(f"The shaft is taken from {shaft.reason} at {place_text(shaft.centre, 4)}.")
    if choices.centre is not None and not shaft.is_drawn:
        notes += [
            f"centre misses the middle of {each.reason}, at {place_text(each.centre, 4)}. Check it."
            for each in chooser.shafts(outline)[:1]
            if each.bore and each.bore.holds(shaft.centre)
        ]
    scale = _scale(sheet, choices)
    mm, unit = _unit(sheet, outline.size / scale, choices.unit, usual_unit, notes)
    curve = choices.curve or _curve(sheet, outline)
    zero_deg = choices.zero_deg if choices.zero_deg is not None else 90.0 * sheet.is_own
    rotation = choices.rotation or ROTATIONS[0]

    to_top = cmath.rect(mm / scale, math.radians(90 - zero_deg))
    by = Map(to_top) if rotation == ROTATIONS[0] else Map(0, -to_top.conjugate())
    path, inset = _own_path(sheet, outline) if curve == "surface" else (outline, 0.0)
    curves, is_coarse = _placed(path, by.after(Map(shift=-shaft.centre)), mm / scale, sheet.name, notes)
    borrowed = "" if choices.unit else unit or ""
    drawing = Drawing(
        curves,
        is_pitch=curve == "pitch",
        inset_mm=inset * mm / scale,
        name=sheet.name,
        file=file,
        choices=choices,
        borrowed_unit=borrowed,
    )
    _check_sound(drawing)
    is_symmetrical = _is_symmetrical(drawing)
    assumed = ["rotation"] * (not (choices.rotation or sheet.is_own or is_symmetrical))
    assumed += ["curve"] * (not (choices.curve or sheet.is_own))
    assumed += ["points"] * is_coarse
    taken = Choices(choices.outline, shaft.centre, rotation, curve, unit, scale, zero_deg)
    return Reading(
        replace(drawing, notes=tuple(notes), assumed=tuple(assumed)), outline, taken, is_symmetrical
    )


def _own_path(sheet: Sheet, outline: Loop) -> tuple[Loop, float]:
    """camqc's own PITCH and the roller's radius, where the velocity jumps: NOMINAL then skips a hollow."""
    paths = [each for each in sheet.loops if sheet.is_own and each.layer == "PITCH"]
    if outline.layer == "NOMINAL" and paths and paths[0].points.size == outline.points.size:
        apart, chords = np.abs(paths[0].points - outline.points), np.diff(paths[0].points)
        if np.ptp(apart) < 1e-5 and np.abs(np.angle(chords / np.roll(chords, 1))).max() > math.radians(1.5):
            return paths[0], round(float(apart.mean()), 7)
    return outline, 0.0


def _scale(sheet: Sheet, choices: Choices) -> float:
    if choices.scale is None and sheet.view_scales:
        scales = [f"{each:g}" for each in sheet.view_scales]
        cause = f"its dimensions or its title show a view drawn at {' or '.join(scales)} times the true size."
        raise DrawingDoubt(sheet.name, "scale", cause, [*scales, "1"])
    return choices.scale or 1.0


def _unit(
    sheet: Sheet, size: float, asked: str | None, usual: str, notes: list[str]
) -> tuple[float, str | None]:
    """Millimetres in one of the drawing's units, and that unit if the drawing did not give it."""

    def fits(mm: float, bounds: tuple[float, float]) -> bool:
        return bounds[0] <= size * mm <= bounds[1]

    if asked and fits(MM_PER_UNIT[asked], _POSSIBLE_MM):
        return MM_PER_UNIT[asked], asked
    if not asked and sheet.stated_mm and fits(sheet.stated_mm, _USUAL_MM):
        return sheet.stated_mm, None
    is_odd = bool(sheet.stated_mm and fits(sheet.stated_mm, _POSSIBLE_MM))
    said = "gives a unit that no cam would fit" if sheet.stated_mm else "gives no unit"
    if not (asked or is_odd) and fits(MM_PER_UNIT[usual], _USUAL_MM):
        notes.append(f"The drawing {said}, so it was read in {UNIT_NAMES[usual]}.")
        return MM_PER_UNIT[usual], usual
    units = [unit for unit, mm in MM_PER_UNIT.items() if fits(mm, _POSSIBLE_MM)]
    if not units:
        raise InputError(
            f"{sheet.name}: the outline is {size:.4g} across, which is no cam's size. Draw it in mm."
        )
    cause = (
        f"the cam would be {size:.4g} {UNIT_NAMES[asked]} across."
        if asked
        else f"by its own unit the cam is {size * (sheet.stated_mm or 0):.4g} mm across, which is unlikely."
        if is_odd
        else f"it {said}, and a cam {size:.4g} {UNIT_NAMES[usual]} across is unlikely."
    )
    units.sort(key=lambda unit: not fits(MM_PER_UNIT[unit], _USUAL_MM))
    raise DrawingDoubt(sheet.name, "unit", cause, [f'"{unit}"' for unit in units])


def _curve(sheet: Sheet, outline: Loop) -> str:
    if sheet.is_own:
        return CURVES[outline.layer == "PITCH"]
    if PITCH_LAYER.search(outline.layer) or outline.is_dashed:
        why = "is a broken line" if outline.is_dashed else f'is on layer "{outline.layer}"'
        cause = f"the outline {why}, so it may be the path of a roller's centre and not the surface."
        raise DrawingDoubt(sheet.name, "curve", cause, [f'"{each}"' for each in CURVES[::-1]])
    return "surface"


def _placed(outline: Loop, by: Map, mm: float, name: str, notes: list[str]) -> tuple[tuple[Curve, ...], bool]:
    """And whether its points are too far apart to fix the curve between them."""
    rounding_mm = _rounding(outline) * mm
    curves = tuple(_on_shaft(each.moved(by), rounding_mm) for each in outline.curves)
    if (outline.area > 0) == (by.mirror == 0):
        curves = backwards(curves)
    if (gap_mm := outline.widest_gap * mm) > _NEGLIGIBLE_MM:
        notes.append(f"Gaps of up to {1000 * gap_mm:.0f} µm between its curves were closed.")
    if is_fitted := any(each.from_fit_points for each in outline.strokes):
        notes.append(
            "A spline is given only by its fit points, between which CAD programs differ. Save it with "
            "control points to be sure of it."
        )
    trimmed = without_loops(curves)
    if len(trimmed) < len(curves):
        notes.append("The outline crosses itself where the cam is undercut, and those loops were cut off.")
    smoothing = Smoothing(trimmed, rounding_mm)
    steps = np.diff(Stroke(smoothing.curves).points)
    turns = np.abs(np.angle(steps[1:] * steps[:-1].conj())).sum() / math.tau
    if len(smoothing.curves) > _MOST_CURVES or turns > _MOST_TURNS:
        raise InputError(f"{name}: the outline is too jagged for a cam. Smooth it in your CAD program.")
    if smoothing.chords and smoothing.sag_mm > 0.1 * _NEGLIGIBLE_MM:
        notes.append(
            f"A smooth curve was fitted through the ends of {smoothing.chords} chords. It lies up to "
            f"{1000 * smoothing.sag_mm:.3g} µm from them."
        )
    return smoothing.curves, is_fitted or smoothing.sag_mm > _COARSE_SAG_MM


def _rounding(outline: Loop) -> float:
    """The last digit of its straight lines' coordinates, in the drawing's unit."""
    numbers = np.array([each.start for each in outline.curves if isinstance(each, Line)], complex).view(float)
    for digits in range(9) if numbers.size > 16 else ():
        if np.mean(np.abs(numbers - numbers.round(digits)) < 10.0 ** -(digits + 3)) > 0.9:
            return 10.0**-digits
    return 0.0


def _on_shaft(curve: Curve, rounding_mm: float) -> Curve:
    """An arc that misses the shaft only by rounding is a dwell, and must be one exactly."""
    if isinstance(curve, Arc) and 0 < abs(curve.centre) < 0.3 * _NEGLIGIBLE_MM + rounding_mm:
        start_rad, end_rad = cmath.phase(curve.start), cmath.phase(curve.end)
        sweep_rad = curve.sweep_rad + math.remainder(end_rad - start_rad - curve.sweep_rad, math.tau)
        return Arc(0j, (abs(curve.start) + abs(curve.end)) / 2, start_rad, sweep_rad)
    return curve


def _check_sound(drawing: Drawing) -> None:
    contour = drawing.as_drawn
    turned = np.angle(contour.normal / np.roll(contour.normal, 1))
    round_shaft = np.angle(contour.point_mm / np.roll(contour.point_mm, 1))
    if not (abs(turned.sum() + math.tau) < 0.1 and abs(round_shaft.sum() + math.tau) < 0.1):
        raise InputError(
            f"{drawing.name}: the outline crosses or doubles back on itself. Trim it to one clean edge."
        )


def _is_symmetrical(drawing: Drawing) -> bool:
    """Whether its mirror image is the same cam, but for the phase."""
    contour, count = drawing.as_drawn, 1440
    ride, angle_deg = Ride(contour, contour.base_radius_mm, Follower("knife")), np.arange(count) * 360 / count
    lift_mm = ride(angle_deg).lift
    waves = np.fft.rfft(lift_mm)[1:]
    order = int(np.abs(waves).argmax()) + 1  # an axis must be one of its strongest wave's
    axes_deg = (np.arange(min(order, 60)) * 180 - np.angle(waves[order - 1], deg=True)) / order
    return any(
        np.abs(ride(2 * axis - angle_deg).lift - lift_mm).max() < 2 * _NEGLIGIBLE_MM for axis in axes_deg
    )
