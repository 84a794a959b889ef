"""A part while it is being typed. No Qt here.

The draft holds what a part file would, with numbers as typed, and the file reader judges it: so the window
and the command line refuse the same things.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Literal, Self

from camqc.bench.part_step import step_and_cutoff
from camqc.bench.starting_sizes import BASE_PER_LIFT
from camqc.errors import InputError
from camqc.files.follower_tables import read_tip
from camqc.files.limit_tables import LOCAL_LIMITS, SHAFT_LIMITS, WHOLE_CAM_LIMITS
from camqc.files.part_file import AnyMaster
from camqc.files.toml_tables import Table
from camqc.files.toml_writer import Values, tidy
from camqc.gui.parts.follower_draft import FollowerDraft
from camqc.gui.parts.typed import number_or_none, size_or_zero
from camqc.parts.drawing import Drawing
from camqc.parts.master import Master, MasterShaft
from camqc.parts.shaft import AnyPart
from camqc.units import MM_PER_UNIT

Unit = Literal["mm", "in"]
Lengths = Iterator[tuple[Values, list[str]]]

STEP_KEYS = ("widest_step", "cutoff_upr")
LENGTH_LIMITS = [
    key for key, field in (LOCAL_LIMITS | WHOLE_CAM_LIMITS | SHAFT_LIMITS).items() if "_mm" in field
]
BODIES = ("cam", "follower")
OWN_MATERIAL = "other"

_USUAL_LIFT = {"mm": 10.0, "in": 0.4}


class Draft(ABC):
    """Keeps what does not apply just now, such as a dwell's law, so that a choice can be taken back."""

    def __init__(self, values: Values, master: AnyMaster | None, *, new: bool) -> None:
        """The step and cut-off of a `new` part follow its master, until others are typed."""
        self.values: Values = {"tolerance": {}} | values
        self.master, self.new = master, new
        self.follower = FollowerDraft(self.values)
        service: Values = self.values.setdefault("service", {})
        service["used"] = bool(service)
        service |= {f"{body}_material": OWN_MATERIAL for body in BODIES if f"{body}_modulus" in service}
        self._offered = self._step_and_cutoff()

    @property
    @abstractmethod
    def master_in_use(self) -> AnyMaster | None: ...

    @abstractmethod
    def part(self) -> AnyPart:
        """Raises InputError while the draft is not a whole part."""

    @property
    def drawing(self) -> Drawing | None:
        """The master in use, if it is a drawing. That gives the base radius."""
        return master if isinstance(master := self.master_in_use, Drawing) else None

    @property
    def base_radius(self) -> float | None:
        """In the part's unit. None while it is not known."""
        if (drawing := self.drawing) is None:
            return size_or_zero(self.values.get("base_radius")) or None
        scale, tip = MM_PER_UNIT[self.values["unit"]], self.follower.tip
        with suppress(InputError):
            return (
                drawing.contour(None, read_tip(Table(tip, ""), scale) if tip else None).base_radius_mm / scale
            )
        return None

    @property
    def is_blank(self) -> bool:
        """Whether it is not whole only because nothing has been typed yet."""
        return False

    @property
    def needs_geometry(self) -> bool:
        return self.follower.swings

    def in_unit(self, unit: Unit) -> Self:
        """Rewrites every length, those that do not apply just now too. It need not be whole."""
        factor = MM_PER_UNIT[self.values["unit"]] / MM_PER_UNIT[unit]
        with self.follower.rescaling():
            for table, keys in self._lengths():
                table.update({key: _scaled(table[key], factor) for key in keys if key in table})
        self.values["unit"] = unit
        return self

    def use_master(self, master: AnyMaster | None) -> None:
        self.master = master
        self._follow_master()

    def set_swinging(self, swings: bool) -> None:
        self.follower.table["swings"] = swings
        self._fit_geometry()

    def set_follower(self, kind: str) -> None:
        self.follower.table["kind"] = kind
        self._fit_geometry()

    def _fit_geometry(self) -> None:
        if self.needs_geometry:
            # A roller's path gives no base radius until there is a roller.
            drawn_mm = self.drawing.as_drawn.base_radius_mm if self.drawing else 0.0
            self.follower.complete(
                self.base_radius or drawn_mm / MM_PER_UNIT[self.values["unit"]], self._lift()
            )
        else:
            self.follower.take_back()

    def _lift(self) -> float:
        """Roughly, in the part's unit, for sizes to start from."""
        return (self.base_radius or 0.0) / BASE_PER_LIFT or _USUAL_LIFT[self.values["unit"]]

    def _lengths(self) -> Lengths:
        yield self.values, ["base_radius", "height"]
        yield self.values["tolerance"], LENGTH_LIMITS
        yield self.values["service"], ["width"]
        yield from self.follower.lengths

    def _follow_master(self) -> None:
        if self._follows_master():
            master = self.master_in_use
            traces = [master.trace] if isinstance(master, Master) else []
            traces += master.traces.values() if isinstance(master, MasterShaft) else []
            self._offered = step_and_cutoff(*traces)
            self.values["tolerance"].update(zip(STEP_KEYS, self._offered, strict=True))

    def _follows_master(self) -> bool:
        return self.new and self._step_and_cutoff() == self._offered

    def _step_and_cutoff(self) -> tuple[Any, ...]:
        return tuple(self.values["tolerance"].get(key) for key in STEP_KEYS)

    def _values_in_use(self) -> Values:
        """A copy, without what the choices leave over."""
        values: Values = copied(self.values)
        del values["follower"], values["valve"]
        if self.drawing:
            values.pop("base_radius", None)
        elif self.needs_geometry and "base_radius" not in values:
            raise InputError("Give the base radius. A swinging follower and a standard shape both need it.")
        if (service := values.pop("service")).pop("used"):
            values["service"] = _service_in_use(service)
        return values | self.follower.tables()


def _service_in_use(service: Values) -> Values:
    if not all(key in service for key in ("mass", "preload", "spring_rate")):
        raise InputError(
            "On Service, give the moving mass, the preload and the spring rate, or clear the tick."
        )
    for body in BODIES:
        is_own = service.get(f"{body}_material") == OWN_MATERIAL
        if is_own and f"{body}_modulus" not in service:
            raise InputError(f"On Service, give the {body}'s modulus, or choose its material by name.")
        for what in ("material",) if is_own else ("modulus", "poisson"):
            service.pop(f"{body}_{what}", None)
    return service


def _scaled(value: Any, factor: float) -> Any:
    if isinstance(value, list):
        return [_scaled(each, factor) for each in value]
    return value if (number := number_or_none(value)) is None else tidy(number * factor)


def copied(value: Any) -> Any:
    """Of tables and lists, but not of the parts that they hold."""
    if isinstance(value, dict):
        return {key: copied(each) for key, each in value.items()}
    return [copied(each) for each in value] if isinstance(value, list) else value
