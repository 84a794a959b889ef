"""One workpiece from its readings to its record. The window and the commands only drive this.

measure   `measurement_on` or `TypedEntry`, then `Flow.measured`
or open   `Source.read_workpiece`, then `Flow.opened`
judge     `Flow.judge`
store     `Flow.store`
tell      `Flow.told`, which adds what History knows of the cam
report    `save_output`, from that same record
"""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from camqc.errors import CamqcError, InputError
from camqc.files.readings import save_readings
from camqc.inspection.judge import judge
from camqc.inspection.record import Record
from camqc.inspection.result import Outcome
from camqc.kinematics.follower import Follower
from camqc.parts.shaft import AnyPart
from camqc.readings.accuracy import Calibration
from camqc.readings.trace import Trace, TraceInfo, Workpiece

if TYPE_CHECKING:
    from camqc.rig.config import RigConfig


class Journal(Protocol):
    """Of one turn, or of a whole shaft."""

    @property
    def path(self) -> Path: ...

    def discard(self) -> None: ...


_PROBE_STATED = "The probe was stated after the readings were taken."


class Flow:
    """`journal` holds the readings on disk until they are safe in History or in a file."""

    def __init__(self, workpiece: Workpiece, journal: Journal | None = None) -> None:
        self.workpiece, self.journal = workpiece, journal
        self.from_history = False
        self.sent: list[Record] = []  # to History, whether or not they got there
        self.stored: list[Record] = []
        self._before_sizing: Outcome | None = None
        self._is_judged = False

    @classmethod
    def measured(cls, trace: Trace, journal: Journal | None) -> "Flow":
        return cls({"": trace}, journal)

    @classmethod
    def opened(
        cls,
        workpiece: Workpiece,
        serial: str,
        operator: str,
        probe: Follower | None = None,
        rig: "RigConfig | None" = None,
        *,
        batch: str = "",
        remark: str = "",
    ) -> "Flow":
        """The rest supplies what the file does not say. What it does say is evidence, and stands."""

        def completed(trace: Trace) -> Trace:
            info = trace.info
            trace = trace.with_info(
                serial=info.serial or serial,
                operator=info.operator or operator,
                probe=info.probe or probe,
                batch=info.batch or batch,
                remark=info.remark or remark,
            )
            if probe and info.probe and not probe.reads_like(info.probe):
                trace = trace.with_info(
                    notes=(*info.notes, "The file names its probe, so the one given was not used.")
                )
            return _taken_on(rig, trace) if rig else trace

        return cls({name: completed(trace) for name, trace in workpiece.items()})

    @classmethod
    def reopened(cls, record: Record) -> "Flow":
        flow = cls(record.workpiece)
        flow.from_history, flow.sent, flow.stored = True, [record], [record]
        return flow

    def with_micrometer(self, readings_mm: Mapping[str, float | None]) -> "Flow":
        """With these sizes, by lobe. That is new evidence, so its verdict is due for History again."""
        traces = {
            name: _sized(trace, readings_mm[name]) if name in readings_mm else trace
            for name, trace in self.workpiece.items()
        }
        sized = Flow(traces, self.journal)
        sized._before_sizing = self.sent[0].verdict if self.sent else self._before_sizing
        return sized

    def with_probe(self, probe: Follower) -> "Flow":
        """For readings that name none. That is new evidence, so its verdict is due for History again."""
        probed = Flow({name: _probed(trace, probe) for name, trace in self.workpiece.items()}, self.journal)
        probed.from_history = self.from_history
        return probed

    def judge(self, part: AnyPart) -> Record:
        record = judge(self.workpiece, part)
        self._is_judged = True
        return record

    def is_due(self, record: Record) -> bool:
        """Whether it goes to History unasked: the first verdict does, a lobe chosen from one that went, and
        a failure that overturns a pass.

        If later ones did, choosing the part for the next batch would store the last cam as a failure. A shaft
        whose sizes are being typed one by one waits for the last, or for its verdict to change.
        """
        if record.verdict is self._before_sizing and record.lacks_a_size:
            return False
        return record not in self.sent and (
            not self.sent or record.whole in self.sent or self._overturns_a_pass(record)
        )

    def store(self, record: Record, asked: Mapping[str, Any] | None = None) -> str:
        """Returns a warning to show beside the verdict, or "". The verdict stands whatever happens here."""
        self.sent.append(record)
        from camqc.history.store import store

        try:
            warning = store(record, asked)
        except CamqcError as error:
            return str(error)
        self.stored.append(record)
        self._release_journal()
        return warning

    def told(self, record: Record) -> Record:
        """With its story, which every output must have. Call it after `store`, or in its place."""
        from camqc.history.story.lookup import told

        return told(record)

    def for_paper(self, record: Record) -> Record:
        """With its story as it now stands. A verdict that is printed goes to History, due or not."""
        if record not in self.stored:
            problem = self.store(record)
            if record not in self.stored and record.departures and record.verdict is Outcome.PASS:
                raise InputError(
                    f"A pass by other than the saved part is printed only once stored. {problem}"
                )
        return self.told(record)

    def save_readings(self, path: Path, *, decimal_comma: bool = False) -> None:
        """A shaft as one file. While History is owed a verdict, the journal stays as the reminder."""
        first, *others = self.workpiece.values()
        save_readings(self.workpiece if others else first, path, decimal_comma=decimal_comma)
        if self.stored or not self._is_judged:
            self._release_journal()

    def _overturns_a_pass(self, record: Record) -> bool:
        """By another revision of the same part, or by its limits as they were before a change."""
        last = self.sent[-1]
        is_new_failure = record.verdict is Outcome.FAIL and last.verdict is Outcome.PASS
        is_trial = self.from_history or bool(record.departures)
        is_other_issue = record.part.revision != last.part.revision or bool(last.story.changed_limits)
        return is_new_failure and record.part.name == last.part.name and is_other_issue and not is_trial

    def _release_journal(self) -> None:
        journal, self.journal = self.journal, None
        if journal is not None:
            journal.discard()


