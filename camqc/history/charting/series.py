"""The checks of the part that a search finds, chosen so that statistics of them are honest."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from camqc.errors import InputError, suggest
from camqc.history.charting.lobe_choice import ALL, Choices, find_choice, lobe_choices
from camqc.history.charting.narrowing import Narrowing, Offers
from camqc.history.charting.one_series import Series
from camqc.history.check_rows import CheckRow
from camqc.history.history import History
from camqc.history.search import Search
from camqc.parts.tolerance import CheckKind
from camqc.statistics.judgement import Judgement
from camqc.statistics.right_part import RightPart, candidates
from camqc.statistics.turns import LeftOut, Turn, settle
from camqc.statistics.yields import yield_of_turns

MOST_INSPECTIONS = 2000


class _Counted(NamedTuple):
    turns: list[Turn]  # with the earlier ones of their cams, which are not marked as found
    left_out: LeftOut

    def of(self, lobes: Sequence[str]) -> "_Counted":
        return _Counted(
            [each for each in self.turns if each.judgement.lobe in lobes],
            [each for each in self.left_out if each[0].lobe in lobes],
        )


def part_series(
    history: History,
    search: Search,
    newest: int | None = None,
    lobe: str | None = None,
    narrowing: Narrowing | None = None,
) -> dict[str, Series]:
    """Each check of the one part that the search finds, by name. Simulated turns only if it asks for them.

    On a shaft each follows `lobe`. Failing that, it pools all lobes if they are alike, or follows the first.
    """
    remarks = ["Every verdict is counted: one alone would distort the figures."] if search.verdict else []
    remarks += ["These turns are simulated."] * bool(search.simulated)
    search = replace(search, verdict=None, simulated=bool(search.simulated))
    most, narrowing = max(newest or 0, MOST_INSPECTIONS), narrowing or Narrowing()
    rows = history.check_rows(search, most)
    is_cut = sum(row.judgement.is_found for row in rows) >= most
    search = replace(search, part=_one_part(rows, search, newest))
    rows = [row for row in rows if row.part == search.part]
    found = [row.judgement for row in rows if row.judgement.is_found]
    parts = candidates(found)
    if not parts:
        raise _nothing_to_count(found, search)
    right = narrowing.right_part(parts, history.open)
    settled = settle((row.judgement for row in rows), right)
    offers = Offers.of(parts, [each.judgement for each in settled[0] if each.judgement.is_found])
    narrowing = narrowing.among(offers)
    whole = _narrowed(*settled, narrowing, newest)
    known, cam_yield = {row.judgement.id: row for row in rows}, yield_of_turns(whole.turns)
    is_shaft = any(each.is_on_a_shaft for each in found)
    is_shaft = is_shaft or bool(find_choice(lobe, {each.lobe for each in found}))

    @cache
    def counted(lobes: tuple[str, ...]) -> tuple[_Counted, list[str]]:
        """The other lobes must not use up the count."""
        own, cut = whole.of(lobes) if lobes else whole, is_cut
        if lobes and is_cut:
            more = history.check_rows(search, most, lobes)
            cut = sum(row.judgement.is_found for row in more) >= most
            known.update((row.judgement.id, row) for row in more)
            own = _narrowed(*settle((row.judgement for row in more), right), narrowing, newest)
        what = "lobes and journals" if len(lobes) > 1 else "inspections"
        note = f"Only the newest {most:,} {what} are used. Set dates to see older ones."
        is_all = len({each.judgement.record for each in own.turns if each.judgement.is_found}) == newest
        return own, [note] if cut and not is_all else []

    every = {}
    for name in _check_names(right):
        choices = _sound_choices(name, right, whole.turns) if is_shaft else {}
        chosen = find_choice(lobe, choices) or _usual_choice(choices)
        own, cut_notes = counted(choices.get(chosen, ()))
        every[name] = Series(
            name,
            turns=own.turns,
            right=right,
            like_lobe=choices.get(chosen, ("",))[0],
            known=known,
            cam_yield=cam_yield,
            is_simulated=bool(search.simulated),
            remarks=(*remarks, *cut_notes),
            left_out=tuple((why, each.verdict) for each, why in own.left_out),
            offers=offers,
            narrowing=narrowing,
            lobe=chosen,
            lobes=tuple(choices),
        )
    if not every:
        raise InputError("This part has no limits, so there is nothing to chart. Give it a tolerance.")
    return every


def named_series(every: dict[str, Series], name: str, lobe: str | None) -> Series:
    """For a command, which must follow the very lobe that was asked for, and never choose one itself."""
    known = next((each for each in every if each.casefold() == name.casefold().replace("_", " ")), None)
    if not (series := every.get(name) or every.get(known or "")):
        raise InputError(f'These inspections have no check "{name}". {suggest(name, every)}')
    check, offer = series.what.name, f"Give --lobe with one of: {', '.join(series.lobes)}."
    if lobe is None:
        if len(series.lobes) > 1 and series.lobe != ALL:
            raise InputError(
                f"{check} cannot be pooled: its nominal or limit differs along the shaft. {offer}"
            )
    elif not series.lobes:
        raise InputError(f'These inspections have no lobe "{lobe}". Leave out --lobe.')
    elif find_choice(lobe, series.lobes) is None:
        raise InputError(
            f'"{lobe}" is neither a lobe with the check {check}, nor a group with one nominal and limit. '
            + offer
        )
    return series


def _one_part(rows: Sequence[CheckRow], search: Search, newest: int | None) -> str | None:
    if search.part is not None:
        return rows[-1].part if rows else search.part
    of_records = {each.record: part for part, each, _ in rows if each.is_found and each.values}
    if len(parts := set(list(of_records.values())[-(newest or 0) :])) > 1:
        raise InputError(f"These inspections are of {len(parts)} different parts. Choose one part.")
    return next(iter(parts), None)


def _nothing_to_count(found: Sequence[Judgement], search: Search) -> InputError:
    barred = Counter(each.barred for each in found if each.barred)
    hint = "".join(f" Left out: {count:,} {why}." for why, count in barred.items())
    hint += "" if search.simulated else " Simulated turns count only when they are asked for."
    return InputError(f"No inspection with checks matches. Widen the search, or inspect some cams.{hint}")


def _narrowed(turns: Sequence[Turn], left_out: LeftOut, narrowing: Narrowing, newest: int | None) -> _Counted:
    """`newest` counts a shaft once."""
    found = [each for each in turns if each.judgement.is_found]
    left_out = [each for each in left_out if each[0].is_found]
    if narrowing.rig is not None or narrowing.step_deg is not None:
        left_out += [(each.judgement, why) for each in found if (why := narrowing.why_not(each.judgement))]
        found = [each for each in found if not narrowing.why_not(each.judgement)]
    if newest and len(records := dict.fromkeys(each.judgement.record for each in reversed(found))) > newest:
        kept = set(list(records)[:newest])
        found = [each for each in found if each.judgement.record in kept]
        left_out = [each for each in left_out if each[0].taken_at >= found[0].taken_at]
    if len(found) == len(turns):
        return _Counted(found, left_out)
    ids, last = {each.judgement.id for each in found}, {each.place: each.taken_at for each in found}
    told = [
        each if each.judgement.id in ids else each._replace(judgement=each.judgement._replace(is_found=False))
        for each in turns
        if each.place in last and each.taken_at <= last[each.place]
    ]
    return _Counted(told, left_out)


def _check_names(right: RightPart) -> list[str]:
    """In the order of their kinds, so that a shaft starts with its lobes' lift and not with a journal."""
    kinds = {name: value.kind for checks in right.checks.values() for name, value in checks.items()}
    return sorted(kinds, key=lambda name: list(CheckKind).index(CheckKind(kinds[name])))


def _sound_choices(name: str, right: RightPart, turns: Sequence[Turn]) -> Choices:
    """Lobes are pooled only if each is held against the same nominal and limit."""
    of_lobes = {each.judgement.lobe: each.judgement for each in turns}
    checks = right.checks | {lobe: right.checks_for(each) for lobe, each in of_lobes.items()}
    latest = {lobe: own[name] for lobe, own in checks.items() if name in own}
    return {
        choice: lobes
        for choice, lobes in lobe_choices(latest).items()
        if all(
            latest[each].basis == latest[lobes[0]].basis and latest[each].has_limit_of(latest[lobes[0]])
            for each in lobes
        )
    }


def _usual_choice(choices: Choices) -> str:
    return ALL if ALL in choices else next((name for name, lobes in choices.items() if len(lobes) == 1), "")
