"""The choice of a body's landmarks."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy

from camqc.gui.kit.text import plain_caption


class Landmarks(QPushButton):
    """A drop-down list of names to tick."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.entries = QMenu(self)
        self.entries.triggered.connect(self._ticked)
        self.setMenu(self.entries)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def set_names(self, names: Sequence[str], chosen: Sequence[str]) -> None:
        for entry in self.entries.actions():
            self.entries.removeAction(entry)
            entry.deleteLater()
        for name in names:
            entry = self.entries.addAction(plain_caption(name))
            entry.setData(name)
            entry.setCheckable(True)
            entry.setChecked(name in chosen)
        self._summarise()

    def chosen(self) -> tuple[str, ...]:
        return tuple(entry.data() for entry in self.entries.actions() if entry.isChecked())

    def _ticked(self) -> None:
        self._summarise()
        self.changed.emit()

    def _summarise(self) -> None:
        text = ", ".join(self.chosen()) or "None"
        self.setText(f"{plain_caption(text) if len(text) <= 16 else f'{len(self.chosen())} landmarks'} ▾")
