"""The cam card of a record, or of readings alone. Each lobe is smoothed once, however often it is drawn."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from camqc.analysis.cam_card import CamCard, measure_card
from camqc.analysis.card_request import CardRequest
from camqc.analysis.lobe_figures import LobeCurve, between_stations, lobe_curve, missing_flank
from camqc.errors import in_lobe
from camqc.inspection.error_curves import USUAL_CUTOFF_UPR
from camqc.inspection.record import Record
from camqc.inspection.result import Inspection
from camqc.kinematics.lowpass import Filter, through
from camqc.parts.bearings import journal_names
from camqc.parts.reference import GRID_DEG, reference_for
from camqc.parts.tolerance import CheckKind
from camqc.readings.trace import Trace, Workpiece, measured_lobes
from camqc.readings.turn import fold

Key = TypeVar("Key")

_LEAST_LOBE_NOISES = 6.0
_FLAT_SHARE = 0.01  # of the nominal lift


def record_card(record: Record, request: CardRequest | None = None) -> CamCard:
    """A lobe that was chosen from a shaft is still timed by the rest, so its card is the shaft's."""
    record = record.whole or record
    lobes = {name: each for name, each in record.lobes.items() if not record.is_journal(name)}
    return measure_card(
        {name: (judged_curve(each), each.trace.info) for name, each in lobes.items()},
        request or CardRequest(),
        record.part,
        empty=[name for name in record.missing if not record.is_journal(name)],
        found_backwards=any(each.code == "backwards" for each in record.findings),
        levers={name: each.valve.measured for name, each in lobes.items() if each.valve},
    )


def readings_card(workpiece: Workpiece, request: CardRequest | None = None) -> CamCard:
    measured = measured_lobes(workpiece)
    journals = journal_names(workpiece)
    curves = {}
    for name, trace in measured.items():
        if name not in journals:
            with in_lobe(name):
                curves[name] = traced_curve(trace), trace.info
    return measure_card(
        curves, request or CardRequest(), empty=[name for name in workpiece if name not in measured]
    )


def _once(work: Callable[[Key], LobeCurve | None]) -> Callable[[Key], LobeCurve | None]:
    kept: WeakKeyDictionary[Key, LobeCurve | None] = WeakKeyDictionary()

    def remembered(key: Key) -> LobeCurve | None:
        if key not in kept:
            kept[key] = work(key)
        return kept[key]

    return remembered


@_once
def traced_curve(trace: Trace) -> LobeCurve | None:
    turn = fold(trace)
    return lobe_curve(turn.angle_deg, turn.lift_mm)


@_once
def judged_curve(inspection: Inspection) -> LobeCurve | None:
    """The corrected curve, at the rig's angles. Only its deviation is filtered, as for the checks."""
    part, angle_deg, lift_mm = inspection.part, inspection.angle_deg, inspection.lift_mm
    if part.is_round or missing_flank(angle_deg, lift_mm):
        return None
    checks = {check.kind: check for check in inspection.checks}
    stated_mm = reference_for(part).motion.lift
    # A check at the height fixes the filter and the zero. Otherwise the lobe may be nothing like its
    # nominal, and the Gaussian would blunt it.
    as_checked = part.is_sketch or any(kind.is_at_height for kind in checks)
    kind = Filter.GAUSSIAN if as_checked else Filter.BUTTERWORTH
    left_mm = lift_mm - inspection.nominal.lift
    left_mm = (
        np.interp(GRID_DEG, angle_deg, left_mm, period=360.0)
        if as_checked
        else between_stations(angle_deg, left_mm)
    )
    smooth_mm = through(left_mm, kind.response(GRID_DEG.size, 0, USUAL_CUTOFF_UPR))
    smooth_mm += between_stations(angle_deg, inspection.nominal.lift) if part.is_sketch else stated_mm
    if np.ptp(smooth_mm) <= max(_LEAST_LOBE_NOISES * inspection.noise_mm, _FLAT_SHARE * np.ptp(stated_mm)):
        return None
    curve = LobeCurve.on_grid(smooth_mm, inspection.phase_deg, 0.0 if as_checked else None)
    if not curve.peak_mm > 0:  # read upside down, so all of it lies under the fitted zero
        return None
    curve = replace(curve, base_mm=curve.base_mm + inspection.zero_mm)
    if (peak := checks.get(CheckKind.PEAK_LIFT)) and np.isfinite(peak.error):
        return replace(curve, peak_mm=float(stated_mm.max()) + peak.error)
    return curve
