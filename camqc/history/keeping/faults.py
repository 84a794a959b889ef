"""What verifying finds, and its words. Plain records, so that they load without SQLAlchemy."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from camqc.history.search import count_text
from camqc.inspection.story import SHORT_ID

FORMAT = 1
THIS_BENCH, SERVER = "bench", "server"
ALARM = {
    THIS_BENCH: "This bench's History is not as it was stored: records were changed or removed.",
    SERVER: "The shared database is not as it was stored: records were changed or removed.",
}


class Fault(NamedTuple):
    kind: Literal["changed", "removed", "added"]
    record: str  # or "" if no record can be named
    label: str
    detail: str
    key: str  # by which it is accepted. Any further change gives another
    has_document: bool = False  # the record itself is intact, so its rows can be made again

    @property
    def sentence(self) -> str:
        if not self.record:
            return self.detail
        label = f" ({self.label})" if self.label else ""
        return f"Record {self.record[:SHORT_ID]}{label} was {self.kind}: {self.detail}"


@dataclass(frozen=True)
class Audit:
    """Of one database."""

    where: str
    records: int = 0
    faults: tuple[Fault, ...] = ()
    notes: tuple[str, ...] = ()  # of earlier mending, and of losses that were accepted
    head: str = ""  # the ledger's last number and seal
    accepted: tuple[Fault, ...] = ()
    is_unreadable: bool = False  # the file itself is damaged

    @property
    def sentences(self) -> list[str]:
        return list(dict.fromkeys(each.sentence for each in self.faults))

    @property
    def name(self) -> str:
        return "This bench" if self.where == THIS_BENCH else "The shared database"

    @property
    def summary(self) -> str:
        if count := len(self.sentences):
            return f"{self.name}: {count:,} fault{'s' * (count > 1)}."
        return (
            f"{self.name}: {count_text(self.records)}, as stored{', but for the notes' * bool(self.notes)}."
        )

    @property
    def cure(self) -> str:
        if self.where == THIS_BENCH:
            return "Restore mends what a backup, the server or the record itself still holds."
        return (
            "A sync on the bench that stored a record sends what was removed. To mend what was changed, "
            "restore with the URL of the database's owner."
        )


@dataclass(frozen=True)
class Verification:
    audits: tuple[Audit, ...]
    problem: str = ""  # why the server was not verified

    @property
    def faults(self) -> list[Fault]:
        return [fault for audit in self.audits for fault in audit.faults]

    @property
    def is_whole(self) -> bool:
        return not (self.faults or self.problem)

    def lines(self, most: int | None = None) -> list[str]:
        """`most` limits the faults that are named for each database."""
        lines = []
        for each in self.audits:
            said = each.sentences
            lines += ["", each.summary, *(f"  {sentence}" for sentence in said[:most])]
            lines += [f"  And {len(said) - len(said[:most]):,} more."] * (len(said) > len(said[:most]))
            lines += [f"  Note: {note}" for note in each.notes]
            lines += [each.cure] if said else [f"  Head of its ledger: {each.head}"] * bool(each.head)
        return lines[1:]

    def plain(self) -> dict[str, Any]:
        faults = [
            {"where": audit.where, "kind": each.kind, "id": each.record or None, "message": each.sentence}
            for audit in self.audits
            for each in {fault.sentence: fault for fault in audit.faults}.values()
        ]
        databases = [
            {"where": each.where, "records": each.records, "head": each.head, "notes": list(each.notes)}
            for each in self.audits
        ]
        return {
            "format": FORMAT,
            "intact": self.is_whole,
            "faults": faults,
            "databases": databases,
            "problem": self.problem or None,
        }