def _sized(trace: Trace, size_mm: float | None) -> Trace:
    """A reading that is replaced stays in the notes. So one that is typed anew makes a new record too."""
    was_mm, notes = trace.info.micrometer_mm, trace.info.notes
    if was_mm is not None and was_mm != size_mm:
        notes += (f"A micrometer reading of {was_mm:.6g} mm was replaced.",)
    return trace.with_info(micrometer_mm=size_mm, notes=notes)


def may_state_probe(info: TraceInfo) -> bool:
    """One that was stated by hand may be corrected, but not one that the rig or the file recorded."""
    return info.probe is None or _PROBE_STATED in info.notes


def _probed(trace: Trace, probe: Follower) -> Trace:
    notes = tuple(dict.fromkeys([*trace.info.notes, _PROBE_STATED]))
    return trace.with_info(probe=probe, notes=notes) if may_state_probe(trace.info) else trace


def _taken_on(rig: "RigConfig", trace: Trace) -> Trace:
    """Naming a rig is the user's word that the angles count from its zero, unless the file knows better."""
    info, check = trace.info, rig.check
    calibration, notes = info.calibration or rig.calibration, list(info.notes)
    if info.rig not in ("", rig.label):
        notes.append(f'The file names the rig "{info.rig}", but "{rig.label}" was given for it.')
    is_another = info.rig_id not in ("", rig.id)
    if is_another and rig.id:
        notes.append(f'The file names the rig id "{info.rig_id}", but "{rig.id}" was given for it.')
    if info.calibration and rig.calibration and (note := _replacement(info.calibration, rig.calibration)):
        calibration = rig.calibration
        notes.append(note)
    return trace.with_info(
        rig=info.rig or rig.label,
        rig_id=info.rig_id or rig.id,
        rig_due=info.rig_due or (None if is_another else rig.calibration_due),
        probe=info.probe or rig.probe,
        accuracy=info.accuracy or rig.accuracy,
        calibration=calibration,
        rig_noise_mm=check.noise_mm if check and info.rig_noise_mm is None else info.rig_noise_mm,
        rig_runout_mm=check.runout_mm if check and info.rig_runout_mm is None else info.rig_runout_mm,
        angle_zero=info.angle_zero or "rig",
        simulated=info.simulated or rig.simulated,
        notes=tuple(notes),
    )


def _replacement(own: Calibration, rigs: Calibration) -> str:
    """Why the rig's calibration takes the place of the file's own, or "" if it does not."""
    # Timestamps, since a date typed into a rig file may have no time zone.
    made, own_made = rigs.made_at.timestamp(), own.made_at.timestamp()
    if made > own_made:
        return (
            f"The rig's calibration of {rigs.made_at:%Y-%m-%d %H:%M} replaces the file's own, of "
            f"{own.made_at:%Y-%m-%d %H:%M}. That is right only if nothing on the rig was moved in between."
        )
    if made == own_made and rigs.lapsed and not own.lapsed:
        return "The file's calibration has since lapsed on the rig, so it is not applied."
    return ""
