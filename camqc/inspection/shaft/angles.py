"""The checks on where each lobe lies: from the keyway, or else from the first lobe."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from camqc.inspection.budget.fit_sources import ANGLE_ZERO, PHASE
from camqc.inspection.budget.sums import Term, uncertainty_of
from camqc.inspection.crossings import Crossing
from camqc.inspection.evaluate import Examined
from camqc.inspection.figure_checks import figure_check, gross_errors, unmeasured
from camqc.inspection.result import Check, Finding, Outcome
from camqc.inspection.shaft.additions import Additions
from camqc.inspection.shaft.places import place_of, traverse_bound_mm, within_repeat_deg
from camqc.inspection.shaft.soundness import is_sound
from camqc.kinematics.motion import signed_angle_deg
from camqc.parts.shaft import Shaft
from camqc.parts.tolerance import CheckKind, Limit
from camqc.units import CRANK_PER_CAM, Quantity

_GROSS = Limit.either_side(2.0)  # cam degrees: twice the loosest limit in common use
_MIRRORED_WITHIN_DEG = 3.0


class LobeAngles:
    def __init__(self, shaft: Shaft, examined: Mapping[str, Examined]) -> None:
        self._shaft, self._examined = shaft, examined
        limits = shaft.limits
        places = {
            name: place_of(examined[name], lobe.angle_deg, with_events=bool(limits.events_deg))
            for name, lobe in shaft.lobes.items()
            if name in examined and lobe.angle_deg is not None
        }
        self._places = {name: place for name, place in places.items() if place}
        self._first = None if shaft.datum_deg is not None else next(iter(shaft.lobes))
        self._origin = self._odd_one_out() or self._first  # None is the keyway

    def additions(self) -> dict[str, Additions]:
        shaft, added = self._shaft, defaultdict[str, Additions](Additions)
        limits = shaft.limits
        is_limited = limits.places_lobes
        for name in (name for name in shaft.lobes if name in self._examined):
            added[name].checks += self._checks(name)
            if not is_limited and name != self._origin and name in self._places:
                added[name].findings += self._gross_errors(name)
            added[name].rests_on += self._rests_on(name, is_limited=is_limited)
        if self._first and self._origin != self._first:
            message = f"The other lobes agree with one another, so angles count from {self._origin} instead."
            added[self._first].findings.append(Finding("first_lobe_out", message))
        return added

    def backwards(self) -> Finding | None:
        """Lobes that are alike on both flanks show it only by their order."""
        places = list(self._places.values())

        def worst_miss_deg(direction: int) -> float:
            misses = [
                within_repeat_deg(
                    direction * (each.meant_deg + each.late_deg - places[0].meant_deg - places[0].late_deg)
                    - (each.meant_deg - places[0].meant_deg),
                    min(each.repeat_deg, places[0].repeat_deg),
                )
                for each in places
            ]
            return max(map(abs, misses), default=0.0)

        if not worst_miss_deg(-1) < _MIRRORED_WITHIN_DEG < worst_miss_deg(1) / 2:
            return None
        message = "The lobes come in reverse order, as if the shaft was turned backwards. "
        message += "Turn it the other way, and measure again."
        return Finding("backwards", message, blocks_pass=True)

    def _gross_errors(self, name: str) -> list[Finding]:
        check = self._check(CheckKind.LOBE_ANGLE, _GROSS, name, self._origin)
        for line in check.budget:
            if line.source == ANGLE_ZERO and line.uncertainty > _GROSS.upper:
                return [Finding("zero_lost", line.cure, blocks_pass=True)]
        return gross_errors(check, self._shaft.lobes[name].part)

    def _checks(self, name: str) -> Iterator[Check]:
        limits, origin = self._shaft.limits, self._origin
        if name != origin:
            for kind, limit in (
                (CheckKind.LOBE_ANGLE, limits.lobe_angle_deg),
                (CheckKind.CENTRELINE, limits.centreline_deg),
            ):
                if limit:
                    yield self._check(kind, limit, name, origin)
        if limits.separation_deg and (intake := self._shaft.cylinder_pairs.get(name)):
            yield self._check(CheckKind.SEPARATION, limits.separation_deg, intake, name)
        if limits.events_deg:
            for kind in (CheckKind.OPENING, CheckKind.CLOSING):
                yield self._check(kind, limits.events_deg, name, origin)

    def _check(self, kind: CheckKind, limit: Limit, name: str, origin: str | None) -> Check:
        """How much too long after `origin` the lobe, or its event, comes."""
        for each in filter(None, (name, origin)):
            if each not in self._places:
                why = "marks no angle" if each in self._examined else "is not measured"
                return unmeasured(kind, limit, f"The angle rests on {each}, which {why}.")
        place, start = self._places[name], self._places[origin] if origin else None
        moment = Crossing(place.late_deg, place.term.weights)
        if kind in (CheckKind.OPENING, CheckKind.CLOSING):
            if place.events is None:
                return unmeasured(kind, limit, "The lobe never reaches the checking height.")
            moment = place.events[kind is CheckKind.CLOSING]
        scale = CRANK_PER_CAM if kind.quantity is Quantity.CRANK_ANGLE else 1.0
        terms, doubts = [Term(place.term.budget, scale * moment.weights)], [*place.doubts]
        if start:
            terms.append(Term(start.term.budget, -scale * start.term.weights))
            doubts = [] if start is place else [*doubts, *start.doubts]
        error_deg = within_repeat_deg(
            moment.late_deg - (start.late_deg if start else self._shaft.datum_deg or 0.0),
            min(place.repeat_deg, start.repeat_deg if start else 360.0),
        )
        doubts = [each._replace(sigma=scale * each.sigma) for each in doubts]
        uncertainty = uncertainty_of(terms, doubts, self._shaft.lobes[name].part.tolerance.rule)
        check = figure_check(kind, scale * error_deg, limit, uncertainty)
        if check.advice and check.budget and check.budget[0].source == PHASE:
            check = replace(check, advice="The lobes' form errors blur their angles. Agree on a wider limit.")
        for each in filter(None, (name, origin)):
            if not is_sound(self._examined[each].inspection):
                advice = f"The angle rests on {each}, whose readings are in doubt."
                return replace(check, outcome=Outcome.INCONCLUSIVE, advice=advice)
        return check

    def _odd_one_out(self) -> str | None:
        """Another lobe to count from, where the first alone is out of place and would blame the rest."""
        first, others = self._first, [name for name in self._places if name != self._first]
        if first not in self._places or len(others) < 2:
            return None
        limits = self._shaft.limits
        in_crank = limits.centreline_deg or limits.events_deg
        limit = limits.lobe_angle_deg or (in_crank.scaled(1 / CRANK_PER_CAM) if in_crank else _GROSS)

        def fails(name: str, origin: str) -> bool:
            return self._check(CheckKind.LOBE_ANGLE, limit, name, origin).outcome is Outcome.FAIL

        if not all(fails(name, first) for name in others):
            return None
        is_odd = fails(first, others[0]) and not any(fails(name, others[0]) for name in others[1:])
        return others[0] if is_odd else None

    @cached_property
    def _twins(self) -> list[str]:
        """Those that a gauge on the wrong one would not show."""
        meant_deg = np.array([place.meant_deg for place in self._places.values()])
        alike = np.abs(signed_angle_deg(meant_deg[:, None] - meant_deg)) < _GROSS.upper
        return [name for name, row in zip(self._places, alike, strict=True) if row.sum() > 1]

    def _rests_on(self, name: str, *, is_limited: bool) -> Iterator[str]:
        info = self._examined[name].inspection.trace.info
        if self._shaft.lobes[name].angle_deg is None:
            yield "A lobe with no angle in the part may lie anywhere."
        elif not is_limited:
            yield f"Lobe angles have no limit; only an error over {_GROSS.upper:g}° would be noticed."
        if name in self._twins:
            yield f"{len(self._twins)} lobes have a twin at their angle, and are taken to be the ones named."
        if self._shaft.master:
            yield from self._shaft.master.doubts
        if info.shaft_zero_doubt_deg is None:
            yield "All lobes are taken to count from one angle zero."
        elif info.lost_shaft_zero:
            yield "The angle zero was lost between lobes."
        if is_limited and info.accuracy and traverse_bound_mm(info) is None:
            yield "The gauge is taken to keep its line from lobe to lobe."
