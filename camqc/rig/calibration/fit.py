"""From turns of one cam, clamped in several ways, to the rig's errors and what is left of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from camqc.errors import InputError
from camqc.kinematics.motion import FloatArray
from camqc.readings.accuracy import Accuracy, Calibration, Wave, stem_shape
from camqc.rig.calibration.cam import Cam, Clamped, Taken
from camqc.rig.calibration.cells import ANGLE, LIFT, Cells
from camqc.rig.calibration.clampings import clamped
from camqc.rig.calibration.record import CheckCam
from camqc.rig.calibration.search import searched
from camqc.rig.calibration.solution import Problem, Sizes, Solution
from camqc.rig.calibration.terms import (
    DRIFT,
    FRICTION,
    HEAVE,
    LAG,
    MOUNTING,
    PHASE,
    SLIP,
    STEM,
    USUAL,
    ZERO,
    Kind,
    shapes,
)

_CELL_DEG = 1.0
_FORM_CELL_DEG = 3.0


@dataclass(frozen=True, eq=False)
class Fit:
    cam: Cam
    solution: Solution
    calibration: Calibration
    check_cam: CheckCam
    backlash_deg: float | None  # from end to end, where flipped turns showed it
    flank_deg: float | None  # the play that would explain the mean turn, where a motor counts the angle

    @property
    def turns(self) -> Sequence[Clamped]:
        return self.solution.problem.cells.turns

    @property
    def doubt_mm(self) -> float:
        return _doubt_mm(self.cam, self.calibration)

    def doubt_with_mm(self, more: Sequence[tuple[float, bool]]) -> float:
        """What `doubt_mm` should become with more turns, each a move from the first and whether flipped."""
        first = self.turns[0]
        added = [self.cam.perfect_turn(first.step_deg, first.phase_deg + move, way) for move, way in more]
        cells = Cells(self.cam, [*self.turns, *added], _CELL_DEG)
        solution = Solution(Problem(cells, self.solution.problem.terms), self.solution.sizes)
        foreseen = replace(
            self.calibration,
            angle_deg=_waves(solution, "angle"),
            runout_mm=_waves(solution, "runout"),
            stem_uncertainty_mm=solution.uncertainty(STEM),
        )
        return _doubt_mm(self.cam, foreseen)


def fit(cam: Cam, taken: Sequence[Taken], accuracy: Accuracy | None, made_at: datetime) -> Fit:
    turns = clamped(cam, taken, accuracy)
    if len(turns) < 2:
        raise InputError("One turn cannot tell the rig from the cam. Clamp the cam anew and take another.")
    turns, form_mm, sizes = _settled(cam, turns, Sizes(accuracy))
    solution = searched(Cells(cam, turns, _CELL_DEG, form_mm), sizes)
    flipped = sum(turn.flipped for turn in turns)
    has_stem = 0 < flipped < len(turns) and math.isfinite(cam.radius_mm)
    forms_mm = _forms_mm(solution, form_mm, has_stem)
    backlash = next((term for term in solution.problem.terms if term.kind == "backlash"), None)
    backlash_deg = float(solution.value(backlash)[0]) if backlash else None
    flank_deg = _flank_play_deg(solution, forms_mm) if solution.sizes.at_motor else None
    stated_deg = accuracy.play_deg if accuracy else None
    play_deg = max((flank_deg or 0.0) if stated_deg is None else stated_deg, backlash_deg or 0.0)
    leftover_mm, leftover_deg = _leftovers(solution)
    stem_doubt_mm = solution.uncertainty(STEM) if has_stem else solution.sizes.expected(STEM) ** 0.5
    if has_stem:
        # A tip that is meant to stand aside also rises differently when it is moved, alike either way round.
        stem_mm = abs(solution.value(STEM)[0]) + stem_doubt_mm
        taller_mm = cam.aside_mm * stem_mm * (1 / cam.radius_mm - 1 / (cam.radius_mm + cam.lift_mm))
        leftover_mm = math.hypot(leftover_mm, taller_mm / 2)
    calibration = Calibration(
        made_at,
        part=cam.part.name,
        turns=len(turns),
        flipped=flipped,
        angle_deg=_waves(solution, "angle"),
        runout_mm=_waves(solution, "runout"),
        stem_offset_mm=round(float(solution.value(STEM)[0]), 4) if has_stem else None,
        stem_uncertainty_mm=round(stem_doubt_mm, 4),
        radius_mm=cam.known_radius_mm if math.isfinite(cam.radius_mm) else None,
        leftover_mm=round(leftover_mm, 6),
        leftover_deg=round(leftover_deg, 5),
        play_deg=round(play_deg, 4),
    )
    return Fit(cam, solution, calibration, _check_cam(solution, forms_mm), backlash_deg, flank_deg)


def _settled(cam: Cam, turns: list[Clamped], sizes: Sizes) -> tuple[list[Clamped], FloatArray, Sizes]:
    """Phases and slopes from the cam as it is, so that a bad cam serves as well as a good one."""
    form_mm = None
    for _ in range(2):
        solution = Problem(Cells(cam, turns, _FORM_CELL_DEG, form_mm), USUAL).tuned(sizes, 4)
        sizes = solution.sizes
        form_mm = solution.unexplained_mm.mean(axis=0) + (0.0 if form_mm is None else form_mm)
        turns = [
            replace(turn, phase_deg=turn.phase_deg - turn.sign * move_deg, zero_mm=turn.zero_mm + move_mm)
            for turn, move_deg, move_mm in zip(
                turns, solution.value(PHASE), solution.value(ZERO), strict=True
            )
        ]
    assert form_mm is not None
    return turns, form_mm, sizes


def _waves(solution: Solution, kind: Kind) -> tuple[Wave, ...]:
    digits = 5 if kind == "angle" else 6
    return tuple(
        Wave(
            term.order,
            *(round(float(x), digits) for x in (*solution.value(term), solution.uncertainty(term))),
        )
        for term in sorted(solution.problem.terms)
        if term.kind == kind
    )


def _noise_of_one_turn(solution: Solution) -> FloatArray:
    """A later cam may go round only once, however often this one did."""
    return solution.sizes.noise / float(np.mean([1 / turn.repeats for turn in solution.problem.cells.turns]))


def _leftovers(solution: Solution) -> tuple[float, float]:
    """What does not repeat, less the share of it that a later turn's own zero and phase take up."""
    cells, noise = solution.problem.cells, _noise_of_one_turn(solution)
    flank = cells.slope**2 / np.sum(cells.slope**2)
    wander = cells.noise_kinds[LIFT][1:]
    of_lift = noise[LIFT][1:] @ [1 - each.mean() for each in wander] + solution.sizes.of(DRIFT) / 12
    of_angle = noise[ANGLE][1:] @ [1 - flank @ each @ flank for each in wander]
    speed = np.abs(cells.slope) / cells.cam.steepest
    of_angle += solution.value(LAG)[0] ** 2 * (flank @ speed**2 - (flank @ speed) ** 2)
    of_angle += 2 * solution.sizes.of(SLIP)  # two orders
    # Where "mounting" and "heave" cancel, what remains is an error of angle that did not repeat.
    sideways_mm2 = 1 / (1 / solution.sizes.of(MOUNTING) + 1 / solution.sizes.of(HEAVE))
    of_angle += sideways_mm2 * math.degrees(1 / (cells.cam.radius_mm + cells.cam.lift_mm / 2)) ** 2
    return math.sqrt(of_lift), math.sqrt(of_angle)


