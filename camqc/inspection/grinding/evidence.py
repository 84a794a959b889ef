"""Which readings are fit to make the next cam from. Whatever is wrong with them would be ground into it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from camqc.errors import InputError
from camqc.inspection.record import listed
from camqc.inspection.result import Inspection
from camqc.kinematics.motion import BoolArray, FloatArray, signed_angle_deg
from camqc.kinematics.spline import PeriodicSpline
from camqc.parts.part import Part
from camqc.parts.reference import reference_for
from camqc.readings.trace import Trace
from camqc.readings.turn import STEP_SLACK, fold

COARSEST_STEP_DEG = 10.0
GROSS_MM = 0.5  # no grinder is out by more, and the first-order geometry would not hold

# Findings that keep a cam from passing, but not because its errors are in doubt. Any other one refuses.
_OF_LIMITS = ("no_limits", "no_limit_on_error", "empty_zone", "waviness_filtered", "coarse_step", "zero_lost")
_WORTH_A_WARNING = ("not_calibrated", "master_unsure", "slip")
_MOST_SPIKES = 4  # an inspection names five at most, so with more some may be unknown
_ODD_TIMES = 4.0  # as far from the other cams as they are from one another
_LEAST_ODD_MM = 0.005
_UNEVEN_STEPS = 3.0
_LEAST_WORSE_MM = 0.001  # RMS


@dataclass(frozen=True, eq=False)
class Evidence:
    """One sound inspection, without its lone spikes."""

    inspection: Inspection

    def __post_init__(self) -> None:
        findings = self.inspection.findings
        for each in findings:
            if each.blocks_pass and each.code not in (*_OF_LIMITS, *_WORTH_A_WARNING):
                raise InputError(f"{self.name} cannot be used. {each.message}")
        refuse_part_turn(self.inspection.trace)
        part = self.inspection.part
        if part.profile and not (part.follower or self.inspection.trace.info.probe):
            raise InputError(f"{self.name} names no probe, and the part no follower. State one of the two.")
        if _is_made_worse_by_centring(self.inspection):
            raise InputError(
                f"{self.name} has a larger error with eccentricity removed than without, so its base "
                "circle's own form was taken for that. Centre the cam on the bench, and remove none."
            )
        if len(self._spikes_deg) > _MOST_SPIKES:
            raise InputError(f"{self.name} has many lone spikes. Clean the cam, and measure it again.")

    @property
    def name(self) -> str:
        return name_of(self.inspection.trace)

    @cached_property
    def _spikes_deg(self) -> list[float]:
        return [each.angle_deg or 0.0 for each in self.inspection.findings if each.code == "spike"]

    @cached_property
    def kept(self) -> BoolArray:
        """For each of the inspection's stations."""
        apart_deg = signed_angle_deg(self.inspection.angle_deg[:, None] - np.array(self._spikes_deg))
        return np.asarray((np.abs(apart_deg) > 1e-6).all(axis=1))

    def error_mm(self, angle_deg: FloatArray) -> FloatArray:
        """Measured less nominal lift, at any of the part's angles."""
        inspection = self.inspection
        at_deg = inspection.angle_deg[self.kept]
        error_mm = (inspection.lift_mm - inspection.nominal.lift)[self.kept]
        spacing_deg = np.diff(at_deg, append=at_deg[0] + 360.0)
        around_deg = np.maximum(np.roll(spacing_deg, 1), np.roll(spacing_deg, -1))
        if (
            _UNEVEN_STEPS * spacing_deg < around_deg
        ).any():  # a spline would swing wide of two close readings
            return np.asarray(np.interp(angle_deg, at_deg, error_mm, period=360.0))
        return PeriodicSpline(at_deg, error_mm)(angle_deg)

    def warnings(self) -> Iterator[str]:
        if self._spikes_deg:
            places = ", ".join(f"{each:.1f}°" for each in sorted(self._spikes_deg))
            what = "lone spikes" if len(self._spikes_deg) > 1 else "a lone spike"
            yield f"Left out of {self.name}: {what} at {places}."
        for each in self.inspection.findings:
            if each.code in _WORTH_A_WARNING:
                yield f"{self.name}: {each.message}"


