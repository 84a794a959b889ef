"""Calibrating a rig and checking it, for the window and the command. No port is opened here.

guided   `CalibrationJob`: for each of `CLAMPINGS`, measure a turn and `add` it; then `result` and `store`
at once  `calibrate`, then `store_calibration`
daily    `daily_check`

All but the stores may take a second or so, and so stay off the window's thread.
"""

import hashlib
import itertools
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from camqc.errors import InputError
from camqc.files.atomic import write_error
from camqc.files.names import safe_name
from camqc.files.readings import save_readings
from camqc.files.rig_file import load_check_cam, load_rig, save_rig
from camqc.files.traces import read_trace
from camqc.kinematics.motion import FloatArray
from camqc.parts.part import Part
from camqc.places import data_folder
from camqc.readings.accuracy import Calibration
from camqc.readings.trace import Trace
from camqc.rig.calibration import advice
from camqc.rig.calibration.cam import Cam, Taken
from camqc.rig.calibration.check import change_since
from camqc.rig.calibration.clampings import clamped
from camqc.rig.calibration.fit import Fit, fit
from camqc.rig.calibration.record import CheckCam
from camqc.rig.config import RigConfig

__all__ = [
    "CLAMPINGS",
    "CalibrationJob",
    "Clamping",
    "DailyCheck",
    "Result",
    "Taken",
    "calibrate",
    "daily_check",
    "store_calibration",
    "zero_warning",
]

_RESUMED_WITHIN_S = 12 * 3600  # older turns may be of another cam, or of a rig that has since been adjusted


class Clamping(NamedTuple):
    angle_deg: float  # roughly, from the first
    flipped: bool
    instruction: str


def _moved(angle_deg: float, flipped: bool, hour: str) -> Clamping:
    place = f"its mark is at about {hour} ({angle_deg:g}°)"
    return Clamping(
        angle_deg, flipped, f"Loosen the cam, turn it on the spindle until {place}, and clamp it."
    )


# Uneven, since three even clampings hide half of every order that is a multiple of three.
CLAMPINGS = (
    Clamping(
        0,
        False,
        "Put a pen mark on the cam and another on the spindle, and clamp the cam with the two in line. Call "
        "the spindle's mark 12 o'clock. Leave the gauge's stand and the encoder alone until the last turn.",
    ),
    _moved(105, False, "half past 3"),
    _moved(255, False, "half past 8"),
    Clamping(
        60,
        True,
        "Take the cam out and turn it end for end, so that its other face is towards the chuck. Clamp it "
        "with its mark at about 2 o'clock (60°), and the tip on the same track as before.",
    ),
    _moved(165, True, "half past 5"),
    _moved(315, True, "half past 10"),
)


@dataclass(frozen=True, eq=False)
class Result:
    calibration: Calibration
    summary: str
    rows: tuple[advice.Row, ...]  # each a name, what was found, and what is left
    advice: tuple[str, ...]
    warnings: tuple[str, ...]
    cost: str  # of having fewer turns than `CLAMPINGS`, or ""
    doubt_mm: float  # what is left in this cam's lift at 95 %, where that is most
    rig_deg: FloatArray  # for the two curves
    angle_error_deg: FloatArray
    runout_mm: FloatArray
    check_cam: CheckCam


@dataclass(frozen=True)
class DailyCheck:
    holds: bool
    summary: str
    cause: str  # "stem", "angle", "runout" or "other"; "" where it holds
    largest_mm: float  # of the turn from the cam as calibrated
    warnings: tuple[str, ...]
    calibration: Calibration  # as it now stands in the rig file


