"""The rig check: one turn of a plain cylinder."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar

from camqc.bench.job import Job
from camqc.bench.journalled_sheet import TurnEnd
from camqc.bench.measurement import Measurement
from camqc.errors import InputError
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import STRETCH, column, row
from camqc.gui.kit.text import Label
from camqc.gui.rig_dialog.rig_card import RigCard
from camqc.rig.check import rig_check
from camqc.rig.config import RigCheck
from camqc.rig.drivers import MANUAL
from camqc.rig.sheet import Mode
from camqc.units import Quantity

_STEP_DEG, _WHEEL_STEP_DEG = 5.0, 10.0
_INVITATION = (
    "Mount a plain cylinder and press Start. A motor, if there is one, turns it once. "
    "The noise and runout found go into the uncertainty of later verdicts."
)


class CheckCard(RigCard):
    edited = Signal()

    def _build(self) -> None:
        self.check: RigCheck | None = None
        self.start = button("Start", self._toggle)
        self.forget = button("Forget", lambda: self.set_check(None), "quiet")
        self.text = Label(wrap=True)
        self.progress = QProgressBar()
        self.progress.setTextVisible(False)
        self.take = button("Take reading", self.confirm)
        self.back = button("Back", self._undo, tip="Asks for the last angle again.")
        heading = row(Label("Rig check", "heading"), STRETCH, self.forget, self.start)
        self.body.addLayout(
            column(heading, self.text, row(self.progress, self.back, self.take), STRETCH, spacing=8)
        )

    @property
    def measurement(self) -> Measurement | None:
        return self._ports.job if isinstance(self._ports.job, Measurement) else None

    def set_check(self, check: RigCheck | None) -> None:
        self.check = check
        self.edited.emit()

    def confirm(self) -> None:
        if self.measurement:
            self.measurement.confirm()

    def refresh(self) -> None:
        running = self.measurement
        progress = running.progress if running else None
        self.start.setText("Stop" if running else "Start")
        self.forget.setVisible(bool(self.check) and not running)
        self.progress.setVisible(bool(running))
        self.progress.setRange(0, progress.total if progress else 1)
        self.progress.setValue(progress.done if progress else 0)
        for each in (self.take, self.back):
            each.setVisible(bool(progress and progress.mode is Mode.MANUAL))
        if running:
            self.text.setText(progress.prompt or "Measuring the cylinder…" if progress else "Connecting…")
        else:
            self.text.setText(self._describe(self.check) if self.check else _INVITATION)

    def _describe(self, check: RigCheck) -> str:
        noise, runout = (
            self._units.text(each, Quantity.LENGTH) for each in (check.noise_mm, check.runout_mm)
        )
        when = f"\nChecked on {check.checked_on.isoformat()}" if check.checked_on else ""
        return f"Noise {noise} (standard deviation)\nRunout {runout} (peak to peak){when}"

    def _toggle(self) -> None:
        self._banner.clear()
        if self.measurement:
            self._ports.stop()
        elif rig := self._read_rig():
            job = Job(_WHEEL_STEP_DEG if rig.angle.driver == MANUAL else _STEP_DEG)
            turn = Measurement(replace(rig, check=None), job, journalled=False, log=self._log)
            self._ports.start(turn, turn.run, turn.stop, self._finish)

    def _undo(self) -> None:
        if self.measurement:
            self.measurement.undo()

    def _finish(self, outcome: TurnEnd) -> None:
        if outcome.problem or outcome.trace is None:
            self._banner.error(outcome.problem)
            return
        try:
            self.set_check(rig_check(outcome.trace))
        except InputError as error:
            self._banner.error(error)
        else:
            self._banner.confirm("The rig is checked. Save it to keep the result.")
