"""The choice of one issue of a part, one rig and one step."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtWidgets import QWidget

from camqc.gui.kit.controls import Choice
from camqc.history.charting.narrowing import Narrowing
from camqc.history.charting.one_series import Series
from camqc.statistics.pooling import rig_name, step_text


class NarrowingPickers:
    """Each is hidden unless there is something to choose."""

    def __init__(self, page: QWidget, changed: Callable[[], object]) -> None:
        self.widgets = self.issue, self.rig, self.step = Choice(), Choice(), Choice()
        for picker, name in zip(self.widgets, ("Issue of the part", "Rig", "Step"), strict=True):
            picker.setParent(page)
            picker.setAccessibleName(name)
            picker.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
            picker.setMaximumWidth(150)
            picker.chosen.connect(changed)
            picker.hide()

    def value(self) -> Narrowing:
        return Narrowing(self.issue.value(), self.rig.value(), self.step.value(), is_strict=False)

    def offer(self, series: Series | None) -> None:
        if series is None:
            for picker in self.widgets:
                _offer(picker, "", {}, None)
            return
        offers, chosen = series.offers, series.narrowing
        _offer(self.issue, "Issue in use", {each: each.text for each in offers.issues}, chosen.issue)
        _offer(self.rig, "All rigs", {each: rig_name(each) for each in offers.rigs}, chosen.rig)
        _offer(self.step, "All steps", {each: step_text(each) for each in offers.steps_deg}, chosen.step_deg)


def _offer(picker: Choice, unchosen: str, captions: Mapping[Any, str], value: object) -> None:
    picker.set_choices({None: unchosen, **(captions if len(captions) > 1 else {})}, value)
    picker.setVisible(len(captions) > 1)
