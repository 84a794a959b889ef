"""One turn on a rig, from opening the ports to the finished trace."""

import threading
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from queue import SimpleQueue

from camqc.bench.job import Job
from camqc.bench.journalled_sheet import JournalledSheet, TurnEnd
from camqc.bench.resuming import require_same_rig
from camqc.bench.turn_info import note_resumption
from camqc.bench.unfinished import Unfinished
from camqc.errors import CamqcError, InputError
from camqc.inspection.second_look import plan_second_look
from camqc.kinematics.motion import FloatArray
from camqc.parts.part import Part
from camqc.readings.trace import Trace
from camqc.rig.acquisition.base import Acquisition
from camqc.rig.acquisition.hand import HandTurn
from camqc.rig.acquisition.manual import Key, Keys, ManualTurn
from camqc.rig.acquisition.motor import MotorTurn
from camqc.rig.acquisition.resume import PlaceLost, find_place
from camqc.rig.acquisition.second_look import OutOfTime, SecondLook
from camqc.rig.config import RigConfig
from camqc.rig.driver import AnglesLost
from camqc.rig.line import Stopped
from camqc.rig.port import Traffic
from camqc.rig.rig import Rig, open_rig
from camqc.rig.sheet import Progress, Sheet

_RECOUNTED = "The rig's angle was set up anew before the turn was resumed, so its zero no longer holds."


@dataclass
class HeldRig:
    """Ports that stay open from turn to turn, so that the turns share one 0°."""

    rig: Rig
    stop: threading.Event
    is_counting: bool = False  # a turn has set that 0°
    has_zero: bool = False  # and it is the rig's own


