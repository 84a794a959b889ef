"""Inspect: its commands, and the wiring between its screen and its tasks."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut

from camqc.bench.flow import Flow
from camqc.bench.job import Job
from camqc.bench.opened import Opened
from camqc.bench.retyping import may_retype
from camqc.bench.shaft.retakes import to_retake
from camqc.bundled import DEMO_PART, DEMO_SHAFT
from camqc.errors import CamqcError
from camqc.files.part_file import load_part
from camqc.gui.context import Context
from camqc.gui.inspect.save_menu import SaveMenu
from camqc.gui.inspect.screen import Screen
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.tasks.advise import Adviser
from camqc.gui.inspect.tasks.calibrate import Calibrator
from camqc.gui.inspect.tasks.follow_story import StoryFollower
from camqc.gui.inspect.tasks.judge import Judge
from camqc.gui.inspect.tasks.lead_shaft import ShaftTaker
from camqc.gui.inspect.tasks.open_files import Opener
from camqc.gui.inspect.tasks.preflight import Preflight, Waived
from camqc.gui.inspect.tasks.recover import Recovery
from camqc.gui.inspect.tasks.retype import Retyper
from camqc.gui.inspect.tasks.save import Saver
from camqc.gui.inspect.tasks.watch_part import PartWatch
from camqc.gui.inspect.tasks.watch_rig import RigWatch
from camqc.gui.inspect.welcome import Welcome
from camqc.gui.kit import dialogs
from camqc.gui.kit.controls import is_typing
from camqc.gui.workspace import Workspace
from camqc.inspection.record import Record
from camqc.parts.shaft import Shaft

if TYPE_CHECKING:
    from camqc.bench.journalled_sheet import TurnEnd
    from camqc.bench.shaft.job import ShaftJob
    from camqc.bench.shaft.measurement import ShaftEnd
    from camqc.bench.unfinished import Unfinished

_DEMO_STEP_DEG, _SHAFT_DEMO_STEP_DEG = 1.0, 2.0
_V8 = "a V8 with one worn lobe"


class InspectWorkspace(Workspace):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        given = context, self.banner
        self.opener, self.turn, self.saver = Opener(*given), ShaftTaker(*given), Saver(*given)
        self.adviser, self.part_watch, self.preflight = Adviser(*given), PartWatch(*given), Preflight(*given)
        self.rig_watch = RigWatch(*given, self.turn, lambda: self.controls.rig.rig)
        self.calibrator = Calibrator(
            *given, self.rig_watch, lambda: (self.controls.rig.rig, self.controls.job())
        )
        self.welcome = Welcome(self.demo, self.opener.ask, partial(self.rig_watch.set_up, new=True))
        self.view: Screen = Screen(context, self.banner.error, self.welcome)
        self.controls, self.tabs, self.verdict = self.view.controls, self.view.tabs, self.view.verdict
        self.judge = Judge(*given, self.controls.part.other_part_named)
        self.follower = StoryFollower(*given, self.controls.operator.text)
        self.recovery = Recovery(*given, self.judge, self.controls.labels)
        self.retyper = Retyper(*given, self.judge)
        self.body.addWidget(self.view, 1)
        self._escape = QShortcut(QKeySequence("Esc"), self, self._stop)
        self._demo_cam = ""
        self._before_retake: tuple[Flow, Shown] | None = None
        self._add_commands()
        self._connect_views()
        self._connect_tasks()
        self._withhold_from_operators()
        self._allow()
        QTimer.singleShot(0, self, self._pick_up_where_left)

    def activated(self) -> None:
        if self.turn.job is None:
            self.controls.serial.setFocus()
            self.controls.serial.selectAll()  # a scanner must replace the last number, not add to it
        else:
            self.verdict.take_focus()

    def shut_down(self) -> None:
        self.part_watch.shut_down()
        self.rig_watch.shut_down()
        self.calibrator.shut_down()
        self.turn.shut_down()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """A scanner types wherever the focus was left, and what no field takes is a serial number."""
        if self.turn.job is None and is_typing(event):
            self.activated()
            self.controls.serial.insert(event.text())
        else:
            super().keyPressEvent(event)

    def start(self, earlier: "Unfinished | None" = None, *, waived: Waived = frozenset()) -> None:
        if self.turn.job is not None or self.judge.owes_verdict:
            return
        try:
            job = earlier.job if earlier else self.controls.job()
            if earlier or self.preflight.clears(job, self.controls.asks_for_mark, waived):
                if isinstance(part := self.context.part, Shaft) and not earlier:
                    self.turn.begin_shaft(part, job, self.controls.rig.rig, by_itself=bool(self._demo_cam))
                else:
                    self.turn.start(job, self.controls.rig.rig, earlier)
                if not earlier:
                    self.recovery.pass_over()
                return
        except CamqcError as error:
            self.banner.error(error)
        self.verdict.set_aside("Not started")

    def retake(self) -> None:
        """The lobe on show. The shaft's other readings stay, and the verdict makes a new record."""
        flow, shown = self.judge.flow, self.judge.shown
        names = to_retake(shown.whole, shown.lobe)
        if not (names and flow and shown.whole) or self.turn.job is not None:
            return
        if not self.recovery.confirms_retake(shown.whole):
            return
        try:
            job = replace(self.controls.job(), serial=shown.whole.serial, batch=shown.whole.batch)
            self.recovery.take_part(shown.whole.part)
            shaft = self.context.part if isinstance(self.context.part, Shaft) else shown.whole.shaft
            assert shaft
            self.turn.begin_shaft(shaft, job, self.controls.rig.rig, saved=flow.workpiece, names=names)
        except CamqcError as error:
            self.judge.bring_back(flow, shown)
            self.banner.error(error)
        else:
            self._before_retake = flow, shown

    def open_files(self, *paths: Path) -> None:
        if self.context.operator_mode and not all(map(self.controls.part.lists, paths)):
            self.banner.warn(
                "Operator mode opens no files. Choose a part from the list, or leave it by the menu."
            )
        elif self._is_free():
            self.opener.open(*paths)

    def demo(self, cam: str = "good", *, shaft: bool = False) -> None:
        """Measures the example cam or shaft, good or with a defect, on the ideal bench."""
        self.judge.clear()
        self.context.set_part(load_part(path := DEMO_SHAFT if shaft else DEMO_PART), path)
        self.controls.rig.choose("ideal", cam)
        self.controls.step.set_value(_SHAFT_DEMO_STEP_DEG if shaft else _DEMO_STEP_DEG)
        self.controls.turns.setValue(1)
        self.controls.serial.setText("DEMO-V8" if shaft else f"DEMO-{cam.upper()}")
        self._demo_cam = cam
        self.start()

    def _add_commands(self) -> None:
        command = self.command
        self._between_turns = [
            command("Start", self.start, "F5", for_operator=True),
            command("Connect a rig…", partial(self.rig_watch.set_up, new=True)),
            command("Calibrate the rig…", self.calibrator.begin),
            command("Daily check of the rig…", partial(self.calibrator.begin, daily=True), for_operator=True),
            command("Open readings…", self.opener.ask, "Ctrl+O"),
            command("Open readings with a preview…", self.opener.ask_to_preview, "Ctrl+Shift+O"),
            command("Paste readings…", self.opener.paste, "Ctrl+Shift+V"),
            command("Recover unsaved readings", partial(self.recovery.look, asked=True), for_operator=True),
        ]
        self._retake = command("Measure this lobe again", self.retake, "Ctrl+R", for_operator=True)
        self._retype = command("Correct typed readings…", self.retyper.ask, "F4", for_operator=True)
        self._use_rig = command("Use the rig's accuracy for these readings…", self._judge_with_rig)
        self.separate_commands()
        self._save_menu = SaveMenu(self, self.view, self.judge, self.saver)
        self.separate_commands()
        self._between_turns += [
            command("Make a part from these readings", self.adviser.make_part),
            command("Demo: a good cam", self.demo),
            command("Demo: a dented cam", partial(self.demo, "dent")),
            command(f"Demo: {_V8}", partial(self.demo, "wear", shaft=True)),
        ]

    def _connect_views(self) -> None:
        context, controls, checks, turn = self.context, self.controls, self.verdict.checks, self.turn
        controls.start.clicked.connect(lambda: self._stop() if turn.job else self.start())
        controls.serial_entered.connect(self.start)
        controls.step_narrowed.connect(self.preflight.tell_of_step)
        controls.part.file_chosen.connect(self.open_files)
        controls.open_part.clicked.connect(lambda: self.opener.ask("Open a part", dialogs.PARTS))
        controls.edit_part.clicked.connect(lambda: context.edit_part(context.part, context.part_path))
        controls.rig.chosen.connect(lambda: self.rig_watch.watch())
        controls.open_rig.clicked.connect(lambda: self.opener.ask("Open a rig file", dialogs.RIGS))
        controls.set_up_rig.clicked.connect(lambda: self.rig_watch.set_up())
        controls.suggest_step.clicked.connect(lambda: self.adviser.suggest_step(controls.rig.rig))
        self.view.open.clicked.connect(lambda: self.opener.ask())
        self.tabs.eccentricity_chosen.connect(self.judge.remove_eccentricity)
        self.tabs.probe_stated.connect(self.judge.state_probe)
        self.verdict.store.clicked.connect(self.judge.store)
        self.verdict.amend.clicked.connect(lambda: self.follower.amend(self.judge.shown))
        checks.story.chosen.connect(self.follower.open)
        checks.lobe_chosen.connect(self.judge.choose_lobe)
        self.view.row.lobe_chosen.connect(self._choose_lobe)
        self.verdict.retake.clicked.connect(self.retake)
        self.verdict.steps.answered.connect(turn.answer)
        self.verdict.micrometer.entered.connect(self._enter_size)
        checks.part_wanted.connect(self.adviser.make_part)
        checks.calibrate.clicked.connect(lambda: self.calibrator.begin())
        checks.use_rig.clicked.connect(self._judge_with_rig)
        guide = self.verdict.guide
        guide.confirmed.connect(turn.rig.confirm)
        guide.undone.connect(turn.undo)
        guide.typed.connect(turn.enter)
        guide.pasted.connect(turn.paste)
        guide.finished.connect(turn.finish_typed)
        guide.typing.corrected.connect(turn.correct)
        guide.typing.inserted.connect(turn.insert)
        guide.typing.deleted.connect(turn.delete)
        self.verdict.retyped.correct.clicked.connect(self._retype.trigger)
        checks.angle_chosen.connect(self.retyper.lead_to)

    def _connect_tasks(self) -> None:
        view, controls, verdict, judge, turn = self.view, self.controls, self.verdict, self.judge, self.turn
        self.context.part_changed.connect(self._judge_by_new_part)
        self.context.readings_changed.connect(self._allow)
        self.context.record_requested.connect(self._reopen)
        self.opener.opened.connect(self._take)
        self.opener.refused.connect(controls.part.show_current)
        self.opener.refused.connect(partial(verdict.set_aside, "Not opened"))
        judge.started.connect(view.await_verdict)
        judge.judged.connect(self._show)
        judge.retold.connect(verdict.retell)
        judge.refused.connect(view.show_refusal)
        judge.misfiled.connect(self._offer_part)
        judge.stored_changed.connect(verdict.show_stored)
        turn.began.connect(self._turn_began)
        turn.progressed.connect(view.show_progress)
        turn.answered.connect(verdict.guide.answer)
        turn.listed.connect(verdict.guide.typing.list_rows)
        turn.plotter.plotted.connect(view.plot)
        turn.rig.reading_changed.connect(controls.show_reading)
        turn.ended.connect(self._turn_ended)
        turn.shaft_began.connect(lambda job: self._turn_began(job, ""))
        turn.asked.connect(view.ask)
        turn.turning.connect(view.begin_lobe)
        turn.shaft_ended.connect(self._shaft_ended)
        self.recovery.shaft_resumed.connect(self._resume_shaft)
        self.recovery.broken_off.connect(verdict.show_state)
        self.recovery.resumed.connect(self.start)
        self.part_watch.doubt_changed.connect(verdict.doubt_part)
        self.rig_watch.problem_changed.connect(controls.show_rig_problem)
        self.rig_watch.rig_saved.connect(controls.rig.choose)
        self.rig_watch.dialog_closed.connect(self.activated)
        self.rig_watch.rig_read.connect(controls.show_rig)
        self.rig_watch.rig_read.connect(self._allow)
        self.rig_watch.calibration_wanted.connect(self.calibrator.begin)
        self.calibrator.bench_changed.connect(controls.rig.keep)
        self.calibrator.stored.connect(verdict.checks.calibrate.hide)
        self.calibrator.start_wanted.connect(self.start)
        self.adviser.step_accepted.connect(controls.use_step)
        self.preflight.step_accepted.connect(controls.use_step)
        self.preflight.mark_confirmed.connect(lambda: controls.at_mark.setChecked(True))
        self.preflight.start_wanted.connect(lambda waived: self.start(waived=waived))

    def _withhold_from_operators(self) -> None:
        controls, checks = self.controls, self.verdict.checks
        links = (controls.open_part, controls.edit_part, controls.open_rig, controls.set_up_rig)
        hidden = (*links, self.welcome.for_setting_up)
        # These come and go by themselves, so they are greyed.
        greyed = (
            controls.rig,
            checks.calibrate,
            checks.use_rig,
            checks.make_part,
        )
        self.context.withhold(
            *(each.setVisible for each in hidden),
            *(each.setEnabled for each in greyed),
            self.welcome.for_operators.setHidden,
        )
        self.context.operator_mode_changed.connect(self.banner.clear)
        self.context.operator_mode_changed.connect(self._allow)

    def _pick_up_where_left(self) -> None:
        self.controls.part.reopen()
        if self.turn.job is None:
            self.recovery.look()
            self.rig_watch.watch(quietly=True)

    def _stop(self) -> None:
        """A typed turn that is whole then gets its verdict, which must not lack the value in the field."""
        guide = self.verdict.guide
        if guide.typing.take_what_is_typed() or not guide.finish.isEnabled():
            self.turn.stop()

    def _judge_with_rig(self) -> None:
        self.judge.use_rig(self.rig_watch.config)

    def _is_free(self) -> bool:
        if self.turn.job is not None:
            self.banner.warn("A turn is being measured. Let it finish, or stop it, and try again.")
        return self.turn.job is None

    def _judge_by_new_part(self, chosen: bool) -> None:
        if self.turn.job is None and (chosen or not self.judge.as_stored):
            self.judge.judge_by(self.context.part)
            if opened := self.judge.unread:
                self._offer_to_read_again("This shaft names columns of the file that were not read.", opened)

    def _take(self, opened: Opened) -> None:
        controls = self.controls
        self.banner.clear()
        if opened.rig_path is not None:
            controls.rig.choose(opened.rig_path)
        if opened.workpiece:
            self.judge.clear()  # or the part that came with them would first judge the old readings
        if opened.part is not None:
            self.context.set_part(opened.part, opened.part_path)
        if opened.workpiece:
            controls.forget_turn()
            given = controls.labels()
            serial = controls.take_serial() if opened.serial is None else opened.serial
            flow = Flow.opened(
                opened.workpiece, serial, given.operator, batch=given.batch, remark=given.remark
            )
            opened.serial = serial
            self.judge.open(flow, opened)
            if remarks := opened.remarks(serial, given.batch):
                self._offer_to_read_again(remarks, opened)

    def _offer_to_read_again(self, message: str, opened: Opened) -> None:
        again = partial(self.opener.deliver, Opened(source=opened.source, serial=opened.serial))
        self.banner.inform(
            message, {"Read it differently…": again} if opened.source and opened.source.series else {}
        )

    def _enter_size(self, size_mm: float | None, next_lobe: str) -> None:
        """The caret leaves the field, or the next scanned serial number would be taken for a size."""
        if self.judge.shown.places:
            self.view.row.take_focus()
        else:
            self.activated()
        self.judge.enter_size(size_mm, next_lobe)

    def _reopen(self, record: Record) -> None:
        if self._is_free():
            self.banner.clear()
            self.controls.forget_turn()
            self.judge.reopen(record)

    def _offer_part(self, name: str, path: Path) -> None:
        message = f'These are readings of "{name}", which is not the chosen part.'
        self.banner.warn(message, {"Use that part": lambda: self.open_files(path)})

    def _show(self, shown: Shown) -> None:
        self.turn.plotter.cancel()  # the curves of a stopped turn may still be on their way
        self.view.draw(shown)
        demo_cam, self._demo_cam = self._demo_cam, ""
        good: dict[str, Callable[[], object]] = {"Measure a good cam": self.demo}
        v8: dict[str, Callable[[], object]] = {f"Measure {_V8}": lambda: self.demo("wear", shaft=True)}
        if demo_cam and shown.places:
            self.banner.inform("That was a whole shaft. Click any lobe in the row to open it.", good)
        elif demo_cam == "good":
            offer = {"Measure a dented cam": lambda: self.demo("dent"), **v8}
            self.banner.inform("That was a good cam, read through a simulated serial port.", offer)
        elif demo_cam:
            offer = good | v8
            self.banner.inform("That cam has a defect. Click a check on the right to zoom to it.", offer)

    def _turn_began(self, job: Job, typed_unit: str) -> None:
        self.banner.clear()
        self.opener.cancel()
        self.calibrator.cancel()
        self.recovery.cancel()
        self.judge.clear()
        self.view.begin_turn(job, typed_unit)
        self.adviser.warn_if_futile(job)

    def _turn_ended(self, end: "TurnEnd | None") -> None:
        self.controls.set_measuring(False)
        self._allow()
        self.banner.clear()
        if end and end.trace:
            self.controls.take_serial()  # it goes with the readings, and comes back if they are resumed
        if end and end.trace and end.trace.info.complete:
            self.judge.open(Flow.measured(end.trace, end.unfinished))
            if end.problem:
                self.banner.warn(end.problem)
        else:
            self._demo_cam = ""
            self.recovery.after_break(end)
        self._stand_by()

    def _resume_shaft(self, job: "ShaftJob") -> None:
        try:
            if self.turn.job is None:
                self.turn.resume_shaft(job, self.controls.rig.rig)
        except CamqcError as error:
            self.banner.error(error)

    def _choose_lobe(self, lobe: str) -> None:
        if self.turn.job is None:
            if not self.verdict.micrometer.enter(next_lobe=lobe):  # a size that is typed must not be lost
                self.judge.choose_lobe(lobe)
        else:
            self.view.mark_lobe_in_hand()
            self.verdict.take_focus()
            self.turn.answer("choose", lobe)

    def _shaft_ended(self, end: "ShaftEnd") -> None:
        job, before, self._before_retake = end.job, self._before_retake, None
        self.verdict.steps.take_focus()  # from a button it would pass to the plots, and set their cursor
        self.controls.set_measuring(False)
        self._allow()
        self.banner.clear()
        if job.has_news or before:
            self.controls.take_serial()
        if end.finished and job.can_be_judged:
            self.judge.open(job.flow())
        else:
            self._demo_cam = ""
            self.view.leave_shaft(job.shaft, job.marks)
            self.recovery.after_shaft_break(end)
            if before and not job.has_news:
                self.judge.bring_back(*before)
        self._stand_by()

    def _stand_by(self) -> None:
        self.rig_watch.watch(quietly=True)
        if self.isVisible():
            self.activated()

    def _allow(self) -> None:
        idle, shown = self.turn.job is None, self.judge.shown
        for command in self._between_turns:
            command.setEnabled(idle)
        self._save_menu.allow(is_idle=idle)
        names = to_retake(shown.whole, shown.lobe) if idle else []
        self._retake.setEnabled(bool(names))
        self._retake.setVisible(bool(names))
        self.verdict.offer_retake(names)
        self._retype.setEnabled(can_retype := idle and may_retype(shown.curves.trace, shown.whole))
        self._retype.setVisible(can_retype)
        self._use_rig.setEnabled(self.judge.could_use(self.rig_watch.config))
        self.verdict.checks.offer_rig(self._use_rig.isEnabled())
        self.view.open.setEnabled(idle and not self.context.operator_mode)
        self._escape.setParent(self.window())  # Esc must stop the motor from every workspace
        self._escape.setEnabled(not idle)
