"""What the tabs have in common."""

from PySide6.QtWidgets import QWidget

from camqc.gui.inspect.shown import Shown
from camqc.units import DisplayUnits


class Tab(QWidget):
    """Built when first shown, and drawn only while it shows."""

    def draw(self, shown: Shown, units: DisplayUnits) -> None:
        raise NotImplementedError
