"""The top of a report, to show a shop what its name and logo will look like."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QImage, QPainter

from camqc.files.shop import Shop
from camqc.inspection.result import Outcome
from camqc.reports.pdf.blocks import draw_down
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.heads import verdict_blocks
from camqc.reports.pdf.pages import Imprint
from camqc.reports.pdf.stationery import stationery_of

PREVIEW_SIZE = QSize(720, 190)


def sample_picture(shop: Shop, pixel_ratio: float) -> tuple[QImage, str]:
    """And why it lacks the logo, if it does."""
    stationery = stationery_of(shop)
    blocks = [
        stationery.title("Cam inspection report"),
        *verdict_blocks(Outcome.PASS, "This is only a sample.", Imprint(())),
    ]
    image = QImage(PREVIEW_SIZE * pixel_ratio, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        draw_down(Canvas(painter, image.width() / stationery.paper.size_points[0]), stationery.body, blocks)
    image.setDevicePixelRatio(pixel_ratio)
    return image, stationery.warning
