"""The bytes that pass over the ports, for finding out why a gauge does not answer."""

from collections import deque

from PySide6.QtGui import QFontDatabase, QGuiApplication, QTextCharFormat
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit

from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import STRETCH, Card, row
from camqc.gui.kit.text import Label
from camqc.rig.port import Traffic

_LINES = 500
_LONGEST_LINE = 400


class ByteLog(Card):
    def __init__(self) -> None:
        self.lines = QPlainTextEdit()
        self.lines.setReadOnly(True)
        self.lines.setTabChangesFocus(True)
        self.lines.setAccessibleName("Byte log")
        self.lines.setMaximumBlockCount(_LINES)
        self.lines.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.lines.setPlaceholderText("What is sent (>) and received (<) appears here.")
        self.lines.setMinimumHeight(50)
        self._fixed_width = QTextCharFormat()  # the style sheet would overrule the widget's font
        self._fixed_width.setFontFamilies(
            QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).families()
        )
        self.pause = QCheckBox("Pause")
        copy = button("Copy", lambda: QGuiApplication.clipboard().setText(self.lines.toPlainText()), "quiet")
        super().__init__(row(Label("Byte log", "heading"), STRETCH, self.pause, copy), self.lines)
        self._unseen: deque[Traffic] = deque(maxlen=_LINES)
        self.record = self._unseen.append  # for the port's thread

    def refresh(self) -> None:
        traffic = [self._unseen.popleft() for _ in range(len(self._unseen))]
        if traffic and not self.pause.isChecked():
            self.lines.setCurrentCharFormat(self._fixed_width)
            self.lines.appendPlainText("\n".join(str(each)[:_LONGEST_LINE] for each in traffic))
