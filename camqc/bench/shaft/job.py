"""Leading an operator through a shaft. It opens no port: `measurement.py` or typed entry takes each turn.

while step := job.step:   show it; then `begin`, take that turn, and `took`
                          or `choose`, `skip`, `keep` or `finish`
job.workpiece()           at any time
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from camqc.bench.flow import Flow
from camqc.bench.job import Job, Labels
from camqc.bench.journalled_sheet import TurnEnd
from camqc.bench.resuming import joined_remarks, part_change, relabelled, require_same_part, require_same_rig
from camqc.bench.shaft.folder import SAVED_FILE, ShaftFolder, entry_values
from camqc.bench.shaft.ledger import Entry, Ledger
from camqc.bench.shaft.mistakes import wrong_place
from camqc.bench.shaft.shift import Shift, check_step_deg, find_shift, has_a_flank
from camqc.bench.shaft.steps import Mark, Purpose, Step, detail_for, tally_of
from camqc.bench.turn_info import now, resumed_by
from camqc.bench.typed import TypedEntry
from camqc.bench.unfinished import Unfinished, journal_beside, unfinished_folder
from camqc.errors import InputError, suggest
from camqc.files.atomic import write_error
from camqc.files.part_writer import part_to_text
from camqc.files.rig_file import rig_to_text
from camqc.inspection.record import listed
from camqc.parts.engine import name_key
from camqc.parts.shaft import Shaft
from camqc.readings.trace import ZERO_LOST_DEG, Trace, TraceInfo, Workpiece, measured_lobes
from camqc.readings.turn import STEP_SLACK
from camqc.rig.config import RigConfig
from camqc.rig.drivers import MANUAL

_ON_FLANKS, _ON_FLANKS_BY_WHEEL = 12, 4  # readings of a check
_RESUMED_DEG = 0.05  # how well a turn finds its own place again
_SAME_MISS_DEG = 1.0


class Begun(NamedTuple):
    """What to give `Measurement` or `TypedEntry`. Without `beside` it needs no journal."""

    job: Job
    beside: Path | None
    earlier: Unfinished | None


class InHand(NamedTuple):
    """The turn that was begun last, until it is whole."""

    name: str
    turn: str  # its name in the folder
    zero_deg: float | None
    trace: Trace | None = None
    journal: Unfinished | None = None


class ShaftJob:
    """`job` says how each turn is taken, and `rig` is None for typed entry. It is for one thread."""

    def __init__(self, shaft: Shaft, job: Job, rig: RigConfig | None, typed_unit: str = "mm") -> None:
        self.shaft, self.job, self.rig, self.typed_unit = shaft, replace(job, part=None), rig, typed_unit
        self.began_at = now()
        self.micrometer_mm: dict[str, float] = {}
        self.folder: ShaftFolder | None = None
        self.ledger = Ledger(shaft)
        self.saved: Workpiece = {}
        self.skipped: set[str] = set()
        self.chosen: list[str] = []  # to be taken next, whether or not they have been
        self.in_hand: InHand | None = None
        self.questioned: Entry | None = None  # a turn that seems to be of something else
        self.resumptions: dict[str, list[str]] = {}  # notes, by the lobe with which it went on
        self._last = ""  # the lobe that was last taken or skipped
        self._missed: Shift | None = None  # by the last closing check
        self._finishing = self._skips_closing = self._may_give_up = False
        self._remark, self._warns = "", False
        self._resumption = ""  # for the notes of the next turn
        self._step: Step | None = None

    def retake(self, saved: Workpiece, names: Sequence[str]) -> None:
        """Before `start`: only these are taken, and the other readings stay as they were saved."""
        self.chosen = list(dict.fromkeys(map(self.named, names)))
        self.saved = {self.shaft.own_name(name) or name: trace for name, trace in saved.items()}
        self.skipped = set(self.shaft.parts) - set(self.chosen)
        job, was = self.job, next((each.info for each in saved.values() if len(each)), TraceInfo())
        self.job = replace(
            job,
            serial=job.serial or was.serial,
            batch=job.batch or was.batch,
            remark=joined_remarks(was.remark, job.remark),
        )
        steps_deg = [self.saved[name].info.step_deg for name in self.chosen if name in self.saved]
        if self.job.step_deg > STEP_SLACK * (step_deg := min(filter(None, steps_deg), default=math.inf)):
            raise InputError(
                f"The shaft was measured in steps of {step_deg:g}°, and a wider one could miss what they "
                f"found. Use {step_deg:g}° or less."
            )
        for name, trace in self.saved.items():
            if (size_mm := trace.info.micrometer_mm) is not None:
                self.micrometer_mm.setdefault(name, size_mm)
            if len(trace):
                info = trace.info
                is_lost = info.lost_shaft_zero or name not in self.shaft.parts
                entry = Entry(
                    name, trace, SAVED_FILE, info.shaft_zero_deg, "unchecked" if is_lost else "tied"
                )
                self.ledger.entries.append(replace(entry, doubt_deg=info.shaft_zero_doubt_deg))

    def pick_up(self, in_hand: InHand, folder: ShaftFolder) -> None:
        """The turn that a crash left in hand. It may be whole, or not begun."""
        self.in_hand, journal = in_hand, folder.journal_of(in_hand.turn)
        if journal and journal.trace.info.complete:
            self._took_whole(journal.trace, journal, resumed=True)
            self.ledger.zero_deg = self._step = None
        else:
            self._broke_off(TurnEnd(journal.trace if journal else None, journal))

    def pick_up_finished(self) -> None:
        """The operator had finished it, perhaps early, and it only lacks saving."""
        self._finishing = self._skips_closing = True

    def resume(self, given: Labels, shaft: Shaft) -> None:
        """Before `start`. The next turn's notes will say that it was resumed."""
        change = part_change(self.shaft, shaft)
        self.go_on_with(shaft, self.rig)
        self.job = relabelled(self.job, given)
        resumed = f"The shaft was interrupted with {self.tally}, and resumed {resumed_by(self.job)}."
        self._resumption = f"{resumed} {change}".strip()

    def go_on_with(self, shaft: Shaft, rig: RigConfig | None) -> None:
        """Before `start`. The part's limits may have been changed since, and the rig's port."""
        if shaft.name != self.shaft.name or set(shaft.parts) != set(self.shaft.parts):
            raise InputError(
                f'The interrupted shaft is a "{self.shaft.name}", and this part has another name or other '
                "lobes. Resume it with its own part."
            )
        require_same_part(self.shaft, shaft)
        if self.folder and self.rig and rig:
            require_same_rig(self.rig, rig)
        self.shaft = self.ledger.shaft = shaft
        self.rig, self._step = rig, None

    def start(self, beside: Path | None = None) -> None:
        """Keeps it on disk from now on: beside the file that it is meant for, or else in the data folder."""
        rig = rig_to_text(self.rig) if self.rig else ""
        if self.folder:
            self.folder.remember(rig=rig, part=part_to_text(self.shaft), **self._state())
            return
        wanted = unfinished_folder() / f"{self.began_at:%Y%m%d-%H%M%S}"
        try:
            if beside is None:
                wanted.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise write_error(wanted, error) from error
        job = self.job
        state = {
            "part": part_to_text(self.shaft),
            "rig": rig,
            "typed_unit": self.typed_unit,
            "began_at": self.began_at.isoformat(),
            **{key: getattr(job, key) for key in ("step_deg", "turns", "serial")},
        }
        wanted = journal_beside(beside).with_suffix("") if beside else wanted
        self.folder = ShaftFolder.create(wanted, state | self._state(), self.saved)

    def close(self) -> None:
        """Lets go of the folder, which stays unless nothing was read. The rig's count ends here too."""
        self.ledger.zero_deg, self._step, self._missed = None, None, None
        self._finishing = self._skips_closing = False
        self._say("")
        if self.in_hand and not self.in_hand.trace:
            self.in_hand = None
        if self.folder and self.has_news:
            self.folder.close()
        else:
            self.discard()

    def discard(self) -> None:
        if self.folder:
            self.folder.discard()
        self.folder = None

    @property
    def path(self) -> Path:
        assert self.folder
        return self.folder.path

    @property
    def has_news(self) -> bool:
        """Whether anything has been read that no saved file holds."""
        in_hand = self.in_hand and self.in_hand.trace
        return bool(
            in_hand or self.questioned or any(each.file != SAVED_FILE for each in self.ledger.entries)
        )

    @property
    def summary(self) -> str:
        shaft = " ".join(filter(None, [self.shaft.name, self.job.serial]))
        return f"{shaft}, begun {self.began_at:%Y-%m-%d %H:%M}: {self.tally}."

    @property
    def tally(self) -> str:
        return tally_of(self.marks)

    @property
    def by_wheel(self) -> bool:
        return self.rig is None or self.rig.angle.driver == MANUAL

    @property
    def step(self) -> Step | None:
        """None when there is nothing more to do. It is the same object until something changes."""
        if self._step is None and (due := self._due()):
            purpose, name = due
            self._step = Step(
                purpose,
                name,
                self.shaft.words(name),
                detail_for(
                    purpose,
                    self.shaft,
                    self._wanted(),
                    has_zero=self.ledger.zero_deg is not None,
                    scale=self._scale,
                ),
                self._remark,
                self._warns,
                self.marks,
                next((each.name for each in self.ledger.entries[::-1] if each.name in self.shaft.parts), ""),
                can_skip=purpose is not Purpose.FIND or self._may_give_up,
                can_keep=self.questioned is not None,
            )
        return self._step

    @property
    def remark(self) -> str:
        """What came of the last step."""
        return self._remark

    def named(self, text: str) -> str:
        """The lobe or journal, by its name or as a prompt calls it."""
        spoken = {name_key(self.shaft.words(name)): name for name in self.shaft.parts}
        if (name := self.shaft.own_name(text) or spoken.get(name_key(text))) is None:
            raise InputError(f'The shaft has no lobe or journal "{text}". {suggest(text, self.shaft.parts)}')
        return name

    def choose(self, name: str) -> None:
        """That one next. An earlier turn of it stands until the new one is whole."""
        name, instead_of = self.named(name), self._wanted()
        self._set_aside()
        self.chosen = [name, *(each for each in self.chosen if each not in (name, instead_of))]
        self.skipped.discard(name)
        self.questioned, self._finishing, self._skips_closing = None, False, False
        self._changed("")

    def skip(self) -> None:
        if (step := self.step) is None or not step.can_skip:
            return
        if step.purpose is Purpose.FIND:
            self._may_give_up = False
            self._changed(self._to_retake(self.ledger.give_up(self._witness(step))), warns=True)
            return
        if step.purpose is Purpose.CLOSE:
            self.finish()
            return
        self._set_aside()
        self.skipped.add(step.name)
        self.chosen = [each for each in self.chosen if each != step.name]
        self.questioned, self._last = None, step.name
        self._changed("")

    def keep(self) -> None:
        """The operator is sure that the gauge was where it should be."""
        if self.questioned:
            self._enter(self.questioned)

    def finish(self) -> None:
        """Leaves the rest unmeasured. Only the closing check remains; asked again, not even that."""
        self._set_aside()
        step = self.step
        self._skips_closing = self._finishing or bool(step and step.purpose is Purpose.CLOSE)
        self._finishing, self.questioned = True, None
        if self._missed and self._skips_closing:
            self.ledger.lose(self.ledger.open, "The closing check missed, and was not repeated.")
        checks = "Without the check that remains, the angles cannot pass. To leave it out, finish again."
        self._changed(checks if self._due() else "")

    def begin(self) -> Begun:
        step, folder = self.step, self.folder
        assert step
        job = replace(self.job, part=self.shaft.parts[step.name], lobe=step.name)
        if step.is_check:
            on_flanks = _ON_FLANKS_BY_WHEEL if self.by_wheel else _ON_FLANKS
            step_deg = check_step_deg(self._witness(step).trace, job.step_deg, on_flanks)
            return Begun(replace(job, step_deg=step_deg, turns=1, second_look_s=0), None, None)
        if step.purpose is Purpose.RESUME and self.in_hand:
            return Begun(job, None, self.in_hand.journal)
        self.in_hand = InHand(step.name, folder.new_turn() if folder else "", self.ledger.zero_deg)
        self._remember()
        return Begun(job, folder.path / self.in_hand.turn if folder else None, None)

    def begin_typed(self) -> TypedEntry:
        job, beside, earlier = self.begin()
        if earlier:
            return TypedEntry.resuming(replace(earlier, job=job))
        return TypedEntry(job, self.typed_unit, beside=beside or self.path / "check.csv")

    def took(self, end: TurnEnd) -> None:
        """After `begin`. A turn that is not whole breaks the rig's count."""
        step, trace = self.step, end.trace
        assert step
        if step.is_check and end.unfinished:
            end.unfinished.discard()
        if trace is None or not trace.info.complete:
            self._broke_off(end)
        elif step.is_check:
            witness = self._witness(step)
            if (shift := find_shift(witness.trace, trace)) is None:
                self._unlike(step, witness)
            else:
                (self._found if step.purpose is Purpose.FIND else self._closed)(witness, shift)
        else:
            self._took_whole(trace, end.unfinished, resumed=step.purpose is Purpose.RESUME)

    def _took_whole(self, trace: Trace, journal: Unfinished | None, *, resumed: bool) -> None:
        in_hand, ledger, lost = self.in_hand, self.ledger, []
        assert in_hand
        if resumed:
            ledger.zero_deg = in_hand.zero_deg
            ledger.carried_deg = math.hypot(ledger.carried_deg, _RESUMED_DEG)
        if ledger.zero_deg is None:
            lost = ledger.start_afresh(trace, by_wheel=self.by_wheel)
        entry = Entry(in_hand.name, trace, journal.path.name if journal else "", ledger.zero_deg or 0.0)
        oddity, before, self.in_hand = wrong_place(ledger, entry), self.questioned, None
        if oddity and not (before and before.note.startswith(oddity)):
            entry.note = f"{oddity} The operator confirmed where the gauge stood."
            self.questioned = entry
            self._changed(f"{oddity} Take it again, or keep it if the gauge is in its place.", warns=True)
        else:
            entry.note = before.note if before and oddity else ""
            self._enter(entry, self._to_retake([name for name in lost if name != entry.name]))

    def workpiece(self) -> Workpiece:
        """What is not measured is empty, and so never passes."""
        traces = self.ledger.traces()
        if (in_hand := self.in_hand) and in_hand.trace and in_hand.name not in traces:
            traces[in_hand.name] = in_hand.trace.with_info(shaft_zero_doubt_deg=ZERO_LOST_DEG)
        for name in self.resumptions.keys() & traces.keys():
            traces[name] = traces[name].with_info(notes=(*traces[name].info.notes, *self.resumptions[name]))
        job = self.job
        empty = Trace([], [], info=TraceInfo(part=self.shaft.name, serial=job.serial, complete=False))
        labels = {key: text for key in ("serial", "batch", "remark") if (text := getattr(job, key))}
        return {
            name: traces.get(name, empty).with_info(
                lobe=name, micrometer_mm=self.micrometer_mm.get(name), **labels
            )
            for name in dict.fromkeys([*self.shaft.parts, *traces])
        }

    def flow(self) -> Flow:
        """The folder stays until the readings are safe in History or in a file."""
        return Flow(self.workpiece(), self if self.folder else None)

    @property
    def can_be_judged(self) -> bool:
        return self.has_news and bool(measured_lobes(self.workpiece()))

    @property
    def _scale(self) -> str:
        if self.rig is None or self.by_wheel:
            return "wheel"
        if self.rig.asks_for_mark:
            return "mark" if self.job.at_mark else "start"
        return "start" if self.rig.angle_zero == "start" else "rig"

    def _due(self) -> tuple[Purpose, str] | None:
        ledger, name = self.ledger, self._wanted()
        if (in_hand := self.in_hand) and in_hand.journal and in_hand.journal.resumable:
            return Purpose.RESUME, in_hand.name
        if name is None and (self._skips_closing or not ledger.needs_closing):
            return None
        if ledger.zero_deg is None and (witness := ledger.witness(avoid=name)):
            return Purpose.FIND, witness.name
        if name is not None:
            return Purpose.TURN, name
        anchor = ledger.anchor()
        assert anchor
        return Purpose.CLOSE, anchor.name

    def _wanted(self) -> str | None:
        if self._finishing:
            return None
        if self.questioned:
            return self.questioned.name
        names = list(self.shaft.parts)
        after = names.index(self._last) + 1 if self._last else 0
        passed = self._measured() | self.skipped
        pending = (name for name in names[after:] + names[:after] if name not in passed)
        return next(iter([*self.chosen, *pending]), None)

    def _measured(self) -> set[str]:
        return {name for name, each in self.ledger.current.items() if each.holds}

    @property
    def marks(self) -> dict[str, Mark]:
        marks = dict.fromkeys(self.shaft.parts, Mark.TO_DO)
        marks |= {name: Mark.AGAIN for name in self.ledger.current if name in marks}
        marks |= dict.fromkeys(self.skipped, Mark.SKIPPED)
        return marks | dict.fromkeys(self._measured() & marks.keys(), Mark.DONE)

    def _witness(self, step: Step) -> Entry:
        ledger = self.ledger
        witness = ledger.witness(self._wanted()) if step.purpose is Purpose.FIND else ledger.anchor()
        assert witness
        return witness

    def _enter(self, entry: Entry, warning: str = "") -> None:
        if self._resumption:
            self.resumptions.setdefault(entry.name, []).append(self._resumption)
        self._resumption = ""
        self.ledger.entries.append(entry)
        self.chosen = [each for each in self.chosen if each != entry.name]
        self.questioned, self._missed, self._last = None, None, entry.name
        self._changed(warning, warns=bool(warning))

    def _broke_off(self, end: TurnEnd) -> None:
        self.ledger.zero_deg, remark = None, ""
        if in_hand := self.in_hand:
            self.in_hand = in_hand._replace(trace=end.trace, journal=end.unfinished)
            self.chosen = list(dict.fromkeys([in_hand.name, *self.chosen]))
            if end.place_lost:
                remark = f"The turn of {self.shaft.words(in_hand.name)} cannot go on from where it stopped."
            if end.place_lost or not self._can_go_on(end.unfinished):
                self._set_aside()
        self._changed(remark)

    def _can_go_on(self, journal: Unfinished | None) -> bool:
        """Before the first lobe no closing check covers a keyway, so only a flank may vouch for the count."""
        if journal is None or not journal.resumable:
            return False
        is_covered = self.by_wheel or self.shaft.datum_deg is None or self.ledger.anchor()
        return bool(is_covered or has_a_flank(journal.trace))

    def _set_aside(self) -> None:
        """A part of a turn is better than nothing, but never better than a whole one."""
        in_hand, self.in_hand, self._step = self.in_hand, None, None
        if in_hand and in_hand.trace and in_hand.name not in self.ledger.current:
            file = in_hand.journal.path.name if in_hand.journal else ""
            self.ledger.entries.append(Entry(in_hand.name, in_hand.trace, file, standing="lost"))

    def _unlike(self, step: Step, witness: Entry) -> None:
        if step.purpose is Purpose.CLOSE and witness is not self.ledger.current[witness.name]:
            self._slipped(f"The first turn of {step.words} cannot be matched, as if the shaft slipped in it.")
            return
        self._may_give_up = step.purpose is Purpose.FIND
        cure = "skip this to give its turn up" if self._may_give_up else "take it again"
        self._changed(f"That does not read like {step.words}. If the gauge is on it, {cure}.", warns=True)

    def _found(self, witness: Entry, shift: Shift) -> None:
        if self.ledger.gauge_was_zeroed(witness, shift):
            self._may_give_up = True
            cure = "Set it back by that, or skip this to give that turn up."
            self._changed(f"{self._reads_otherwise(witness, shift)} {cure}", warns=True)
            return
        self._may_give_up = False
        self.ledger.pick_up(witness, shift)
        self._changed(f"The angle zero is found again, to ±{shift.doubt_deg:.3f}°.")

    def _closed(self, anchor: Entry, shift: Shift) -> None:
        ledger, words = self.ledger, self.shaft.words(anchor.name)
        miss_deg, before, self._missed = ledger.miss_deg(anchor, shift), self._missed, shift
        if ledger.has_slipped(anchor, shift):
            sign = f"{words[0].upper()}{words[1:]} now lies {abs(miss_deg):.2f}° from where it was."
            cause = "The shaft has slipped, or counts were lost. Tighten its drive."
        elif ledger.gauge_was_zeroed(anchor, shift):
            sign, cause = self._reads_otherwise(anchor, shift), "Tighten the gauge's stand."
        else:
            ledger.close(anchor, shift)
            self._missed = None
            self._changed(f"The angle zero held: the closing check missed by {abs(miss_deg):.3f}°.")
            return
        # Like lobes differ only in their angles, so one miss may only mean that the gauge is on another.
        if before is None or abs(before.angle_deg - shift.angle_deg) > _SAME_MISS_DEG + 2 * shift.doubt_deg:
            self._changed(f"{sign} Make sure that the gauge is on that lobe, and check again.", warns=True)
            return
        self._slipped(f"{sign} {cause}")

    def _slipped(self, why: str) -> None:
        ledger = self.ledger
        lost = ledger.lose(ledger.open, f"{why} Measure this again.")
        ledger.zero_deg, ledger.carried_deg = None, 0.0
        self._missed, self._last, self._finishing = None, "", False
        self._changed(f"{why} {self._to_retake(lost)}", warns=True)

    def _reads_otherwise(self, witness: Entry, shift: Shift) -> str:
        size = self.shaft.parts[witness.name].length_text(abs(shift.gauge_mm))
        way = "higher" if shift.gauge_mm > 0 else "lower"
        return f"The gauge reads {size} {way} than it did, so sizes would be wrong."

    def _to_retake(self, names: list[str]) -> str:
        self.skipped -= set(names)
        if len(names) == len(self.shaft.parts) > 1:
            return "The whole shaft must be taken again."
        return f"These must be taken again: {listed(names)}." if names else ""

    def _say(self, remark: str, warns: bool = False) -> None:
        self._remark, self._warns, self._step = remark, warns, None

    def _changed(self, remark: str, *, warns: bool = False) -> None:
        self._say(remark, warns)
        self._remember()

    def _remember(self) -> None:
        if self.folder:
            self.folder.remember(**self._state())

    def _state(self) -> dict[str, Any]:
        """All that changes, on one line, so that a crash leaves the old state or the new."""
        in_hand, questioned = self.in_hand, self.questioned
        return {
            "entries": [entry_values(each) for each in self.ledger.entries],
            "carried_deg": self.ledger.carried_deg,
            "in_hand": in_hand and {"name": in_hand.name, "turn": in_hand.turn, "zero_deg": in_hand.zero_deg},
            "questioned": questioned and entry_values(questioned),
            "skipped": sorted(self.skipped),
            "chosen": self.chosen,
            "micrometer_mm": self.micrometer_mm,
            "resumptions": self.resumptions,
            "finished": self._finishing and self._due() is None,
            **{key: getattr(self.job, key) for key in ("at_mark", "operator", "batch", "remark")},
        }
