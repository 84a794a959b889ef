"""What follows from a cam card that is only partly typed."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from camqc.errors import InputError
from camqc.files.toml_writer import Values
from camqc.parts.card import CardAngle, CardValve, implied_angles_deg
from camqc.parts.engine import VALVES
from camqc.units import parse_number

_LIFT_KEYS = ("lift", "valve_lift", "rocker_ratio", "lash")


@dataclass(frozen=True)
class TypedCard:
    """Figures go by their keys in [card], as "advance" or "intake opens". Lengths keep the card's unit."""

    follows: dict[str, float] = field(default_factory=dict)
    disputed: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, card: Values) -> "TypedCard":
        """Whatever is not a number yet is passed over."""
        typed, found = dict(_numbers(card)), cls()
        angles_deg = {angle: typed[angle] for angle in CardAngle if angle in typed}
        try:
            found.follows.update({str(angle): deg for angle, deg in implied_angles_deg(angles_deg).items()})
        except InputError as error:
            found.disputed.update(angle for angle in angles_deg if angle in str(error))
        for valve in VALVES:
            lift, valve_lift, ratio, lash = (typed.get(f"{valve} {key}") for key in _LIFT_KEYS)
            try:
                column = CardValve(lift_mm=lift, valve_lift_mm=valve_lift, rocker_ratio=ratio, lash_mm=lash)
            except InputError as error:
                found.disputed.update(f"{valve} {key}" for key in _LIFT_KEYS if key in str(error).split())
                continue
            if ratio and (lift := column.lobe_lift_mm):
                found.follows.update({f"{valve} lift": lift, f"{valve} valve_lift": lift * ratio})
        return found


def _numbers(values: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, float]]:
    for key, value in values.items():
        if isinstance(value, dict):
            yield from _numbers(value, f"{key} ")
        else:
            with suppress(InputError):
                yield prefix + key, parse_number(str(value))
