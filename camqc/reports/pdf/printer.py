"""Pages sent to a printer. Only printing loads this, and Qt's print support with it."""

from PySide6.QtCore import QMarginsF, QRectF
from PySide6.QtGui import QPageLayout, QPainter
from PySide6.QtPrintSupport import QPrinter

from camqc.errors import CamqcError, InputError
from camqc.files.shop import Paper
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.pages import Document
from camqc.reports.pdf.paper import PAGE_SIZES


class Printer:
    """As the print dialog left it."""

    def __init__(self, device: QPrinter) -> None:
        self._device = device

    @property
    def name(self) -> str:
        return self._device.outputFileName() or self._device.printerName()

    @property
    def paper(self) -> Paper | None:
        """None for any other size, to which the shop's own is scaled."""
        size = self._device.pageLayout().pageSize()
        return next((paper for paper, each in PAGE_SIZES.items() if size.isEquivalentTo(each)), None)

    def print(self, document: Document) -> None:
        device, numbers = self._device, self._numbers(len(document.pages))
        device.setDocName(document.title)
        device.setCreator("camqc")
        place = _placed(document.inked, _printable(device.pageLayout()))
        device.setFullPage(True)
        painter = QPainter()
        is_sent = painter.begin(device)
        if is_sent:
            with painter:
                canvas = Canvas(painter, device.resolution() / 72)
                painter.translate(place.topLeft())
                painter.scale(*[place.width() / document.inked.width()] * 2)
                painter.translate(-document.inked.topLeft())
                for at, number in enumerate(numbers):
                    is_sent &= not at or device.newPage()
                    document.draw(canvas, number)
        if not is_sent or device.printerState() == QPrinter.PrinterState.Error:
            raise CamqcError(f"Cannot print to {self.name}. Check it and try again, or save a PDF.")

    def _numbers(self, count: int) -> list[int]:
        device = self._device
        ranges = device.pageRanges()
        numbers = [each for each in range(1, count + 1) if ranges.isEmpty() or ranges.contains(each)]
        if not numbers:
            raise InputError(f"Nothing was printed: the last page is {count}. Choose other pages.")
        if device.pageOrder() == QPrinter.PageOrder.LastPageFirst:
            numbers.reverse()
        copies = 1 if device.supportsMultipleCopies() else device.copyCount()
        return (
            numbers * copies if device.collateCopies() else [each for each in numbers for _ in range(copies)]
        )


def _printable(layout: QPageLayout) -> QRectF:
    """In points: within both the printer's own margins and those that were asked for."""
    layout.setUnits(QPageLayout.Unit.Point)
    sides = (QMarginsF.left, QMarginsF.top, QMarginsF.right, QMarginsF.bottom)
    margins = (max(side(layout.margins()), side(layout.minimumMargins())) for side in sides)
    return layout.fullRect().marginsRemoved(QMarginsF(*margins))


def _placed(inked: QRectF, printable: QRectF) -> QRectF:
    """Where it is in the PDF if that can be printed. Otherwise in the middle, and shrunk if need be."""
    if printable.contains(inked):
        return inked
    scale = min(1.0, printable.width() / inked.width(), printable.height() / inked.height())
    place = QRectF(0, 0, scale * inked.width(), scale * inked.height())
    place.moveCenter(printable.center())
    return place
