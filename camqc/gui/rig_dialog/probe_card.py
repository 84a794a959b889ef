"""The tip that touches the cam. Lift read with another tip than the part's follower must be converted."""

from PySide6.QtCore import Signal

from camqc.errors import InputError
from camqc.gui.kit.controls import Choice, NumberField
from camqc.gui.kit.layout import Card, captioned, column, panel, row
from camqc.gui.kit.text import Label
from camqc.kinematics.follower import Follower, Lever
from camqc.units import DisplayUnits, Quantity

_ON_ARM = "on-arm"
_KINDS = {
    None: "Not stated",
    "flat": "Flat face",
    "roller": "Ball or roller",
    "knife": "Knife edge or point",
    _ON_ARM: "On the follower's arm",
}
_LEVER = (
    "A flat tip rests on the roller or a round pad. Measure from the pivot to that centre. The angle is that "
    "line's at rest, from square to the stem, positive the way that the arm lifts."
)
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
        self.arm, self.angle = NumberField(minimum=0, maximum=10 * _LARGEST), NumberField(0)
        lever = row(captioned(f"Pivot to pad, {units.length}", self.arm), captioned("Angle, °", self.angle))
        self._lever = panel(column(lever, Label(_LEVER, "caption", wrap=True)))
        super().__init__(row(Label("Probe", "heading"), self.kind), self._sizes, self._lever)
        self.kind.chosen.connect(self._show_sizes)
        self.kind.activated.connect(self.edited)
        for field in (self.radius, self.offset, self.arm, self.angle):
            field.textEdited.connect(self.edited)
        self._show_sizes()

    def probe(self) -> Follower | None:
        if (kind := self.kind.value()) is None:
            return None
        try:
            if kind == _ON_ARM:
                return Follower(
                    "flat", lever=Lever(round(self.arm.number() / self._per_mm, 6), self.angle.number())
                )
            radius_mm = self.radius.number() / self._per_mm if kind == "roller" else 0.0
            offset_mm = self.offset.number() / self._per_mm if kind != "flat" else 0.0
            return Follower(kind, round(radius_mm, 6), round(offset_mm, 6))
        except ValueError as error:
            raise InputError(f"Probe: {str(error).rstrip('.')}.") from error

    def set_probe(self, probe: Follower | None) -> None:
        self.kind.set_value(probe and (_ON_ARM if probe.lever else probe.kind))
        if probe and probe.lever:
            self.arm.set_value(probe.lever.length_mm * self._per_mm)
            self.angle.set_value(probe.lever.angle_deg)
        elif probe:
            self.radius.set_value(probe.radius_mm * self._per_mm or None)
            self.offset.set_value(probe.offset_mm * self._per_mm)
        self._show_sizes()

    def _show_sizes(self) -> None:
        self._sizes.setVisible(self.kind.value() in ("roller", "knife"))
        self._lever.setVisible(self.kind.value() == _ON_ARM)
        self.radius.setEnabled(self.kind.value() == "roller")
