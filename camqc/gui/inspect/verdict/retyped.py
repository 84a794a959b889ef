"""Beside the verdict on typed readings: which were changed, and the way to correct one."""

from PySide6.QtWidgets import QWidget

from camqc.bench.retyping import may_retype
from camqc.gui.inspect.shown import Shown
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import STRETCH, column, row
from camqc.gui.kit.text import Label, plain_tip
from camqc.reports.retyped import workpiece_retyped

_MOST_LISTED = 3


class RetypedNote(QWidget):
    """Shows only for typed readings."""

    def __init__(self) -> None:
        super().__init__()
        self.changes = Label(wrap=True)
        self.changes.setMinimumWidth(1)
        self.changes.set_tone("inconclusive")
        self.correct = button("Correct typed readings…", look="link", tip="F4. The first values are kept.")
        self.setLayout(layout := column(self.changes, row(self.correct, STRETCH), spacing=2))
        layout.setContentsMargins(6, 0, 6, 0)
        self.hide()

    def draw(self, shown: Shown) -> None:
        said = workpiece_retyped(shown.workpiece)
        more = [f"And {len(said) - _MOST_LISTED} more."] if len(said) > _MOST_LISTED else []
        self.changes.setText("\n".join([*said[:_MOST_LISTED], *more]))
        self.changes.setToolTip(plain_tip("\n".join(said)) if more else "")
        self.changes.setVisible(bool(said))
        self.correct.setVisible(is_offered := may_retype(shown.curves.trace, shown.whole))
        self.setVisible(bool(said) or is_offered)
