"""The operator's side of `camqc measure`: progress on standard error, keys from standard input."""

import os
import sys
import threading
from contextlib import suppress
from io import FileIO
from queue import Empty, SimpleQueue

from camqc.bench.journalled_sheet import TurnEnd
from camqc.bench.typed import TypedEntry
from camqc.cli.typist import QUIT, UNDO, Typist
from camqc.errors import InputError
from camqc.rig.acquisition.manual import Key
from camqc.rig.sheet import Progress

_UNATTENDED_PATIENCE_S = 10.0


def patience_s() -> float | None:
    """For a turn by hand, which nobody could stop where there is no terminal."""
    return None if sys.stderr.isatty() else _UNATTENDED_PATIENCE_S


class ProgressLine:
    """Rewritten in place on a terminal. Elsewhere, so many lines for a turn."""

    def __init__(self, lines_when_piped: int = 10) -> None:
        self._lines_when_piped = lines_when_piped
        self._in_place = sys.stderr.isatty()
        self._width = 0
        self._lines = 0
        self._prompt = ""

    def show(self, progress: Progress) -> None:
        if progress.prompt and progress.prompt != self._prompt:
            self.clear()
            print(progress.prompt, file=sys.stderr)
        self._prompt = progress.prompt
        text = f"{progress.done} of {progress.total} readings"
        if progress.live:
            text += f"  {progress.live.angle_deg:z7.2f}°  {progress.live.lift_mm:z8.4f} mm"
        if progress.missed_deg.size:
            text += f"  {progress.missed_deg.size} missed"
        lines = self._lines_when_piped * progress.done // progress.total
        if self._in_place:
            print(f"{text:<{self._width}}", end="\r", file=sys.stderr, flush=True)
            self._width = len(text)
        elif lines > self._lines:
            print(text, file=sys.stderr, flush=True)
            self._lines = lines

    def clear(self) -> None:
        if self._width:
            print(" " * self._width, end="\r", file=sys.stderr, flush=True)
        self._width = 0


class Lines:
    """Standard input without waiting for it. Nothing is read until the first line is asked for."""

    def __init__(self) -> None:
        self._lines: SimpleQueue[str] = SimpleQueue()
        self._listener = threading.Thread(target=self._listen, name="keys", daemon=True)
        self._ended = threading.Event()

    def take(self) -> str:
        """The next line, or "" after the last. Raises `queue.Empty` if none has come yet."""
        if self._listener.ident is None:
            self._listener.start()
        return "" if self._ended.is_set() and self._lines.empty() else self._lines.get_nowait()

    def forget(self) -> None:
        while not self._lines.empty():
            self._lines.get_nowait()

    def get_nowait(self) -> Key:
        """Enter confirms a station of the degree wheel, and "u" takes one back."""
        if not (line := self.take()):
            raise Empty  # the gauge's DATA button still serves
        return "undo" if line.strip().lower() in UNDO else "confirm"

    def _listen(self) -> None:
        # Unbuffered: Python cannot exit while another thread waits inside sys.stdin.
        with suppress(AttributeError, OSError, ValueError), FileIO(os.dup(sys.stdin.fileno())) as keys:
            for line in keys:
                self._lines.put(line.decode(sys.stdin.encoding or "utf-8", "replace"))
        self._ended.set()


def type_turn(entry: TypedEntry) -> TurnEnd:
    with suppress(KeyboardInterrupt):
        if sys.stdin.isatty():
            Typist(entry).run()
        elif problem := _read_piped(entry):
            return entry.finish(problem=problem)
    return entry.finish()


def _read_piped(entry: TypedEntry) -> str:
    """Nobody is there to ask. It stops at a bad line, or the rest would land one station early."""
    while entry.next_angle_deg is not None:
        line = sys.stdin.readline()
        word = line.strip().lower()
        if not line or word in QUIT:
            break
        try:
            if word in UNDO:
                entry.undo()
            elif word:
                entry.paste(line)
        except InputError as error:
            return str(error)
    return ""
