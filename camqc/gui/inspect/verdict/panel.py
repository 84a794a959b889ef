"""The verdict's tile, over the checks or the guide, and whether History has it."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QScrollArea, QSizePolicy, QStackedWidget, QWidget

from camqc.bench.shaft.steps import Step
from camqc.gui.context import Context
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.verdict.checks import Checks
from camqc.gui.inspect.verdict.guide import Guide
from camqc.gui.inspect.verdict.micrometer import SIZES, Micrometer
from camqc.gui.inspect.verdict.retyped import RetypedNote
from camqc.gui.inspect.verdict.step_guide import StepGuide
from camqc.gui.inspect.verdict.tile import VerdictTile
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import GAP, STRETCH, Card, column, panel, row, set_width_in_digits
from camqc.gui.kit.story import Marks
from camqc.gui.kit.text import Label
from camqc.inspection.result import Check
from camqc.parts.departure import Departure

_STORED = {True: "Stored in History", False: "This verdict is not in History.", None: "Storing…"}


class _MarksArea(QScrollArea):
    """As high as its marks. On a low screen they scroll, so that the tile stays whole."""

    def __init__(self, marks: Marks) -> None:
        super().__init__(widgetResizable=True)
        self._marks = marks
        content = panel(column(marks))
        content.setProperty("role", "scrolled")
        self.setWidget(content)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Maximum)
        self.hide()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 2 * self.fontMetrics().height())

    def sizeHint(self) -> QSize:
        return QSize(0, self._marks.heightForWidth(self.width()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometry()


class VerdictPanel(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._shown: Shown | None = None  # whose checks are listed
        self._doubt_of_part = ""
        self.tile, self.checks, self.guide = VerdictTile(), Checks(), Guide()
        self.caution = Marks()
        self._cautions = _MarksArea(self.caution)
        self.stored = Label(role="caption")
        self.store = button("Store it", look="link", tip="Put this verdict in History too")
        self.amend = button("Amend…", look="link", tip="A note, a disposition, a correction, or voiding")
        for link in (self.store, self.amend):
            link.setProperty("role", "caption")
        self._footer = panel(row(self.stored, self.store, STRETCH, self.amend))
        self._footer.setContentsMargins(6, 0, 6, 0)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.checks)
        self._stack.addWidget(self.guide)
        self.steps = StepGuide()
        self._stack.addWidget(self.steps)
        self.retake = button("", tip="Ctrl+R. The others stay as they are, and it makes a new record.")
        self.retake.hide()
        self.micrometer, self.retyped = Micrometer(), RetypedNote()
        self.checks.check_chosen.connect(self._offer_size)
        card = Card(self.retyped, self._stack, self.micrometer, self.retake, self._footer)
        card.body.setContentsMargins(6, 10, 6, 8)
        self.setLayout(whole := column(column(self.tile, self._cautions, spacing=3), card, spacing=GAP))
        whole.setStretch(1, 1)  # the checks give way before the marks do
        self._stack.setMinimumHeight(4 * self.fontMetrics().height())
        set_width_in_digits(self, 28, 44)
        context.units_changed.connect(self._list_checks)
        context.withhold(lambda is_free: self.amend.setText("Amend…" if is_free else "Add a note…"))

    def draw(self, shown: Shown) -> None:
        """Readings, with or without a verdict."""
        self._shown = shown
        self._draw_tile(shown)
        self.retyped.draw(shown)
        self._list_checks()
        self._arrange(self.checks)

    def retell(self, shown: Shown) -> None:
        """Only the story is new, so what is selected or being typed stays."""
        if self._shown is None:
            return
        self._shown = shown
        if self.tile.outcome:  # or it was set aside
            self._draw_tile(shown)
        self.checks.story.draw(shown.record)
        self.retyped.draw(shown)
        self._write_cautions()

    def show_state(self, state: str, detail: str = "", caption: str = "") -> None:
        """Takes any verdict off the screen."""
        self._shown = None
        self.micrometer.clear()
        self.retyped.hide()
        self.tile.show_state(state, caption)
        self.checks.say(detail)
        self._arrange(self.checks)

    def begin_turn(self, typed_unit: str) -> None:
        self.show_state("Measuring")
        self._arrange(self.guide)
        self.guide.begin(typed_unit)

    def ask(self, step: Step, caption: str) -> None:
        self.show_state(step.tally, caption=caption)
        self._arrange(self.steps)
        self.steps.draw(step)

    def offer_retake(self, names: list[str]) -> None:
        self.retake.setText(
            f"Measure the {len(names)} that are lacking" if len(names) > 1 else "Measure this one again"
        )
        self.retake.setVisible(bool(names))

    def take_focus(self) -> None:
        """While something is being measured."""
        (self.steps if self._stack.currentWidget() is self.steps else self.guide).take_focus()

    def set_aside(self, state: str) -> None:
        """The next cam got no verdict, and must not inherit the last one's. Its checks stay on show."""
        if self._shown and self._shown.record:
            cam = self._shown.caption.partition("\n")[0]
            self.tile.show_state(state, f"Below: earlier readings\n{cam}")
            self.micrometer.clear()  # what is typed now would be the next cam's
            self._write_cautions()

    def doubt_part(self, doubt: str) -> None:
        self._doubt_of_part = doubt
        self._write_cautions()

    def show_stored(self, stored: bool | None) -> None:
        self.stored.setText(_STORED[stored])
        self.store.setVisible(stored is False)
        self.amend.setVisible(bool(self._shown and self._shown.record and self._shown.record.story.id))
        self._footer.show()

    def _draw_tile(self, shown: Shown) -> None:
        if shown.record is None:
            self.tile.show_state("Not judged", shown.caption)
        else:
            self.tile.show_outcome(shown.record.verdict, shown.caption, shown.flag, shown.is_discounted)

    def _arrange(self, below: QWidget) -> None:
        self._stack.setCurrentWidget(below)
        self._footer.hide()
        self._write_cautions()

    def _write_cautions(self) -> None:
        said = self._shown.cautions if self._shown and self.tile.outcome else []
        if Departure.FILE_LOST.sentence not in said:
            said.append(self._doubt_of_part)
        self.caution.draw(said)
        self._cautions.setVisible(any(said))
        self._cautions.updateGeometry()

    def _list_checks(self) -> None:
        if self._shown:
            self.checks.draw(self._shown, self._context.units)
            self.micrometer.draw(self._shown if self.tile.outcome else Shown(), self._context.units)

    def _offer_size(self, check: Check) -> None:
        if check.kind in SIZES:
            self.micrometer.field.setFocus()
            self.micrometer.field.selectAll()
