"""What to measure, Start, and what the rig reads now."""

import math
from datetime import datetime
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QProgressBar, QPushButton, QSpinBox, QVBoxLayout, QWidget

from camqc.bench.job import Job, Labels
from camqc.bench.part_step import step_within
from camqc.bench.rig_choice import Typed
from camqc.bench.rig_due import due_notice
from camqc.errors import InputError
from camqc.gui.context import Context
from camqc.gui.inspect.controls.pickers import PartPicker, RigPicker
from camqc.gui.kit.cam_view import CamView
from camqc.gui.kit.controls import NumberField, button
from camqc.gui.kit.layout import STRETCH, Card, column, panel, row, scrolling, set_width_in_digits
from camqc.gui.kit.text import Label, plain_tip, restyle
from camqc.gui.kit.worker import Failed
from camqc.readings.trace import Reading
from camqc.rig.sheet import MOST_TURNS
from camqc.units import Quantity

if TYPE_CHECKING:
    from camqc.rig.config import RigConfig

_DATE_CHECK_MS = 60_000  # a window may stay open past midnight


class Controls(Card):
    serial_entered = Signal()
    step_narrowed = Signal(float)  # to the widest that the part allows

    def __init__(self, context: Context, failed: Failed) -> None:
        super().__init__()
        self._context = context
        self._reading: Reading | None = None
        self._wanted_step_deg: float | None = None  # while the part holds the step below it
        settings = context.settings
        self.part, self.rig = PartPicker(context, failed), RigPicker(settings)
        self.open_part, self.edit_part = _link("Open", "Open a part file"), _link("Edit", "Edit in Parts")
        self.open_rig, self.set_up_rig = _link("Open", "Open a rig file"), _link("Set up", "Connect a rig")
        self.suggest_step = _link("Suggest", "Find the step that suits this part and rig")
        self.serial = QLineEdit(placeholderText="Scan or type, then Enter", maxLength=200)
        self.serial.returnPressed.connect(self._enter_serial)
        self.operator = QLineEdit(settings.get("inspect.operator", ""), maxLength=200)
        self.operator.textChanged.connect(self._remember_operator)
        self.batch = QLineEdit(settings.get("inspect.batch", ""), maxLength=200)
        self.batch.textChanged.connect(self._remember_batch)
        self.batch.returnPressed.connect(self.serial.setFocus)  # a scanner goes on to the first cam
        self._remember_batch(self.batch.text())
        self.add_note = _link("Note", "Write a note for this cam's record")
        self.add_note.clicked.connect(self._open_note)
        self.note = QLineEdit(placeholderText="A note on this cam", maxLength=500)
        self.note.setAccessibleName("Note")
        self.note.returnPressed.connect(self.serial.setFocus)
        self.note.hide()
        self.rig_due = Label(role="caption", wrap=True)
        self.rig_due.hide()
        self._rig: RigConfig | None = None
        self._date_check = QTimer(self, interval=_DATE_CHECK_MS)
        self._date_check.timeout.connect(self._show_due)
        self._date_check.start()
        self.step = NumberField(minimum=0.001, maximum=90)
        self.step.changed.connect(self._remember_step)
        self.turns = QSpinBox(minimum=1, maximum=MOST_TURNS)
        self.turns.setValue(min(abs(settings.get("inspect.turns", 1)), MOST_TURNS))
        self.turns.valueChanged.connect(self._remember_turns)
        self.rig.chosen.connect(self._recall_step)
        context.part_changed.connect(self._fit_step_to_part)
        self._recall_step()
        for field in (self.step, self.turns, self.operator, self.batch):
            field.setMinimumWidth(54)
        pace = row(_linked("Step, °", self.step, self.suggest_step), _linked("Turns", self.turns), spacing=8)
        shift = row(_linked("Batch", self.batch), _linked("Operator", self.operator), spacing=8)
        for pair in (pace, shift):
            pair.setStretch(0, 3)
            pair.setStretch(1, 2)
        self._fields = panel(
            column(
                _linked("Part", self.part, self.open_part, self.edit_part),
                _linked("Rig", self.rig, self.open_rig, self.set_up_rig),
                self.rig_due,
                self.rig.cam,
                pace,
                shift,
                spacing=3,
            )
        )
        self.asks_for_mark = False
        self.at_mark = QCheckBox("Spindle is at its mark")
        self.at_mark.setToolTip("Tick it for each turn. A calibration applies only to a turn from the mark.")
        self.at_mark.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the caret in the serial number
        self.at_mark.hide()
        self.rig.chosen.connect(lambda: self.at_mark.setChecked(False))
        self.start = button("Start", look="primary", tip="F5, or Enter after the serial number. Esc stops.")
        self.start.setProperty("role", "title")
        self.start.setMinimumHeight(50)
        self.progress = QProgressBar(textVisible=False, value=0)
        self.progress.setAccessibleName("Progress of the turn")
        self.angle, self.lift = _figure("Angle"), _figure("Lift")
        self._lift_caption = Label(role="caption")
        self.rig_problem = Label("! The rig does not answer", "caption")
        self.rig_problem.set_tone("inconclusive")
        self.rig_problem.hide()
        self.cam = CamView()
        # On a low screen these give way, so that Start stays in view.
        fields = scrolling(self._fields, follows=True)
        serial = _linked("Serial number", self.serial, self.add_note)
        self.body.addLayout(column(fields, serial, self.note, spacing=3))
        self.body.addSpacing(2)
        self.body.addLayout(column(self.at_mark, self.start, self.progress))
        read_outs = row(Label("Angle, °", "caption"), self.angle), row(self._lift_caption, self.lift)
        for each in read_outs:
            each.setStretch(1, 1)
        self.body.addLayout(column(*read_outs, self.rig_problem, spacing=0))
        self.body.addWidget(self.cam, 1)
        set_width_in_digits(self, 26, 31)
        context.units_changed.connect(self._write_reading)
        self.show_reading(None)

    def job(self) -> Job:
        """Raises InputError where the fields do not make one."""
        given = self.labels()
        return Job(
            self.step.number(),
            self.turns.value(),
            part=self._context.cam,
            serial=given.serial,
            operator=given.operator,
            batch=given.batch,
            remark=given.remark,
            at_mark=self.at_mark.isChecked(),
        )

    def labels(self) -> Labels:
        return Labels(*(each.text().strip() for each in (self.serial, self.operator, self.batch, self.note)))

    def show_rig(self, rig: "RigConfig | None") -> None:
        """What the chosen rig's file holds, if it has one."""
        self.asks_for_mark = bool(rig and rig.asks_for_mark)
        self.at_mark.setVisible(self.asks_for_mark)
        self._rig = rig
        self._show_due()

    def take_serial(self) -> str:
        """Empties the field and the note, so that the next cam cannot inherit this one's."""
        serial = self.serial.text().strip()
        self.serial.clear()
        self.note.clear()
        self.note.hide()
        self.add_note.show()
        return serial

    def set_measuring(self, measuring: bool) -> None:
        self._fields.setEnabled(not measuring)
        for each in (self.serial, self.add_note, self.note, self.at_mark):
            each.setEnabled(not measuring)
        self.at_mark.setChecked(False)  # it holds for one turn
        self.start.setText("Stop" if measuring else "Start")
        restyle(self.start, look="danger" if measuring else "primary")
        if measuring:
            self.progress.setValue(0)
            self.show_rig_problem("")

    def show_reading(self, reading: Reading | None, phase_deg: float = 0.0) -> None:
        """None greys the last reading, which is then no longer live."""
        # A rig at rest leaves the drawing to the plots' cursor.
        if reading and self._reading and abs(reading.angle_deg - self._reading.angle_deg) > 0:
            self.cam.set_angle(reading.angle_deg - phase_deg)
        self._reading = reading or self._reading
        self._write_reading()
        for figure in (self.angle, self.lift):
            figure.set_tone("" if reading else "stale")

    def forget_turn(self) -> None:
        """For readings that came from somewhere else."""
        self.progress.reset()
        self._reading = None
        self._write_reading()

    def show_rig_problem(self, problem: str) -> None:
        self.rig_problem.setVisible(bool(problem))
        self.rig_problem.setToolTip(plain_tip(problem))

    def use_step(self, step_deg: float) -> None:
        self.step.set_value(step_deg)
        self._remember_step(step_deg)

    def _write_reading(self) -> None:
        units = self._context.units
        angle_deg, lift_mm = self._reading or (math.nan, math.nan)
        self.angle.setText(units.number(round(angle_deg, 2) % 360, Quantity.ANGLE))
        self.lift.setText(units.number(lift_mm, Quantity.LENGTH))
        self._lift_caption.setText(f"Lift, {units.length}")

    def _show_due(self) -> None:
        notice = due_notice(self._rig, datetime.now().astimezone().date())
        self.rig_due.setVisible(notice is not None)
        if notice:
            self.rig_due.setText("! " * notice.is_overdue + notice.brief)
            self.rig_due.set_tone("fail" if notice.is_overdue else "")
            self.rig_due.setToolTip(plain_tip(notice.in_full))

    def _open_note(self) -> None:
        self.note.show()
        self.note.setFocus()
        self.add_note.hide()

    def _enter_serial(self) -> None:
        if self.serial.text().strip():  # one Enter too many at the end of a turn must not start the next
            self.serial_entered.emit()

    def _step_setting(self) -> tuple[str, float]:
        return ("inspect.typed_step_deg", 10.0) if self.rig.rig == Typed() else ("inspect.step_deg", 1.0)

    def _recall_step(self) -> None:
        self._wanted_step_deg = self._context.settings.get(*self._step_setting())
        self._fit_step_to_part()

    def _fit_step_to_part(self) -> None:
        """The step that was wanted comes back with the next part that allows it."""
        try:
            wanted_deg = self._wanted_step_deg or self.step.number()
        except InputError:
            return
        was, step_deg = self.step.text(), step_within(self._context.part, wanted_deg)
        self._wanted_step_deg = wanted_deg if step_deg < wanted_deg else None
        self.step.set_value(step_deg)
        if self._wanted_step_deg and self.step.text() != was:
            self.step_narrowed.emit(step_deg)

    def _remember_step(self, step_deg: float) -> None:
        self._wanted_step_deg = None
        self._context.settings.set(self._step_setting()[0], step_deg)

    def _remember_turns(self, turns: int) -> None:
        self._context.settings.set("inspect.turns", turns)

    def _remember_operator(self, operator: str) -> None:
        self._context.settings.set("inspect.operator", operator)

    def _remember_batch(self, batch: str) -> None:
        self._context.settings.set("inspect.batch", batch)
        self.batch.setToolTip(plain_tip(batch or "Batch or work order. It stays from cam to cam."))


def _link(text: str, tip: str) -> QPushButton:
    link = button(text, look="link", tip=tip)
    link.setProperty("role", "caption")
    link.setAccessibleName(tip)
    return link


def _linked(caption: str, control: QWidget, *links: QPushButton) -> QVBoxLayout:
    control.setAccessibleName(caption.partition(",")[0])
    label = Label(caption, "caption")
    label.setContentsMargins(0, 3, 0, 3)  # as high as a link, so that fields side by side line up
    return column(row(label, STRETCH, *links, spacing=2), control, spacing=0)


def _figure(name: str) -> Label:
    figure = Label(role="figure")
    figure.setAccessibleName(name)
    figure.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return figure
