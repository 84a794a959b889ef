"""A calibration in a shop's words: what was found, what to do about it, and what it cannot vouch for."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from camqc.kinematics.motion import FloatArray
from camqc.parts.part import Part
from camqc.readings.accuracy import Calibration, Wave
from camqc.rig.calibration.check import Change
from camqc.rig.calibration.fit import Fit
from camqc.rig.calibration.odd_turn import odd_turn
from camqc.rig.calibration.search import LEAST_DRIVE_ORDER
from camqc.rig.calibration.terms import HEAVE, MOUNTING, Term
from camqc.units import MM_PER_UNIT

# Below these, an error is corrected well enough not to be worth a spanner.
_STEM_MM, _ANGLE_DEG, _RUNOUT_MM, _PLAY_DEG, _CLAMPING_MM, _UNSTEADY_DEG = (
    0.05,
    0.05,
    0.005,
    0.02,
    0.005,
    0.015,
)
_FLAWLESS_DEG = 0.015
_CURVE_POINTS = 2880  # several to a wave of the highest order


class Row(NamedTuple):
    name: str
    found: str
    left: str  # after correction, at 95 %


def curves(calibration: Calibration) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The rig's angle, its error in degrees, and the runout in mm."""
    rig_deg = np.linspace(0.0, 360.0, _CURVE_POINTS + 1)
    angle_deg, runout_mm = (
        sum((wave.at(rig_deg) for wave in waves), np.zeros_like(rig_deg))
        for waves in (calibration.angle_deg, calibration.runout_mm)
    )
    return rig_deg, angle_deg, runout_mm


def rows(fit: Fit) -> list[Row]:
    found, length = fit.calibration, fit.cam.part.length_text
    _, angle_deg, runout_mm = curves(found)
    listed = [Row("Angle error", f"±{np.ptp(angle_deg) / 2:.3f}°", f"±{_left(found.angle_deg):.3f}°")]
    listed += [
        Row(f"  order {wave.order}", f"±{_size(wave):.3f}°", f"±{_left([wave]):.3f}°")
        for wave in found.angle_deg
    ]
    listed.append(
        Row("Spindle runout", f"±{length(np.ptp(runout_mm) / 2)}", f"±{length(_left(found.runout_mm))}")
    )
    if math.isfinite(fit.cam.radius_mm):
        stem = (
            "not found" if found.stem_offset_mm is None else _rough(fit.cam.part, found.stem_offset_mm, "+")
        )
        listed.append(Row("Stem offset", stem, f"±{_rough(fit.cam.part, 2 * found.stem_uncertainty_mm)}"))
    if found.play_deg:
        listed.append(Row("Backlash and wind-up", "not corrected", f"{found.play_deg:.3f}°"))
    return [
        *listed,
        Row("Unrepeatable lift", "not corrected", f"±{length(2 * found.leftover_mm)}"),
        Row("Unrepeatable angle", "not corrected", f"±{2 * found.leftover_deg:.3f}°"),
    ]


def advice(fit: Fit) -> list[str]:
    found, part = fit.calibration, fit.cam.part
    angle = {wave.order: _size(wave) for wave in found.angle_deg}
    said = []
    if abs(offset_mm := found.stem_offset_mm or 0.0) > max(_STEM_MM, 3 * found.stem_uncertainty_mm):
        # A positive offset meets each spot of the cam early, so it lies where the surface comes from.
        amount = ("" if found.radius_mm else "roughly ") + _rough(part, abs(offset_mm))
        said.append(
            "Stand where the cam's surface under the tip comes towards you as the angle rises, and move the "
            f"stem {amount} {'towards' if offset_mm > 0 else 'away from'} you. A stem that leans has the "
            "same effect."
        )
    if angle[1] > _ANGLE_DEG:
        wheel = "spindle's pulley" if fit.solution.sizes.at_motor else "encoder's disc or the degree wheel"
        said.append(f"The angle is out by ±{angle[1]:.2f}° once a turn: centre the {wheel}.")
    if angle[2] > _ANGLE_DEG:
        said.append(
            f"The angle is out by ±{angle[2]:.2f}° twice a turn: line up the coupling with the spindle."
        )
    if (runout_mm := np.ptp(curves(found)[2]) / 2) > max(_RUNOUT_MM, _left(found.runout_mm)):
        said.append(
            f"The spindle runs out by ±{part.length_text(runout_mm)}: look at its chuck and bearings."
        )
    if found.play_deg > _PLAY_DEG:
        said.append(
            f"Backlash and wind-up of up to {found.play_deg:.2f}° cannot be corrected. A drag brake on the "
            "spindle cures backlash, and an encoder on the spindle cures both."
        )
    if found.leftover_deg > _UNSTEADY_DEG:
        said.append(
            f"±{2 * found.leftover_deg:.2f}° of the angle's error follows no pattern that could be "
            "corrected. Look for a loose coupling or a zero that does not repeat; by hand, turn more slowly."
        )
    centres_mm = fit.solution.value(MOUNTING) + fit.solution.value(HEAVE)
    if (clamping_mm := math.sqrt(np.mean(centres_mm**2))) > _CLAMPING_MM:
        said.append(
            f"The cam's centre moved by ±{part.length_text(2 * clamping_mm)} from one clamping to the next, "
            "and that will show as an error of later cams. Clean the chuck, or hold cams between centres."
        )
    return [*said, "Calibrate again after moving or adjusting anything."] if said else []


