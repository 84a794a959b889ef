"""One thing for the operator to do, and its words."""

from dataclasses import dataclass
from enum import StrEnum

from camqc.parts.shaft import Shaft


class Purpose(StrEnum):
    TURN = "turn"
    RESUME = "resume"  # a turn that was interrupted
    FIND = "find"  # the zero, after a break
    CLOSE = "close"


_LEADS = {
    Purpose.TURN: "Move the gauge to",
    Purpose.RESUME: "Leave the gauge on",
    Purpose.FIND: "Put the gauge back on",
    Purpose.CLOSE: "Move the gauge back to",
}


class Mark(StrEnum):
    TO_DO = "to do"
    DONE = "measured"
    AGAIN = "to take again"
    SKIPPED = "skipped"


@dataclass(frozen=True, eq=False)
class Step:
    """`remark` tells what came of the last step, and `warns` that it went wrong."""

    purpose: Purpose
    name: str
    words: str  # its name as an operator says it
    detail: str
    remark: str
    warns: bool
    marks: dict[str, Mark]
    last: str  # the lobe or journal that was last measured, or ""
    can_skip: bool
    can_keep: bool  # the last turn, which seemed to be of something else

    @property
    def lead(self) -> str:
        """The prompt, up to the name."""
        return _LEADS[self.purpose]

    @property
    def prompt(self) -> str:
        return f"{self.lead} {self.words}"

    @property
    def is_check(self) -> bool:
        return self.purpose in (Purpose.FIND, Purpose.CLOSE)

    @property
    def tally(self) -> str:
        return tally_of(self.marks)


def tally_of(marks: dict[str, Mark]) -> str:
    return f"{list(marks.values()).count(Mark.DONE)} of {len(marks)} measured"


def detail_for(purpose: Purpose, shaft: Shaft, then: str | None, *, has_zero: bool, scale: str) -> str:
    """`scale` is "wheel", "mark", "rig" where the rig finds its own 0°, or "start"."""
    sets_zero = purpose is Purpose.TURN and not has_zero
    for_next = f"for {shaft.words(then)}" if then else "for the closing check"
    said = {
        Purpose.TURN: [] if sets_zero else ["Leave the shaft in its drive."],
        Purpose.RESUME: ["Its turn goes on from where it stopped."],
        Purpose.FIND: [f"A short turn finds the angle zero again, {for_next}."],
        Purpose.CLOSE: ["A short turn checks that the shaft has not slipped."],
    }[purpose]
    if scale == "mark" and not has_zero and purpose is not Purpose.RESUME:
        said.append("Turn the spindle forwards to its mark.")
    if sets_zero and (datum_deg := shaft.datum_deg) is not None:
        said.append(_keyway(datum_deg % 360, scale))
    if shaft.mounting.size_from and not sets_zero:
        said.append("Do not zero the gauge or change its height.")
    elif shaft.mounting.size_from:
        said.append("Set the gauge to reach every lobe and journal: it must not be zeroed after this.")
    return " ".join(said)


def _keyway(datum_deg: float, scale: str) -> str:
    if scale == "wheel":
        return f"Fix the wheel to read {datum_deg:g}° when the keyway faces the gauge."
    if scale in ("rig", "mark"):
        return f"Clamp the shaft so that its keyway faces the gauge at the rig's {datum_deg:g}°."
    short = f"is {datum_deg:g}° short of facing" if datum_deg else "faces"
    return f"Turn the shaft forwards until its keyway {short} the gauge, and leave it there."
