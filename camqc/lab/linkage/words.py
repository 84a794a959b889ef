"""One line of a linkage file as numbers, names and signs."""

import re
from typing import NoReturn

from camqc.errors import InputError

_NAME = r"[^\W\d²³][^\W²³]*"
_WORD = re.compile(rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|{_NAME}|\*\*|\S")
_SPELLINGS = {"**": "^", "−": "-", "–": "-", "×": "*", "·": "*", "º": "°", "π": "pi"}
_LONGEST_NAME = 40


class Words:
    def __init__(self, line: str) -> None:
        self._line = line
        self._found = list(_WORD.finditer(line))
        self.place = 0

    def peek(self) -> str:
        """The next word, or "" at the end of the line."""
        word = self._found[self.place][0] if self.place < len(self._found) else ""
        return _SPELLINGS.get(word, word)

    def take(self) -> str:
        word = self.peek()
        self.place += 1
        return word

    def accept(self, *words: str) -> str:
        """Takes the next word if it is one of these."""
        return self.take() if self.peek() in words else ""

    def expect(self, word: str, cure: str) -> None:
        if not self.accept(word):
            self.refuse(f'"{word}"', cure)

    def at_name(self) -> bool:
        return bool(re.fullmatch(_NAME, self.peek())) and len(self.peek()) <= _LONGEST_NAME

    def name(self, cure: str) -> str:
        if not self.at_name():
            self.refuse("a name", cure)
        return self.take()

    def since(self, place: int) -> str:
        """The text of the words taken since `place`."""
        return self._line[self._found[place].start() : self._found[self.place - 1].end()]

    def refuse(self, expected: str, cure: str) -> NoReturn:
        found = f'"{self.peek()[:_LONGEST_NAME]}"' if self.peek() else "the end of the line"
        if self.peek() == "," and re.search(r"\d,\d", self._line):
            cure = "Write decimals with a point, as in 0.2."
        raise InputError(f"expected {expected} but found {found}. {cure}")
