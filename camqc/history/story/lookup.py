"""A record's story, from whatever History holds of its cam and of its part's revision."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime

from camqc.errors import CamqcError
from camqc.history.codec import to_document
from camqc.history.document import Document
from camqc.history.judging import judging
from camqc.history.ledger import LedgerEntry
from camqc.history.rows import Row, record_rows
from camqc.history.story.sources import BENCH_GAP, COLUMNS, Ask, Sources
from camqc.inspection.record import Record
from camqc.inspection.result import Outcome
from camqc.inspection.story import Amendment, Change, ChangedLimits, OtherResult, Story, latest, serial_key
from camqc.parts.control import designation

MOST_OTHERS = 100  # judged earlier, and as many judged later; failures are kept first

_SELECT = f"SELECT {', '.join(COLUMNS)} FROM inspections"
_OF_THE_CAM = """
    id IN (SELECT coalesce(shaft, id) FROM inspections WHERE readings_key IN (:readings))
    OR id IN (
        SELECT coalesce(shaft, id) FROM inspections WHERE (serial_key IN (:keys) OR id IN (:corrected))
        AND (simulated = :simulated OR NOT simulated)
        AND (:number = '' OR lower(part_number) IN ('', lower(:number))
            OR part = :part OR fingerprint = :print)
    )"""
_SETS_LIMITS = """
    fingerprint <> '' AND coalesce(shaft, id) = id AND NOT departed
    AND (simulated = :simulated OR NOT simulated)
    AND id NOT IN (SELECT record FROM ledger WHERE kind = 'void')"""


def told(record: Record, document: Document | None = None, shared: Ask | None = None) -> Record:
    """With its story. It never fails: the story says what could not be asked."""
    known = Story() if record.whole else record.story  # a lobe alone is a record of its own
    try:
        document = document or to_document(record)
        # One that an earlier camqc stored might be encoded differently now.
        document = replace(document, id=known.id or document.id)
        with Sources(shared) as sources:
            story = _Lookup(sources, record, document, known).story()
    except (CamqcError, sqlite3.Error, OSError, LookupError, TypeError, ValueError):  # rows may be damaged
        story = replace(known, gaps=(BENCH_GAP,), verdict=record.verdict)
    return replace(record, story=story)


class _Lookup:
    def __init__(self, sources: Sources, record: Record, document: Document, known: Story) -> None:
        self._sources, self._known_id = sources, known.id
        rows = [row for row, _ in record_rows(document, judging(document, record))]
        self._own = rows[-1]
        # Nothing is ever taken back, so what a server has told holds after it has gone away.
        amendments = dict.fromkeys((*self._amendments_of([document.id])[document.id], *known.amendments))
        self._amendments = tuple(sorted(amendments, key=lambda each: each.made_at))
        corrected = latest(self._amendments, Change.SERIAL)
        keys = [serial_key(corrected.value)] if corrected else [row["serial_key"] for row in rows]
        self._keys = sorted(set(filter(None, keys)))
        # Not those of journals, since any two good ones may read alike.
        cams = [row for row, name in zip(rows, record.lobes, strict=False) if not record.is_journal(name)]
        self._readings = sorted({row["readings_key"] for row in cams})

    def story(self) -> Story:
        self._sources.take_in_unmigrated(self._keys, self._readings)
        stored = self._rows("id = :id", id=self._own["id"])
        if stored:  # a repeat keeps the first date, and so its place among the others
            self._own |= {name: stored[0][name] for name in ("judged_at", "taken_at")}
        others, changed_limits = self._others(), None if self._own["departed"] else self._changed_limits()
        return Story(
            id=self._own["id"] if stored else self._known_id,
            others=tuple(sorted(others, key=lambda each: (each.taken_at, not each.is_earlier))),
            amendments=self._amendments,
            changed_limits=changed_limits,
            gaps=tuple(dict.fromkeys(self._sources.gaps)),
            verdict=Outcome(self._own["verdict"]),
            step_deg=self._own["step_deg"],
            has_serial=bool(self._keys),
        )

    def _others(self) -> list[OtherResult]:
        own, ask = self._own, self._sources.ask
        corrected = ask(
            "SELECT record FROM ledger WHERE kind = 'serial' AND serial_key IN (:keys)", keys=self._keys
        )
        rows: list[Row] = []
        for side in ("<", ">="):
            found = self._rows(
                f"({_OF_THE_CAM}) AND id <> :id AND judged_at {side} :judged_at "
                f"ORDER BY verdict <> 'fail', judged_at DESC LIMIT {MOST_OTHERS}",
                readings=self._readings,
                keys=self._keys,
                corrected=sorted({row["record"] for row in corrected}),
                number=own["part_number"],
                print=own["fingerprint"],
                **{name: own[name] for name in ("id", "judged_at", "part", "simulated")},
            )
            rows += sorted(found, key=lambda row: row["verdict"] == "fail")[-MOST_OTHERS:]
        rows = _once(rows)
        ids = [row["id"] for row in rows]
        amendments, shared_readings = self._amendments_of(ids), self._readings_shared_with(ids)
        others = (self._other(row, amendments[row["id"]], shared_readings[row["id"]]) for row in rows)
        return [each for each in others if each]

    def _other(self, row: Row, amendments: tuple[Amendment, ...], shared: set[str]) -> OtherResult | None:
        own = self._own
        same_readings = bool(shared) and (row["shaft"] is None or len(shared) == len(self._readings))
        corrections = [each.value for each in amendments if each.change is Change.SERIAL]
        serials = [row["serial"], *corrections]
        is_ours = [self._is_ours(each) for each in serials]
        if shared and not (same_readings or any(is_ours)) and self._keys and serials[-1]:
            return None  # two shafts of which some lobes read alike
        is_earlier = (row["judged_at"], row["id"]) < (own["judged_at"], own["id"])
        has_left = any(is_ours) and not is_ours[-1]
        return OtherResult(
            row["id"],
            row["taken_at"].replace(tzinfo=UTC),
            Outcome(row["verdict"]),
            row["summary"],
            is_earlier=is_earlier,
            amendments=amendments,
            measured_later=(row["taken_at"], not is_earlier) > (own["taken_at"], False),
            same_readings=same_readings,
            other_serial="" if any(is_ours) else serials[-1],
            other_part=_part(row) if _part(row) != _part(own) else "",
            other_limits=row["fingerprint"] not in ("", own["fingerprint"]),
            lobe=row["lobe"],
            step_deg=row["step_deg"] or None,
            departs=bool(row["departed"]),
            moved_to=serials[-1] if has_left else None,
        )

    def _is_ours(self, serial: str) -> bool:
        """The sheets of one shaft may name several, which its row joins."""
        return any(serial_key(each) in self._keys for each in (serial, *serial.split(", ")))

    def _readings_shared_with(self, ids: list[str]) -> dict[str, set[str]]:
        shared = defaultdict(set)
        query = "SELECT shaft, id, readings_key FROM inspections WHERE readings_key IN (:keys)"
        for row in self._sources.ask(query, keys=self._readings) if ids else ():
            shared[row["shaft"] or row["id"]].add(row["readings_key"])
        return shared

    def _changed_limits(self) -> ChangedLimits | None:
        """The first fingerprint of a revision is the right one."""
        own = self._own
        parts = ["part_number = :number"] if own["part_number"] else []
        parts += ["part = :part"] if own["revision"] or not own["part_number"] else []
        spellings = {own["revision"], own["revision"].lower(), own["revision"].upper()}
        of_revision = [(f"{part} AND revision = :revision", each) for part in parts for each in spellings]
        # A copy of a controlled part may have lost its revision.
        is_bare = not (own["revision"] or own["part_number"])
        of_any_revision = [("part = :part AND revision > :revision AND judged_at < :at", "")] * is_bare
        first = (
            self._setting_limits(of_any_revision, "DESC") or self._setting_limits(of_revision, "ASC") or own
        )
        if first["fingerprint"] == own["fingerprint"] or _judged(own) < _judged(first):
            return None
        return ChangedLimits(own["revision"], first["fingerprint"], first["judged_at"].replace(tzinfo=UTC))

    def _setting_limits(self, conditions: list[tuple[str, str]], order: str) -> Row | None:
        """The first or the last such record. Each condition comes with its revision."""
        own = self._own
        values = {
            "number": own["part_number"],
            "at": own["judged_at"],
            "part": own["part"],
            "simulated": own["simulated"],
        }
        # Several, since the voiding of the first few may still be in the outbox.
        rest = f"{_SETS_LIMITS} ORDER BY judged_at {order} LIMIT 30"
        rows = _once(
            row
            for where, each in conditions
            for row in self._rows(f"{where} AND {rest}", revision=each, **values)
        )
        rows = [
            row for row in rows if not own["part_number"] or row["part_number"] in ("", own["part_number"])
        ]
        amendments = self._amendments_of([row["id"] for row in rows])
        standing = [row for row in rows if not latest(amendments[row["id"]], Change.VOID)]
        return standing[0 if order == "ASC" else -1] if standing else None

    def _rows(self, where: str, **values: object) -> list[Row]:
        rows = self._sources.ask(f"{_SELECT} WHERE {where}", **values)
        return _once(row | {name: _time(row[name]) for name in ("taken_at", "judged_at")} for row in rows)

    def _amendments_of(self, ids: list[str]) -> dict[str, tuple[Amendment, ...]]:
        query = (
            f"SELECT {', '.join(LedgerEntry._fields)} FROM ledger WHERE record IN (:ids) AND kind <> 'judged'"
        )
        rows = self._sources.ask(query, ids=ids) if ids else ()
        entries = dict.fromkeys(LedgerEntry(**row | {"made_at": _time(row["made_at"])}) for row in rows)
        found: dict[str, tuple[Amendment, ...]] = defaultdict(tuple)
        for entry in sorted(entries, key=lambda each: each.made_at):
            if amendment := entry.amendment:
                found[entry.record] += (amendment,)
        return found


def _once(rows: Iterable[Row]) -> list[Row]:
    """Each record once, as it was first judged, and the first of them first."""
    first: dict[str, Row] = {}
    for row in sorted(rows, key=_judged):
        first.setdefault(row["id"], row)
    return list(first.values())


def _judged(row: Row) -> tuple[datetime, str]:
    return row["judged_at"], row["id"]


def _part(row: Row) -> str:
    return designation(row["part"], row["part_number"], row["revision"])


def _time(stored: datetime | str) -> datetime:
    return stored if isinstance(stored, datetime) else datetime.fromisoformat(stored)
