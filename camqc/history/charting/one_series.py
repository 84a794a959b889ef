"""The values of one check of one part, with all that must be said beside them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from camqc.errors import InputError
from camqc.history.charting.narrowing import Narrowing, Offers
from camqc.history.search import Entry
from camqc.inspection.result import Outcome
from camqc.kinematics.motion import FloatArray
from camqc.statistics.characteristic import Characteristic
from camqc.statistics.gauge_study import Study, gauge_study
from camqc.statistics.judgement import Issue
from camqc.statistics.points import Points
from camqc.statistics.pooling import pooling_notes
from camqc.statistics.process import Process, study_process
from camqc.statistics.right_part import RightPart
from camqc.statistics.trials import Trial
from camqc.statistics.turns import BY_ANOTHER, Turn
from camqc.statistics.yields import Yield
from camqc.units import DisplayUnits

if TYPE_CHECKING:
    from camqc.history.check_rows import CheckRow

_POOLED = (
    "Values from one shaft tend to be alike, which can flatter Cp and Cpk. Choose one lobe or journal to see "
    "it drift."
)
_MOST_ISSUES_NAMED = 3
_ONE_CAM = "Every value is of one serial number, so this shows the gauge and not the process."


@dataclass(frozen=True, eq=False)
class Series:
    """Oldest first, in the program's units."""

    name: str  # of the check
    _: KW_ONLY
    turns: Sequence[Turn]
    right: RightPart
    like_lobe: str  # any of those that are followed
    is_one_for_each_cam: bool = False
    known: Mapping[str, "CheckRow"]  # by their ids
    cam_yield: Yield
    is_simulated: bool
    remarks: tuple[str, ...]
    left_out: tuple[tuple[str, Outcome], ...]  # why, and the verdict, of each that never became a turn here
    offers: Offers
    narrowing: Narrowing
    lobe: str  # the one of `lobes` that is followed
    lobes: tuple[str, ...]  # of a shaft: each that has this check, and the groups that may be pooled

    @cached_property
    def points(self) -> Points:
        """Worked out only for a check that is looked at."""
        points = Points.of(self.name, self.turns, self.right, self.like_lobe)
        return points.one_for_each_cam() if self.is_one_for_each_cam else points

    @cached_property
    def process(self) -> Process:
        return study_process(self.what, self.values)

    @property
    def issue(self) -> Issue:
        return self.right.issue

    @property
    def what(self) -> Characteristic:
        return self.points.what

    @property
    def values(self) -> FloatArray:
        return self.points.values

    @cached_property
    def entries(self) -> tuple[Entry, ...]:
        return tuple(map(self.entry, self.points.turns))

    @property
    def is_pooled(self) -> bool:
        return bool(self.lobe) and len({each.judgement.lobe for each in self.points.turns}) > 1

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What was left out and why, and what was pooled."""
        points = self.points
        late = [(why, each.verdict) for each, why in points.left_out if each.judgement.is_found]
        notes = [*self.remarks, *_left_out_notes([*self.left_out, *late])]
        if self.is_one_for_each_cam:
            notes += [*[_POOLED] * self.is_pooled, *[_ONE_CAM] * points.is_of_one_cam]
        if borrowed := sum(not each.is_own for each in points.turns):
            notes.append(
                f"The part has changed within this revision: {borrowed:,} judged only by another issue "
                f"{'are' if borrowed > 1 else 'is'} held against this one's limits."
            )
        return (*notes, *pooling_notes([each.judgement for each in points.turns]))

    def entry(self, turn: Turn) -> Entry:
        return self.known[turn.judgement.id].entry

    def title(self, part: str) -> str:
        return f"{part}, {self.lobe}" if self.lobe else part

    def one_for_each_cam(self) -> "Series":
        return replace(self, is_one_for_each_cam=True)

    def gauge_study(
        self, units: DisplayUnits, tolerance: float | None, reference: float | None
    ) -> tuple[Study, tuple[str, ...]]:
        """Each serial number is a part. All is in `units`; the tolerance is the check's own by default."""
        what = self.what
        scale = units.scale(what.kind.quantity)
        trials = [
            Trial(each.label, each.operator, value * scale)
            for each, value in zip(self.entries, self.values.tolist(), strict=True)
        ]
        try:
            if unnamed := sum(not each.serial for each in self.entries):
                raise InputError(
                    f"A gauge study tells cams apart by serial number, and {unnamed} of these "
                    f"{len(self.entries)} inspections have none. Narrow the search to those of the study."
                )
            study = gauge_study(trials, tolerance or (what.tolerance and what.tolerance * scale), reference)
        except InputError as error:
            raise InputError(" ".join((str(error), *self.notes))) from error
        notes = [f"The values are: {what.caption(units)}.", f"Of the part: {self.issue.text}."]
        if self.lobe:
            notes.append(
                f"Of the shaft: {self.lobe}." + " Each lobe or journal counts as a part." * self.is_pooled
            )
        return study, (*notes, *self.notes)


def _left_out_notes(left_out: Sequence[tuple[str, Outcome]]) -> list[str]:
    of_issues = {why for why, _ in left_out if why.startswith(BY_ANOTHER)}
    verdicts: dict[str, Counter[Outcome]] = {}
    for why, verdict in left_out:
        is_one_of_many = why in of_issues and len(of_issues) > _MOST_ISSUES_NAMED
        verdicts.setdefault(f"{BY_ANOTHER} other issues of the part" if is_one_of_many else why, Counter())[
            verdict
        ] += 1
    return [
        f"Left out: {each.total():,} {why}{f' ({each[Outcome.FAIL]:,} failed)' * bool(each[Outcome.FAIL])}."
        for why, each in verdicts.items()
    ]
