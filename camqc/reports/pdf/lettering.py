"""Text styles, and fitting plain text into a width. Sizes are in points."""

import re
from dataclasses import dataclass

from PySide6.QtGui import QFont, QFontMetricsF

# Fonts come in whole pixels, so text is laid out this many times too large and scaled down.
OVERSIZE = 10

_FAMILIES = ["Segoe UI", "Helvetica Neue", "Noto Sans", "Liberation Sans", "DejaVu Sans"]
_LINE_SPACING = 1.4
_LONGEST_LINE = 400  # characters


@dataclass(frozen=True)
class Style:
    size: float = 8.0
    bold: bool = False
    colour: str = "text"

    @property
    def line_height(self) -> float:
        return self.size * _LINE_SPACING

    @property
    def font(self) -> QFont:
        font = QFont(_FAMILIES)
        font.setPixelSize(round(self.size * OVERSIZE))
        font.setBold(self.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        # The "fi" of "filter" as one glyph could not be searched for.
        font.setStyleStrategy(QFont.StyleStrategy.PreferNoShaping)
        return font

    def width(self, text: str) -> float:
        return QFontMetricsF(self.font).horizontalAdvance(self.printable(text)) / OVERSIZE

    def printable(self, text: str) -> str:
        """On one line, with the code of any character that no installed font has, in place of a box."""
        text = re.sub(r"[\s\x00-\x1f]+", " ", text)
        return text.translate({ord(each): f"[U+{ord(each):04X}]" for each in self.lacking(text)})

    def lacking(self, text: str) -> set[str]:
        """The characters that no installed font has."""
        unusual = {each for each in text if not (each.isascii() or each.isspace())}
        return {each for each in unusual if not QFontMetricsF(self.font).inFontUcs4(ord(each))}

    def elided(self, text: str, width: float) -> str:
        text = self.printable(text)
        return (
            text if self.width(text) <= width else f"{text[: self._fitting(text, width - self.width('…'))]}…"
        )

    def wrapped(self, text: str, width: float, most_lines: int = 12) -> list[str]:
        """Broken at spaces, or within a word that is too long for a line."""
        rest, lines = self.printable(text).strip(), list[str]()
        while len(lines) < most_lines - 1 and (end := self._fitting(rest, width)) < len(rest):
            space = rest.rfind(" ", 0, end + 1)
            end = space if space > 0 else end
            lines.append(rest[:end])
            rest = rest[end:].lstrip()
        return [*lines, self.elided(rest, width)]

    def _fitting(self, text: str, width: float) -> int:
        """How many characters fit; at least one."""
        metrics = QFontMetricsF(self.font)
        if len(text) <= _LONGEST_LINE and metrics.horizontalAdvance(text) <= width * OVERSIZE:
            return max(len(text), 1)
        fits, too_many = 1, min(len(text), _LONGEST_LINE) + 1
        while too_many - fits > 1:
            middle = (fits + too_many) // 2
            if metrics.horizontalAdvance(text[:middle]) <= width * OVERSIZE:
                fits = middle
            else:
                too_many = middle
        return fits


BODY = Style()
STRONG = Style(bold=True)
MUTED = Style(colour="muted")
SMALL = Style(6.8, colour="muted")
HEADING = Style(9.5, bold=True)
TITLE = Style(16.0, bold=True)
