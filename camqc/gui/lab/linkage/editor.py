"""The text of a linkage file, coloured as it is typed."""

import re

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QSyntaxHighlighter, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from camqc.gui.theme import colour, theme
from camqc.lab.linkage.statements import KEYWORDS

_PAUSE_MS = 450  # in typing, after which the linkage is solved again
_STYLES = (
    (re.compile(rf"\b(?:{'|'.join(KEYWORDS)})\b"), "accent"),
    (re.compile(r"(?<=^name).*"), "text"),
    (re.compile(r"#.*"), "muted"),
)


class LinkageEditor(QPlainTextEdit):
    settled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Equations")
        self.setTabChangesFocus(True)
        self._colouring = _Colouring(self.document())
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.settled)
        self.document().contentsChange.connect(self._typed)
        self.marked_lines: list[int] = []
        theme().changed.connect(self._restyle)

    def set_text(self, text: str) -> None:
        self.setPlainText(text)
        self._pause.stop()

    def mark_lines(self, numbers: list[int]) -> None:
        """Shades the lines that a message names, counting from 1, and the first most."""
        self.marked_lines, marks = numbers, []
        for number in numbers:
            cursor = QTextCursor(self.document().findBlockByNumber(number - 1))
            if number == numbers[0] and not self.hasFocus():
                self.setTextCursor(cursor)
            cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
            shade = QTextCharFormat()
            shade.setBackground(colour("fail", 0.3 if number == numbers[0] else 0.12))
            marks.append(mark := QTextEdit.ExtraSelection())
            mark.cursor, mark.format = cursor, shade
        self.setExtraSelections(marks)

    def _typed(self) -> None:
        self._pause.start()

    def _restyle(self) -> None:
        self._colouring.rehighlight()


class _Colouring(QSyntaxHighlighter):
    def highlightBlock(self, text: str) -> None:
        for pattern, role in _STYLES:
            for found in pattern.finditer(text):
                self.setFormat(found.start(), len(found[0]), colour(role))
