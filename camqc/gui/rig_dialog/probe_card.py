"""The tip that touches the cam. Lift read with another tip than the part's follower must be converted."""

from PySide6.QtCore import Signal

from camqc.errors import InputError
from camqc.gui.kit.controls import Choice, NumberField
from camqc.gui.kit.layout import Card, captioned, panel, row
from camqc.gui.kit.text import Label
from camqc.kinematics.follower import Follower
from camqc.units import DisplayUnits, Quantity

_KINDS = {None: "Not stated", "flat": "Flat face", "roller": "Ball or roller", "knife": "Knife edge or point"}
_LARGEST = 1000.0


class ProbeCard(Card):
    edited = Signal()

    def __init__(self, units: DisplayUnits) -> None:
        self._per_mm = units.scale(Quantity.LENGTH)
        self.kind = Choice(_KINDS)
        self.kind.setAccessibleName("Probe")
        self.radius = NumberField(minimum=0, maximum=_LARGEST)
        self.offset = NumberField(0, minimum=-_LARGEST, maximum=_LARGEST)
        self._sizes = panel(
            row(
                captioned(f"Radius, {units.length}", self.radius),
                captioned(f"Offset, {units.length}", self.offset),
            )
        )
        super().__init__(row(Label("Probe", "heading"), self.kind), self._sizes)
        self.kind.chosen.connect(self._show_sizes)
        for signal in (self.kind.activated, self.radius.textEdited, self.offset.textEdited):
            signal.connect(self.edited)
        self._show_sizes()

    def probe(self) -> Follower | None:
        if (kind := self.kind.value()) is None:
            return None
        try:
            radius_mm = self.radius.number() / self._per_mm if kind == "roller" else 0.0
            offset_mm = self.offset.number() / self._per_mm if kind != "flat" else 0.0
            return Follower(kind, round(radius_mm, 6), round(offset_mm, 6))
        except ValueError as error:
            raise InputError(f"Probe: {str(error).rstrip('.')}.") from error

    def set_probe(self, probe: Follower | None) -> None:
        self.kind.set_value(probe.kind if probe else None)
        if probe:
            self.radius.set_value(probe.radius_mm * self._per_mm or None)
            self.offset.set_value(probe.offset_mm * self._per_mm)
        self._show_sizes()

    def _show_sizes(self) -> None:
        self._sizes.setVisible(self.kind.value() in ("roller", "knife"))
        self.radius.setEnabled(self.kind.value() == "roller")