def warnings(fit: Fit) -> Iterator[str]:
    found, cam, solution = fit.calibration, fit.cam, fit.solution
    if name := odd_turn(solution):
        yield (
            f"{name} disagrees with the other turns, which widens the uncertainty. The rig may have lost its "
            "zero, or the cam slipped or was another. Take that turn again."
        )
    if all(_size(wave) < min(_FLAWLESS_DEG, 3 * wave.uncertainty) for wave in found.angle_deg[:2]):
        yield (
            "The turns show next to no error of angle. That is true of a fine encoder, but also of turns "
            "that only began at different places: the cam must be loosened and moved on the spindle each "
            "time."
        )
    if found.stem_offset_mm is None and math.isfinite(cam.radius_mm):
        yield (
            "The stem's offset was not found, and stays in the uncertainty. Only turns both ways round show "
            "it."
        )
    elif found.stem_offset_mm is not None and found.radius_mm is None:
        yield (
            f"The part gives no base_radius, so the stem's offset is for a radius of {cam.radius_mm:.3g} mm "
            "and is right only for cams of this size. Add base_radius and calibrate again."
        )
    if found.stem_offset_mm is not None and cam.is_symmetrical:
        yield (
            "This cam is symmetrical, so its readings cannot prove that it was turned end for end. If it was "
            "not, the stem's offset is wrong and a bad cam may pass."
        )
    if hidden := [
        str(wave.order) for wave in found.angle_deg if solution.hides_part_of(Term("angle", wave.order))
    ]:
        yield (
            f"These clampings hide part of the angle's error of order {', '.join(hidden)}, which stays in "
            "the uncertainty. Uneven ones, such as 0°, 105° and 255°, show it."
        )
    step_deg = min(turn.step_deg for turn in fit.turns)
    if any(wave.order >= LEAST_DRIVE_ORDER or wave.order * step_deg > 30 for wave in found.angle_deg[4:]):
        yield (
            f"A {step_deg:.3g}° step cannot tell every fast order from another. The correction is right at "
            "these stations; to measure at a finer step, calibrate at that step."
        )
    if fit.flank_deg and fit.flank_deg > 2 * found.play_deg + _PLAY_DEG:
        yield (
            f"The flanks read as if the drive had {fit.flank_deg:.2f}° of play, which is more than the "
            "rig's [accuracy] states. Unless this cam is that far out, raise play there and calibrate again."
        )


def check_sentence(change: Change, part: Part) -> str:
    apart = f"this turn is up to {part.length_text(change.largest_mm)} from the cam as it was then"
    if change.cause is None:
        return f"The calibration still holds: {apart}, which the rig's scatter explains."
    causes = {
        "stem": (
            f"The likeliest cause is that the stem has moved, by about {_rough(part, abs(change.stem_mm))}."
        ),
        "angle": "The likeliest cause is an encoder or a pulley that has slipped, or a zero that has moved.",
        "runout": "The likeliest cause is the spindle's runout, or another cam.",
        "other": "The cause may be dirt, a loose tip or another cam.",
    }
    return (
        f"The calibration no longer holds: {apart}. {causes[change.cause]} Make sure that it is the very "
        "same cam, wipe it and check again. No turn is corrected until a check holds or the rig is "
        "calibrated anew."
    )


def _size(wave: Wave) -> float:
    return math.hypot(wave.cos, wave.sin)


def _left(waves: Sequence[Wave]) -> float:
    return 2 * math.hypot(*(wave.uncertainty for wave in waves))


def _rough(part: Part, length_mm: float, sign: str = "") -> str:
    """As finely as a stem can be set."""
    return (
        f"{length_mm:{sign}z.2f} mm"
        if part.unit == "mm"
        else f"{length_mm / MM_PER_UNIT['in']:{sign}z.4f} in"
    )