def _forms_mm(solution: Solution, form_mm: FloatArray, has_stem: bool) -> dict[bool, FloatArray]:
    """What a corrected turn shows, as clamped and end for end: the cam, and the friction that stays in."""
    fine, cam = solution.problem.cells, solution.problem.cells.cam
    cells = Cells(cam, fine.turns, _FORM_CELL_DEG, form_mm)
    terms = [term for term in solution.problem.terms if has_stem or term != STEM]
    explained_mm = {term: cells.shapes(term) @ solution.value(term) for term in terms}
    mean_mm = form_mm + (cells.deviation_mm - sum(explained_mm.values())).mean(axis=0)
    friction_mm = np.sum([each for term, each in explained_mm.items() if term.kind in FRICTION], axis=0)
    ways = np.array([turn.flipped for turn in fine.turns])
    return {way: mean_mm + friction_mm[ways == way].mean(axis=0) for way in set(ways.tolist())}


def _flank_play_deg(solution: Solution, forms_mm: dict[bool, FloatArray]) -> float:
    """Backlash and wind-up make both flanks read low, and only the part says what they should read."""
    cam, form_mm = solution.problem.cells.cam, np.mean(list(forms_mm.values()), axis=0)
    at = cam.stations(cam.perfect_turn(360 / form_mm.size))
    speed = np.abs(at.slope)
    play = np.column_stack([speed, speed**2 / cam.steepest])
    set_up = [shapes(term, at, cam.steepest) for term in (ZERO, PHASE, MOUNTING, STEM)]
    columns = np.column_stack([play, at.lift_mm, *set_up])
    found = np.linalg.lstsq(columns, form_mm, rcond=None)[0]
    # A cam with errors of other shapes is likely to have as much of this one, and that may cancel the play.
    masked_deg = np.std(form_mm - columns @ found) / np.sqrt(np.mean(speed**2))
    # So may an error of angle that the clampings hid, which is in the form too.
    masked_deg = math.hypot(masked_deg, *(wave.uncertainty for wave in _waves(solution, "angle")))
    # Play moves one flank against the other, and the phase gives half of that to each.
    return 2 * float(np.abs(play @ found[:2]).max() / cam.steepest + masked_deg)


def _check_cam(solution: Solution, forms_mm: dict[bool, FloatArray]) -> CheckCam:
    scatter = np.sqrt(_noise_of_one_turn(solution))
    # Long wander has about half of its variance in the two orders of a slip.
    scatter[ANGLE][-1] = math.sqrt(scatter[ANGLE][-1] ** 2 + 4 * solution.sizes.of(SLIP))
    return CheckCam(
        _rounded(forms_mm.get(False, np.empty(0)), 4),
        _rounded(forms_mm.get(True, np.empty(0)), 4),
        _rounded(scatter[LIFT], 6),
        _rounded(scatter[ANGLE], 6),
        _rounded(np.sqrt([solution.sizes.of(term) for term in (DRIFT, MOUNTING, HEAVE)]), 6),
    )


def _rounded(values: FloatArray, digits: int) -> tuple[float, ...]:
    return tuple(round(each, digits) + 0.0 for each in values.tolist())


def _doubt_mm(cam: Cam, calibration: Calibration) -> float:
    """Two standard deviations of what the calibration leaves in this cam's lift, where that is most."""
    at = cam.stations(cam.perfect_turn(1.0))
    stem = stem_shape(at.slope, at.lift_mm, cam.radius_mm)
    stem -= at.slope * (at.slope @ stem) / (at.slope @ at.slope)  # the rest is phase
    of_angle = sum(wave.uncertainty**2 for wave in calibration.angle_deg)
    of_angle += calibration.leftover_deg**2 + calibration.play_deg**2 / 6
    of_lift = sum(wave.uncertainty**2 for wave in calibration.runout_mm) + calibration.leftover_mm**2
    return 2 * math.sqrt(
        np.max(of_lift + of_angle * at.slope**2 + (calibration.stem_uncertainty_mm * stem) ** 2)
    )
