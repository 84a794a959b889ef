"""The outline for a replacement, from the readings of cams that have no drawing."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal

import numpy as np

from camqc.analysis.lobe_figures import LobeCurve
from camqc.errors import InputError
from camqc.inspection.error_curves import USUAL_CUTOFF_UPR
from camqc.inspection.evaluate import evaluate
from camqc.inspection.grinding.evidence import (
    GROSS_MM,
    Evidence,
    distinct,
    name_of,
    refuse_part_turn,
    without_odd_ones,
)
from camqc.inspection.record import Record
from camqc.kinematics.follower import Follower
from camqc.kinematics.geometry import outline
from camqc.kinematics.loops import in_loops, without_loops
from camqc.kinematics.lowpass import filtered_derivative
from camqc.kinematics.motion import BoolArray, ComplexArray, FloatArray, Motion, runs
from camqc.kinematics.ride import follower_lift
from camqc.kinematics.spline import PeriodicSpline
from camqc.parts.master import FINE_STEP_DEG, Master
from camqc.parts.mechanism import check_follower
from camqc.parts.part import Part
from camqc.parts.reference import GRID_DEG
from camqc.readings.derivatives import derive_stations
from camqc.readings.trace import Trace, TraceInfo
from camqc.readings.turn import fold

LengthUnit = Literal["mm", "in"]

_EVERY = 2  # of `GRID_DEG`: a point each 0.1°
_FAIR_UPR, _STATIONS_PER_WAVE = 40.0, 5
_LEAST_LIFT_MM = 0.05
_LEAST_RUNOUT_MM = 0.01
_LEAST_BASE_SHARE = 0.1  # of the lift; no shaft would fit in less


@dataclass(frozen=True)
class Copying:
    """What the readings do not say. The size comes from one of the two lengths."""

    _: KW_ONLY
    probe: Follower | None = None  # for readings that name none
    base_radius_mm: float | None = None
    micrometer_mm: float | None = None  # from heel to nose
    cutoff_upr: float | None = None  # else only the noise is smoothed away
    unit: LengthUnit = "mm"
    part: Part | None = None  # its follower and its base radius serve where nothing else does

    def __post_init__(self) -> None:
        if self.base_radius_mm is not None and self.micrometer_mm is not None:
            raise InputError("Give the base radius or a micrometer reading, not both.")
        if not all(0 < each < 1e5 for each in (self.base_radius_mm, self.micrometer_mm) if each is not None):
            raise InputError("The cam's size must be above zero and under 100 m. Check its unit.")
        if self.cutoff_upr is not None and not self.cutoff_upr >= 2:
            raise InputError(f"The cut-off must be 2 UPR or more; {USUAL_CUTOFF_UPR} is usual.")


@dataclass(frozen=True, eq=False)
class Replacement:
    """Angles are those of the first readings. The cam lies as at their 0°, with the probe on top."""

    copying: Copying  # with the probe and the size that were used
    used: tuple[Trace, ...]
    base_radius_mm: float
    lift_mm: float
    point_mm: ComplexArray  # clockwise, without any loops
    angle_deg: FloatArray
    departure_mm: FloatArray  # what the probe would read on the outline, less the mean reading
    least_radius_mm: float  # of curvature, where it is convex; 0 at a corner
    hollow_radius_mm: float | None  # the least; a cutter must be smaller
    undercut_deg: tuple[float, ...]  # the middle of each such place
    warnings: tuple[str, ...]
    records: tuple[Record, ...] = ()  # that were given, where the cams were judged


def replacement(traces: Sequence[Trace], copying: Copying) -> Replacement:
    unique, warnings = distinct(traces)
    traces = [traces[at] for at in unique]
    probe, copying = _probe(traces, copying), _with_size(traces, copying)
    micrometer_mm = copying.micrometer_mm
    for trace in traces:
        refuse_part_turn(trace)
    fair = _fair_part(traces[0], probe, copying.unit)
    rough_mm = copying.base_radius_mm or ((micrometer_mm or 0.0) - float(np.ptp(traces[0].lift_mm))) / 2
    _refuse_too_small(rough_mm, fair)
    fair = replace(fair, base_radius_mm=rough_mm)
    # Judging them against one curve aligns them, applies any calibration, and finds the gauge's faults.
    cams = [Evidence(evaluate(each.with_info(probe=probe, micrometer_mm=None), fair)) for each in traces]
    cams, odd = _alike(cams, fair)
    first = cams[0].inspection
    angle_deg = first.angle_deg[cams[0].kept]
    mean_mm = fair.motion(angle_deg).lift + np.mean([each.error_mm(angle_deg) for each in cams], axis=0)
    angle_deg = angle_deg + first.phase_deg
    smooth = _smoothed(angle_deg, mean_mm, copying.cutoff_upr)
    lobe = LobeCurve.on_grid(smooth.lift)
    motion = replace(smooth, lift=smooth.lift - lobe.base_mm)
    base_radius_mm = copying.base_radius_mm or _sized(
        motion, lobe, probe, micrometer_mm or 0.0, rough_mm, fair
    )
    surface = outline(GRID_DEG, motion, base_radius_mm, probe)
    looped = in_loops(surface)
    if looped.mean() > 0.5:
        raise InputError(
            "Most of the outline would be undercut, so that probe cannot have read this on a cam of "
            "that size. Check the probe, the size and the unit."
        )
    read_mm = follower_lift(without_loops(surface, looped), base_radius_mm, probe, angle_deg)
    radius_mm = surface.curvature_radius_mm
    undercut_deg = _middles_deg(looped)
    warnings += [*odd, *(said for each in cams for said in each.warnings())]
    warnings += _cautions(motion, undercut_deg, fair, is_filtered=copying.cutoff_upr is not None)
    if (step_deg := fold(first.trace).widest_step_deg) > FINE_STEP_DEG:
        warnings.append(f"Between readings {step_deg:.3g}° apart the outline is a guess. Measure every 1°.")
    rising = np.argsort(angle_deg % 360.0)
    return Replacement(
        copying=replace(copying, probe=probe),
        used=tuple(each.inspection.trace for each in cams),
        base_radius_mm=base_radius_mm,
        lift_mm=lobe.peak_mm,
        point_mm=surface.point_mm[~looped & ((np.arange(looped.size) % _EVERY == 0) | np.roll(looped, 1))],
        angle_deg=(angle_deg % 360.0)[rising],
        departure_mm=(read_mm - (mean_mm - lobe.base_mm))[rising],
        least_radius_mm=0.0 if looped.any() else float(radius_mm[radius_mm > 0].min()),
        hollow_radius_mm=float(-hollow_mm.max())
        if (hollow_mm := radius_mm[~looped & (radius_mm < 0)]).size
        else None,
        undercut_deg=undercut_deg,
        warnings=tuple(warnings),
    )


def _probe(traces: Sequence[Trace], copying: Copying) -> Follower:
    infos, part = (
        [replace(each.info, probe=each.info.probe or copying.probe) for each in traces],
        copying.part,
    )
    probes = [(part.probe_of(each) or part.nominal_follower) if part else each.probe for each in infos]
    for trace, probe in zip(traces, probes, strict=True):
        if probe is None:
            raise InputError(
                f"{name_of(trace)} does not say what touched the cam, and the outline depends on it. "
                "Give the probe: flat, knife, or a ball's radius."
            )
        if probe.lever and not probe.arm:
            raise InputError(f"{name_of(trace)} was read on an arm. Choose the part that describes that arm.")
        if not probe.reads_like(probes[0] or probe):
            raise InputError(
                f"{name_of(traces[0])} and {name_of(trace)} were read with different probes. "
                "Choose readings from one probe."
            )
    assert probes[0]
    return probes[0]


def _with_size(traces: Sequence[Trace], copying: Copying) -> Copying:
    if copying.base_radius_mm or copying.micrometer_mm:
        return copying
    if sizes_mm := [each.info.micrometer_mm for each in traces if each.info.micrometer_mm]:
        return replace(copying, micrometer_mm=float(np.median(sizes_mm)))
    if copying.part and copying.part.base_radius_mm:
        return replace(copying, base_radius_mm=copying.part.base_radius_mm)
    raise InputError(
        "Readings do not show a cam's size. Give its base radius, or a micrometer reading from heel to nose."
    )


def _fair_part(trace: Trace, probe: Follower, unit: LengthUnit) -> Part:
    """Too stiff to follow a spike or a sticking stem, which therefore stand out against it."""
    turn = fold(trace)
    cutoff_upr = min(_FAIR_UPR, 360 / turn.widest_step_deg / _STATIONS_PER_WAVE)
    lift_mm = filtered_derivative(
        np.interp(GRID_DEG, turn.angle_deg, turn.lift_mm, period=360.0), 0, cutoff_upr
    )
    if np.ptp(lift_mm) < _LEAST_LIFT_MM:
        raise InputError(
            f"{name_of(trace)} shows no lobe. Check that the gauge followed the cam, and the unit."
        )
    table = Trace(GRID_DEG[::10], lift_mm[::10], info=TraceInfo(probe=probe))
    return Part(name_of(trace), master=Master(table), unit=unit)


def _refuse_too_small(base_radius_mm: float, fair: Part) -> None:
    lift_mm = float(np.ptp(fair.motion(GRID_DEG).lift))
    if base_radius_mm < _LEAST_BASE_SHARE * lift_mm:
        raise InputError(
            f"That size leaves no room for a shaft under a lift of {fair.length_text(lift_mm)}. "
            "Check the size, and the unit of the readings."
        )
    try:
        check_follower(fair.nominal_follower, base_radius_mm, None)
    except InputError as error:
        raise InputError(f"With a base radius of {fair.length_text(base_radius_mm)}, {error}") from error


def _alike(cams: list[Evidence], fair: Part) -> tuple[list[Evidence], list[str]]:
    errors_mm = np.array([filtered_derivative(each.error_mm(GRID_DEG), 0, USUAL_CUTOFF_UPR) for each in cams])
    kept, warnings = without_odd_ones(errors_mm, [each.name for each in cams], fair)
    for at in kept:
        if (apart_mm := float(np.abs(errors_mm[at] - errors_mm[kept[0]]).max())) > GROSS_MM:
            raise InputError(
                f"{cams[kept[0]].name} and {cams[at].name} differ by {fair.length_text(apart_mm)}, so they "
                "are not of one shape. Leave one out."
            )
    if (spread_mm := float(np.ptp(errors_mm[kept], axis=0).max())) > 0.1 * GROSS_MM:
        warnings.append(
            f"The cams differ by up to {fair.length_text(spread_mm)}. If some are worn, use the best alone."
        )
    return [cams[at] for at in kept], warnings


def _smoothed(angle_deg: FloatArray, lift_mm: FloatArray, cutoff_upr: float | None) -> Motion:
    """On `GRID_DEG`."""
    found = derive_stations(angle_deg, lift_mm)
    curves = np.array([found.lift, found.velocity, found.acceleration, found.jerk])
    motion = Motion(*PeriodicSpline(angle_deg, curves)(GRID_DEG))
    if cutoff_upr is None:
        return motion
    return Motion(*(filtered_derivative(motion.lift, order, cutoff_upr) for order in range(4)))


def _sized(
    motion: Motion, lobe: LobeCurve, probe: Follower, width_mm: float, base_radius_mm: float, fair: Part
) -> float:
    """The base radius at which anvils, square to the middle of the nose, would read that width."""
    nose = round(lobe.figures().peak_deg / GRID_DEG[1]) % GRID_DEG.size
    for _ in range(8):
        surface = outline(GRID_DEG, motion, base_radius_mm, probe)
        base_radius_mm += (width_mm - float(np.ptp((surface.point_mm / surface.normal[nose]).real))) / 2
        _refuse_too_small(base_radius_mm, fair)
    return base_radius_mm


def _middles_deg(marked: BoolArray) -> tuple[float, ...]:
    clear = int(np.argmin(marked))
    middles = (clear + (start + stop - 1) / 2 for start, stop in runs(np.roll(marked, -clear)))
    return tuple(sorted(float(each * GRID_DEG[1]) % 360.0 for each in middles))


def _cautions(
    motion: Motion, undercut_deg: Sequence[float], fair: Part, *, is_filtered: bool
) -> Iterator[str]:
    if undercut_deg:
        places = ", ".join(f"{each:.0f}°" for each in undercut_deg[:4]) + " and elsewhere" * (
            len(undercut_deg) > 4
        )
        yield (
            f"Undercut near {places}: no surface gives the probe this motion, so the outline has a corner "
            "there. Check the probe and the size, or smooth more with a lower cut-off."
        )
    lift_mm = float(np.ptp(motion.lift))
    high, low = (
        float(np.mean(np.abs(motion.lift - end) < 0.02 * lift_mm)) for end in (motion.lift.max(), 0.0)
    )
    if high > max(0.3, 3 * low):
        yield "The cam stays longest at its highest, as if the gauge counted the wrong way. Check that first."
    if (dip_mm := -float(motion.lift.min())) > _LEAST_RUNOUT_MM / 2:
        yield (
            f"The base circle dips {fair.length_text(dip_mm)} below its radius, and the outline copies that. "
            "If the cam was mounted off centre, remount it and measure again."
            + " A low cut-off makes such a dip too."
            * is_filtered
        )
