"""The shop's name, address, logo and size of paper, beside a page that shows them."""

from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QDialog, QFrame, QLineEdit, QPlainTextEdit, QWidget

from camqc.errors import CamqcError, InputError
from camqc.files.shop import Paper, Shop, load_shop, save_shop
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice, button
from camqc.gui.kit.layout import GAP, PADDING, STRETCH, captioned, column, row
from camqc.gui.kit.text import ElidedLabel, Label
from camqc.gui.kit.worker import Worker
from camqc.reports.pdf.logo import load_logo
from camqc.reports.pdf.sample_page import PREVIEW_SIZE, sample_picture
from camqc.reports.pdf.stationery import usual_paper

_NAMES = {Paper.A4: "A4", Paper.LETTER: "Letter"}
_PAUSE_MS = 150


class ShopDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Shop and paper")
        self.banner = Banner()
        try:
            shop = load_shop()
        except InputError as error:
            shop = Shop()
            self.banner.warn(str(error))
        self.name = QLineEdit(shop.name, maxLength=120)
        self.address = QPlainTextEdit(tabChangesFocus=True)
        self.address.setPlainText("\n".join(shop.address))
        self.address.setFixedHeight(5 * self.fontMetrics().lineSpacing() + 8)
        self.paper = Choice({None: f"As in this region: {_NAMES[usual_paper()]}", **_NAMES}, shop.paper)
        self.logo_name = ElidedLabel(role="muted")
        self.choose_button = button("Choose…", self._choose_logo, tip="PNG, JPEG or SVG. camqc keeps a copy")
        self.remove_button = button("Remove", lambda: self._use_logo(None))
        self.preview = Label()
        self.preview.setFrameShape(QFrame.Shape.Box)
        self.preview.setFixedSize(PREVIEW_SIZE)
        self.save_button = button("Save", self._save, "primary")
        self.save_button.setDefault(True)
        self._lay_out()
        self._drawer, self._filer = (
            Worker(self, self.banner.error),
            Worker(self, self.banner.error, daemon=False),
        )
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._draw)
        for changed in (self.name.textChanged, self.address.textChanged, self.paper.chosen):
            changed.connect(lambda *_: self._pause.start())
        self._filer.busy_changed.connect(self.save_button.setDisabled)
        self.finished.connect(self.deleteLater)
        self._is_faulty = False
        self._use_logo(shop.logo)

    def _lay_out(self) -> None:
        fields = row(
            column(captioned("Shop's name", self.name), captioned("Paper", self.paper), STRETCH),
            column(captioned("Address", self.address), STRETCH),
            spacing=GAP,
        )
        for side in range(2):
            fields.setStretch(side, 1)
        content = column(
            fields,
            captioned("Logo", self.logo_name, self.choose_button, self.remove_button),
            captioned("Preview", self.preview),
            self.banner,
            STRETCH,
            row(STRETCH, button("Cancel", self.reject), self.save_button),
            spacing=GAP,
        )
        content.setContentsMargins(*[PADDING + 4] * 4)
        self.setLayout(content)
        self.setMinimumHeight(self.sizeHint().height() + 4 * self.fontMetrics().height())  # for the banner

    def _shop(self) -> Shop:
        lines = tuple(filter(None, map(str.strip, self.address.toPlainText().splitlines())))
        return Shop(self.name.text().strip(), lines, self.paper.value(), self._logo)

    def _choose_logo(self) -> None:
        if path := dialogs.file_to_open(self, "Choose a logo", "Pictures (*.png *.jpg *.jpeg *.svg)"):
            self.banner.clear()
            self._filer.run(lambda: load_logo(path), lambda _: self._use_logo(path))

    def _use_logo(self, path: Path | None) -> None:
        self._logo = path
        self.logo_name.setText(path.name if path else "None")
        self.remove_button.setEnabled(path is not None)
        self._draw()

    def _draw(self) -> None:
        try:
            shop = self._shop()
        except InputError as error:
            self._tell(str(error))
        else:
            ratio = self.devicePixelRatio()
            self._drawer.run(lambda: sample_picture(shop, ratio), self._show)

    def _show(self, drawn: tuple[QImage, str]) -> None:
        self.preview.setPixmap(QPixmap.fromImage(drawn[0]))
        self._tell(drawn[1])

    def _tell(self, fault: str) -> None:
        if fault:
            self.banner.warn(fault)
        elif self._is_faulty:
            self.banner.clear()
        self._is_faulty = bool(fault)

    def _save(self) -> None:
        try:
            shop = self._shop()
        except CamqcError as error:
            self.banner.error(error)
        else:
            self._filer.run(lambda: save_shop(shop), lambda _: self.accept())
