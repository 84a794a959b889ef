"""The bytes that pass over the ports, for finding out why a gauge does not answer."""

from collections import deque

from PySide6.QtGui import QFontDatabase, QGuiApplication, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit

from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import STRETCH, Card, row
from camqc.gui.kit.text import Label
from camqc.rig.parsing import escaped
from camqc.rig.port import Traffic

_LINES = 500
_LINE_BYTES = 60
_LONGEST_TEXT = 400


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
        self._last: Traffic | None = None
        self.add = self._unseen.append  # for the port's thread

    def refresh(self) -> None:
        arrived = [self._unseen.popleft() for _ in range(len(self._unseen))]
        if self.pause.isChecked():
            self._last = None
            return
        if not arrived:
            return
        cursor = QTextCursor(self.lines.document())
        cursor.movePosition(QTextCursor.MoveOperation.End)
        cursor.beginEditBlock()
        for traffic in arrived:
            if (last := self._last) and _runs_on(last, traffic):
                self._last = last._replace(data=last.data + traffic.data)
                text = escaped(traffic.data)
            else:
                self._last = traffic
                text = f"{traffic}" if cursor.atStart() else f"\n{traffic}"
            cursor.insertText(text[:_LONGEST_TEXT], self._fixed_width)
        cursor.endEditBlock()
        self.lines.verticalScrollBar().setValue(self.lines.verticalScrollBar().maximum())


def _runs_on(last: Traffic, traffic: Traffic) -> bool:
    """A slow port hands a reply over a byte or two at a time."""
    ended = last.data.endswith(b"\n") or (last.data.endswith(b"\r") and not traffic.data.startswith(b"\n"))
    return last.port == traffic.port and not (last.sent or traffic.sent or ended or last.data[_LINE_BYTES:])
