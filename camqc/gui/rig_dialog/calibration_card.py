"""The rig's zero, the state of its calibration, and what it can prove of the current part."""

from collections.abc import Callable

from PySide6.QtCore import Signal

from camqc.bench.rig_accuracy import calibration_state
from camqc.gui.kit.controls import Choice, button
from camqc.gui.kit.layout import STRETCH, Card, captioned, column, panel, row, rule, scrolling
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Worker
from camqc.readings.accuracy import Calibration
from camqc.rig.config import Connection, options_of

_ZEROS = {
    "start": "Wherever the turn starts",
    "mark": "A mark on the spindle",
    "index": "The encoder's index pulse",
    "home": "A home switch",
}
_NEEDS_ZERO = "A calibration needs a zero that is fixed to the rig. A pen mark and a pointer will do."
_WOULD_LAPSE = (
    "The angle source, its zero or the probe is no longer what was calibrated. Saved like this, the "
    "calibration is kept but not applied."
)


class CalibrationCard(Card):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__(heading="Calibration")
        self.zero = Choice()
        self.zero.allow_narrow()
        self.zero.activated.connect(self.edited)
        self._zero_given = False
        self.state, self.warning, self.proof = Label(wrap=True), Label(wrap=True), Label(wrap=True)
        self.warning.set_tone("inconclusive")
        self._proof_heading = Label(role="strong", wrap=True)
        self.calibrate = button("Calibrate…", tip="Saves the rig, and starts the guided calibration")
        self.daily_check = button("Daily check…", tip="Saves the rig, and checks its calibration in one turn")
        content = column(
            captioned("Zero of the angle", self.zero),
            self.state,
            self.warning,
            row(self.calibrate, self.daily_check, STRETCH),
            rule(),
            column(self._proof_heading, self.proof, spacing=3),
            STRETCH,
            spacing=12,
        )
        self.body.addWidget(scrolling(panel(content)))
        self._worker = Worker(self, lambda error: self.proof.setText(str(error)))

    def offer_zeros(self, driver: str, zero: object = None) -> None:
        """Those that this angle source can read. The one chosen stays if it is among them."""
        option = next(each for each in options_of(driver, "angle") if each.key == "zero")
        self._zero_given |= zero is not None
        self.zero.set_choices({each: _ZEROS[each] for each in option.choices}, zero or self.zero.value())

    @property
    def has_zero(self) -> bool:
        return bool(self.zero.value() != "start")

    def with_zero(self, angle: Connection) -> Connection:
        return angle.with_keys(zero=self.zero.value()) if self.has_zero or self._zero_given else angle

    def show_state(self, saved: Calibration | None, edited: Calibration | None) -> None:
        self.state.setText(calibration_state(saved))
        self.warning.setText(_WOULD_LAPSE if edited != saved else "" if self.has_zero else _NEEDS_ZERO)
        self.warning.set_tone("inconclusive" if edited != saved else "")
        self.warning.setVisible(bool(self.warning.text()))
        self.calibrate.setEnabled(self.has_zero)
        self.daily_check.setVisible(edited is not None and not edited.lapsed)

    def show_proof(self, part_name: str, work: Callable[[], str] | str) -> None:
        self._proof_heading.setText(
            f'What it can prove of "{part_name}"' if part_name else "What it can prove"
        )
        if isinstance(work, str):
            self._worker.cancel()
            self.proof.setText(work)
        else:
            self._worker.run(work, self.proof.setText)
