"""A batch as a whole: its headline, its counts, and the range of each check."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

from camqc.inspection.result import Check, Outcome
from camqc.reports.certificate.cams import DAMAGED, Cam, Result, Standing, cams_of
from camqc.reports.record_rows import Row
from camqc.reports.wording import error_number, limit_text, unit_text
from camqc.statistics.yields import Yield
from camqc.units import DisplayUnits

_MOST_NAMED = 6
_MOST_MARKS = 3


@dataclass(frozen=True)
class Certificate:
    batch: str
    results: Sequence[Result]  # of every cam that has a record in the batch, whatever their own batch
    yields: Yield
    units: DisplayUnits
    gaps: Sequence[str] = ()  # why records may be missing
    other_parts: Sequence[str] = ()  # of the same batch, which this does not cover
    issued_at: datetime = field(default_factory=lambda: datetime.now().astimezone())

    @cached_property
    def cams(self) -> list[Cam]:
        return cams_of(self.results)

    @cached_property
    def counts(self) -> Counter[Standing]:
        return Counter(each.standing for each in self.cams)

    @cached_property
    def exceptions(self) -> list[Cam]:
        """Every cam that is not a clean pass, worst first."""
        order = list(Standing)
        return sorted(
            (each for each in self.cams if not each.is_clean), key=lambda cam: order.index(cam.standing)
        )

    @property
    def verdict(self) -> Outcome:
        if self.counts[Standing.FAIL]:
            return Outcome.FAIL
        is_certain = len(self._issues) == 1 and not (self.gaps or self._twins or self._has_changed_limits)
        return Outcome.PASS if is_certain and set(self.counts) == {Standing.PASS} else Outcome.INCONCLUSIVE

    @property
    def headline(self) -> str:
        words = {
            Outcome.PASS: "ALL CONFORM",
            Outcome.FAIL: "NONCONFORMING",
            Outcome.INCONCLUSIVE: "NOT CONFIRMED",
        }
        return words[self.verdict]

    @property
    def summary(self) -> str:
        count, counts = len(self.cams), self.counts
        tally = ", ".join(f"{counts[each]:,} {each}" for each in Standing if counts[each])
        said = f"{count:,} cam{'s' * (count != 1)}: {tally}." if count else "No real cam has a valid record."
        if marked := sum(each.standing is Standing.PASS for each in self.exceptions):
            said += f" Of the passes, {marked:,} {'is' if marked == 1 else 'are'} not clean: see below."
        return said

    @property
    def marks(self) -> list[str]:
        """What concerns the whole batch, and the marks that most cams share."""
        said = list(self.gaps)
        if len(self._issues) > 1:
            said.append(
                f"These cams were judged by {len(self._issues)} different issues of the part, and not by one."
            )
        if self._has_changed_limits:
            said.append("The limits that judged these cams are not those that their revision first had.")
        if twins := self._twins:
            said.append(
                f"These have the very readings of another cam, so not all were measured: {_named(twins)}."
            )
        if damaged := sum(each.bar == DAMAGED for each in self.results):
            said.append(f"Damaged records, whose verdicts are unknown: {damaged:,}.")
        shared = Counter(mark for each in self._counted for mark in each.marks).most_common(_MOST_MARKS)
        return said + [f"{count:,} cams: {mark}" for mark, count in shared if count > 1]

    @property
    def designation(self) -> str:
        return _named(each.designation for each in self._described)

    @property
    def fingerprints(self) -> str:
        return _named(each.fingerprint for each in self._described)

    @property
    def rows(self) -> list[Row]:
        """A row that does not apply has no text."""
        described, issues = self._described, self._issues
        days = sorted(f"{each.taken_at:%Y-%m-%d}" for each in self.results)
        mixed = "; ".join(f"{count:,} by {name} ({code})" for (name, code), count in issues.most_common())
        unnamed = sum(not each.counted.serial for each in self.cams if each.counted)
        left_out = self.yields.cams < len(self.cams) or any(each.bar == DAMAGED for each in self.results)
        return [
            ("Part", self.designation),
            ("Fingerprint", mixed if len(issues) > 1 else self.fingerprints),
            ("Batch", self.batch),
            ("Not covered", _named(self.other_parts)),
            ("Measured", " to ".join(dict.fromkeys((days[0], days[-1])))),
            ("Records", f"{len(self.results):,}"),
            ("No serial", f"{unnamed:,}, each counted as a cam" * bool(unnamed)),
            ("First-pass yield", self.yields.first_pass_text + ", by valid records only" * left_out),
            ("Rigs", _named((rig or "not recorded" for each in described for rig in each.rigs), "; ")),
            ("Operators", _named(name or "not recorded" for each in described for name in each.operators)),
            (
                "Decision rule",
                _named(f"{rule} acceptance".capitalize() for each in described for rule in each.rules),
            ),
        ]

    @property
    def passed(self) -> list[str]:
        return [each.name for each in self.cams if each.is_clean]

    @property
    def rests_on(self) -> list[str]:
        """Commonest first."""
        return [
            text
            for text, _ in Counter(text for each in self._counted for text in each.rests_on).most_common()
        ]

    def check_rows(self, *, by_kind: bool) -> list[tuple[str, ...]]:
        """Check, limit, lowest and highest worst error, unit, and how many cams did not pass it.

        `by_kind` joins the zones of one kind, for a part that has too many.
        """
        key: Callable[[Check], object] = (
            (lambda check: check.kind) if by_kind else (lambda check: (check.name, check.limit))
        )
        groups: dict[object, list[tuple[int, Check]]] = {}
        for at, result in enumerate(self._counted):
            for check in result.checks:
                groups.setdefault(key(check), []).append((at, check))
        return [self._check_row(own) for own in groups.values()]

    def _check_row(self, own: Sequence[tuple[int, Check]]) -> tuple[str, ...]:
        first, units = own[0][1], self.units
        errors = [check.error for _, check in own if not math.isnan(check.error)] or [math.nan]
        return (
            first.name
            if all(check.zone == first.zone for _, check in own)
            else f"{first.kind.label}, all zones",
            limit_text(first, units) if all(check.limit == first.limit for _, check in own) else "several",
            *(error_number(replace(first, error=each), units) for each in (min(errors), max(errors))),
            unit_text(first, units),
            f"{len({at for at, check in own if check.outcome is not Outcome.PASS}):,}",
        )

    @cached_property
    def _counted(self) -> list[Result]:
        return [each.counted for each in self.cams if each.counted]

    @property
    def _described(self) -> list[Result]:
        return self._counted or [each for each in self.results if each.verdict]

    @property
    def _has_changed_limits(self) -> bool:
        return any(each.has_changed_limits for each in self._counted)

    @cached_property
    def _twins(self) -> list[str]:
        uses = Counter(each.readings for each in self._counted)
        return [
            cam.name for cam in self.cams if (own := cam.counted) and (own.is_copy or uses[own.readings] > 1)
        ]

    @cached_property
    def _issues(self) -> Counter[tuple[str, str]]:
        return Counter((each.designation, each.fingerprint) for each in self._counted)


def _named(names: Iterable[str], between: str = ", ") -> str:
    known = sorted(set(names))
    return between.join(known[:_MOST_NAMED]) + f" and {len(known) - _MOST_NAMED} more" * (
        len(known) > _MOST_NAMED
    )
