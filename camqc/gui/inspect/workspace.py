"""Inspect: ties the controls, the rig, the files and the verdict together."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut

from camqc.gui.context import Context
from camqc.gui.inspect.advice import Adviser
from camqc.gui.inspect.controls import Controls
from camqc.gui.inspect.display import Display
from camqc.gui.inspect.intake import Intake
from camqc.gui.inspect.judge import Judge
from camqc.gui.inspect.opening import Opener
from camqc.gui.inspect.outputs import Outputs
from camqc.gui.inspect.part_watch import PartWatch
from camqc.gui.inspect.recovery import Recovery
from camqc.gui.inspect.review import Review
from camqc.gui.inspect.rig_link import RigLink
from camqc.gui.inspect.rigs import DEMO_PART
from camqc.gui.inspect.turn import TurnTaker
from camqc.gui.inspect.welcome import Welcome
from camqc.gui.kit.controls import button, is_typing
from camqc.gui.kit.layout import GAP, row
from camqc.gui.workspace import Workspace

if TYPE_CHECKING:
    from camqc.bench.journalled_sheet import TurnEnd

_DEMO_STEP_DEG = 1.0


class InspectWorkspace(Workspace):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        error = self.banner.error
        self.controls = controls = Controls(context, error)
        self.judge, self.opener = Judge(self, controls.part.other_part_named), Opener(self)
        self.welcome = Welcome(self.demo, self.opener.ask_for_readings, lambda: self.link.connect_new())
        self._open = button("Open", self.opener.ask_for_readings, "quiet", "Open readings: Ctrl+O")
        save = button("Save  ▾", look="quiet", tip="Readings, a report or an export")
        self.display = Display(context, error, controls.cam, self.welcome, self._open, save)
        columns = row(controls, self.display, spacing=GAP)
        columns.setStretch(0, 1)
        columns.setStretch(1, 4)
        self.body.addLayout(columns, 1)

        self.turn = TurnTaker(self, controls, self.display)
        self.intake = Intake(self, self.opener, controls, self.judge, self.turn)
        self.recovery = Recovery(self, self.display, self.judge, self.turn)
        self.link = RigLink(self, controls, self.turn)
        self.adviser = Adviser(self, controls)
        self.part_watch = PartWatch(self)
        self._between_turns = [
            self.command("Start", self.start, "F5"),
            self.command("Connect a rig…", self.link.connect_new),
            self.command("Open readings…", self.opener.ask_for_readings, "Ctrl+O"),
            self.command("Open readings with a preview…", self.opener.ask_to_preview, "Ctrl+Shift+O"),
            self.command("Paste readings…", self.opener.paste, "Ctrl+Shift+V"),
            self.command("Recover unsaved readings", lambda: self.recovery.look(asked=True)),
        ]
        self.outputs = Outputs(self, self.judge, self.display.pages, save)
        self._between_turns += [
            self.command("Make a part from these readings", self.adviser.make_part),
            self.command("Demo: a good cam", self.demo),
            self.command("Demo: a dented cam", lambda: self.demo("dent")),
        ]
        self._escape = QShortcut(QKeySequence("Esc"), self, self.turn.stop)
        self._escape.setEnabled(False)
        self._demo_rig = ""
        self._connect()
        QTimer.singleShot(0, self, self._pick_up_where_left)

    def _connect(self) -> None:
        controls, display, judge, turn = self.controls, self.display, self.judge, self.turn
        controls.start.clicked.connect(self._start_or_stop)
        controls.serial_entered.connect(self.start)
        controls.edit_part.clicked.connect(self._edit_part)
        display.results.lobe_chosen.connect(judge.choose_lobe)
        display.results.part_wanted.connect(self.adviser.make_part)
        display.pages.eccentricity_chosen.connect(judge.remove_eccentricity)
        display.store.clicked.connect(judge.store)
        judge.started.connect(display.await_verdict)
        judge.reviewed.connect(self._show_review)
        judge.refused.connect(display.show_refusal)
        judge.record_changed.connect(display.show_record)
        turn.began.connect(self._turn_began)
        turn.began.connect(self.adviser.warn_if_futile)
        turn.ended.connect(self._turn_ended)
        turn.refused.connect(partial(display.set_verdict_aside, "Not started"))
        self.opener.refused.connect(partial(display.set_verdict_aside, "Not opened"))
        self.part_watch.doubt_changed.connect(display.doubt_part)
        self.context.part_changed.connect(self._judge_by_new_part)

    def activated(self) -> None:
        if self.turn.job is None:
            self.controls.serial.setFocus()
            self.controls.serial.selectAll()  # a scanner must replace the last number, not add to it
        else:
            self.display.guide.take_focus()

    def shut_down(self) -> None:
        self.part_watch.shut_down()
        self.turn.shut_down()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """A scanner types wherever the focus was left, and what no field takes is a serial number."""
        if self.turn.job is None and is_typing(event):
            self.activated()
            self.controls.serial.insert(event.text())
        else:
            super().keyPressEvent(event)

    def start(self) -> None:
        if self.turn.job is None and not self.judge.owes_verdict:
            self.turn.start()

    def demo(self, rig: str = "good") -> None:
        """Measures the example cam on one of the simulated rigs."""
        from camqc.files.part_file import load_part

        self.judge.clear()
        self.context.set_part(load_part(DEMO_PART), DEMO_PART)
        self.controls.rig.choose(rig)
        self.controls.step.set_value(_DEMO_STEP_DEG)
        self.controls.turns.setValue(1)
        self.controls.serial.setText(f"DEMO-{rig.upper()}")
        self._demo_rig = rig
        self.start()

    def _pick_up_where_left(self) -> None:
        self.controls.part.reopen()
        if self.turn.job is None:
            self.recovery.look()
            self.link.watch(quietly=True)

    def _start_or_stop(self) -> None:
        (self.start if self.turn.job is None else self.turn.stop)()

    def _edit_part(self) -> None:
        self.context.edit_part(self.context.part, self.context.part_path)

    def _judge_by_new_part(self) -> None:
        if self.turn.job is None:
            self.judge.judge_by(self.context.part)

    def _show_review(self, review: Review) -> None:
        self.turn.curves.cancel()  # those of a stopped turn may still be on their way
        self.display.show_review(review)
        demo_rig, self._demo_rig = self._demo_rig, ""
        if demo_rig == "good":
            offer = {"Measure a dented cam": lambda: self.demo("dent")}
            self.banner.inform("That was a good cam, read through a simulated serial port.", offer)
        elif demo_rig:
            offer = {"Measure a good cam": self.demo}
            self.banner.inform("That cam has a defect. Click a check on the right to zoom to it.", offer)

    def _turn_began(self) -> None:
        self.banner.clear()
        self.judge.clear()
        self._allow(between_turns=False)

    def _turn_ended(self, outcome: "TurnEnd | None") -> None:
        self._allow(between_turns=True)
        self.banner.clear()
        if outcome is not None and outcome.trace is not None and outcome.trace.info.complete:
            self.controls.serial.clear()  # so that the next cam cannot inherit this one's number
            self.judge.open({"": outcome.trace}, outcome.unfinished)
            if outcome.problem:
                self.banner.warn(outcome.problem)
        else:
            self._demo_rig = ""
            self.recovery.after_break(outcome)
        self.link.watch(quietly=True)
        if self.isVisible():
            self.activated()

    def _allow(self, *, between_turns: bool) -> None:
        for command in self._between_turns:
            command.setEnabled(between_turns)
        self._open.setEnabled(between_turns)
        self._escape.setParent(self.window())  # Esc must stop the motor from every workspace
        self._escape.setEnabled(not between_turns)
