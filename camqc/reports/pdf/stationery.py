"""The paper that a record is put on: its size, and the shop's name and logo beside the title."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from PySide6.QtCore import QLocale, QRectF
from PySide6.QtGui import QImage

from camqc.errors import InputError
from camqc.files.shop import Paper, Shop, load_shop
from camqc.reports.pdf.blocks import Block
from camqc.reports.pdf.canvas import Canvas
from camqc.reports.pdf.lettering import SMALL, TITLE, Style
from camqc.reports.pdf.logo import load_logo
from camqc.reports.pdf.paper import start_drawing

WIDTH = 511.0

_TOP, _BOTTOM = 36.0, 50.0
_LETTER_REGIONS = ("US", "CA", "MX", "PR", "PH", "CL", "CO", "CR", "GT", "NI", "PA", "SV", "VE", "BZ")
_NAME = Style(9.0, bold=True)
_LOGO_WIDTH, _LOGO_HEIGHT = 120.0, 38.0
_GAP = 8.0


@dataclass(frozen=True)
class Stationery:
    paper: Paper
    shop: Shop
    logo: QImage | None = None
    warning: str = ""  # why the shop or its logo is left out

    @property
    def body(self) -> QRectF:
        width, height = self.paper.size_points
        return QRectF((width - WIDTH) / 2, _TOP, WIDTH, height - _TOP - _BOTTOM)

    def title(self, text: str) -> Block:
        logo, shop, logo_width, logo_height = self.logo, self.shop, 0.0, 0.0
        if logo is not None:
            scale = min(_LOGO_WIDTH / logo.width(), _LOGO_HEIGHT / logo.height())
            logo_width, logo_height = scale * logo.width(), scale * logo.height()
        right = WIDTH - logo_width - _GAP * bool(logo_width)
        is_plain = not (shop.name or shop.address)
        title = TITLE.elided(text, right if is_plain else min(right - 130, 300.0))
        room = right - TITLE.width(title) - 2 * _GAP
        name = _NAME.wrapped(shop.name, room, 3) if shop.name else []
        address = _address_lines(shop.address, room)
        name_height = len(name) * _NAME.line_height

        def draw(canvas: Canvas, area: QRectF) -> None:
            canvas.text(area.left(), area.top(), title, TITLE)
            canvas.paragraph(area.left() + right, area.top(), name, _NAME, "right")
            canvas.paragraph(area.left() + right, area.top() + name_height, address, SMALL, "right")
            if logo is not None:
                canvas.picture(QRectF(area.right() - logo_width, area.top(), logo_width, logo_height), logo)

        return Block(max(24.0, logo_height, name_height + len(address) * SMALL.line_height) + 6, draw)


def _address_lines(address: Sequence[str], width: float) -> list[str]:
    """Short ones share a line, since the page's height is dear."""
    lines: list[str] = []
    for each in address:
        if lines and len(address) > 2 and SMALL.width(f"{lines[-1]} · {each}") <= width:
            lines[-1] += f" · {each}"
        else:
            lines += SMALL.wrapped(each, width, 2)
    return lines


def stationery_of(shop: Shop) -> Stationery:
    start_drawing()
    plain = Stationery(shop.paper or usual_paper(), shop)
    try:
        return replace(plain, logo=load_logo(shop.logo)) if shop.logo else plain
    except InputError as error:
        return replace(plain, warning=f"{error} Until then, pages have no logo.")


def stored_stationery(paper: Paper | None = None) -> Stationery:
    """Nothing that is wrong with the shop's settings may cost a report."""
    try:
        shop = load_shop()
    except InputError as error:
        return replace(stationery_of(Shop(paper=paper)), warning=f"{error} Until then, pages name no shop.")
    return stationery_of(replace(shop, paper=paper or shop.paper))


def stored_paper() -> Paper:
    with suppress(InputError):
        return load_shop().paper or usual_paper()
    return usual_paper()


def usual_paper() -> Paper:
    """That of this computer's region."""
    name = os.environ.get("LC_ALL") or os.environ.get("LC_PAPER") or QLocale.system().name()
    region = re.search(r"_([A-Z]{2})", name)
    return Paper.LETTER if region and region[1] in _LETTER_REGIONS else Paper.A4
