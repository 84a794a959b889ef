"""The Worksheet page: the difference table beside its plots."""

import math
from typing import Any

import numpy as np
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from camqc.gui.context import Context
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.layout import GAP, Card, row, rule
from camqc.gui.kit.plot_stack import PlotStack
from camqc.gui.kit.text import Label
from camqc.gui.lab.page import Page
from camqc.gui.lab.widgets import draw_boldly, draw_sparsely
from camqc.gui.lab.worksheet.bar import ReadingsBar
from camqc.gui.lab.worksheet.exercises import print_exercises
from camqc.gui.lab.worksheet.model import Column, WorksheetModel
from camqc.gui.lab.worksheet.shared import SharedReadings
from camqc.gui.lab.worksheet.view import WorksheetView
from camqc.lab.tables import Rows
from camqc.lab.wording import with_minus
from camqc.lab.worksheet.differences import STRIP_REACH, worksheet_rows
from camqc.lab.worksheet.readings import BLANK_NAME
from camqc.units import Quantity

_SELECTED_AT_FIRST = 6  # a row whose whole strip lies within the turn


class WorksheetPage(Page):
    intro = (
        "Acceleration is the second difference of the readings, and differencing magnifies every slip. "
        "Adjustment calculus lays a strip of eleven weights beside each row and adds up the products. "
        "Slide the strip with ↑ and ↓, or type over a reading and watch both curves."
    )
    file_stem = "worksheet"

    def __init__(self, context: Context, banner: Banner) -> None:
        super().__init__(context, banner)
        self.shared = SharedReadings.of(self)
        self.sheet = WorksheetModel(context, self.shared)
        self.view = WorksheetView(self.sheet)
        self.bar = ReadingsBar(self)
        self.total = Label(role="strong", wrap=True)
        self.plots = PlotStack(angle_axis=True)
        self._lift, self._second = (
            self.plots.add_plot("Reading y"),
            self.plots.add_plot("Second difference Δ²y"),
        )
        self.plots.canvas.ci.layout.setRowStretchFactor(1, 2)
        self._under_strip = self._second.add_band("accent", "Under the strip")
        self._raw_lift, self._adjusted_lift = self._lift.add_curve("raw"), self._lift.add_curve("adjusted")
        self.raw, self.adjusted = self._second.add_curve("raw"), self._second.add_curve("adjusted")
        self._lift_marks, self._raw_marks = self._lift.add_marks("muted"), self._second.add_marks("muted")
        self._selected_mark = self._second.add_marks("adjusted", size=13)
        cards = row(Card(self.bar, self.view, rule(), self.total), Card(self.plots), spacing=GAP)
        cards.setStretch(0, 62)
        cards.setStretch(1, 38)
        self.body.addLayout(cards, 1)

        self.offer_export("Exercise sheets and answer key…", lambda: print_exercises(self))
        QShortcut(QKeySequence.StandardKey.Undo, self, self.shared.undo)
        self.sheet.refused.connect(banner.error)
        self.view.row_selected.connect(self._show_strip)
        self.view.last_row_typed.connect(self._announce_end)
        self.view.table_pasted.connect(self.bar.paste)
        self.plots.canvas.scene().sigMouseClicked.connect(self._select_clicked)
        self.shared.replaced.connect(self._reload)
        self.shared.edited.connect(self._refresh)
        context.units_changed.connect(self._refresh)
        self.setFocusProxy(self.view)
        self._reload()

    def table(self) -> Rows:
        return worksheet_rows(self.shared.shown)

    def figure(self) -> QWidget:
        return self.plots

    def caption(self) -> str:
        return self.bar.caption

    def may_close(self) -> bool:
        return self.shared.may_drop(self)

    def shut_down(self) -> None:
        self.shared.shut_down()

    def _reload(self) -> None:
        self.sheet.reload()
        self._draw()
        typing = self.shared.whole.name == BLANK_NAME
        blanks = np.flatnonzero(np.isnan(self.sheet.table.readings))
        self.view.select(int(blanks[0]) if blanks.size and typing else _SELECTED_AT_FIRST)

    def _announce_end(self) -> None:
        if not self.banner.text() and np.isfinite(self.sheet.table.readings).all():
            self.banner.confirm("The turn is complete. A reading at 360° would replace the one at 0°.")

    def _refresh(self) -> None:
        self.sheet.refresh()
        self._draw()
        self._show_strip()

    def _draw(self) -> None:
        units, table, angle_deg = self.context.units, self.sheet.table, self.sheet.readings.angle_deg
        scale = units.scale(Quantity.LENGTH)
        for curve, values in (
            (self._raw_lift, table.readings),
            (self._adjusted_lift, table.adjusted_readings),
            (self.raw, table.second),
            (self.adjusted, table.adjusted_second),
        ):
            draw_boldly(curve, angle_deg, values * scale)
        draw_sparsely(self._lift_marks, angle_deg, table.readings * scale)
        draw_sparsely(self._raw_marks, angle_deg, table.second * scale)
        for plot, values in ((self._lift, table.readings), (self._second, table.second)):
            plot.set_title(plot.title, units.length)
            plot.fit_y(values * scale)
        self.plots.set_cursor(self.plots.cursor_x)  # for the new values under it

    def _show_strip(self) -> None:
        sheet, units = self.sheet, self.context.units
        readings, total_mm = sheet.readings, sheet.table.strip(sheet.selected).total
        at_deg = readings.angle_deg[sheet.selected]
        if math.isnan(readings.lift_mm[sheet.selected]):
            self.total.setText(f"Type the reading at {at_deg:.5g}° in {units.length}, and press Enter.")
        elif math.isnan(total_mm):
            self.total.setText(f"The sum at {at_deg:.5g}° needs the six readings on either side.")
        else:
            acceleration = with_minus(units.text(readings.acceleration(total_mm), Quantity.ACCELERATION))
            total = f"{sheet.length_text(total_mm, Column.ADJUSTED_SECOND)} {units.length}"
            self.total.setText(
                f"Sum at {at_deg:.5g}°: {total}.   Acceleration = sum ÷ step² = {acceleration}"
            )
        draw_sparsely(
            self._selected_mark, np.array([at_deg]), np.array([total_mm * units.scale(Quantity.LENGTH)])
        )
        # Once for each turn that the strip may reach into, with a break after each.
        reach_deg = (STRIP_REACH + 0.5) * readings.step_deg
        edges_deg = (at_deg + np.array([[-360], [0], [360]]) + [-reach_deg, reach_deg, reach_deg]).ravel()
        low, high = (np.tile([edge, edge, np.nan], 3) for edge in self._second.viewRange()[1])
        self._under_strip.set_data(edges_deg, low, high)

    def _select_clicked(self, click: Any) -> None:
        self.view.select(self.sheet.readings.row_at(self._second.vb.mapSceneToView(click.scenePos()).x()))
