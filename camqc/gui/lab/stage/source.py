"""Where a page's positions come from: an example, a linkage or the user's file."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QCheckBox

from camqc.errors import CamqcError
from camqc.files.tracks.reader import NoTimesError, read_tracks
from camqc.files.tracks.recording import Recording, as_cycle
from camqc.gui.kit import dialogs
from camqc.gui.kit.controls import Choice, NumberField
from camqc.gui.kit.layout import panel, row
from camqc.gui.kit.text import Label, plain_tip
from camqc.gui.kit.worker import Worker
from camqc.gui.lab.stage.page import StagePage
from camqc.gui.lab.stage.view import Camera

_OPEN, _OWN = "open", "own"
_KINDS = "Positions (*.txt *.csv *.tsv *.dat *.xlsx *.xls *.ods)"


class PositionSource(QObject):
    """`choice` goes in the page's form, and `file_options` under it."""

    def __init__(
        self,
        page: StagePage,
        examples: Mapping[str, str],
        show_example: Callable[[str], object],
        show_recording: Callable[[Recording], object],
    ) -> None:
        super().__init__(page)
        self._page, self._examples = page, dict(examples)
        self._show_example, self._show_recording = show_example, show_recording
        self._reader = Worker(self, page.banner.error)
        self._path: Path | None = None  # the file shown, or one that waits for its frame rate
        self._current = next(iter(examples))
        self.choice = Choice()
        self.choice.chosen.connect(self._chosen)
        self.rate = NumberField(minimum=1e-6, maximum=1e9, optional=True)
        self.rate.setAccessibleName("Frames a second")
        self.rate.setPlaceholderText("from file")
        self.rate.setToolTip(plain_tip("Leave empty to use the times in the file."))
        self.rate.editingFinished.connect(self._read)
        self.periodic = QCheckBox("One cycle")
        self.periodic.setToolTip(plain_tip("The motion repeats, and the file holds one whole cycle of it."))
        self.periodic.clicked.connect(self._read)
        self.file_options = panel(row(Label("Frames/s", "muted"), self.rate, self.periodic))
        page.offer_data("Open positions…", self.open)
        self.set_shown(self._current)

    def set_shown(self, name: str, path: Path | None = None) -> None:
        """Names the example, the linkage or the file that the page now shows."""
        self._reader.cancel()
        self._path = path
        self._current = name if name in self._examples and not path else _OWN
        own = {_OWN: name} if self._current == _OWN else {}
        self.choice.set_choices({**own, **self._examples, _OPEN: "Open a file…"}, self._current)
        self.file_options.setVisible(path is not None)
        self._page.stage.set_camera(Camera())

    def open(self) -> None:
        if path := dialogs.file_to_open(self._page, "Open positions", _KINDS):
            self._load(path, None, periodic=False)

    def _chosen(self, value: str) -> None:
        if value == _OPEN:
            self.choice.set_value(self._current)
            self.open()
        elif value != _OWN:
            self._page.banner.clear()
            self.set_shown(value)
            self._show_example(value)

    def _read(self) -> None:
        if self._path is not None:
            self._load(self._path, self.rate.value(), periodic=self.periodic.isChecked())

    def _load(self, path: Path, rate_hz: float | None, *, periodic: bool) -> None:
        """A file that cannot be read leaves the last one in use, with its options."""

        def take_options() -> None:
            self._path = path
            self.rate.set_value(rate_hz)
            self.periodic.setChecked(periodic)

        def show(recording: Recording) -> None:
            self._page.banner.clear()
            take_options()
            self.set_shown(path.name, path)
            self._show_recording(as_cycle(recording) if periodic else recording)

        def refuse(error: CamqcError) -> None:
            self._page.banner.error(error)
            if isinstance(error, NoTimesError):
                take_options()
                self.file_options.show()
                self.rate.setFocus()

        self._reader.run(lambda: read_tracks(path, rate_hz), show, refuse)
