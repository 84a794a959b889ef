"""Adding to a stored record: a correction, a note, a disposition, or its voiding."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from camqc.errors import InputError
from camqc.history.search import Entry
from camqc.inspection.story import DISPOSITIONS, Amendment, Change

LONGEST_NAME, LONGEST_TEXT = 200, 2000


class Amended(NamedTuple):
    """A record as it now stands."""

    id: str  # a shaft's, never its lobe's
    label: str
    serial: str
    batch: str
    is_void: bool

    @classmethod
    def of_entry(cls, entry: Entry) -> "Amended":
        return cls(entry.record_id, entry.label, entry.serial, entry.batch, entry.void)


def amendments(records: Sequence[Amended], change: Change, value: str, who: str, why: str) -> list[Amendment]:
    """One for each record that it changes. Raises InputError if something is lacking."""
    value, who, why = (" ".join(each.split()) for each in (value, who, why))
    if change is Change.SERIAL and len(records) > 1:
        raise InputError("A serial number belongs to one cam. Choose one inspection.")
    if change is Change.SERIAL and not value:
        raise InputError(
            "Give the right serial number. If the readings are of no known cam, void the record."
        )
    if change is Change.DISPOSITION and value not in DISPOSITIONS:
        raise InputError(f"Choose a disposition: {', '.join(DISPOSITIONS)}.")
    if not why:
        raise InputError("Write the note." if change is Change.NOTE else "Say why. It stays with the record.")
    if not who:
        raise InputError("Give your name. It stays with the record.")
    if max(len(value), len(who)) > LONGEST_NAME or len(why) > LONGEST_TEXT:
        raise InputError(f"Keep a name to {LONGEST_NAME} characters, and a reason or note to {LONGEST_TEXT}.")
    changed = [each for each in records if not _is_so(each, change, value)]
    if not changed:
        already = "The record is void" if change is Change.VOID else f'The {change} is "{value}"'
        raise InputError(f"{already} already, so nothing was added.")
    now = datetime.now().astimezone()
    return [Amendment(each.id, change, value, who, why, now) for each in changed]


def amend(made: Sequence[Amendment]) -> str:
    """Raises InputError if one is not safe on disk. What it returns warns only of a delay."""
    from camqc.history import store

    return [store.amend(each) for each in made][-1]


def _is_so(record: Amended, change: Change, value: str) -> bool:
    if change is Change.VOID:
        return record.is_void
    return value == {Change.SERIAL: record.serial, Change.BATCH: record.batch}.get(change)
