"""The base circle, the follower and its valve while they are being typed. No Qt here."""

from collections.abc import Iterator
from contextlib import contextmanager

from camqc.bench.starting_sizes import BASE_PER_LIFT, ROLLER_PER_BASE, VALVE_PER_ARM, rounded, starting_arm
from camqc.errors import InputError
from camqc.files.toml_writer import Values, present
from camqc.gui.parts.typed import size_or_zero

_ARM_KEYS = ("arm", "pivot", "surface")
_FACE_KEYS = ("offset", "arm")


class FollowerDraft:
    """A view of a draft's values, in the part's unit.

    Beside the file's keys, the follower has "swings", "mirrored" for a picture chosen from the far side,
    and "face_offset" and "face_arm", which mean something else than a roller's. The valve has "used".
    """

    def __init__(self, values: Values) -> None:
        self._values = values
        self._lent: list[tuple[Values, str, object]] = []
        follower, valve = values.setdefault("follower", {"kind": ""}), values.setdefault("valve", {})
        follower["swings"], valve["used"] = "pivot" in follower, bool(valve)
        if self.swings and follower["kind"] == "flat":
            follower |= {f"face_{key}": follower.pop(key) for key in _FACE_KEYS if key in follower}

    @property
    def table(self) -> Values:
        table: Values = self._values["follower"]
        return table

    @property
    def valve(self) -> Values:
        table: Values = self._values["valve"]
        return table

    @property
    def swings(self) -> bool:
        return bool(self.table["swings"])

    @property
    def radius(self) -> float:
        return size_or_zero(self.table.get("radius")) if self.table["kind"] == "roller" else 0.0

    @property
    def tip(self) -> Values:
        return present(kind=self.table["kind"], radius=self.radius or None)

    @property
    def lengths(self) -> Iterator[tuple[Values, list[str]]]:
        yield self.table, ["radius", "offset", "face_offset", "face_arm", "arm", "pivot"]
        yield self.valve, ["arm", "lash"]

    def tables(self) -> Values:
        """As a part file has them."""
        typed, kind = self.table, self.table["kind"]
        if not kind:
            return {}
        keys = ["kind", *["radius"] * (kind == "roller"), *(_ARM_KEYS if self.swings else ["offset"])]
        follower = {key: typed[key] for key in keys if key in typed}
        if not self.swings:
            return {"follower": follower}
        if "surface" not in typed:
            raise InputError("Say which way the cam turns under the arm: on Geometry, choose a picture.")
        if kind == "flat":
            follower = present(**follower | {key: typed.get(f"face_{key}") for key in _FACE_KEYS})
        valve = {key: each for key, each in self.valve.items() if key != "used"}
        return {"follower": follower} | ({"valve": valve} if self.valve["used"] else {})

    def complete(self, base: float, lift: float) -> None:
        """Lends a base circle and a follower where there are none, and an arm that can rest on them."""
        base = base or self._lend(self._values, "base_radius", rounded(BASE_PER_LIFT * lift))
        if not self.table["kind"]:
            self._lend(self.table, "kind", "roller")
            self._lend(self.table, "radius", rounded(ROLLER_PER_BASE * base))
        if self.table["kind"] == "roller":
            self.table.setdefault("radius", rounded(ROLLER_PER_BASE * base))
        if self.swings:
            arm, pivot = starting_arm(base + self.radius, lift)
            if self.table["kind"] == "flat":  # its arm is to where it touches, unless another is stated
                self.table.setdefault("pivot", rounded(1.5 * pivot))
            else:
                self.table.setdefault("arm", self.table.get("pivot", arm))
                self.table.setdefault("pivot", pivot)

    def take_back(self) -> None:
        """What was lent, so that a made-up size is not left as the part's. Once one is typed, all stay."""
        if self._is_as_lent():
            for table, key, _ in self._lent:
                del table[key]
            self.table.setdefault("kind", "")
        self._lent.clear()

    @contextmanager
    def rescaling(self) -> Iterator[None]:
        """A size that is only rewritten in another unit is still a lent one."""
        lent = self._lent if self._is_as_lent() else []
        yield
        self._lent = [(table, key, table[key]) for table, key, _ in lent]

    def use_valve(self, used: bool) -> None:
        self.valve["used"] = used
        if arm := size_or_zero(self.table.get("arm")) or size_or_zero(self.table.get("pivot")):
            self.valve.setdefault("arm", rounded(VALVE_PER_ARM * arm))

    def _is_as_lent(self) -> bool:
        return all(table.get(key) == value for table, key, value in self._lent)

    def _lend(self, table: Values, key: str, value: float | str) -> float:
        if not table.get(key):
            table[key] = value
            self._lent.append((table, key, value))
        return size_or_zero(value)
