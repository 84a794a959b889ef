"""The middle and the right of Inspect, and the drawing of the cam, all showing one Review."""

import numpy as np
from PySide6.QtWidgets import QStackedWidget, QWidget

from camqc.gui.context import Context
from camqc.gui.inspect.captions import cautions, whose
from camqc.gui.inspect.guide import Guide
from camqc.gui.inspect.pages import Pages
from camqc.gui.inspect.results import Results
from camqc.gui.inspect.review import Review
from camqc.gui.inspect.verdict import VerdictTile
from camqc.gui.kit.cam_view import CamView
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import GAP, STRETCH, Card, column, panel, row, set_width_in_digits
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Failed
from camqc.parts.part import Part
from camqc.parts.tolerance import CheckKind

_NARROWEST_PLOTS = 380


class Display(QWidget):
    def __init__(
        self,
        context: Context,
        failed: Failed,
        cam: CamView,
        welcome: QWidget,
        opener: QWidget,
        saver: QWidget,
    ) -> None:
        super().__init__()
        self._context, self._cam = context, cam
        self.review = Review()
        self._drawn_part: Part | None = None
        self.pages = Pages(context, failed, opener, saver)
        self.verdict = VerdictTile()
        self.caution = Label(role="strong", wrap=True)
        self.caution.setProperty("look", "notice")
        self.caution.hide()
        self._doubt_of_part = ""
        self.results, self.guide = Results(), Guide()
        self.record = Label(role="caption")
        self.store = button("Store it", look="link", tip="Put this verdict in History too")
        self.store.setProperty("role", "caption")
        self._footer = panel(row(self.record, self.store, STRETCH))
        self._footer.setContentsMargins(6, 0, 0, 0)
        self._side = QStackedWidget()
        self._side.addWidget(self.results)
        self._side.addWidget(self.guide)
        side_card, middle = Card(self._side, self._footer), Card(self.pages)
        side_card.body.setContentsMargins(6, 10, 6, 8)
        middle.body.setContentsMargins(12, 4, 10, 6)
        right = panel(column(column(self.verdict, self.caution, spacing=3), side_card, spacing=GAP))
        set_width_in_digits(right, 28, 44)
        middle.setMinimumWidth(_NARROWEST_PLOTS)
        loaded = row(middle, right, spacing=GAP)
        loaded.setStretch(0, 12)
        loaded.setStretch(1, 5)
        self._loaded, self._empty = panel(loaded), Card(welcome)
        self._loaded.hide()
        self.setLayout(column(self._loaded, self._empty))
        self.results.check_chosen.connect(self.pages.go_to_check)
        self.results.angle_chosen.connect(self.pages.go_to_angle)
        self.pages.cursor_moved.connect(self._turn_cam)
        context.units_changed.connect(self._write_results)

    def show_review(self, review: Review) -> None:
        """A part waiting for its first cam, or readings with or without a verdict."""
        if review.trace is not self.review.trace:
            self.pages.reset_zoom()
        self.draw(review)
        if review.trace is None:
            if review.part is None:
                self.show_state("No readings", "Choose a part, or open readings.")
            else:
                self.show_state("Ready", "Mount a cam and press Start, or open readings.", review.part.name)
            return
        if review.inspection is None:
            self.verdict.show_state("Not judged", whose(review))
        else:
            self.verdict.show_outcome(review.inspection.verdict, whose(review))
        self._write_cautions()
        self._side.setCurrentWidget(self.results)
        self._write_results()
        self._footer.hide()

    def await_verdict(self) -> None:
        self.show_state("Judging…")

    def show_refusal(self) -> None:
        self.draw(Review())
        self.show_state("Not judged", "The message above says why.")

    def set_verdict_aside(self, state: str) -> None:
        """The next cam got no verdict, and must not inherit the last one's. Its checks stay on show."""
        if self._context.inspection is not None:
            cam = whose(self.review).partition("\n")[0]
            self.verdict.show_state(state, f"Below: earlier readings\n{cam}")
            self._write_cautions()

    def doubt_part(self, doubt: str) -> None:
        self._doubt_of_part = doubt
        self._write_cautions()

    def show_record(self, stored: bool | None) -> None:
        texts = {True: "Stored in History", False: "This verdict is not in History.", None: "Storing…"}
        self.record.setText(texts[stored])
        self.store.setVisible(stored is False)
        self._footer.show()

    def show_state(self, state: str, detail: str = "", caption: str = "") -> None:
        """Takes any verdict off the screen."""
        self._reveal()
        self.verdict.show_state(state, caption)
        self._write_cautions()
        self.results.say(detail)
        self._side.setCurrentWidget(self.results)
        self._footer.hide()

    def begin_turn(self, typed_unit: str = "") -> None:
        self.show_state("Measuring")
        self.draw(Review())
        self.pages.reset_zoom()
        self._side.setCurrentWidget(self.guide)
        self.guide.begin(typed_unit)

    def draw(self, review: Review) -> None:
        self._reveal()
        self.review = review
        self.pages.show_review(review)
        if review.part is None and review.trace is not None:
            self._cam.set_lift(review.angle_deg, review.lift_mm)
            self._drawn_part = None
        elif review.part is None or review.part is not self._drawn_part:
            self._cam.set_part(review.part)
            self._drawn_part = review.part
        if review.inspection is None:
            self._cam.clear_error()
        else:
            lift = review.inspection.deviations[CheckKind.LIFT]
            limit_mm = float(np.nanmax(np.abs([lift.lower, lift.upper]), initial=0.0))
            self._cam.set_error(lift.angle_deg, lift.error, lift.outside, limit_mm)

    def _reveal(self) -> None:
        self._empty.hide()
        self._loaded.show()

    def _write_cautions(self) -> None:
        said = [*(cautions(self.review) if self.verdict.outcome else []), self._doubt_of_part]
        self.caution.setText("\n".join(f"! {each}" for each in said if each))
        self.caution.setVisible(any(said))

    def _write_results(self) -> None:
        if self.review.trace is not None and self.review.trace is self._context.trace:
            self.results.draw(self.review, self._context.units)

    def _turn_cam(self, angle_deg: float | None) -> None:
        if angle_deg is not None:
            self._cam.set_angle(angle_deg)
