"""What the reader asks of the cam card. A field left empty shows what the part, or custom, puts there."""

from collections.abc import Mapping
from contextlib import suppress

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from camqc.analysis.card_request import CardRequest
from camqc.errors import InputError
from camqc.gui.inspect.tabs.card_widgets import NumbersField, numbers_text
from camqc.gui.kit.controls import Choice
from camqc.gui.kit.layout import captioned, row
from camqc.gui.kit.text import Label
from camqc.gui.settings import Settings
from camqc.parts.card import CardAngle
from camqc.parts.engine import VALVES, Valve
from camqc.parts.shaft import AnyPart, Shaft
from camqc.units import DisplayUnits, Quantity

_MOST_HEIGHTS = 4


class CardFields(QWidget):
    changed = Signal()

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings, self._scale = settings, 1.0
        self._part_name: str | None = None
        self.heights, self.centreline = NumbersField(_MOST_HEIGHTS), NumbersField(1)
        self.rocker_ratio, self.lash = NumbersField(2), NumbersField(2)
        self.degrees = Choice({"cam": "Cam", "crank": "Crank"})
        self.degrees.chosen.connect(self._edited)
        self._units = Label(role="muted"), Label(role="muted")
        tips = {
            self.heights: "One or more, as 1.27 / 0.15. The first sets the centrelines.",
            self.centreline: "As the cam is installed: crank degrees after top dead centre.",
            self.rocker_ratio: "One for both valves, or intake / exhaust.",
            self.lash: "At the valve. One for both, or intake / exhaust.",
        }
        for field, tip in tips.items():
            field.setToolTip(tip)
            field.textEdited.connect(self._edited)
        self.setLayout(
            row(
                captioned("Heights", self.heights, self._units[0]),
                captioned("Degrees", self.degrees),
                captioned("Intake centreline", self.centreline),
                captioned("Rocker ratio", self.rocker_ratio),
                captioned("Lash", self.lash, self._units[1]),
                spacing=10,
            )
        )
        self.heights.setText(settings.get("inspect.card_heights_mm", ""))

    def request(self) -> CardRequest:
        """Raises InputError, with a message fit to show."""
        return CardRequest(
            self.heights.values(self._scale),
            self.degrees.value(),
            intake_centreline_deg=next(iter(self.centreline.values()), None),
            rocker_ratio=_by_valve(self.rocker_ratio.values()),
            lash_mm=_by_valve(self.lash.values(self._scale)),
        )

    def follow(self, part: AnyPart | None, units: DisplayUnits) -> None:
        """What was typed for one engine is not carried to another part."""
        name, scale = part.name if part else None, units.scale(Quantity.LENGTH)
        if name != self._part_name and self._part_name is not None:
            for field in (self.centreline, self.rocker_ratio, self.lash):
                field.clear()
        for field in (self.heights, self.lash) if scale != self._scale else ():
            with suppress(InputError):  # it stays marked
                field.set_values(field.values(self._scale), scale)
        self._part_name, self._scale = name, scale
        self.degrees.set_value(self._settings.get("inspect.degrees", "cam"))
        for label in self._units:
            label.setText(units.length)
        usual = CardRequest().completed(part)
        self.heights.setPlaceholderText(
            numbers_text(tuple(round(each * scale, 4) for each in usual.heights_mm))
        )
        self.rocker_ratio.setPlaceholderText(_pair_text(usual.rocker_ratio, 1.0))
        self.lash.setPlaceholderText(_pair_text(usual.lash_mm, scale))
        lobes = [each.part for each in part.lobes.values()] if isinstance(part, Shaft) else []
        has_levers = bool(lobes) and all(each.valve for each in lobes)
        for field in (self.rocker_ratio, self.lash):
            field.setEnabled(not has_levers)
            if has_levers:
                field.setPlaceholderText("the part's")
        self.centreline.setPlaceholderText(_timing_text(part))

    def _edited(self) -> None:
        self._settings.set("inspect.degrees", self.degrees.value())
        with suppress(InputError):
            self._settings.set("inspect.card_heights_mm", numbers_text(self.request().heights_mm))
        self.changed.emit()


def _by_valve(values: tuple[float, ...]) -> dict[Valve, float]:
    return dict(zip(VALVES, (values[0], values[-1]), strict=True)) if values else {}


def _pair_text(values: Mapping[Valve, float], scale: float) -> str:
    return numbers_text(tuple(dict.fromkeys(round(each * scale, 4) for each in values.values()))) or "none"


def _timing_text(part: AnyPart | None) -> str:
    if not (isinstance(part, Shaft) and part.card):
        return "straight up"
    if part.datum_deg is not None:
        return "keyway"
    angles = part.card.angles_deg
    if CardAngle.INTAKE_CENTRELINE in angles:
        return f"{angles[CardAngle.INTAKE_CENTRELINE]:g}"
    return f"{angles[CardAngle.ADVANCE]:g}° advance" if CardAngle.ADVANCE in angles else "straight up"
