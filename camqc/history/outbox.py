"""Records and entries of the ledger on their way to the database, one file each.

A record's file is its document, with its entry in the first line. An entry alone is that line alone.
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from camqc.errors import HistoryError
from camqc.files.atomic import flush_folder, write_atomically, write_error
from camqc.history.document import FORMAT, Document, NewerFormat, damaged, json_line, unpack
from camqc.history.judging import judging
from camqc.history.ledger import LedgerEntry
from camqc.places import data_folder, posted_file

_RECORD, _ENTRY = ".record", ".entry"
_ENTRY_FORMAT = 1
_POSTED = r"1 ([0-9a-f]{32}) ([0-9a-f]{32}) ([a-z]+)\n"  # its format first; a torn line is passed over


def outbox_folder() -> Path:
    return data_folder() / "outbox"


def post(document: Document, entry: LedgerEntry | None = None) -> None:
    entry = entry or judging(document)
    path = outbox_folder() / f"{document.id}{_RECORD}"
    try:
        earlier, _ = read(path)
    except (OSError, HistoryError):
        head, _, content = document.data.partition(b"\n")
        _write(path, entry, json_line(json.loads(head) | _carrying(entry)) + content)
    else:
        if earlier != entry:  # the record keeps its first date
            post_entry(entry)


def post_entry(entry: LedgerEntry) -> None:
    _write(
        outbox_folder() / f"{entry.id}{_ENTRY}",
        entry,
        json_line({"format": _ENTRY_FORMAT} | _carrying(entry)),
    )


def waiting() -> list[Path]:
    """Records come before the entries that may speak of them."""
    with suppress(OSError):
        paths = [path for path in outbox_folder().iterdir() if path.suffix in (_RECORD, _ENTRY)]
        return sorted(paths, key=lambda path: path.suffix == _ENTRY)
    return []


def posted() -> dict[str, tuple[str, str]]:
    """The record and the kind of every entry that was ever posted here, by its id."""
    with suppress(OSError):
        lines = re.findall(_POSTED, posted_file().read_text(encoding="utf-8", errors="replace"))
        return {entry_id: (record, kind) for entry_id, record, kind in lines}
    return {}


def read(path: Path) -> tuple[LedgerEntry, Document | None]:
    data = path.read_bytes()
    document = unpack(data, str(path)) if path.suffix == _RECORD else None
    return _entry(data.partition(b"\n")[0], document, path), document


def skim() -> Iterator[tuple[LedgerEntry, Document | None]]:
    """What is waiting, less any file that cannot be read. The documents lack their arrays."""
    for path in waiting():
        with suppress(OSError, HistoryError, ValueError, KeyError, TypeError), path.open("rb") as file:
            first, second = file.readline(), file.readline()
            if (head := json.loads(first))["format"] > FORMAT:
                continue
            if "entry" not in head or path.suffix == _ENTRY:
                yield read(path)
                continue
            entry = _entry(first, None, path, FORMAT)
            yield entry, Document(entry.record, entry.made_at, json.loads(second), b"", b"")


def _carrying(entry: LedgerEntry) -> dict[str, object]:
    return {"entry": entry.plain(), "entry_id": entry.id}


def _entry(line: bytes, document: Document | None, path: Path, newest: int = _ENTRY_FORMAT) -> LedgerEntry:
    try:
        head = json.loads(line)
        if document is None and head["format"] > newest:
            raise NewerFormat(f"{path} was stored by a newer camqc. Update camqc to open it.")
        if document and "entry" not in head:  # left by an earlier camqc
            return judging(document)
        entry = LedgerEntry.from_plain(head["entry"])
        if entry.id == head["entry_id"] and (document is None or document.id == entry.record):
            return entry
    except (ValueError, KeyError, TypeError) as error:
        raise damaged(str(path)) from error
    raise damaged(str(path))


def _write(path: Path, entry: LedgerEntry, data: bytes) -> None:
    try:
        if not path.parent.is_dir():
            path.parent.mkdir(parents=True, exist_ok=True)
            flush_folder(data_folder())
    except OSError as error:
        raise write_error(path, error) from error
    write_atomically(path, data)
    # Or a file could be deleted unseen before the ledger has it.
    with suppress(OSError), posted_file().open("a", encoding="utf-8", errors="replace") as log:
        log.write(f"1 {entry.id} {entry.record} {entry.kind}\n")
