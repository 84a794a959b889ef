"""PDF files and pictures to draw on, with or without a display."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import QFont, QFontInfo, QGuiApplication, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtWidgets import QApplication

from camqc.errors import CamqcError
from camqc.files.atomic import write_atomically
from camqc.files.shop import Paper

PAGE_SIZES = {
    Paper.A4: QPageSize(QPageSize.PageSizeId.A4),
    Paper.LETTER: QPageSize(QPageSize.PageSizeId.Letter),
}
PDF_DOTS_PER_POINT = 10


def start_drawing() -> None:
    """Call this before measuring or drawing text. The first call must be on the main thread."""
    if QGuiApplication.instance() is None:
        # Windows and macOS always have their own platform, and only through it their fonts.
        platform = {"win32": "windows", "darwin": "cocoa"}.get(sys.platform, "offscreen")
        QApplication(["camqc", "-platform", platform])
    if not QFontInfo(QFont()).family():
        raise CamqcError(
            "No fonts are installed, so all text would come out as boxes. "
            "On Debian or Ubuntu, install fonts-dejavu-core."
        )


@contextmanager
def pdf_file(path: Path, title: str, paper: Paper) -> Iterator[tuple[QPainter, QPdfWriter]]:
    """With no margins, at PDF_DOTS_PER_POINT. The file appears only if all the drawing succeeds."""
    start_drawing()
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(PAGE_SIZES[paper])
    writer.setPageMargins(QMarginsF())
    writer.setResolution(72 * PDF_DOTS_PER_POINT)
    writer.setTitle(title)
    writer.setCreator("camqc")
    with QPainter(writer) as painter:
        yield painter, writer
    write_atomically(path, bytes(buffer.data().data()))


@contextmanager
def png_file(path: Path, width: int, height: int) -> Iterator[QPainter]:
    start_drawing()
    image = QImage(width, height, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        yield painter
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    write_atomically(path, bytes(buffer.data().data()))