class Measurement:
    """`run` blocks, and is called once. The other methods, and `progress`, suit any thread.

    The journal goes `beside` a file, or else in the data folder. With `patience_s`, a turn by hand ends
    when the cam stands still for that long.
    """

    def __init__(
        self,
        rig: RigConfig,
        job: Job,
        *,
        journalled: bool = True,
        beside: Path | None = None,
        patience_s: float | None = None,
        log: Callable[[Traffic], None] | None = None,
        earlier: Unfinished | None = None,
        held: HeldRig | None = None,
        keys: Keys | None = None,
    ) -> None:
        self.rig = rig
        self.job = job
        self.progress: Progress | None = None  # the latest; None until the rig has answered
        self._journalled, self._beside, self._patience_s = journalled, beside, patience_s
        self._log, self._earlier, self._held = log, earlier, held
        self._stop = held.stop if held else threading.Event()
        self._keys: SimpleQueue[Key] = SimpleQueue()
        self._other_keys = keys  # in place of `confirm` and `undo`

    def stop(self) -> None:
        self._stop.set()

    def confirm(self) -> None:
        """The degree wheel is at the station asked for."""
        self._keys.put("confirm")

    def undo(self) -> None:
        """Ask for the last station of the degree wheel again."""
        self._keys.put("undo")

    def run(self, on_progress: Callable[[Progress], None] | None = None) -> TurnEnd:
        """Faults and Stop are in what it returns, never raised. The motor is at rest when this returns."""

        def publish(progress: Progress) -> None:
            self.progress = progress
            if on_progress:
                on_progress(progress)

        if (earlier := self._earlier) and earlier.angles_lost:
            return TurnEnd(
                earlier.trace, earlier, "Counts were lost during that turn. Measure the cam again."
            )
        if earlier and earlier.trace.info.complete:  # it only lacks saving, and gets no further second look
            return TurnEnd(earlier.trace, earlier)
        if earlier and earlier.rig:
            try:
                require_same_rig(earlier.rig, self.rig)
            except InputError as error:
                return TurnEnd(earlier.trace, earlier, str(error))
        journalled = JournalledSheet(self.job, self.rig, publish, earlier)
        sheet = journalled.sheet
        had_zero = bool(earlier and earlier.trace.info.angle_zero == "rig")
        counts_alike = bool(earlier and earlier.rig and self.rig.counts_like(earlier.rig))
        turn: Acquisition | None = None
        problem, stopped, placed, complete = "", False, False, False
        held, place_lost = self._held, False
        try:
            if self._journalled:
                journalled.open_journal(self._beside)
            with nullcontext(held.rig) if held else open_rig(self.rig, self._stop, self._log) as rig:
                turn = self._turn_on(rig, sheet)
                if rig.indicator.simulated:
                    journalled.describe(simulated=True)
                sheet.mode = turn.mode
                sheet.show(now=True)
                if held and held.is_counting:
                    turn.carry_on(has_zero=held.has_zero)
                elif earlier:
                    turn.begin()
                    find_place(turn, earlier.origin_deg, had_zero=had_zero and counts_alike)
                    if had_zero and not counts_alike:
                        sheet.notes.append(_RECOUNTED)
                else:
                    turn.begin()
                    turn.find_zero(at_mark=self.job.at_mark)
                placed = True
                if earlier:
                    journalled.describe(**note_resumption(earlier, self.job, self.rig, sheet))
                journalled.remember(origin_deg=rig.origin_deg)
                journalled.describe(angle_zero=_angle_zero(turn))
                turn.take()
                complete = True
                journalled.describe(angle_zero=_angle_zero(turn))
                if isinstance(turn, MotorTurn):
                    problem = self._settle_doubts(turn, journalled)
        except (Stopped, KeyboardInterrupt):
            stopped = True
        except AnglesLost as error:
            problem = str(error)
            sheet.notes.append("Counts were lost during this turn, so some of its angles are wrong.")
            if turn:
                turn.zero.holds, placed = False, True
            with suppress(InputError):
                journalled.remember(angles_lost=True)
        except CamqcError as error:
            problem, place_lost = str(error), isinstance(error, PlaceLost)
        finally:
            if turn:
                sheet.notes += _remarks(turn.rig)
            if turn and placed:  # an attempt to resume that came to nothing changes nothing
                with suppress(InputError):
                    journalled.describe(angle_zero=_angle_zero(turn))
            end = journalled.close(
                complete=complete,
                resolution_mm=turn.rig.resolution_mm if turn else 0.0,
                angle_resolution_deg=turn.angle_resolution_deg if turn else None,
                problem=problem,
                stopped=stopped,
            )
        if turn:
            sheet.show(prompt="", now=True)
        if turn and held:
            held.is_counting, held.has_zero = placed, turn.zero.holds
        return replace(end, place_lost=place_lost)

    def _settle_doubts(self, turn: MotorTurn, journalled: JournalledSheet) -> str:
        """Gives a warning, or "". Nothing that goes wrong here touches the turn. A look counts only if it
        is finished, since otherwise one could stop it at a lucky moment.
        """
        limit_s, notes = self.job.second_look_s, turn.sheet.notes
        limit_s = self.rig.angle.settings.number("second_look") if limit_s is None else limit_s
        look, taking = SecondLook(turn, limit_s), False
        try:
            if limit_s and (part := self.job.part):
                trace = journalled.secure(turn.rig.resolution_mm, turn.angle_resolution_deg)
                taking = True
                try:
                    readings = look.read(lambda most: _planned(trace, part, most, turn.finest_deg))
                except OutOfTime:
                    notes.append(
                        f"A second look at the doubtful arcs needs more than {limit_s:g} s, so none was "
                        "kept. Raise second_look in the rig file."
                    )
                else:
                    journalled.second_look = tuple((angle, lift) for angle, lift in readings)
                taking = False
            look.park()
        except (Stopped, KeyboardInterrupt, CamqcError) as error:
            what = "The second look was dropped" if taking else "The motor did not go on"
            why = f". {error}" if isinstance(error, CamqcError) else " on Stop."
            notes.append(f"{what} after the whole turn{why} The spindle may not stand at 0°.")
            return notes[-1]
        return ""

    def _turn_on(self, rig: Rig, sheet: Sheet) -> Acquisition:
        if rig.source is None:
            return ManualTurn(rig, sheet, self._other_keys or self._keys)
        return MotorTurn(rig, sheet) if rig.motor else HandTurn(rig, sheet, self._patience_s)


def _planned(trace: Trace, part: Part, most_readings: int, finest_deg: float) -> list[FloatArray]:
    try:
        return plan_second_look(trace, part, most_readings, finest_deg=finest_deg)
    except InputError:  # a turn that cannot be judged is refused where it is judged
        return []


def _angle_zero(turn: Acquisition) -> str:
    return "rig" if turn.zero.holds else "start"


def _remarks(rig: Rig) -> list[str]:
    remarks = []
    if len(rig.units_seen) > 1:
        remarks.append(
            "The gauge was switched between mm and inches during the turn. Each reading was converted."
        )
    if rig.dropped_samples:
        remarks.append(
            f"{rig.dropped_samples} samples of the rig's stream did not arrive whole and were not used."
        )
    return remarks
