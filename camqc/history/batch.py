"""Every record that bears on a batch, gathered for its certificate. No search narrows it."""

from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime
from functools import partial

from sqlalchemy import Connection, select

from camqc.errors import HistoryError, InputError
from camqc.history import amended
from camqc.history.chunks import chunks
from camqc.history.history import History
from camqc.history.schema import inspections
from camqc.history.search import Entry, Search
from camqc.inspection.record import Record, listed
from camqc.reports.certificate.batch import Certificate
from camqc.reports.certificate.cams import DAMAGED, VOIDED, Result
from camqc.statistics.yields import yield_of_records
from camqc.units import DisplayUnits

_IDS_AT_ONCE = 500


def batch_certificate(
    history: History,
    batch: str,
    part: str | None = None,
    units: DisplayUnits | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Certificate:
    """`part` is needed only for a batch of several. Without `units`, it is in the part's own."""
    if not batch.strip():
        raise InputError("A certificate is for one batch. Name it.")
    if not (found := history.entries(Search(batch=batch))):
        raise InputError(f'History has no inspection in the batch "{batch}". Check its name.')
    entries, other_parts = _of_one_part(found, part)
    gathering = _Gathering(history, entries, progress)
    yields = yield_of_records(record for record, result in gathering.records() if result.is_of_the_batch)
    if gathering.units is None:
        raise HistoryError(f'No record of the batch "{batch}" can be opened. Run: camqc history --verify')
    shown = units or gathering.units
    gaps = [*_gaps(history), *_mistyped(history, entries)]
    return Certificate(entries[0].batch, gathering.results, yields, shown, gaps, other_parts)


class _Gathering:
    """Opens each record once, and keeps only its `Result`."""

    def __init__(self, history: History, entries: Sequence[Entry], progress: Callable[[float], None]) -> None:
        self._history, self._entries, self._progress = history, entries, progress
        self.results: list[Result] = []
        self.units: DisplayUnits | None = None

    def records(self) -> Iterator[tuple[Record, Result]]:
        """The batch's own, and then those that its cams have in any other batch or in none."""
        others: set[str] = set()
        for done, (record, result) in enumerate(self._opened(self._entries)):
            self._progress(done / len(self._entries))
            self.units = self.units or record.part.display_units
            others |= {
                each.id for each in record.story.others if each.moved_to is None and not each.other_serial
            }
            yield record, result
        for ids in chunks(sorted(others - {each.id for each in self._entries}), _IDS_AT_ONCE):
            found = self._history.entries(Search(ids=tuple(ids)))
            yield from self._opened(_like(self._entries, found))

    def _opened(self, entries: Sequence[Entry]) -> Iterator[tuple[Record, Result]]:
        judged_at: dict[str, datetime] = {}
        for ids in chunks([each.id for each in entries], _IDS_AT_ONCE):
            judged_at |= self._history.read(partial(_last_judged, ids=ids))
        for entry in entries:
            judged = judged_at.get(entry.id, entry.taken_at)
            try:
                record = self._history.open(entry.id)
            except HistoryError:
                bar = VOIDED if entry.void else DAMAGED
                self.results.append(Result(entry.id, entry.serial, entry.taken_at, judged, None, bar=bar))
            else:
                self.results.append(result := Result.of(record, judged, self._entries[0].batch))
                yield record, result


def _of_one_part(entries: Sequence[Entry], part: str | None) -> tuple[list[Entry], list[str]]:
    """And the names of the batch's other parts. A run that cannot count makes no second part."""
    batch = entries[0].batch
    valid = [each for each in entries if not (each.void or each.departed or each.simulated)] or entries
    if not (named := [each for each in entries if each.part == (valid[0].part if part is None else part)]):
        raise InputError(f'The batch "{batch}" has no cam of the part "{part}". Choose another, or none.')
    own = _like(named, entries)
    others = sorted({each.part for each in valid} - {each.part for each in own})
    if others and part is None:
        raise InputError(
            f'The batch "{batch}" holds several parts: {listed([named[0].part, *others])}. A certificate is '
            "for one, so choose the part too."
        )
    return own if others else list(entries), others


def _like(known: Sequence[Entry], entries: Sequence[Entry]) -> list[Entry]:
    """Those of the same part, by its name or its number."""
    names, numbers = {each.part for each in known}, {each.part_number for each in known} - {""}
    return [each for each in entries if each.part in names or each.part_number in numbers]


def _gaps(history: History) -> list[str]:
    state = history.state
    gaps = {
        "The shared History could not be asked, so other benches' results are missing.": state.problem,
        "Some inspections of this bench wait to be stored, and are missing.": state.is_stuck,
        "History shows that records were changed or removed.": state.alarm,
    }
    return [gap for gap, holds in gaps.items() if holds]


def _mistyped(history: History, entries: Sequence[Entry]) -> Iterator[str]:
    """Batches of this part whose names differ from this one's only in spaces and punctuation."""
    batch, own = entries[0].batch, {each.id for each in entries}
    letters = "".join(filter(str.isalnum, batch.casefold()))
    for name in history.read(
        lambda connection: connection.scalars(select(inspections.c.batch).distinct()).all()
    ):
        if letters and "".join(filter(str.isalnum, name.casefold())) == letters:
            strays = _like(entries, history.entries(Search(batch=name)))
            if any(each.id not in own and not each.void for each in strays):
                yield f'The batch "{name}" is left out. If that is a slip, correct it in History.'


def _last_judged(connection: Connection, ids: Sequence[str]) -> dict[str, datetime]:
    query = select(inspections.c.id, amended.last_judged_at()).where(inspections.c.id.in_(ids))
    return {each: at.replace(tzinfo=UTC).astimezone() for each, at in connection.execute(query)}