def calibrate(turns: Sequence[Taken], rig: RigConfig, part: Part) -> Result:
    found = fit(_cam(turns, rig, part), turns, rig.accuracy, _now())
    made = found.calibration
    summary = (
        f"From {made.turns} turns, {made.flipped or 'none'} of them end for end. What the calibration leaves "
        f"adds up to ±{part.length_text(found.doubt_mm)} of lift on this cam, besides the gauge's own error."
    )
    warnings = [*filter(None, [zero_warning(rig)]), *_provenance(turns, rig), *advice.warnings(found)]
    return Result(
        made,
        summary,
        tuple(advice.rows(found)),
        tuple(advice.advice(found)),
        tuple(warnings),
        _cost(found),
        found.doubt_mm,
        *advice.curves(made),
        found.check_cam,
    )


def store_calibration(result: Result, rig_path: Path) -> None:
    save_rig(replace(load_rig(rig_path), calibration=result.calibration), rig_path, result.check_cam)


def daily_check(turn: Taken, rig_path: Path, part: Part) -> DailyCheck:
    """One turn of the cam that calibrated the rig, clamped anyhow. The outcome goes into the rig file."""
    rig, kept = load_rig(rig_path), load_check_cam(rig_path)
    if rig.calibration is None:
        raise InputError(f"{rig_path} has no calibration to check. Calibrate the rig first.")
    if kept is None:
        raise InputError(f"{rig_path} has no [check_cam] table to check against. Calibrate the rig again.")
    if rig.calibration.part != part.name:
        raise InputError(
            f'{rig_path} was calibrated with a cam of "{rig.calibration.part}", not of "{part.name}". Check '
            "with that very cam and its part."
        )
    change = change_since(rig.calibration, kept, _cam([turn], rig, part), turn)
    holds = change.cause is None
    checked = replace(rig.calibration, lapsed=not holds, checked_at=_now())
    save_rig(replace(rig, calibration=checked), rig_path)
    summary, warnings = advice.check_sentence(change, part), tuple(_provenance([turn], rig))
    return DailyCheck(holds, summary, change.cause or "", change.largest_mm, warnings, checked)


def zero_warning(rig: RigConfig) -> str:
    """Worth showing before the first turn. It is "" for a rig that has a zero of its own."""
    if rig.angle_zero != "start":
        return ""
    return (
        "Turns are corrected only when their angles count from the rig's own zero, and this rig has none. "
        'Under [angle], add zero = "index" for an index pulse, "home" for a home switch, or "mark" for a '
        "mark on the spindle. It must be the zero that the calibration's turns count from."
    )


