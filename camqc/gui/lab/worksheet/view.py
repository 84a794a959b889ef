"""The difference table, with the strip of weights lying on it."""

from PySide6.QtCore import QEvent, QModelIndex, QObject, QPersistentModelIndex, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QHeaderView,
    QStyledItemDelegate,
    QTableView,
    QWidget,
)

from camqc.gui.lab.worksheet.model import Column, WorksheetModel
from camqc.gui.theme import colour
from camqc.lab.worksheet.differences import STRIP_REACH

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_CELL_MARGIN = 4  # as the style leaves beside a cell's text


class WorksheetView(QTableView):
    """The current cell is always a reading, so typing anywhere in a row changes that row's reading."""

    row_selected = Signal()
    last_row_typed = Signal()
    table_pasted = Signal()  # the clipboard holds more than one column

    def __init__(self, sheet: WorksheetModel) -> None:
        super().__init__()
        self._sheet = sheet
        sheet.setParent(self)
        self.setModel(sheet)
        self.setItemDelegate(_PromptDelegate(self))
        self.setAccessibleName("Difference table")
        self.setProperty("look", "quiet")
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        header = self.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setSectionsClickable(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop)
        header.setStyleSheet(f"QHeaderView::section {{ padding: 2px {_CELL_MARGIN // 2}px 4px 0; }}")
        sheet.dataChanged.connect(self._fit)
        sheet.modelReset.connect(self._fit)

    def select(self, row: int) -> None:
        self.setCurrentIndex(self._sheet.index(row + STRIP_REACH, Column.READING))

    def currentChanged(
        self, current: QModelIndex | QPersistentModelIndex, previous: QModelIndex | QPersistentModelIndex
    ) -> None:
        super().currentChanged(current, previous)
        if not current.isValid():
            return
        row = self._sheet.row_at(current.row())
        if (current.row(), current.column()) != (row + STRIP_REACH, Column.READING):
            self.select(row)
            return
        self._sheet.selected = row
        self._show_strip()
        self.row_selected.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        sheet, key = self._sheet, event.key()
        if self.state() == QTableView.State.EditingState:
            super().keyPressEvent(event)
        elif event.matches(QKeySequence.StandardKey.Paste):
            lines = QApplication.clipboard().text().strip().splitlines()
            if lines and all(_is_one_cell(line) for line in lines):
                sheet.type_in(sheet.selected, lines)
            else:
                self.table_pasted.emit()
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            sheet.type_in(sheet.selected, [""])
        elif key in _ENTER:
            self.edit(self.currentIndex())
        elif key in (Qt.Key.Key_Home, Qt.Key.Key_End):
            self.select(0 if key == Qt.Key.Key_Home else len(sheet.readings) - 1)
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        ended_by = QAbstractItemDelegate.EndEditHint
        if hint in (ended_by.SubmitModelCache, ended_by.EditNextItem) and self._sheet.accepted:
            self.select((self._sheet.selected + 1) % len(self._sheet.readings))
            if self._sheet.selected == 0:
                self.last_row_typed.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        sheet = self._sheet
        top, middle, bottom = (sheet.selected + lines for lines in (0, STRIP_REACH, 2 * STRIP_REACH))
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self._cells(middle, 0, middle, len(Column) - 1), colour("selection"))
            for role, area in (
                ("accent", self._cells(top, Column.WEIGHT, bottom, Column.PRODUCT)),
                ("adjusted", self._cells(middle, Column.ADJUSTED_SECOND, middle, Column.ADJUSTED_SECOND)),
            ):
                painter.setPen(QPen(colour(role), 1.5))
                painter.setBrush(colour(role, 0.09))
                painter.drawRoundedRect(QRectF(area).adjusted(6, 0.75, 2, -0.75), 5, 5)
            last = self.rowAt(self.viewport().height())
            for line in range(self.rowAt(0), last + 1 if last >= 0 else sheet.rowCount() - 1):
                cell = self._cells(line, Column.FIRST, line, Column.FIRST)
                cell.translate(-_CELL_MARGIN, cell.height() // 2)
                if cell.top() < 0 or cell.bottom() > self.viewport().height():
                    continue
                painter.setPen(colour(sheet.colour_role(line, Column.FIRST)))
                painter.drawText(
                    cell,
                    Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter,
                    sheet.text(line, Column.FIRST),
                )
        super().paintEvent(event)

    def scrollContentsBy(self, across: int, down: int) -> None:
        super().scrollContentsBy(across, down)
        self.viewport().update()  # first differences straddle the rows that Qt would repaint

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._fit()

    def _cells(self, top: int, left: int, bottom: int, right: int) -> QRect:
        first, last = self._sheet.index(top, left), self._sheet.index(bottom, right)
        return self.visualRect(first).united(self.visualRect(last))

    def _show_strip(self) -> None:
        for lines in (0, 2 * STRIP_REACH, STRIP_REACH):
            self.scrollTo(self._sheet.index(self._sheet.selected + lines, Column.READING))
        self.viewport().update()

    def _fit(self) -> None:
        """No number is ever cut short: columns share out spare width, and scroll when there is none."""
        metrics, sheet = self.fontMetrics(), self._sheet
        self.verticalHeader().setDefaultSectionSize(metrics.height() + 6)
        texts = [
            [sheet.widest_text(column), *sheet.headerData(column, Qt.Orientation.Horizontal).splitlines()]
            for column in Column
        ]
        needs = [max(map(metrics.horizontalAdvance, each)) + 3 * _CELL_MARGIN for each in texts]
        spare = max(0, self.viewport().width() - sum(needs)) // len(Column)
        for column, need in enumerate(needs):
            self.setColumnWidth(column, need + spare)
        self._show_strip()


class _PromptDelegate(QStyledItemDelegate):
    """Takes a reading the moment Enter is pressed.

    Qt's own delegate waits for the event loop, by when a quick typist, or a gauge that acts as a keyboard,
    has put the next reading's first digits into this one.
    """

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _ENTER:
            self.commitData.emit(editor)
            self.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.SubmitModelCache)
            return True
        return super().eventFilter(editor, event)


def _is_one_cell(line: str) -> bool:
    """A lone comma is a decimal comma, unless a point shows that it parts two numbers."""
    return len(line.replace(";", " ").split()) <= 1 and line.count(",") + line.count(".") <= 1
