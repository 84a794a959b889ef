"""A person typing a turn at the terminal: prompts, queries and corrections."""

import select
import sys

from camqc.bench.lift_text import parse_angle_deg, parse_correction
from camqc.bench.typed import TypedEntry
from camqc.bench.typed_table import doubts_text
from camqc.cli.options import tell
from camqc.errors import InputError

UNDO = ("u", "undo")
QUIT = ("q", "quit")

_HELP = (
    'Type each reading and Enter. "140=9.87" corrects that at 140°, "l" lists, "u" undoes, "q" stops.\n'
    '"insert 140=9.87" puts in one that was skipped, and "delete 140" takes out one that was typed twice.'
)


class Typist:
    def __init__(self, entry: TypedEntry) -> None:
        self._entry = entry
        self._doubts = ""  # as last told

    def run(self) -> None:
        entry = self._entry
        _say(_HELP)
        while True:
            is_whole = entry.next_angle_deg is None and not entry.query
            doubts = doubts_text(entry.rows)
            if is_whole and not doubts:
                return
            if entry.query:
                _say(f"\a▲ {entry.query}")
            elif doubts and (is_whole or doubts != self._doubts):
                _say(doubts)
            self._doubts = doubts
            _say(
                entry.progress.prompt or "That is the whole turn. Correct a reading, or press Enter.", end=" "
            )
            line = sys.stdin.readline()
            if not line or line.strip().lower() in QUIT or (is_whole and not line.strip()):
                return
            try:
                self._obey(line.strip())
            except InputError as error:
                tell(str(error))

    def _obey(self, line: str) -> None:
        entry = self._entry
        word, _, rest = line.lower().partition(" ")
        if word in UNDO and not rest:
            entry.undo()
        elif word in ("l", "list"):
            self._list()
        elif word == "delete":
            entry.delete(entry.row_at(parse_angle_deg(rest)))
        elif word == "insert" or "=" in line:
            angle_deg, lift = parse_correction(rest if word == "insert" else line)
            (entry.insert if word == "insert" else entry.correct)(entry.row_at(angle_deg), lift)
        elif entry.query:
            entry.enter_or_query(line)
        elif line and _is_more_waiting():  # a pasted column, whose next line is no answer
            entry.paste(line)
        elif line:
            entry.enter_or_query(line, with_angle=True)

    def _list(self) -> None:
        for row in self._entry.rows:
            first = f"  first {row.first}" if row.first else ""
            _say(f"{row.angle_deg:8g}° {row.lift:>10}{'  ▲ unlikely' * row.is_doubted}{first}")


def _is_more_waiting() -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            return bool(msvcrt.kbhit())
        return bool(select.select([sys.stdin], [], [], 0)[0])
    except (OSError, ValueError):
        return False


def _say(text: str, end: str = "\n") -> None:
    print(text, end=end, file=sys.stderr, flush=True)
