"""Which issue of a part, which rig and which step a chart or a study keeps to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from camqc.errors import InputError
from camqc.inspection.judge import judge
from camqc.inspection.record import Record
from camqc.inspection.story import serial_key
from camqc.parts.control import fingerprint
from camqc.parts.shaft import AnyPart
from camqc.statistics.judgement import Issue, Judgement, judgements
from camqc.statistics.pooling import is_same_step, rig_counts, rig_name, step_counts, step_text
from camqc.statistics.right_part import RightPart, in_use


@dataclass(frozen=True)
class Offers:
    """What there is to choose from."""

    issues: tuple[Issue, ...] = ()
    rigs: tuple[str, ...] = ()
    steps_deg: tuple[float, ...] = ()

    @classmethod
    def of(cls, parts: Sequence[RightPart], judged: Sequence[Judgement]) -> "Offers":
        return cls(tuple(each.issue for each in parts), tuple(rig_counts(judged)), tuple(step_counts(judged)))


@dataclass(frozen=True)
class Narrowing:
    """None leaves the issue to be worked out, and pools all rigs or steps."""

    issue: AnyPart | Issue | str | None = None  # text is the start of a fingerprint
    rig: str | None = None
    step_deg: float | None = None
    is_strict: bool = True  # otherwise a choice that is not on offer is passed over

    def right_part(self, parts: Sequence[RightPart], opened: Callable[[str], Record]) -> RightPart:
        wanted = self.issue
        if isinstance(wanted, str):
            return in_use(_starting(wanted, parts))
        if wanted is None or isinstance(wanted, Issue):
            return next((each for each in parts if each.issue == wanted), None) or in_use(parts)
        issue = Issue(wanted.number, wanted.revision, fingerprint(wanted))
        if alike := [each for each in parts if each.issue.fingerprint == issue.fingerprint]:
            own = [each for each in alike if RightPart(issue, ()).owns(each.issue)]
            return RightPart(issue, in_use(own).judged) if own else in_use(alike)
        # It has judged none of these, so only judging one can say what its checks and limits are.
        example = max(in_use(parts).judged, key=lambda each: (each.sound, each.judged_at))
        return RightPart(issue, list(judgements(judge(opened(example.record).workpiece, wanted), "")))

    def among(self, offers: Offers) -> "Narrowing":
        """With the rig and the step as they are offered."""
        rig = step_deg = None
        if self.rig is not None:
            rig = next((each for each in offers.rigs if serial_key(each) == serial_key(self.rig)), None)
            if rig is None and self.is_strict:
                raise _lacking(f'on the rig "{self.rig}"', [rig_name(each) for each in offers.rigs])
        if self.step_deg is not None:
            step_deg = next((each for each in offers.steps_deg if is_same_step(each, self.step_deg)), None)
            if step_deg is None and self.is_strict:
                raise _lacking(f"at {step_text(self.step_deg)}", [*map(step_text, offers.steps_deg)])
        return Narrowing(self.issue, rig, step_deg)

    def why_not(self, judged: Judgement) -> str:
        if self.rig not in (None, judged.rig):
            return f"of other rigs than {rig_name(self.rig or '')}"
        if self.step_deg is not None and not is_same_step(self.step_deg, judged.step_deg):
            return f"at other steps than {step_text(self.step_deg)}"
        return ""


def _starting(start: str, parts: Sequence[RightPart]) -> list[RightPart]:
    if not (found := [each for each in parts if each.issue.fingerprint.startswith(start.lower())]):
        offered = "; ".join(each.issue.text for each in parts)
        raise InputError(f'No fingerprint here starts with "{start}". Choose from: {offered}.')
    return found


def _lacking(what: str, offered: Sequence[str]) -> InputError:
    return InputError(f"None of these was measured {what}. Choose from: {', '.join(offered)}.")
