"""Keeps the current part in step with its file, which someone else may change while the bench runs."""

from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QTimer, Signal

from camqc.errors import CamqcError
from camqc.files.part_file import load_part
from camqc.files.part_writer import part_to_text
from camqc.gui.context import Context
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.kit.banner import Banner
from camqc.parts.drawing import Drawing
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart, Shaft

Stamp = list[tuple[int, int] | None]

_LOOK_MS = 2000


class PartWatch(Task):
    """It asks again and again, since a shared folder gives no notice of a change made elsewhere."""

    doubt_changed = Signal(str)  # why the part may be out of date, or ""

    def __init__(self, context: Context, banner: Banner) -> None:
        super().__init__(context, banner)
        self._stamp: Stamp | None = None  # of the files as the part was read from them
        self._in_doubt = False
        self._context.part_changed.connect(self._start_afresh)
        self._timer = QTimer(self, interval=_LOOK_MS)
        self._timer.timeout.connect(self.look)
        self._timer.start()

    def look(self) -> None:
        part, path, known = self._context.part, self._context.part_path, self._stamp
        if part is not None and path is not None:
            self._worker.run(
                lambda: _read_if_changed(part, path, known), lambda found: self._take(*found), self._doubt
            )

    def shut_down(self) -> None:
        self._timer.stop()

    def _start_afresh(self) -> None:
        self._worker.cancel()
        self._stamp = None
        self._trust()
        self.look()

    def _take(self, stamp: Stamp, changed: AnyPart | None) -> None:
        self._stamp = stamp
        self._trust()
        if changed is not None:
            self._context.set_part(changed, self._context.part_path, chosen=False)
            if not self._banner.offers:  # an offer to resume a turn matters more
                self._banner.inform(f'The file of the part "{changed.name}" changed, and was read again.')

    def _trust(self) -> None:
        if self._in_doubt:
            self._in_doubt = False
            self._context.doubt_part(False)
            self.doubt_changed.emit("")

    def _doubt(self, error: CamqcError) -> None:
        if not self._in_doubt and not self._banner.offers:
            self._banner.warn(str(error))
        self._in_doubt = True
        self._context.doubt_part(True)
        self.doubt_changed.emit("The part's file is gone or faulty, so its limits may be out of date.")


def _read_if_changed(part: AnyPart, path: Path, known: Stamp | None) -> tuple[Stamp, AnyPart | None]:
    stamp = [_stamp_of(each) for each in dict.fromkeys([path, *map(Path, filter(None, _files_of(part)))])]
    if stamp == known:
        return stamp, None
    # At the first look, the files may have changed while the part lay open in Parts.
    on_disk = load_part(path)
    return stamp, None if known is None and part_to_text(on_disk) == part_to_text(part) else on_disk


def _files_of(part: AnyPart) -> Iterator[str]:
    """Those that its own file names."""
    yield part.master.file if part.master else ""
    if isinstance(part, Part) and isinstance(part.profile, Drawing):
        yield part.profile.file
    for lobe in part.listed if isinstance(part, Shaft) else ():
        yield lobe.file
        yield from _files_of(lobe.part) if lobe.part else ()


def _stamp_of(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