class CalibrationJob:
    """Each turn is in `folder` from the moment it is added, and a job that was left today goes on."""

    def __init__(self, rig_path: Path, part: Part) -> None:
        self.rig_path, self.part = rig_path, part
        _cam([], load_rig(rig_path), part)  # a part that cannot serve is refused before any turn is taken
        key = hashlib.sha256(f"{rig_path.resolve()}\n{part.name}".encode(errors="replace")).hexdigest()[:8]
        self.folder = data_folder() / "calibrations" / f"{safe_name(rig_path.stem)}-{key}"
        self.turns: list[Trace | None] = [self._left_earlier(at) for at in range(len(CLAMPINGS))]

    @property
    def next_index(self) -> int | None:
        """Of the first clamping that has no turn."""
        return next((at for at, trace in enumerate(self.turns) if trace is None), None)

    @property
    def can_finish(self) -> bool:
        return len(self._taken(self.turns)) >= 2

    def add(self, index: int, trace: Trace) -> None:
        """Adds or retakes a turn. One that cannot be used raises InputError, and the earlier one stands."""
        self._save(trace, self._spare_path(f"turn-{index + 1}-taken"))
        turns = [*self.turns[:index], trace, *self.turns[index + 1 :]]
        rig = load_rig(self.rig_path)
        # The new turn goes last, which is where a disagreement is blamed.
        taken = sorted(self._taken(turns), key=lambda each: each.name == _name(index))
        clamped(_cam(taken, rig, self.part), taken, rig.accuracy)
        self._save(trace, self._path(index))
        self.turns = turns

    def cost_of_stopping(self) -> str:
        """It is "" once every turn is taken."""
        if not self.can_finish:
            return "Nothing can be found from fewer than two turns."
        return "" if self.next_index is None else self.result().cost

    def result(self) -> Result:
        return calibrate(self._taken(self.turns), load_rig(self.rig_path), self.part)

    def store(self, result: Result) -> None:
        """Into the rig file. The next job starts afresh."""
        store_calibration(result, self.rig_path)
        self._forget()

    def start_again(self) -> None:
        self._forget()
        self.turns = [None] * len(CLAMPINGS)

    def _forget(self) -> None:
        """Every turn stays under the name that it was given when taken."""
        for at in range(len(CLAMPINGS)):
            with suppress(OSError):
                self._path(at).unlink()

    def _path(self, index: int) -> Path:
        return self.folder / f"turn-{index + 1}.csv"

    def _spare_path(self, stem: str) -> Path:
        stamp = f"{_now():%Y-%m-%d_%H%M%S}"
        paths = (self.folder / f"{stem}-{stamp}-{number}.csv" for number in itertools.count(1))
        return next(path for path in paths if not path.exists())

    def _save(self, trace: Trace, path: Path) -> None:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise write_error(path, error) from error
        save_readings(trace, path)

    def _left_earlier(self, index: int) -> Trace | None:
        with suppress(OSError, InputError):
            if time.time() - self._path(index).stat().st_mtime < _RESUMED_WITHIN_S:
                return read_trace(self._path(index))
        return None

    @staticmethod
    def _taken(turns: list[Trace | None]) -> list[Taken]:
        return [
            Taken(_name(at), each, CLAMPINGS[at].flipped) for at, each in enumerate(turns) if each is not None
        ]


def _name(index: int) -> str:
    return f"Turn {index + 1}"


def _now() -> datetime:
    return datetime.now().astimezone().replace(microsecond=0)


def _cam(turns: Sequence[Taken], rig: RigConfig, part: Part) -> Cam:
    """What a turn says of its probe is evidence, as it is in judging."""
    probes = [(turn.name, turn.trace.info.probe) for turn in turns if turn.trace.info.probe]
    for name, probe in probes[1:]:
        if probe != probes[0][1]:
            raise InputError(
                f"{name} was taken with another probe than {probes[0][0]}. Take every turn with one."
            )
    return Cam(part, probes[0][1] if probes else rig.probe)


def _provenance(turns: Sequence[Taken], rig: RigConfig) -> list[str]:
    said = []
    if adrift := [turn.name for turn in turns if turn.trace.info.angle_zero == "start"]:
        said.append(
            f"{', '.join(adrift)}: the angles count from wherever the turn began. The result is right only "
            "if the spindle then stood at the rig's zero."
        )
    if not rig.simulated and (made_up := [turn.name for turn in turns if turn.trace.info.simulated]):
        said.append(f"{', '.join(made_up)}: these readings are simulated, and say nothing of a real rig.")
    elif foreign := [turn.name for turn in turns if turn.trace.info.rig not in ("", rig.label)]:
        said.append(f'{", ".join(foreign)}: these readings name another rig than "{rig.label}".')
    return said


def _cost(found: Fit) -> str:
    ways = [turn.flipped for turn in found.turns]
    missing = [
        (each.angle_deg, way)
        for way in (False, True)
        for each in [each for each in CLAMPINGS if each.flipped == way][ways.count(way) :]
    ]
    if not missing or (len(ways) >= len(CLAMPINGS) and len(set(ways)) > 1):
        return ""
    length, flips = found.cam.part.length_text, sum(way for _, way in missing)
    return (
        f"With these {len(ways)} turns the calibration leaves ±{length(found.doubt_mm)} of lift on this cam. "
        f"With {len(missing)} more{f', {flips} end for end,' if flips else ''} it should leave about "
        f"±{length(found.doubt_with_mm(missing))}."
    )
