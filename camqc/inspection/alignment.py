"""Set-up is not form: find the cam's phase and the indicator's zero, heeding the part's limits."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from camqc.inspection.phase_search import PhaseFit, likely_phases, refine_phase
from camqc.kinematics.follower import Follower
from camqc.kinematics.motion import BoolArray, FloatArray, signed_angle_deg
from camqc.parts.limits import limit_band, tightest_lift_limit_mm
from camqc.parts.part import Part
from camqc.parts.reference import Reference, reference_for
from camqc.parts.tolerance import CheckKind

_LOWEST_SHARE = 0.1  # stands in for the base circle of a cam that has none
_FEWEST_TO_LEAVE_OUT = 30  # stations on the flanks; fewer cannot show which of them are sound
_ENOUGH_FOR_A_SCALE = 1000
_REACH = 6.0  # times the median miss: four standard deviations of noise
_LARGEST_LINEAR_MOVE_DEG = 1.0
_SMALL_MOVE_DEG = 0.005  # the slope alone gives the nominal after it, to a nanometre or so
_SAME_FIT_DEG = 1.0
_ROUND_PHASES_DEG = np.arange(0.0, 360.0, 5.0)


@dataclass(frozen=True, eq=False)
class Alignment:
    """Part angle = rig angle - `phase_deg`; lift = reading - `zero_mm`. Weights have one value a reading."""

    phase_deg: float
    zero_mm: float
    misfit_mm: float  # RMS of what least squares leaves, about its own mean
    fitted_deg: float  # the phase too, unless the part asks for form at the datum
    doubt_deg: float  # to the fit that leaves out the worst of the flanks, where neither has the better claim
    is_firm: bool  # the flanks, or all but a dent in them, fit to within noise
    phase_weights: FloatArray
    zero_weights: FloatArray
    rivals: tuple[PhaseFit, ...]  # other lobes that might be the part's first


class Start(NamedTuple):
    """In place of the search: a phase to refine, or to keep."""

    phase_deg: float
    is_fixed: bool = False


def align(
    angle_deg: FloatArray,
    lift_mm: FloatArray,
    part: Part,
    probe: Follower | None = None,
    *,
    start: Start | None = None,
    sound: BoolArray | None = None,
) -> Alignment:
    """Best fit of readings to the part, or of those that are `sound`. Part of a turn will do.

    The zero comes from the base circle alone, as lift is defined. A zero fitted to the whole turn would
    split a lobe that is too tall into two errors of half the size, and could pass it.
    """
    sound = np.ones(angle_deg.size, bool) if sound is None else sound
    angle_deg, lift_mm = angle_deg[sound], lift_mm[sound]
    reference = reference_for(part, probe)
    if start:
        best, rivals = refine_phase(angle_deg, lift_mm, reference, start.phase_deg), list[PhaseFit]()
    else:
        best, rivals = _choose_lobe(angle_deg, lift_mm, reference)
    overlay = _Overlay(angle_deg, lift_mm, reference, best.phase_deg)
    weights = overlay.heed_limits()
    move_deg, sound_weights, is_firm = _shift_to_sound_flanks(overlay.residual_mm, overlay.slope, weights)
    if is_firm and overlay.may_move(move_deg):
        overlay.move(move_deg)
        weights = sound_weights
    fitted_deg = overlay.phase_deg
    if part.tolerance.form_at_datum or (start and start.is_fixed):
        overlay.move((start.phase_deg if start else part.datum_deg or 0.0) - fitted_deg)
    zero_mm, zero_weights = overlay.zero()
    at_readings = np.zeros((2, sound.size))
    at_readings[:, sound] = weights, zero_weights
    return Alignment(
        phase_deg=float(signed_angle_deg(overlay.phase_deg)),
        zero_mm=zero_mm,
        misfit_mm=best.misfit_mm,
        fitted_deg=float(signed_angle_deg(fitted_deg)),
        doubt_deg=0.0 if is_firm else abs(move_deg),
        is_firm=is_firm,
        phase_weights=at_readings[0],
        zero_weights=at_readings[1],
        rivals=tuple(rivals),
    )


def _choose_lobe(
    angle_deg: FloatArray, lift_mm: FloatArray, reference: Reference
) -> tuple[PhaseFit, list[PhaseFit]]:
    """A datum says which of like lobes is the first. Without one, the others stay as rivals."""
    part = reference.part
    fits = likely_phases(angle_deg, lift_mm, reference, (tightest_lift_limit_mm(part) or 0.0) + 1e-4)
    if not fits:  # nothing marks an angle, so every phase is as good as the next
        is_round = np.ptp(reference.probe_grid_mm) == 0
        phases_deg = _ROUND_PHASES_DEG if is_round and part.datum_deg is None else [part.datum_deg or 0.0]
        misfit_mm = float(lift_mm.std())
        fits = [PhaseFit(float(each), misfit_mm) for each in phases_deg]
    tied = [fit for fit in fits if fit.misfit_mm <= fits[0].misfit_mm * (1 + 1e-6) + 1e-9]
    best = min(
        tied if part.datum_deg is None else fits,
        key=lambda fit: abs(signed_angle_deg(fit.phase_deg - (part.datum_deg or 0.0))),
    )
    if part.datum_deg is not None:
        return best, []
    if not part.limit_zones:  # lobes that are the same in nominal and limits give the same verdict
        fits = fits[len(tied) :]
    return best, [
        fit for fit in fits if abs(signed_angle_deg(fit.phase_deg - best.phase_deg)) > _SAME_FIT_DEG
    ]


class _Overlay:
    """Readings less the nominal at a phase, with each reading's lift limits."""

    def __init__(
        self, angle_deg: FloatArray, lift_mm: FloatArray, reference: Reference, phase_deg: float
    ) -> None:
        self._angle_deg, self._lift_mm, self._reference = angle_deg, lift_mm, reference
        self.phase_deg = phase_deg
        self._nominal_mm, self.slope = reference.probe_lift(angle_deg - phase_deg)
        self.residual_mm = lift_mm - self._nominal_mm
        lower, upper = limit_band(reference.part, CheckKind.LIFT, self._part_deg())
        # No limit counts as a very loose one, and a limit of zero as a tight one.
        free_mm = 10 * np.nanmax(np.append(upper - lower, 1e-6))
        lower, upper = np.nan_to_num(lower, nan=-free_mm), np.nan_to_num(upper, nan=free_mm)
        self._below_mm, self._above_mm = (np.maximum(side, (upper - lower) / 10) for side in (-lower, upper))

    def may_move(self, by_deg: float) -> bool:
        """Not if it takes a station over a sudden drop."""
        if not self._reference.edges_deg.size:
            return True
        moved_mm = self._lift_mm - self._reference.probe_lift(self._angle_deg - self.phase_deg - by_deg)[0]
        return bool(moved_mm.std() < 5 * self.residual_mm.std() + 1e-6)

    def move(self, by_deg: float) -> None:
        self.phase_deg += by_deg
        if abs(by_deg) < _SMALL_MOVE_DEG and not self._reference.edges_deg.size:
            self._nominal_mm = self._nominal_mm - by_deg * self.slope
        else:
            self._nominal_mm, self.slope = self._reference.probe_lift(self._angle_deg - self.phase_deg)
        self.residual_mm = self._lift_mm - self._nominal_mm

    def heed_limits(self) -> FloatArray:
        """Move to the least squares of errors as shares of the limits they face. Gives the weights."""
        weights = np.ones_like(self.slope)
        if np.ptp([self._below_mm, self._above_mm]) == 0:
            return weights
        for _ in range(12):
            zero_mm, zero_weights = self.zero()
            error_mm, slope = self.residual_mm - zero_mm, self.slope - zero_weights @ self.slope
            weights = np.where(error_mm > 0, self._above_mm, self._below_mm) ** -2.0
            leverage = float(weights @ slope**2)
            move_deg = -float(weights @ (slope * error_mm)) / leverage if leverage > 1e-12 else 0.0
            move_deg = min(1.0, max(-1.0, move_deg))
            if abs(move_deg) < 1e-4 or not self.may_move(move_deg):
                break
            self.move(move_deg)
        return np.asarray(weights / weights.max())

    def zero(self) -> tuple[float, FloatArray]:
        """And the share that each reading has in it."""
        base = self._reference.on_base_circle(self._part_deg())
        fewest = min(base.size, max(3, round(_LOWEST_SHARE * base.size)))
        if base.sum() < fewest:
            base = self._nominal_mm <= np.partition(self._nominal_mm, fewest - 1)[fewest - 1]
        base_mm = self.residual_mm[base]
        weights = np.zeros(base.size)
        weights[base] = _near_the_median(base_mm)
        weights /= weights.sum()
        zero_mm = float(weights @ self.residual_mm)
        width_mm = self._below_mm + self._above_mm
        tight = width_mm < 2 * width_mm.min()
        if base_mm.size < 10:
            return zero_mm, weights
        # An uneven base circle leaves a choice of zeros. The arcs with the tightest limit may agree on one.
        noise_mm = float(np.median(np.abs(np.diff(base_mm))))
        low_mm, high_mm = np.quantile(base_mm, [0.1, 0.9]) + np.array([2, -2]) * noise_mm
        heeded_mm = np.clip(np.median(self.residual_mm[tight]), min(low_mm, zero_mm), max(high_mm, zero_mm))
        plain, heeded = (np.median(np.abs(self.residual_mm - at)) for at in (zero_mm, heeded_mm))
        if heeded >= min(plain / 3, 3 * noise_mm + 1e-3):
            return zero_mm, weights
        apart_mm = np.abs(base_mm - heeded_mm)
        weights[base] = apart_mm <= np.quantile(apart_mm, 0.2)
        return float(heeded_mm), weights / weights.sum()

    def _part_deg(self) -> FloatArray:
        return self._reference.to_follower(self._angle_deg - self.phase_deg)[0]


