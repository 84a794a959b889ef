"""A workpiece as it was judged. The window, the terminal, every report and History are drawn from this."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

from camqc.inspection.marks import departures, doubts
from camqc.inspection.result import Finding, Inspection, Outcome, worst_outcome
from camqc.inspection.story import Change, Story
from camqc.parts.control import designation, fingerprint
from camqc.parts.shaft import AnyPart, Shaft
from camqc.parts.tolerance import CheckKind
from camqc.readings.trace import Workpiece

_MOST_NAMED = 4
_ONE_NOMINAL = "Every lobe is held against one nominal, so their angles and their number are not checked."


@dataclass(frozen=True)
class Record:
    lobes: Mapping[str, Inspection]  # and bearing journals; a lone cam is one lobe
    whole: "Record | None" = field(default=None, compare=False)  # the shaft that a lobe was chosen from
    _: KW_ONLY
    shaft: Shaft | None = None  # where the part is one
    missing: tuple[str, ...] = ()  # lobes and journals that are empty or absent
    unjudged: Workpiece = field(
        default_factory=dict
    )  # readings too few to judge, or that the part does not list
    findings: tuple[Finding, ...] = ()  # of the shaft as a whole
    shaft_verdict: Outcome | None = None  # that of `whole`, where the part is a shaft; History keeps it
    shaft_fingerprint: str = ""  # likewise
    story: Story = field(default=Story(), compare=False)  # looked up in History, and never stored

    @property
    def is_shaft(self) -> bool:
        return bool(self.shaft or self.missing or len(self.lobes) > 1)

    @property
    def part(self) -> AnyPart:
        return self.shaft or self.first.part

    @property
    def designation(self) -> str:
        return designation(self.part.name, self.part.number, self.part.revision)

    @cached_property
    def fingerprint(self) -> str:
        return self.shaft_fingerprint or fingerprint(self.part)

    @property
    def serial(self) -> str:
        """As last corrected."""
        return each.value if (each := self.story.latest(Change.SERIAL)) else self.first.trace.info.serial

    @property
    def batch(self) -> str:
        return each.value if (each := self.story.latest(Change.BATCH)) else self.first.trace.info.batch

    @property
    def is_simulated(self) -> bool:
        return any(each.info.simulated for each in self.workpiece.values())

    @property
    def departures(self) -> list[str]:
        """Why this is no verdict on a cam by its saved part. Any of them keeps it out of statistics."""
        return departures(self.lobes.values())

    @property
    def marks(self) -> list[str]:
        """What must stand beside the verdict wherever it is given."""
        return [*self.departures, *self.story.marks, *doubts(self.lobes.values())]

    @property
    def workpiece(self) -> Workpiece:
        return {**{name: each.trace for name, each in self.lobes.items()}, **self.unjudged}

    @property
    def outcomes(self) -> dict[str, Outcome | None]:
        """Of every lobe and journal, in their order on the shaft. None is missing."""
        names = self.shaft.parts if self.shaft else (*self.lobes, *self.missing)
        return {name: self.lobes[name].verdict if name in self.lobes else None for name in names}

    @property
    def verdict(self) -> Outcome:
        blocked = [Outcome.INCONCLUSIVE for each in self.findings if each.blocks_pass]
        return worst_outcome([*(each.verdict for each in self.lobes.values()), *blocked])

    @property
    def deciding_lobes(self) -> list[str]:
        """Those with the worst verdict of any that was judged; lobes before journals."""
        worst = worst_outcome(each.verdict for each in self.lobes.values())
        return sorted(
            (name for name, each in self.lobes.items() if each.verdict is worst), key=self.is_journal
        )

    @property
    def first(self) -> Inspection:
        """That of a lone cam. The lobes of a shaft share its name and its time of judging."""
        return self.lobes[min(self.lobes, key=self.is_journal)]

    @property
    def summary(self) -> str:
        if not self.is_shaft:
            return self.first.summary
        verdict, outcomes = self.verdict, self.outcomes
        said = [each.message for each in self.findings if each.blocks_pass]
        kinds = {
            kind: names
            for kind, is_journal in (("lobe", False), ("journal", True))
            if (names := [name for name in outcomes if self.is_journal(name) is is_journal])
        }
        if verdict is Outcome.PASS:
            judged = {
                kind: sum(bool(self.lobes[name].checks) for name in names) for kind, names in kinds.items()
            }
            counts = [f"{count} {kind}{'s' * (count > 1)}" for kind, count in judged.items() if count]
            passed = "The lobe passes." if counts == ["1 lobe"] else f"All {' and '.join(counts)} pass."
            return " ".join([passed, *(each.message for each in self.findings if each.code == "retaken")])
        verbs = ("fails", "fail") if verdict is Outcome.FAIL else ("is undecided", "are undecided")
        counted = [
            f"{len(bad)} of {len(names)} {kind}{'s' * (len(names) > 1)} {verbs[len(bad) > 1]}: {listed(bad)}."
            for kind, names in kinds.items()
            if (bad := [name for name in names if outcomes[name] is verdict])
        ]
        is_mistake = any(each.code == "backwards" for each in self.findings)
        return " ".join(
            [*counted, *said] if verdict is Outcome.FAIL and not is_mistake else [*said, *counted]
        )

    @property
    def rests_on(self) -> list[str]:
        """The lobes of a shaft mostly rest on the same things, which are said once."""
        own = [_ONE_NOMINAL] if self.is_shaft and not self.shaft else []
        return own + once(self.lobes[name].rests_on for name in sorted(self.lobes, key=self.is_journal))

    @property
    def caution(self) -> str:
        """For a lobe whose verdict could be taken for that of its shaft."""
        if verdict := self.whole.verdict if self.whole else self.shaft_verdict:
            return f"One lobe alone. The whole shaft: {verdict.upper()}."
        return "One lobe alone." if self.first.trace.info.lobe and not self.is_shaft else ""

    @property
    def lacks_a_size(self) -> bool:
        checks = (check for each in self.lobes.values() for check in each.checks)
        return any(
            each.kind in (CheckKind.BASE_RADIUS, CheckKind.DIAMETER) and math.isnan(each.error)
            for each in checks
        )

    def is_journal(self, name: str) -> bool:
        return bool(self.shaft and name in self.shaft.journals)

    def only(self, lobe: str) -> "Record":
        """With that lobe as the workpiece."""
        if not self.is_shaft:
            return self
        return Record(
            {lobe: self.lobes[lobe]},
            self,
            shaft_verdict=self.verdict if self.shaft else None,
            shaft_fingerprint=self.fingerprint if self.shaft else "",
            story=self.story,
        )


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED} more" * (
        len(names) > _MOST_NAMED
    )


def once(groups: Iterable[Iterable[str]]) -> list[str]:
    return list(dict.fromkeys(sentence for group in groups for sentence in group))
