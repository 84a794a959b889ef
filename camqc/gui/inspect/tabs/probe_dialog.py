"""Asks what touched the cam, for readings that do not say."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QWidget

from camqc.errors import InputError
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import STRETCH, column, row
from camqc.gui.kit.text import Label
from camqc.gui.rig_dialog.probe_card import ProbeCard
from camqc.units import DisplayUnits


class ProbeDialog(QDialog):
    stated = Signal(object)

    def __init__(self, parent: QWidget, units: DisplayUnits) -> None:
        super().__init__(parent)
        self.setWindowTitle("What touched the cam?")
        self.setMinimumSize(440, 290)
        self.card, self.problem = ProbeCard(units), Label(wrap=True)
        self.problem.set_tone("fail")
        self.judge = button("Judge again", self._state, "primary")
        self.judge.setDefault(True)
        self.finished.connect(self.deleteLater)
        buttons = row(STRETCH, button("Cancel", self.reject), self.judge)
        layout = column(self.card, self.problem, STRETCH, buttons, spacing=10)
        layout.setContentsMargins(14, 14, 14, 14)
        self.setLayout(layout)

    def _state(self) -> None:
        try:
            probe = self.card.probe()
        except InputError as error:
            self.problem.setText(str(error))
            return
        self.accept()
        if probe:
            self.stated.emit(probe)
