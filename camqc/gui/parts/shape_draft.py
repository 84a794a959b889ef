"""A standard shape while it is being typed. No Qt here."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Literal

from camqc.bench.starting_sizes import rounded, starting_lobe
from camqc.errors import InputError
from camqc.files.toml_writer import Values, present
from camqc.gui.parts.typed import number_or_none
from camqc.kinematics.follower import Follower
from camqc.parts.standard_shape import StandardShape

Form = Literal["eccentric", "tangent", "convex", "concave"]

SIZE_KEYS = ("span", "nose_radius", "flank_radius")  # in the order of `Sizes`

_KEYS: dict[Form, tuple[str, ...]] = {
    "eccentric": (),
    "tangent": SIZE_KEYS[:2],
    "convex": SIZE_KEYS,
    "concave": SIZE_KEYS,
}
_BULGES = {"convex": 1, "concave": -1}


class ShapeDraft:
    """In the part's unit. A concave flank's radius is typed as a size, without the file's minus sign."""

    def __init__(self, table: Values, base: float | None) -> None:
        """From a file's [shape], which may be empty."""
        self.sizes: Values = {key: each for key, each in table.items() if key != "kind"}
        self.form: Form = next((form for form in _KEYS if form == table.get("kind")), "convex")
        self.follows = next((key for key in reversed(self.keys) if key not in table), "")
        self._earlier: dict[Form, tuple[Values, str]] = {}
        if self.form == "convex" and base and (flank := self._solved(base).get("flank_radius", 0)) < 0:
            self.form = "concave"
            self.sizes |= present(flank_radius=table.get("flank_radius") and -flank)

    @property
    def keys(self) -> tuple[str, ...]:
        """Of which one `follows` from the others, unless a file stated them all."""
        return _KEYS[self.form]

    @property
    def tables(self) -> Iterator[Values]:
        yield self.sizes
        yield from (sizes for sizes, _ in self._earlier.values())

    def values(self, base: float | None) -> Values:
        """Raises InputError for what the file's reader could not know to be wrong."""
        if missing := [key for key in ("lift", *self.keys) if key != self.follows and key not in self.sizes]:
            raise InputError(f"Give the shape's {missing[0].replace('_', ' ')}.")
        if (
            base
            and self.form in _BULGES
            and self._solved(base).get("flank_radius", 0) * _BULGES[self.form] < 0
        ):
            other, cure = ("convex", "Narrow") if self.form == "concave" else ("concave", "Widen")
            raise InputError(f"These sizes give a {other} flank. {cure} the span, or choose that shape.")
        return self._table()

    def worked_out(self, key: str, base: float | None) -> float | None:
        size = self._solved(base).get(key) if base else None
        return size and abs(size)

    def let_follow(self, key: str, base: float | None) -> None:
        """The size that followed until now is stated as it was, so the cam stays the same."""
        if self.follows and (size := self.worked_out(self.follows, base)):
            self.sizes[self.follows] = rounded(size, 6)
        self.follows = key

    def set_form(self, form: Form, base: float | None, roller: float) -> None:
        """With the sizes that it last had, or else with the present ones, or else with some that fit."""
        was_whole = self._is_whole(base, roller)
        present_ones = dict(self.sizes), self.follows
        if was_whole:
            self._earlier[self.form] = present_ones
        if self.form == "tangent" or self.follows not in _KEYS[form]:
            self.let_follow(_KEYS[form][-1] if _KEYS[form] else "", base)
        self.form, lift = form, present(lift=self.sizes.get("lift"))
        offers = [(self.sizes, self.follows), *filter(None, [self._earlier.get(form)])]
        for sizes, self.follows in reversed(offers) if was_whole else offers:
            self.sizes = sizes | lift
            if self._is_whole(base, roller):
                return
        if self.keys and base and (size := number_or_none(lift.get("lift")) or 0) > 0:
            span_deg, nose = starting_lobe(base, size, roller, _BULGES.get(form, 0))
            self.sizes, self.follows = lift | {"span": span_deg, "nose_radius": nose}, self.keys[-1]

    def _table(self) -> Values:
        table = {
            key: self.sizes[key] for key in ("lift", *self.keys) if key != self.follows and key in self.sizes
        }
        if self.form == "concave" and (flank := number_or_none(table.get("flank_radius"))):
            table["flank_radius"] = -abs(flank)
        return table | {"kind": "circular-arc" if self.form in _BULGES else self.form}

    def _shape(self) -> StandardShape:
        table = self._table()
        lift, *sizes = (number_or_none(table.get(key)) for key in ("lift", *SIZE_KEYS))
        return StandardShape(table["kind"], lift or 0.0, *sizes)

    def _solved(self, base: float) -> dict[str, float]:
        with suppress(InputError):
            return dict(zip(SIZE_KEYS, self._shape().sizes(base), strict=True))
        return {}

    def _is_whole(self, base: float | None, roller: float) -> bool:
        with suppress(InputError):
            self.values(base)
            self._shape().contour(base, Follower("roller", roller) if roller > 0 else Follower("knife"))
            return True
        return False
