"""The daily check: one turn of the same cam, corrected, against the form that the calibration found."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.special import chdtrc

from camqc.kinematics.motion import FloatArray
from camqc.readings.accuracy import Calibration
from camqc.rig.calibration.cam import Cam, Clamped, Taken, whole_turn
from camqc.rig.calibration.cells import Cells, roughness_mm
from camqc.rig.calibration.record import CheckCam
from camqc.rig.calibration.terms import DRIFT, HEAVE, MOUNTING, PHASE, STEM, ZERO, Term

Cause = Literal["stem", "angle", "runout", "other"]

_FALSE_ALARM = 0.005  # for each cause
_NOISE_MARGIN = 1.1  # in variance: the calibration's own figures of noise rest on a few turns
_SCATTER_MARGIN = 1.5  # further, for the test of everything else, which has no shape to go by
_LEAST_NOISE_MM = 3e-4
_LEAST_MOUNTING_MM = 0.01  # how a cam is clamped today says nothing of the rig


@dataclass(frozen=True)
class Change:
    """`cause` is the likeliest, or None where the turn shows no more than chance would."""

    cause: Cause | None
    largest_mm: float  # of the turn from the form, once its set-up is taken out
    stem_mm: float  # the move of the stem that would explain most


def change_since(calibration: Calibration, kept: CheckCam, cam: Cam, taken: Taken) -> Change:
    turn = whole_turn(taken)
    forms_mm = {False: kept.form_mm, True: kept.flipped_form_mm}
    ways = [cam.placed(turn, way) for way, form in forms_mm.items() if form]
    closest = min(ways, key=lambda each: each.misfit_mm)
    cam.require_fit(closest)
    comparisons = [
        _Comparison(calibration, kept, cam, moved, np.array(forms_mm[way.flipped]))
        for way in ways
        if way.misfit_mm < 3 * closest.misfit_mm + 0.03
        for lobe in range(cam.like_lobes)
        for moved in [replace(way, phase_deg=way.phase_deg + lobe * 360 / cam.like_lobes)]
    ]
    return min(comparisons, key=lambda each: each.misfit).change()


class _Comparison:
    def __init__(
        self, calibration: Calibration, kept: CheckCam, cam: Cam, turn: Clamped, form_mm: FloatArray
    ) -> None:
        self._calibration = calibration
        self._waves = {Term("angle", wave.order): wave for wave in calibration.angle_deg}
        self._waves |= {Term("runout", wave.order): wave for wave in calibration.runout_mm}
        for _ in range(2):  # the phase that fitted the part is not quite the one that fits this cam
            self._cells = cells = Cells(cam, [turn], 360 / form_mm.size, form_mm)
            at = cells.stations[0]
            error_mm = calibration.error_mm(turn.rig_deg, at.slope, at.lift_mm, cam.radius_mm)
            self._left_mm = cells.deviation_mm[0] - cells.average([error_mm[:, None]])[0, :, 0]
            set_up = self._shapes(PHASE, ZERO, MOUNTING, DRIFT)
            found = np.linalg.lstsq(set_up, self._left_mm, rcond=None)[0]
            turn = replace(
                turn, phase_deg=turn.phase_deg - turn.sign * found[0], zero_mm=turn.zero_mm + found[1]
            )
        self._largest_mm = float(np.abs(self._left_mm - set_up @ found).max())
        self._weight = np.linalg.inv(self._covariance(kept, form_mm))
        self.misfit = float(self._left_mm @ self._weight @ self._left_mm)

    def change(self) -> Change:
        low = [term for term in self._waves if term.kind == "angle" and term.order <= 2]
        groups: list[tuple[Cause, list[Term]]] = [
            ("stem", [STEM]),
            ("angle", low),
            ("angle", [term for term in self._waves if term.kind == "angle" and term not in low]),
            ("runout", [term for term in self._waves if term.kind == "runout" and term.order > 1]),
        ]
        count = self._cells.count
        chances: list[tuple[float, float, Cause]] = [
            (chdtrc(count, self.misfit / _SCATTER_MARGIN), 0, "other")
        ]
        moves = {}
        for cause, terms in groups:
            if terms and (shapes := self._shapes(*terms)).any():
                pull = shapes.T @ self._weight @ self._left_mm
                moves[cause], _, rank, _ = np.linalg.lstsq(shapes.T @ self._weight @ shapes, pull, rcond=1e-9)
                gain = float(pull @ moves[cause])
                # A gross change shows in every shape, but is named only after one that explains much of it.
                named = cause if gain > (self.misfit - count) / 3 else "other"
                chances.append((chdtrc(rank, gain), -gain, named))
        chance, _, cause = min(chances)
        stem_mm = float(moves["stem"][0]) if "stem" in moves else 0.0
        return Change(cause if chance < _FALSE_ALARM else None, self._largest_mm, stem_mm)

    def _shapes(self, *terms: Term) -> FloatArray:
        return np.hstack([self._cells.shapes(term)[0] for term in terms])

    def _covariance(self, kept: CheckCam, form_mm: FloatArray) -> FloatArray:
        cells, calibration = self._cells, self._calibration
        coarseness = min(1.0, cells.turns[0].step_deg * cells.count / 360)
        noise = np.tensordot(np.square([*kept.scatter_mm, *kept.scatter_deg]), cells.noise_kinds[:-1], 1)
        covariance = _NOISE_MARGIN * (1 + 1 / max(calibration.turns, 1)) * noise
        rough_mm = np.interp(
            np.arange(cells.count) / cells.count,
            np.arange(form_mm.size) / form_mm.size,
            roughness_mm(form_mm),
        )
        covariance += np.diag((0.5 * coarseness * rough_mm) ** 2 + _LEAST_NOISE_MM**2)
        drift_mm, mounting_mm, heave_mm = (2 * each for each in kept.clamping_mm)
        # What the calibration missed is in this turn, and once more in the form.
        sizes = {term: 2**0.5 * wave.uncertainty for term, wave in self._waves.items()}
        sizes |= {ZERO: 1.0, PHASE: 1.0, DRIFT: drift_mm, HEAVE: heave_mm}
        sizes[MOUNTING] = max(mounting_mm, _LEAST_MOUNTING_MM)
        if calibration.stem_offset_mm is not None:  # or else all of it is in the form
            sizes[STEM] = calibration.stem_uncertainty_mm
        shapes = np.hstack([size * self._shapes(term) for term, size in sizes.items()])
        return np.asarray(covariance + shapes @ shapes.T)
