"""The choice of a shaft's lobe, on each page that follows one."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from camqc.gui.kit.controls import Choice
from camqc.history.charting.lobe_choice import caption


class LobePicker(Choice):
    """Hidden unless there is a shaft."""

    def __init__(self, page: QWidget) -> None:
        super().__init__()
        self.setParent(page)
        self.setAccessibleName("Lobe or journal")
        self.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.setMaximumWidth(170)
        self.setMaxVisibleItems(24)
        self.hide()

    def offer(self, choices: Sequence[str] = (), chosen: str = "") -> None:
        self.set_choices({name: caption(name) for name in choices}, chosen)
        self.setVisible(bool(choices))