def _shift_to_sound_flanks(
    residual_mm: FloatArray, slope: FloatArray, heed: FloatArray
) -> tuple[float, FloatArray, bool]:
    """Least squares gives way to a wide dent and hides part of it. Tukey's biweight leaves it out.

    Gives the move, its weights, and whether what it keeps is sound enough to be trusted.
    """
    pull = np.abs(slope) * np.sqrt(heed)
    flank = np.flatnonzero(pull > 0.2 * pull.max())
    if flank.size < _FEWEST_TO_LEAVE_OUT:
        return 0.0, heed, False
    flank = flank[:: 1 + flank.size // _ENOUGH_FOR_A_SCALE]
    whole_leverage = heed @ (slope - np.average(slope, weights=heed)) ** 2
    move_deg, level_mm = 0.0, float(np.average(residual_mm, weights=heed))
    first_mm = residual_mm - level_mm
    for _ in range(12):
        left_mm = residual_mm - level_mm + move_deg * slope
        reach_mm = _REACH * float(np.sort(np.abs(left_mm[flank]))[flank.size // 2]) + 1e-9
        weight = heed * np.maximum(1 - (left_mm / reach_mm) ** 2, 0.0) ** 2
        mean_slope = weight @ slope / weight.sum()
        leverage = weight @ (slope - mean_slope) ** 2
        if leverage <= 0.1 * whole_leverage:  # too little of the flanks is sound
            return 0.0, heed, False
        step_deg = -float(weight @ ((slope - mean_slope) * left_mm) / leverage)
        move_deg += step_deg
        level_mm += float(weight @ left_mm / weight.sum() + step_deg * mean_slope)
        if abs(step_deg) * leverage**0.5 < 0.01 * reach_mm:
            break
    if abs(move_deg) > _LARGEST_LINEAR_MOVE_DEG:
        return 0.0, heed, False
    # Where the rest has form errors too, no part of the flanks has a better claim than another.
    sound_mm = (left_mm * pull)[weight > 0] / pull.max()
    noise = np.sum(np.diff(sound_mm) ** 2) + sound_mm.size * 1e-7
    return (
        move_deg,
        weight,
        bool(sound_mm @ sound_mm < max(noise, np.sum((first_mm * pull / pull.max()) ** 2) / 10)),
    )


def _near_the_median(values: FloatArray) -> BoolArray:
    """So that a dent in under half of the values is left out."""
    distance = np.abs(values - np.median(values))
    sizes = np.sort(distance)
    # On a coarse gauge most readings may be equal, and the next digit is no dent.
    return np.asarray(distance <= (_REACH * sizes[sizes.size // 2] or 4 * sizes[3 * sizes.size // 4]))
