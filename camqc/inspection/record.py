"""A workpiece as it was judged. The window, the terminal, every report and History are drawn from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from camqc.errors import InputError
from camqc.inspection.evaluate import evaluate
from camqc.inspection.result import Inspection, Outcome, worst_outcome
from camqc.parts.part import Part
from camqc.readings.trace import Workpiece

_MOST_NAMED = 4


@dataclass(frozen=True)
class Record:
    lobes: Mapping[str, Inspection]  # a lone cam is one lobe
    whole: "Record | None" = field(default=None, compare=False)  # the shaft that a lobe was chosen from

    @property
    def is_shaft(self) -> bool:
        return len(self.lobes) > 1

    @property
    def workpiece(self) -> Workpiece:
        return {name: each.trace for name, each in self.lobes.items()}

    @property
    def verdict(self) -> Outcome:
        return worst_outcome(each.verdict for each in self.lobes.values())

    @property
    def deciding_lobes(self) -> list[str]:
        verdict = self.verdict
        return [name for name, each in self.lobes.items() if each.verdict is verdict]

    @property
    def first(self) -> Inspection:
        """That of a lone cam. The lobes of a shaft share its part and its time of judging."""
        return next(iter(self.lobes.values()))

    @property
    def summary(self) -> str:
        if not self.is_shaft:
            return self.first.summary
        if self.verdict is Outcome.PASS:
            return f"All {len(self.lobes)} lobes pass."
        names = self.deciding_lobes
        verbs = ("fails", "fail") if self.verdict is Outcome.FAIL else ("is undecided", "are undecided")
        listed = ", ".join(names[:_MOST_NAMED]) + " and more" * (len(names) > _MOST_NAMED)
        return f"{len(names)} of {len(self.lobes)} lobes {verbs[len(names) > 1]}: {listed}."

    @property
    def caution(self) -> str:
        """For a lobe whose verdict could be taken for that of its shaft."""
        if self.whole:
            return f"One lobe alone. The whole shaft: {self.whole.verdict.upper()}."
        return "One lobe alone." if self.first.trace.info.lobe and not self.is_shaft else ""

    def only(self, lobe: str) -> "Record":
        """With that lobe as the workpiece."""
        return Record({lobe: self.lobes[lobe]}, self) if self.is_shaft else self


def judge(workpiece: Workpiece, part: Part) -> Record:
    lobes = {}
    for name, trace in workpiece.items():
        try:
            lobes[name] = evaluate(trace, part)
        except InputError as error:
            raise error.in_lobe(name) from error
    return Record(lobes)
