"""Under a check: what makes up its U, and what would make it smaller."""

from PySide6.QtWidgets import QGridLayout, QProgressBar, QWidget

from camqc.gui.kit.layout import column
from camqc.gui.kit.text import ElidedLabel, Label, plain_tip
from camqc.inspection.result import Check
from camqc.reports.budget import budget_rows, cure
from camqc.units import DisplayUnits

_BAR_WIDTH = 28
_MOST_ROWS = 5  # the tooltip has them all


class Budget(QWidget):
    """`said` is what stands above it already, and is not said again."""

    def __init__(self, check: Check, units: DisplayUnits, said: str) -> None:
        super().__init__()
        self.rows = budget_rows(check, units, _MOST_ROWS)
        self.setToolTip(
            plain_tip("\n".join(f"{each.source} {each.number}" for each in budget_rows(check, units)))
        )
        grid = QGridLayout()
        grid.setHorizontalSpacing(5)
        grid.setVerticalSpacing(0)
        grid.setColumnStretch(0, 1)
        for line, (source, number, share) in enumerate(self.rows):
            bar = QProgressBar(textVisible=False, maximum=100, value=round(100 * share))
            bar.setFixedWidth(_BAR_WIDTH)
            bar.setAccessibleName(f"Share of {source}")
            bar.setToolTip(f"{share:.0%} of U². The squares of these lines add up to it.")
            name = ElidedLabel(source, "caption")
            name.setToolTip("")
            for place, cell in enumerate((name, bar, Label(number, "caption"))):
                grid.addWidget(cell, line, place)
        heading = Label("U comes from:", "caption")
        self.setLayout(content := column(heading, grid, spacing=1))
        content.setContentsMargins(26, 0, 6, 5)
        if cure(check) not in said:
            advice = Label(f"For a smaller U: {cure(check)}", "caption", wrap=True)
            advice.setMinimumWidth(1)
            content.addWidget(advice)
