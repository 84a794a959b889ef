"""The controls of Chen's synthesis."""

import numpy as np

from camqc.gui.context import Context
from camqc.gui.kit.controls import Choice
from camqc.gui.kit.layout import STRETCH, captioned, column
from camqc.gui.kit.text import Label
from camqc.gui.lab.older.panel import ArcFields, Panel
from camqc.lab.older.comparison import Smoothed, by_synthesis
from camqc.lab.worksheet.readings import Readings


class ChenPanel(Panel):
    name = "Chen"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._ours: dict[str, Smoothed] = {}
        self.source = Choice(
            {"adjusted": "The adjusted values", "auto": "Auto's values", "raw": "The raw values", "": "Zero"}
        )
        self.arc = ArcFields()
        self.source.chosen.connect(self._prescribe)
        self.arc.changed.connect(self.changed)
        about = (
            "Prescribe the second differences by dragging their dots. The lift between the two ends follows."
        )
        self.setLayout(
            column(
                Label(about, "muted", wrap=True),
                captioned("Start from", self.source),
                self.arc,
                STRETCH,
                spacing=8,
            )
        )

    def set_readings(self, readings: Readings, ours: dict[str, Smoothed]) -> None:
        self.readings, self._ours = readings, ours
        self.arc.reset(readings)
        self._prescribe()

    def result(self) -> Smoothed:
        return by_synthesis(self.readings, self.arc.rows(self.readings), self.by_hand_mm)

    def caption(self) -> str:
        return "Chen's synthesis"

    def _prescribe(self) -> None:
        source = self._ours.get(self.source.value())
        self.by_hand_mm = source.second_mm.copy() if source else np.zeros(len(self.readings))
        self.changed.emit()
