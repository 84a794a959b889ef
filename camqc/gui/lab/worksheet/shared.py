"""The readings that the worksheet and the older methods share. Unsaved ones are kept on disk."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from camqc.errors import InputError
from camqc.files.readings import save_readings
from camqc.gui.kit import dialogs
from camqc.gui.lab.page import Page, may_drop
from camqc.lab.worksheet.draft import Draft
from camqc.lab.worksheet.readings import BLANK_NAME, PUBLISHED, Readings

_CHANGES_IN_PLAY = 3  # to the published table; more are someone's own readings, typed over it


class SharedReadings(QObject):
    """`shown` is every `stride`-th row of `whole`. Edits go into `whole`, so a change of step keeps them."""

    replaced = Signal()  # other rows
    edited = Signal()  # the same rows, with other values

    def __init__(self, page: Page) -> None:
        super().__init__(page.context)
        self._banner, self._draft = page.banner, Draft()
        self.stride = 1
        self._earlier: list[Readings] = []
        self._given_up: Readings | None = None
        recovered = self._draft.recover()
        self.whole = recovered or PUBLISHED
        self._saved = None if recovered else PUBLISHED
        if recovered:
            self._banner.inform(
                "These readings had not been saved when camqc last stopped.",
                {"Save…": lambda: self.save(page)},
            )

    @classmethod
    def of(cls, page: Page) -> "SharedReadings":
        return page.context.findChild(cls) or cls(page)

    @property
    def shown(self) -> Readings:
        return self.whole.every(self.stride)

    @property
    def name(self) -> str:
        edited = (self._earlier or self.unsaved) and self.whole.name != BLANK_NAME
        return f"{self.whole.name}, edited" if edited else self.whole.name

    @property
    def unsaved(self) -> bool:
        if np.isnan(self.whole.lift_mm).all():
            return False
        if self._saved is None:
            return True
        changes = (~np.isclose(self.whole.lift_mm, self._saved.lift_mm, 0, 0, equal_nan=True)).sum()
        return bool(changes > (_CHANGES_IN_PLAY if self._saved is PUBLISHED else 0))

    def replace(self, readings: Readings) -> None:
        self._draft.discard()
        self.whole = self._saved = readings
        self._earlier = []
        self.set_stride(1)

    def set_stride(self, stride: int) -> None:
        self.stride = stride
        self.replaced.emit()

    def edit(self, first_row: int, lift_mm: ArrayLike) -> None:
        rows = (first_row + np.arange(np.size(lift_mm))) * self.stride
        changed = self.whole.with_values(rows, lift_mm)
        self._earlier.append(self.whole)
        self._change_to(changed)

    def undo(self) -> None:
        if self._earlier:
            self._change_to(self._earlier.pop())

    def save(self, parent: QWidget) -> Path | None:
        trace = self.whole.as_trace()
        if path := dialogs.file_to_save(parent, "Save the readings", "readings.csv", "CSV (*.csv)"):
            save_readings(trace, path, decimal_comma=dialogs.decimal_comma())
            self._saved = self.whole
            self._draft.discard()
            self._banner.confirm(f"Saved {path}.")
        return path

    def may_drop(self, parent: QWidget) -> bool:
        what = "the readings typed into the Lab's worksheet"
        if self.unsaved and not may_drop(parent, what, lambda: self.save(parent)):
            return False
        self._given_up = self.whole  # but the draft stays for now: another page may yet keep the window open
        return True

    def shut_down(self) -> None:
        if self._given_up is self.whole:
            self._draft.discard()
        self._draft.release()

    def _change_to(self, readings: Readings) -> None:
        self.whole = readings
        self._banner.clear()
        try:
            if self.unsaved:
                self._draft.keep(readings)
            else:
                self._draft.discard()
        except InputError as error:
            self._banner.warn(f"A crash would lose these readings, so save them from Export. {error}")
        self.edited.emit()
