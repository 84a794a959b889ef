"""What the workspaces share, and how one hands work to another."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QObject, Signal

from camqc.gui.settings import Settings
from camqc.inspection.record import Record
from camqc.inspection.result import Inspection
from camqc.parts.control import departing
from camqc.parts.departure import Departure
from camqc.parts.part import Part
from camqc.parts.shaft import AnyPart, Shaft
from camqc.readings.trace import Trace, Workpiece
from camqc.units import DisplayUnits

LengthUnit = Literal["mm", "in"]
PerUnit = Literal["deg", "rad", "s"]
LENGTH_UNITS: tuple[LengthUnit, ...] = ("mm", "in")
PER_UNITS: tuple[PerUnit, ...] = ("deg", "rad", "s")


class Context(QObject):
    units_changed = Signal()
    part_changed = Signal(bool)  # whether someone chose it, as against its file being read
    readings_changed = Signal()
    history_changed = Signal()  # an inspection was stored
    operator_mode_changed = Signal()
    closing = Signal()  # before any workspace is asked whether the window may close

    # Requests. The window brings the right workspace forward, which then carries them out.
    visit_requested = Signal(str)
    record_requested = Signal(object)
    edit_requested = Signal(object, object)

    def __init__(self, parent: QObject | None = None, settings: Settings | None = None) -> None:
        super().__init__(parent)
        self.settings = settings or Settings()
        self.operator_mode = False  # only measuring and printing are allowed
        self.part: AnyPart | None = None
        self.part_path: Path | None = None
        self.trace: Trace | None = None  # of the cam or lobe that Inspect shows, judged or not
        self.inspection: Inspection | None = None
        self.workpiece: Workpiece = {}  # all that the trace is one lobe of
        length, per = self.settings.get("units.length", "mm"), self.settings.get("units.per", "rad")
        self.units = DisplayUnits(
            next((each for each in LENGTH_UNITS if each == length), "mm"),
            next((each for each in PER_UNITS if each == per), "rad"),
        )

    @property
    def cam(self) -> Part | None:
        """For what needs one cam: the part, or of a shaft the lobe that Inspect shows, or else its first."""
        if not isinstance(self.part, Shaft):
            return self.part
        lobes, shown = self.part.lobes, self.part.own_name(self.trace.info.lobe if self.trace else "")
        return lobes[shown if shown and shown in lobes else next(iter(lobes))].part

    def set_units(self, length: LengthUnit, per: PerUnit) -> None:
        self.settings.set("units.length", str(length))
        self.settings.set("units.per", str(per))
        self._change_units(replace(self.units, length=length, per=per))

    def set_part(self, part: AnyPart | None, path: Path | None = None, *, chosen: bool = True) -> None:
        """Makes a part current. Inspect judges its readings again, and marks verdicts by one with no file."""
        self.part = departing(part, Departure.UNSAVED) if part and path is None else part
        self.part_path = path
        self.part_changed.emit(chosen)
        if part is not None:
            self._change_units(replace(self.units, speed_rpm=part.speed_rpm))

    def doubt_part(self, is_doubted: bool) -> None:
        """For verdicts from now on. The one on show was given while the part's file could be read."""
        if self.part and self.part_path:
            self.part = replace(self.part, departures=(Departure.FILE_LOST,) * is_doubted)

    def set_operator_mode(self, is_on: bool) -> None:
        if is_on != self.operator_mode:
            self.operator_mode = is_on
            self.operator_mode_changed.emit()

    def withhold(self, *switches: Callable[[bool], object]) -> None:
        """Each, such as a button's `setEnabled`, is given False in operator mode and True outside it."""

        def follow() -> None:
            for switch in switches:
                switch(not self.operator_mode)

        self.operator_mode_changed.connect(follow)
        if self.operator_mode:
            follow()

    def set_readings(
        self, trace: Trace | None, inspection: Inspection | None, workpiece: Workpiece | None = None
    ) -> None:
        self.trace, self.inspection, self.workpiece = trace, inspection, workpiece or {}
        self.readings_changed.emit()

    def visit(self, workspace: str) -> None:
        self.visit_requested.emit(workspace)

    def show_record(self, record: Record) -> None:
        """Shows a stored record in Inspect as it was, neither judged nor stored again."""
        self.visit("Inspect")
        self.record_requested.emit(record)

    def edit_part(self, part: AnyPart | None, path: Path | None = None) -> None:
        """Opens a part in Parts. None starts a new one; a part without a path is not saved yet."""
        if not self.operator_mode:
            self.visit("Parts")
            self.edit_requested.emit(part, path)

    def _change_units(self, units: DisplayUnits) -> None:
        if units != self.units:
            self.units = units
            self.units_changed.emit()
