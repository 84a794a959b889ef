"""Which lobes and journals of a shaft are followed: one by its name, or like ones together."""

import re
from collections.abc import Collection, Iterable

from camqc.parts.engine import VALVES, name_key, role_of

ALL = "all"
_OF_A_VALVE = {f"{ALL} {valve}s": valve for valve in VALVES}
_LONE = "lone cams"  # of the same part, with no lobe named

Choices = dict[str, tuple[str, ...]]  # the lobes that each stands for


def lobe_choices(names: Iterable[str]) -> Choices:
    """Groups first, then each by itself."""
    ordered = tuple(sorted(set(names), key=_in_counting_order))
    groups = {ALL: ordered} | {
        group: tuple(name for name in ordered if (role := role_of(name)) and role.valve == valve)
        for group, valve in _OF_A_VALVE.items()
    }
    singles = {name or _LONE: (name,) for name in ordered}
    return {name: lobes for name, lobes in groups.items() if len(lobes) > 1} | singles


def find_choice(given: str | None, choices: Collection[str]) -> str | None:
    """In any case or punctuation, as "intakes" for "all intakes", or as "cylinder 2 exhaust"."""
    if given is None or given in choices:
        return given
    key = name_key(given)
    alike = [name for name in choices if name_key(name) in (key, f"{ALL} {key}")]
    if not alike and re.search(r"\d", given) and (role := role_of(given)):
        alike = [name for name in choices if role_of(name) == role]
    return alike[0] if len(alike) == 1 else None


def caption(choice: str) -> str:
    if choice == ALL:
        return "All together"
    return choice.capitalize() if choice == _LONE or choice in _OF_A_VALVE else choice


def _in_counting_order(name: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(6), name.casefold()), name
