"""A shaft's turns in the order taken, and what ties each of them to the one angle zero.

It is a surveyor's traverse. The rig's count carries the zero from turn to turn. After a break, the last lobe
is read again to pick it up. At the end the first is read again, and the miss covers all that came between.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from camqc.bench.shaft.shift import Shift, marks_an_angle
from camqc.inspection.shaft.places import traverse_bound_deg
from camqc.kinematics.motion import signed_angle_deg
from camqc.parts.shaft import Shaft
from camqc.readings.trace import ZERO_LOST_DEG, Trace
from camqc.units import CRANK_PER_CAM

# An open turn awaits the closing check. An unchecked one was saved without it.
Standing = Literal["open", "tied", "unchecked", "lost"]

_USUAL_LIMIT_DEG = 1.0
_USUAL_LIMIT_MM = 0.05
_CLAMPED_ANEW_DEG = 5.0
_UNCHECKED = "The angle zero was not checked after this turn. Measure it again, and finish with the check."


@dataclass(eq=False)
class Entry:
    name: str
    trace: Trace  # as taken
    file: str
    zero_deg: float = 0.0
    standing: Standing = "open"
    doubt_deg: float | None = None
    note: str = ""

    @cached_property
    def marks_an_angle(self) -> bool:
        return marks_an_angle(self.trace)

    @property
    def holds(self) -> bool:
        return self.standing in ("open", "tied")


@dataclass
class Ledger:
    shaft: Shaft
    entries: list[Entry] = field(default_factory=list)
    zero_deg: float | None = None  # the rig angle at which it lies now; None after a break
    carried_deg: float = 0.0  # the doubt of finding it again, since the last closing check

    @property
    def current(self) -> dict[str, Entry]:
        return {each.name: each for each in self.entries}

    @property
    def open(self) -> list[Entry]:
        return [each for each in self.entries if each.standing == "open"]

    def anchor(self, avoid: str | None = None) -> Entry | None:
        """What the closing check reads again."""
        witnesses = self._witnesses()
        tied = [each for each in witnesses if each.standing == "tied"]
        if tied:
            return min(tied, key=lambda each: (each.name == avoid, each.doubt_deg or 0.0))
        return witnesses[0] if witnesses else None

    def witness(self, avoid: str | None = None) -> Entry | None:
        """What is read again after a break. An earlier lobe would hide a slip that came after it."""
        still_open = [each for each in self._witnesses() if each.standing == "open"]
        return still_open[-1] if still_open else self.anchor(avoid)

    @property
    def needs_closing(self) -> bool:
        return bool((anchor := self.anchor()) and self._open_after(anchor))

    def start_afresh(self, trace: Trace, *, by_wheel: bool) -> list[str]:
        """This turn sets the zero, as no lobe could show it. Gives the earlier ones that do not share it."""
        earlier = [each for each in self.entries if each.holds]
        on_one_scale = by_wheel or all(
            each.info.angle_zero == "rig" for each in (trace, *(entry.trace for entry in earlier))
        )
        by_keyway = self.shaft.datum_deg is not None
        self.zero_deg, self.carried_deg = 0.0, 0.0
        # A shaft whose file was saved may have been off the rig, and a gauge may have been zeroed.
        is_same_visit = all(each.standing == "open" for each in earlier)
        if (by_keyway or (on_one_scale and is_same_visit)) and not self.shaft.mounting.size_from:
            self.zero_deg = earlier[-1].zero_deg if earlier and not by_keyway else 0.0
            return []
        return self.lose(earlier, "The angle zero was lost after this turn, and no lobe could show it again.")

    def pick_up(self, witness: Entry, shift: Shift) -> None:
        accuracy = witness.trace.info.accuracy
        # Clamped anew, the lobe meets other errors of the rig's angle than it did.
        rigs_deg = accuracy.angle_deg if accuracy and abs(shift.angle_deg) > _CLAMPED_ANEW_DEG else None
        self.zero_deg = float(signed_angle_deg(witness.zero_deg + shift.angle_deg))
        self.carried_deg = math.hypot(self.carried_deg, shift.doubt_deg, rigs_deg or 0.0)

    def miss_deg(self, anchor: Entry, shift: Shift) -> float:
        return float(signed_angle_deg(anchor.zero_deg + shift.angle_deg - (self.zero_deg or 0.0)))

    def has_slipped(self, anchor: Entry, shift: Shift) -> bool:
        """A smaller miss only widens the doubt of each angle."""
        limits, part, info = self.shaft.limits, self.shaft.parts[anchor.name], anchor.trace.info
        in_cam_deg = [
            min(limit.upper, -limit.lower) / per_cam
            for limit, per_cam in (
                (limits.lobe_angle_deg, 1),
                (limits.separation_deg, 1),
                (limits.centreline_deg, CRANK_PER_CAM),
                (limits.events_deg, CRANK_PER_CAM),
                (part.tolerance.timing_deg, 1),
            )
            if limit and limit.upper > 0 > limit.lower
        ]
        allowed_deg = min([*in_cam_deg, _USUAL_LIMIT_DEG]) / 2
        return abs(self.miss_deg(anchor, shift)) > allowed_deg + math.hypot(
            shift.doubt_deg, self.carried_deg, traverse_bound_deg(part, info)
        )

    def gauge_was_zeroed(self, witness: Entry, shift: Shift) -> bool:
        """Only where the lobes take their size from a journal."""
        limit = self.shaft.parts[witness.name].tolerance.base_radius_mm
        allowed_mm = (limit.upper - limit.lower) / 4 if limit else _USUAL_LIMIT_MM
        allowed_mm = max(allowed_mm, 3 * (witness.trace.info.resolution_mm or 0.0))
        return bool(self.shaft.mounting.size_from) and abs(shift.gauge_mm) > allowed_mm

    def close(self, anchor: Entry, shift: Shift) -> None:
        miss_deg, turns = self.miss_deg(anchor, shift), self.open
        doubt_deg = abs(miss_deg) + math.hypot(shift.doubt_deg, self.carried_deg, anchor.doubt_deg or 0.0)
        for each in turns:
            each.standing, each.doubt_deg = "tied", 0.0 if each is anchor else round(doubt_deg, 4)
        turns[-1].note = f"At the end {anchor.name} was read again, and lay {miss_deg:+z.3f}° from its place."
        self.carried_deg = 0.0
        self.pick_up(anchor, shift)

    def lose(self, entries: Iterable[Entry], note: str) -> list[str]:
        """Gives the names that must be taken again."""
        entries = list(entries)
        for each in entries:
            each.standing, each.note = "lost", note
        return [name for name, each in self.current.items() if each in entries]

    def give_up(self, witness: Entry) -> list[str]:
        """With the turns after it, which only it could have tied."""
        later = self._open_after(witness) if witness.standing == "open" else []
        return self.lose([witness, *later], f"The angle zero could not be found again on {witness.name}.")

    def traces(self) -> dict[str, Trace]:
        """With each one's zero. A slip may have bent a curve, so a lost turn counts as incomplete."""
        anchor, traces = self.anchor(), {}
        unchecked = self._open_after(anchor) if anchor else []
        for name, each in self.current.items():
            info, doubt_deg, note = each.trace.info, each.doubt_deg, each.note
            if each in unchecked:
                doubt_deg, note = ZERO_LOST_DEG, _UNCHECKED
            elif each.standing == "open" and anchor:
                doubt_deg = 0.0
            traces[name] = each.trace.with_info(
                shaft_zero_deg=round(each.zero_deg, 4),
                shaft_zero_doubt_deg=doubt_deg if each.holds else ZERO_LOST_DEG,
                earlier_turns=self._set_aside_by(each),
                complete=info.complete and each.standing != "lost",
                notes=(*info.notes, note) if note else info.notes,
            )
        return traces

    def _set_aside_by(self, entry: Entry) -> int:
        """How many turns of its lobe were whole and sound, and count no more."""
        turns = [each for each in self.entries if each.name == entry.name]
        sound = [
            each
            for each in turns
            if each is not entry and each.standing != "lost" and each.trace.info.complete
        ]
        return len(sound) + sum(each.trace.info.earlier_turns for each in turns)

    def _witnesses(self) -> list[Entry]:
        """A turn that was taken again may have been of the wrong lobe, but it is the nearest to a keyway."""
        current, by_keyway = self.current, self.shaft.datum_deg is not None
        return [
            each
            for each in self.entries
            if each.holds
            and (each is current[each.name] or (by_keyway and each.standing == "open"))
            and each.name in self.shaft.lobes
            and each.marks_an_angle
        ]

    def _open_after(self, entry: Entry) -> list[Entry]:
        turns = self.open
        return turns[turns.index(entry) + 1 :] if entry in turns else turns
