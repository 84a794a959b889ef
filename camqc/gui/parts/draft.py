"""A part while it is being typed. No Qt here.

The draft holds what a part file would, with numbers as typed, and the file reader judges it: so the window
and the command line refuse the same things.
"""

from abc import ABC, abstractmethod
from contextlib import suppress
from typing import Any, Literal

from camqc.bench.part_step import step_and_cutoff
from camqc.errors import InputError
from camqc.files.follower_tables import read_tip
from camqc.files.part_file import AnyMaster
from camqc.files.toml_tables import Table
from camqc.files.toml_writer import Values
from camqc.gui.parts.typed import number_or_none
from camqc.parts.master import Master, MasterShaft
from camqc.parts.profile import Profile
from camqc.parts.shaft import AnyPart
from camqc.units import MM_PER_UNIT

Unit = Literal["mm", "in"]

STEP_KEYS = ("widest_step", "cutoff_upr")


class Draft(ABC):
    """Keeps what does not apply just now, such as a dwell's law, so that a choice can be taken back."""

    def __init__(self, values: Values, master: AnyMaster | None, *, new: bool) -> None:
        """The step and cut-off of a `new` part follow its master, until others are typed."""
        self.values: Values = {"tolerance": {}, "follower": {"kind": ""}} | values
        self.master, self.new = master, new
        self._offered = self._step_and_cutoff()

    @property
    @abstractmethod
    def master_in_use(self) -> AnyMaster | None: ...

    @abstractmethod
    def part(self) -> AnyPart:
        """Raises InputError while the draft is not a whole part."""

    @abstractmethod
    def in_unit(self, unit: Unit) -> "Draft":
        """The same part, with every length rewritten."""

    @property
    def drawing(self) -> Profile | None:
        """The master in use, if it is a drawing. That gives the base radius."""
        master: Any = self.master_in_use
        return None if isinstance(master, Master | MasterShaft) else master

    @property
    def base_radius_mm(self) -> float | None:
        """None while it is not known."""
        scale = MM_PER_UNIT[self.values["unit"]]
        if (drawing := self.drawing) is None:
            return (number_or_none(self.values.get("base_radius")) or 0.0) * scale or None
        with suppress(InputError):
            tip = self._values_in_use().get("follower")
            return drawing.contour(None, read_tip(Table(tip, ""), scale) if tip else None).base_radius_mm
        return None

    @property
    def is_blank(self) -> bool:
        """Whether it is not whole only because nothing has been typed yet."""
        return False

    def use_master(self, master: AnyMaster | None) -> None:
        self.master = master
        self._follow_master()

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
        """A copy, without what a choice of follower leaves over."""
        values: Values = copied(self.values)
        if values["follower"]["kind"] != "roller":
            values["follower"].pop("radius", None)
        if not values["follower"]["kind"]:
            del values["follower"]
        if self.drawing:
            values.pop("base_radius", None)
        return values


def copied(value: Any) -> Any:
    """Of tables and lists, but not of the parts that they hold."""
    if isinstance(value, dict):
        return {key: copied(each) for key, each in value.items()}
    return [copied(each) for each in value] if isinstance(value, list) else value
