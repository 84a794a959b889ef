"""Like lobes of one shaft laid over one another, at the angles of the one that is chosen."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from camqc.inspection.record import Record
from camqc.inspection.result import Inspection, Outcome
from camqc.kinematics.motion import FloatArray
from camqc.parts.bearings import journal_names
from camqc.parts.engine import role_of
from camqc.parts.tolerance import CheckKind
from camqc.readings.trace import Trace, Workpiece, measured_lobes
from camqc.readings.turn import fold
from camqc.reports.figures.curves import Curves
from camqc.reports.figures.figure import Band, Curve, Figure, extremes
from camqc.units import DisplayUnits, Quantity

_GRID_DEG = np.arange(7200) / 20
_BASE_PERCENTILE = 12.0  # amid the base circle of any lobe that has a quarter turn of it
_MOST_NAMED = 3  # of one verdict, in the legend
_MOST_POINTS = 1440  # of each curve in a bundle, which a plot cannot thin for itself


class _Lobe(NamedTuple):
    angle_deg: FloatArray
    step_deg: float
    lift_mm: FloatArray
    error_mm: FloatArray | None
    shape_mm: FloatArray  # on the grid: its nominal, or failing that its own lift
    verdict: Outcome | None = None


def like_lobes(workpiece: Workpiece, record: Record | None, chosen: str) -> tuple[str, list[str]]:
    """What they are called, and the measured ones: by their valve, else by their nominal, else all."""
    shaft, names = record and record.shaft, list(measured_lobes(workpiece))
    journals = {*journal_names(workpiece)} - {*(shaft.lobes if shaft else ())} | {
        *(shaft.journals if shaft else ())
    }
    if chosen in journals:
        return "journals", [name for name in names if name in journals]
    names = [name for name in names if name not in journals]
    if role := role_of(chosen):
        return f"{role.valve}s", [
            name for name in names if (own := role_of(name)) and own.valve == role.valve
        ]
    if shaft and chosen in shaft.lobes:
        nominals = {
            name: (part.segments, part.master, part.profile) for name, (part, *_) in shaft.lobes.items()
        }
        if len(equal := [name for name in names if nominals.get(name) == nominals[chosen]]) > 1:
            return "like lobes", equal
    return "lobes", names


def like_lobe_figures(
    workpiece: Workpiece, record: Record | None, chosen: str, units: DisplayUnits
) -> list[Figure]:
    """Their lift, and their lift error where they have a nominal. Journals keep the rig's angles."""
    kind, names = like_lobes(workpiece, record, chosen)
    judged, are_round = record.lobes if record else {}, kind == "journals"
    lobes = {
        name: _judged(judged[name]) if name in judged else _unjudged(workpiece[name], are_round)
        for name in names
    }
    if lobes and not are_round:
        first = lobes.get(chosen) or lobes[names[0]]
        lobes = {name: _laid_on(first, lobe) for name, lobe in lobes.items()}
    scale = units.scale(Quantity.LENGTH)

    def figure(name: str, values: Callable[[_Lobe], FloatArray | None], limits: Band | None = None) -> Figure:
        lines = {
            each: _line(lobe, mm * scale) for each, lobe in lobes.items() if (mm := values(lobe)) is not None
        }
        curves = list(_curves(lines, {each: lobes[each].verdict for each in lines}, chosen))
        return Figure(name, units.length, curves, limits=limits, decimals=units.decimals(Quantity.LENGTH))

    title = f"{'Reading' if are_round else 'Lift'} of the {kind}"
    figures = [figure(title, lambda lobe: lobe.lift_mm)]
    if not are_round and any(lobe.error_mm is not None for lobe in lobes.values()):
        figures.append(figure("Lift error", lambda lobe: lobe.error_mm, _limits(judged.get(chosen), scale)))
    return figures


def _judged(inspection: Inspection) -> _Lobe:
    part, error_mm = inspection.part, inspection.deviations[CheckKind.LIFT].error
    return _Lobe(
        inspection.angle_deg,
        inspection.step_deg,
        inspection.lift_mm,
        None if part.is_sketch else error_mm,
        part.motion(_GRID_DEG).lift,
        inspection.verdict,
    )


def _unjudged(trace: Trace, is_round: bool) -> _Lobe:
    turn = fold(trace)
    lift_mm = turn.lift_mm - np.percentile(turn.lift_mm, 50 if is_round else _BASE_PERCENTILE)
    shape_mm = np.interp(_GRID_DEG, turn.angle_deg, lift_mm, period=360.0)
    return _Lobe(turn.angle_deg, turn.step_deg, lift_mm, None, shape_mm)


def _laid_on(first: _Lobe, lobe: _Lobe) -> _Lobe:
    """A master's lobes each lie at their own angle, so even judged ones may have to be turned."""
    if np.array_equal(first.shape_mm, lobe.shape_mm):
        return lobe
    likeness = np.fft.irfft(np.fft.rfft(first.shape_mm) * np.fft.rfft(lobe.shape_mm).conj())
    return lobe._replace(angle_deg=(lobe.angle_deg + _GRID_DEG[np.argmax(likeness)]) % 360.0)


def _line(lobe: _Lobe, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    rising = np.argsort(lobe.angle_deg)
    x, along = Curves(angle_deg=lobe.angle_deg[rising], step_deg=lobe.step_deg).line(lobe.angle_deg[rising])
    return x, along(values[rising])


def _curves(
    lines: Mapping[str, tuple[FloatArray, FloatArray]], verdicts: Mapping[str, Outcome | None], chosen: str
) -> Iterator[Curve]:
    """The chosen one, then those that do not pass, and the rest as one grey bundle."""
    if chosen in lines:
        symbol = verdict.symbol if (verdict := verdicts[chosen]) else ""
        yield Curve(f"{chosen} {symbol}".strip(), "auto", *lines[chosen], 2.2)
    rest = [name for name in lines if name != chosen]
    for outcome, word in ((Outcome.FAIL, "failing"), (Outcome.INCONCLUSIVE, "undecided")):
        names = [name for name in rest if verdicts[name] is outcome]
        rest = [name for name in rest if name not in names]
        if len(names) > _MOST_NAMED:
            yield Curve(f"{len(names)} {word}", outcome, *_bundle([lines[name] for name in names]), 1.0)
        else:
            yield from (Curve(f"{name} {outcome.symbol}", outcome, *lines[name], 1.6) for name in names)
    if rest:
        label = rest[0] if len(rest) == 1 else f"{len(rest)} others"
        yield Curve(label, "raw", *_bundle([lines[name] for name in rest]), 1.0)


def _bundle(lines: list[tuple[FloatArray, FloatArray]]) -> tuple[FloatArray, FloatArray]:
    pieces = [
        np.append(np.array(line)[:, extremes(line[1], _MOST_POINTS)], [[np.nan]] * 2, axis=1)
        for line in lines
    ]
    x, y = np.concatenate(pieces, axis=1)
    return x, y


def _limits(inspection: Inspection | None, scale: float) -> Band | None:
    if inspection is None:
        return None
    lift = inspection.deviations[CheckKind.LIFT]
    return Band("Tolerance", "pass", lift.angle_deg, lift.lower * scale, lift.upper * scale)
