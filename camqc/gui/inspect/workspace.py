"""Inspect: ties the controls, the rig, the files and the verdict together."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QKeySequence, QShortcut

from camqc.bundled import resource
from camqc.gui.context import Context
from camqc.gui.inspect.advice import Adviser
from camqc.gui.inspect.controls import Controls
from camqc.gui.inspect.display import Display
from camqc.gui.inspect.judge import Judge
from camqc.gui.inspect.opening import Opened, Opener
from camqc.gui.inspect.outputs import Outputs
from camqc.gui.inspect.recovery import Recovery
from camqc.gui.inspect.review import Review
from camqc.gui.inspect.rig_link import RigLink
from camqc.gui.inspect.turn import TurnTaker
from camqc.gui.inspect.welcome import Welcome
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import GAP, row
from camqc.gui.workspace import Workspace
from camqc.inspection.result import Inspection
from camqc.inspection.trace import Trace

if TYPE_CHECKING:
    from camqc.bench.measurement import Outcome

_DEMO_PART = resource("parts", "cycloidal.toml")
_DEMO_STEP_DEG = 1.0


class InspectWorkspace(Workspace):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        error = self.banner.error
        self.judge, self.opener = Judge(self, context, self.banner), Opener(self)
        self.controls = controls = Controls(context, error)
        self._between_turns = [
            self.command("Start", self.start, "F5"),
            self.command("Open readings…", self.opener.ask_for_readings, "Ctrl+O"),
            self.command("Open readings with a preview…", self.opener.ask_to_preview, "Ctrl+Shift+O"),
            self.command("Paste readings…", self.opener.paste, "Ctrl+Shift+V"),
            self.command("Recover unsaved readings", lambda: self.recovery.look(asked=True)),
            self.command("Connect a rig…", lambda: self.link.connect_new()),
        ]
        self.outputs = Outputs(self, self.judge, lambda: self.display.pages)
        self.welcome = Welcome(self.demo, self.opener.ask_for_readings, lambda: self.link.connect_new())
        self._open = button("Open", self.opener.ask_for_readings, "quiet", "Open readings: Ctrl+O")
        self.display = Display(context, error, controls.cam, self.welcome, self._open, self.outputs.button)
        self.turn = TurnTaker(self, context, controls, self.display, error)
        self.recovery = Recovery(self, self.display, self.judge, self.turn)
        self.link = RigLink(self, controls, self.turn)
        self.adviser = Adviser(self, controls)
        self.command("Make a part from these readings", self.adviser.make_part)
        self._between_turns += [
            self.command("Demo: a good cam", self.demo),
            self.command("Demo: a dented cam", lambda: self.demo("dent")),
        ]
        self.body.addLayout(row(controls, self.display, spacing=GAP), 1)
        self._escape = QShortcut(QKeySequence("Esc"), self, self.turn.stop)
        self._escape.setEnabled(False)
        self._demo_rig = ""
        self._connect()
        QTimer.singleShot(0, self, self._pick_up_where_left)  # after the first paint

    def _connect(self) -> None:
        controls, display, context = self.controls, self.display, self.context
        controls.start.clicked.connect(self._start_or_stop)
        controls.serial_entered.connect(self.start)
        controls.part.file_chosen.connect(self.opener.open)
        controls.open_part.clicked.connect(self.opener.ask_for_part)
        controls.edit_part.clicked.connect(self._edit_part)
        controls.open_rig.clicked.connect(self.opener.ask_for_rig)
        display.results.lobe_chosen.connect(self.judge.choose_lobe)
        display.results.part_wanted.connect(self.adviser.make_part)
        display.pages.eccentricity_chosen.connect(self.judge.remove_eccentricity)
        display.store.clicked.connect(self.judge.store)
        self.opener.opened.connect(self._take_opened)
        self.opener.refused.connect(controls.part.show_current)
        self.judge.started.connect(self._await_verdict)
        self.judge.reviewed.connect(self._show_review)
        self.judge.refused.connect(self._show_refusal)
        self.judge.record_changed.connect(display.show_record)
        self.turn.began.connect(self._turn_began)
        self.turn.began.connect(self.adviser.warn_if_futile)
        self.turn.ended.connect(self._turn_ended)
        context.part_changed.connect(self._judge_by_new_part)
        context.trace_requested.connect(self._show_trace)
        context.inspection_requested.connect(self._show_inspection)

    def activated(self) -> None:
        if self.turn.job is None:
            self.controls.serial.setFocus()
        else:
            self.display.guide.take_focus()

    def shut_down(self) -> None:
        self.turn.shut_down()

    def start(self) -> None:
        if self.turn.job is None:
            self.turn.start()

    def demo(self, rig: str = "good") -> None:
        """Measures the example cam on one of the simulated rigs."""
        from camqc.files.part_file import load_part

        self.judge.clear()
        self.context.set_part(load_part(_DEMO_PART), _DEMO_PART)
        self.controls.rig.choose(rig)
        self.controls.step.set_value(_DEMO_STEP_DEG)
        self.controls.turns.setValue(1)
        self.controls.serial.setText(f"DEMO-{rig.upper()}")
        self._demo_rig = rig
        self.start()

    def open_files(self, *paths: Path) -> None:
        if self._is_free():
            self.opener.open(*paths)

    def _is_free(self) -> bool:
        if self.turn.job is not None:
            self.banner.warn("A turn is being measured. Let it finish, or stop it, and try again.")
        return self.turn.job is None

    def _pick_up_where_left(self) -> None:
        self.controls.part.reopen()
        if self.turn.job is None:
            self.recovery.look()
            self.link.watch(quietly=True)

    def _start_or_stop(self) -> None:
        (self.start if self.turn.job is None else self.turn.stop)()

    def _edit_part(self) -> None:
        self.context.edit_part(self.context.part, self.context.part_path)

    def _take_opened(self, opened: Opened) -> None:
        self.banner.clear()
        if opened.rig_path is not None:
            self.controls.rig.choose(opened.rig_path)
        if opened.traces:
            self.judge.clear()  # or the part that came with them would first judge the old readings
        if opened.part is not None:
            self.context.set_part(opened.part, opened.part_path)
        if opened.traces:
            self._take_readings(opened)

    def _take_readings(self, opened: Opened) -> None:
        self.controls.forget_turn()
        name = next(iter(opened.traces.values())).info.part
        their_part = self.controls.part.other_part_named(name)
        self.judge.open(opened.traces, store=their_part is None)
        if their_part is not None:
            message = f'These are readings of "{name}", which is not the chosen part. {opened.remarks()}'
            self.banner.warn(message, {"Use that part": lambda: self.open_files(their_part)})
        elif opened.remarks():
            source = opened.source
            offer = (
                {"Read it differently…": lambda: self.opener.preview(source)}
                if source and source.series
                else {}
            )
            self.banner.inform(opened.remarks(), offer)

    def _show_trace(self, trace: Trace) -> None:
        if self._is_free():
            self._take_opened(Opened(traces={trace.info.lobe: trace}))

    def _show_inspection(self, inspection: Inspection) -> None:
        if self._is_free():
            self.banner.clear()
            self.controls.forget_turn()
            self.judge.open_stored(inspection)

    def _judge_by_new_part(self) -> None:
        if self.turn.job is None:
            self.judge.judge_by(self.context.part)

    def _await_verdict(self) -> None:
        self.display.show_state("Judging…")

    def _show_refusal(self) -> None:
        self.display.draw(Review())
        self.display.show_state("Not judged", "The message above says why.")

    def _show_review(self, review: Review) -> None:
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
        self.opener.cancel()
        self.judge.clear()
        self._allow(between_turns=False)

    def _turn_ended(self, outcome: "Outcome | None") -> None:
        self._allow(between_turns=True)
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
            self.controls.serial.setFocus()
            self.controls.serial.selectAll()

    def _allow(self, *, between_turns: bool) -> None:
        for command in self._between_turns:
            command.setEnabled(between_turns)
        self._open.setEnabled(between_turns)
        self._escape.setParent(self.window())  # Esc must stop the motor from every workspace
        self._escape.setEnabled(not between_turns)
