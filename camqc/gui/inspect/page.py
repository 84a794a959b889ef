"""What the tabs in the middle of Inspect have in common."""

from PySide6.QtWidgets import QWidget

from camqc.gui.inspect.review import Review
from camqc.units import DisplayUnits


class Page(QWidget):
    """Built when first shown, and drawn only while it shows."""

    def draw(self, review: Review, units: DisplayUnits) -> None:
        raise NotImplementedError
