"""What the two dialogs share: fields on the left, a preview that follows them, and saving."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QDialog, QLayout, QPushButton, QStackedWidget, QWidget

from camqc.bench.grinding import Cams
from camqc.errors import CamqcError
from camqc.files.names import file_stem
from camqc.gui.context import Context
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice, NumberField, button
from camqc.gui.kit.facts import Facts
from camqc.gui.kit.layout import (
    GAP,
    PADDING,
    STRETCH,
    Card,
    captioned,
    column,
    fit_screen,
    panel,
    row,
    scrolling,
    set_width_in_digits,
)
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Worker, run_to_end
from camqc.history.charting.lobe_choice import caption

Found = TypeVar("Found")

_PAUSE_MS = 250  # in typing, before the preview follows


class GrindingDialog(QDialog, Generic[Found]):
    """`load` runs off the window's thread. `banner` is its workspace's, for a save that outlasts it."""

    def __init__(self, banner: Banner, context: Context, load: Callable[[], Cams], lobe: str = "") -> None:
        super().__init__(banner.window())
        self.context, self._outer_banner, self._first_lobe = context, banner, lobe
        self.cams: Cams | None = None
        self.found: Found | None = None
        self._is_open = True
        self.lobe, self.facts = Choice(), Facts()
        self.summary, self.warnings = Label(role="strong", wrap=True), Label(wrap=True)
        self.warnings.set_tone("inconclusive")
        self.message = Label("Reading…", "muted", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setContentsMargins(60, 0, 60, 0)
        self.banner = Banner()
        self.save_buttons: list[QPushButton] = []
        self._fields = column(spacing=8)
        self._lobe_field = panel(captioned("Lobe", self.lobe))
        self._fields.addWidget(self._lobe_field)
        self._lobe_field.hide()
        self._views = QStackedWidget()
        self._views.addWidget(self.message)
        self._worker = Worker(self, self._refuse)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._start)
        self.lobe.chosen.connect(self._lobe_chosen)
        self.finished.connect(self._close)
        self.build()
        self._worker.run(partial(self.loaded, load), self._offer)

    def build(self) -> None:
        """Makes the widgets, and calls `lay_out`."""
        raise NotImplementedError

    def loaded(self, load: Callable[[], Cams]) -> Cams:
        """Off the window's thread."""
        cams = load()
        _ = cams.lobes  # telling lobes from journals takes time
        return cams

    def fill_in(self, cams: Cams) -> None:
        """The fields, once the cams are known and whenever another lobe is chosen."""

    def work(self, cams: Cams) -> Callable[[], Found]:
        """Reads the fields, and may raise InputError. What it returns runs off the window's thread."""
        raise NotImplementedError

    def draw(self, found: Found) -> None:
        raise NotImplementedError

    def lay_out(self, title: str, fields: list[QWidget | QLayout], preview: QWidget) -> None:
        self.setWindowTitle(title)
        self._side = panel(column(self._fields, STRETCH))
        set_width_in_digits(self._side, 24, 24)
        for each in fields:
            self._fields.addLayout(each) if isinstance(each, QLayout) else self._fields.addWidget(each)
        for field in self._side.findChildren(NumberField):
            field.textEdited.connect(self.refresh)
        self._side.setEnabled(False)
        words = scrolling(panel(column(self.warnings, self.facts, STRETCH, spacing=8)))
        result = column(self.summary, preview, words, spacing=8)
        result.setStretch(1, 5)
        result.setStretch(2, 4)
        self._views.addWidget(panel(result))
        body = row(self._side, Card(self._views), spacing=GAP + 4)
        body.setStretch(1, 1)
        buttons = row(STRETCH, button("Close", self.reject), *self.save_buttons)
        self.setLayout(content := column(body, self.banner, buttons, spacing=GAP))
        content.setContentsMargins(*[PADDING + 4] * 4)
        content.setStretch(0, 1)
        self.save_buttons[-1].setDefault(True)
        self._hold(None)
        fit_screen(self, QSize(1040, 660))

    def refresh(self) -> None:
        """Nothing can be saved until the preview has caught up with the fields."""
        self._worker.cancel()
        self._hold(None)
        self._pause.start()

    def tell(self, summary: str, rows: Sequence[tuple[str, str]], warnings: Sequence[str]) -> None:
        self.summary.setText(summary)
        self.warnings.setText("\n".join(f"! {each}" for each in warnings))
        self.warnings.setVisible(bool(warnings))
        self.facts.set_rows(rows)

    def explain(self, text: str, tone: str = "") -> None:
        self.message.setText(text)
        self.message.set_tone(tone)
        self._views.setCurrentIndex(0)

    def save(self, what: str, ending: str, write: Callable[..., None]) -> None:
        if self.cams is None or self.found is None:
            return
        trace, part = self.cams.first(self.lobe.value())
        info = replace(trace.info, lobe=self.lobe.value() or trace.info.lobe)
        if len(self.cams.workpieces) > 1 and part:
            info = replace(info, serial=part.name)
        suffix = ending.rpartition(".")[2]
        path = dialogs.file_to_save(
            self, f"Save {what}", file_stem(info) + ending, f"{suffix.upper()} (*.{suffix})"
        )
        if path:
            work = partial(write, self.found, path, decimal_comma=dialogs.decimal_comma())
            run_to_end(self._outer_banner, work, partial(self._saved, what, path), self._not_saved)

    def _saved(self, what: str, path: Path, _: object) -> None:
        (self.banner if self._is_open else self._outer_banner).confirm_saved(what, path)

    def _not_saved(self, error: CamqcError) -> None:
        (self.banner if self._is_open else self._outer_banner).error(error)

    def _close(self) -> None:
        self._is_open = False
        self._pause.stop()
        self._worker.cancel()
        self.deleteLater()

    def _offer(self, cams: Cams) -> None:
        self.cams, names = cams, list(cams.lobes)
        usual = next((name for name in names if cams.lobes[name] == (name,)), None)
        chosen = self._first_lobe if self._first_lobe in names else usual
        self.lobe.set_choices({name: caption(name) for name in names}, chosen)
        self._lobe_field.setVisible(bool(names))
        self._side.setEnabled(True)
        self.fill_in(cams)
        self._start()

    def _lobe_chosen(self) -> None:
        assert self.cams
        self.fill_in(self.cams)
        self.refresh()

    def _start(self) -> None:
        assert self.cams
        self.banner.clear()
        try:
            work = self.work(self.cams)
        except CamqcError as error:
            self.explain(str(error))
            return
        if not self._views.currentIndex():
            self.explain("Working…")
        self._worker.run(work, self._show)

    def _refuse(self, error: CamqcError) -> None:
        self.explain(str(error), "fail")

    def _show(self, found: Found) -> None:
        self.draw(found)
        self._views.setCurrentIndex(1)
        self._hold(found)

    def _hold(self, found: Found | None) -> None:
        self.found = found
        for each in self.save_buttons:
            each.setEnabled(found is not None)
