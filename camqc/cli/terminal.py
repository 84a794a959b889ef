"""The operator's side of `camqc measure`: progress on standard error, keys from standard input."""

import os
import sys
import threading
from contextlib import suppress
from io import FileIO

from camqc.bench.journalled_sheet import TurnEnd
from camqc.bench.measurement import Measurement
from camqc.bench.typed import TypedEntry
from camqc.cli.options import tell
from camqc.errors import InputError
from camqc.rig.sheet import Progress

_UNDO = ("u", "undo")


class ProgressLine:
    """Rewritten in place on a terminal. Elsewhere, a line for each tenth of the turn."""

    def __init__(self) -> None:
        self._in_place = sys.stderr.isatty()
        self._width = 0
        self._tenths = 0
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
        tenths = 10 * progress.done // progress.total
        if self._in_place:
            print(f"{text:<{self._width}}", end="\r", file=sys.stderr, flush=True)
            self._width = len(text)
        elif tenths > self._tenths:
            print(text, file=sys.stderr, flush=True)
            self._tenths = tenths

    def clear(self) -> None:
        if self._width:
            print(" " * self._width, end="\r", file=sys.stderr, flush=True)
        self._width = 0


def pass_on_keys(measurement: Measurement) -> None:
    """Enter confirms a station of the degree wheel, and "u" takes one back."""

    def listen() -> None:
        # Unbuffered: Python cannot exit while another thread waits inside sys.stdin.
        with suppress(OSError, ValueError), FileIO(os.dup(sys.stdin.fileno())) as keys:
            for line in keys:
                if line.decode("ascii", "replace").strip().lower() in _UNDO:
                    measurement.undo()
                else:
                    measurement.confirm()

    threading.Thread(target=listen, name="keys", daemon=True).start()


def type_turn(entry: TypedEntry) -> TurnEnd:
    """A person may try a bad line again. Piped lines stop there, or the rest would land one station early."""
    at_keyboard = sys.stdin.isatty()
    if at_keyboard:
        print('Type each reading and Enter. "u" undoes one; "q" stops.', file=sys.stderr)
    with suppress(KeyboardInterrupt):
        while entry.next_angle_deg is not None:
            if at_keyboard:
                print(entry.progress.prompt, end=" ", file=sys.stderr, flush=True)
            line = sys.stdin.readline()
            word = line.strip().lower()
            if not line or word in ("q", "quit"):
                break
            try:
                if word in _UNDO:
                    entry.undo()
                elif word:
                    entry.paste(line)
            except InputError as error:
                if not at_keyboard:
                    return entry.finish(problem=str(error))
                tell(str(error))
    return entry.finish()