def _is_made_worse_by_centring(inspection: Inspection) -> bool:
    if not ((found := inspection.eccentricity) and found.removed):
        return False
    error_mm = inspection.lift_mm - inspection.nominal.lift
    wave = reference_for(inspection.part).offset_wave(inspection.angle_deg)
    left_in_mm = error_mm + found.amount_mm * (wave * np.exp(-1j * np.radians(found.angle_deg))).real
    # Each is taken at its own best phase and zero.
    free = np.column_stack([inspection.nominal.velocity, np.ones_like(error_mm)])
    removed, left_in = (
        np.std(each - free @ np.linalg.lstsq(free, each)[0]) for each in (error_mm, left_in_mm)
    )
    return bool(removed > left_in + _LEAST_WORSE_MM)


def name_of(trace: Trace) -> str:
    info = trace.info
    return " ".join(filter(None, (info.serial or info.source, info.lobe))) or "This cam"


def refuse_part_turn(trace: Trace) -> None:
    turn, name = fold(trace.measured_only()), name_of(trace)
    if gaps := turn.gaps:
        raise InputError(
            f"{name} has no readings between {gaps[0].start_deg:.5g}° and {gaps[0].end_deg:.5g}°. "
            "Measure the whole turn."
        )
    if not trace.info.complete:
        raise InputError(f"{name} is not a complete measured turn. Measure the whole turn.")
    if turn.widest_step_deg > COARSEST_STEP_DEG * STEP_SLACK:
        raise InputError(
            f"{name} was read every {turn.widest_step_deg:.3g}°, which leaves too much unseen. "
            f"Measure it every {COARSEST_STEP_DEG:g}° or less; 1° is usual."
        )


def distinct(traces: Sequence[Trace]) -> tuple[list[int], list[str]]:
    """Which to use, and warnings. Readings that come twice would pass for cams that agree."""
    if not traces:
        raise InputError("There are no readings to work from. Choose at least one cam.")
    simulated = [name_of(each) for each in traces if each.info.simulated]
    if 0 < len(simulated) < len(traces):
        raise InputError(f"Simulated readings are mixed with real ones. Leave out {listed(simulated)}.")
    warnings = ["These readings are simulated. Grind no cam from them."] if simulated else []
    first_with: dict[bytes, int] = {}
    for at, trace in enumerate(traces):
        first_with.setdefault(trace.angle_deg.tobytes() + trace.lift_mm.tobytes(), at)
    if again := [name_of(each) for at, each in enumerate(traces) if at not in first_with.values()]:
        warnings.append(f"Readings that came twice count once: {listed(again)}.")
    return list(first_with.values()), warnings


def without_odd_ones(curves_mm: FloatArray, names: Sequence[str], part: Part) -> tuple[list[int], list[str]]:
    """Which of the cams, one smooth curve a row, to average, and warnings. Most of them always stay."""
    apart_mm = np.array([np.abs(curves_mm - each).max(axis=1) for each in curves_mm])
    np.fill_diagonal(apart_mm, np.nan)
    kept, warnings = list(range(len(names))), []
    while len(kept) - 1 > max(1, len(names) / 2):
        from_rest_mm = np.nanmedian(apart_mm[np.ix_(kept, kept)], axis=1)
        odd, odd_mm = kept[int(from_rest_mm.argmax())], float(from_rest_mm.max())
        rest = [at for at in kept if at != odd]
        if odd_mm < max(_ODD_TIMES * float(np.nanmedian(apart_mm[np.ix_(rest, rest)])), _LEAST_ODD_MM):
            break
        kept = rest
        warnings.append(
            f"{names[odd]} is left out: it lies up to {part.length_text(odd_mm)} from the others, which "
            "agree far better."
        )
    return kept, warnings
