"""Tolerances for a whole cam or shaft, and those that segments and zones override."""

from collections.abc import Iterable, Sequence
from functools import partial
from operator import setitem

from PySide6.QtWidgets import QWidget

from camqc.files.limit_tables import LOCAL_LIMITS
from camqc.files.toml_writer import Values
from camqc.gui.kit.layout import STRETCH, Item, captioned, column, row
from camqc.gui.kit.text import Label
from camqc.gui.parts.cam_draft import CamDraft
from camqc.gui.parts.page import Kind, Page, add_row, shared_row, table
from camqc.gui.parts.shaft_draft import ShaftDraft
from camqc.gui.parts.typed import typed_limit
from camqc.kinematics.lowpass import Filter
from camqc.parts.tolerance import Rule, Tolerance

_HOW_TO_WRITE = "One number is ±; unequal limits are written -0.01/0.03."
_UPR = "UPR is undulations per revolution."
_RULES = {Rule.GUARDED.value: "Guarded (allows for uncertainty)", Rule.SIMPLE.value: "Simple (U = 0)"}
_FILTERS = {Filter.BUTTERWORTH.value: "Butterworth", Filter.GAUSSIAN.value: "Gaussian"}
_FLAGS = {
    "remove_eccentricity": ("Remove eccentricity", "Remove mounting eccentricity before judging"),
    "form_at_datum": ("Form at the datum", "Judge form at the datum, with no phase fitted"),
    "calibrated_rig": ("Calibrated rig", "Pass only on a calibrated rig"),
}
_LIMITS = {
    "lift": "Lift, ± {}",
    "lift_change": "Lift change, {}/deg",
    "peak_lift": "Peak lift, ± {}",
    "velocity_percent": "Velocity, % of peak",
    "acceleration_percent": "Acceleration, % of peak",
    "runout": "Base-circle runout, {}",
    "waviness": "Waviness, {}",
    "duration": "Duration, ± crank °",
    "base_radius": "Base radius, ± {}",
    "timing": "Timing, ± cam °",
    "lobe_angle": "Lobe angle, ± cam °",
    "lobe_separation": "Separation, ± cam °",
    "centreline": "Centreline, ± crank °",
    "events": "Each event, ± crank °",
    "journal_runout": "Journal runout, {}",
    "roundness": "Roundness, {}",
    "bend": "Bend, {}",
    "diameter": "Diameter, ± {}",
}
_SETTINGS = {
    "cutoff_upr": ("Their cut-off, UPR", "set by the step"),
    "waviness_from_upr": ("Waviness from, UPR", str(Tolerance.waviness_from_upr)),
    "widest_step": ("Widest step, cam °", "any"),
}
_CHOICES = {"rule": ("Decision rule", _RULES), "filter": ("Filter", _FILTERS)}
_OF_A_LOBE = (
    *("lift", "lift_change", "peak_lift"),
    *("velocity_percent", "acceleration_percent", "cutoff_upr"),
    *("runout", "waviness", "waviness_from_upr"),
    *("duration", "height", "base_radius"),
)
_OF_A_SHAFT = {
    "Each lobe, where its part sets none": _OF_A_LOBE,
    "Where the lobes lie": ("lobe_angle", "lobe_separation", "centreline", "events", "timing"),
    "Journals": ("journal_runout", "roundness", "bend", "diameter"),
    "How it is judged": ("widest_step",),
}
_ABREAST = 3


class _LimitsPage(Page[Kind]):
    def _lines(self, keys: Sequence[str]) -> list[Item]:
        return [
            shared_row(*map(self._field, keys[start : start + _ABREAST]), places=_ABREAST)
            for start in range(0, len(keys), _ABREAST)
        ]

    def _field(self, key: str) -> Item:
        values = self.draft.values
        limits, unit = values["tolerance"], values["unit"]
        if key == "height":
            return self.height_field(f"At a lift of, {unit}", values, unit, "for the duration")
        field: QWidget
        if key == "datum":
            field = self.entry(caption := "Datum: rig angle of 0°", values, key, hint="none")
        elif key in _CHOICES:
            caption, captions = _CHOICES[key]
            field = choice = self.choice(caption, captions, limits.get(key), partial(setitem, limits, key))
            choice.allow_narrow()
        elif key in _SETTINGS:
            caption, hint = _SETTINGS[key]
            field = self.entry(caption, limits, key, hint=hint)
        else:
            field = self.entry(caption := _LIMITS[key].format(unit), limits, key, typed_limit, "not checked")
        return captioned(caption, field)

    def _flags(self, keys: Iterable[str]) -> Item:
        limits = self.draft.values["tolerance"]
        return column(
            *(self.tick(*_FLAGS[key], limits.get(key, False), partial(setitem, limits, key)) for key in keys)
        )


class TolerancePage(_LimitsPage[CamDraft]):
    def content(self) -> list[Item]:
        return [
            Label(f"{_HOW_TO_WRITE} {_UPR}", "muted", wrap=True),
            *self._lines((*_OF_A_LOBE, "timing", "datum", "widest_step")),
            shared_row(*map(self._field, _CHOICES)),
            self._flags(_FLAGS),
        ]


class ShaftTolerancePage(_LimitsPage[ShaftDraft]):
    def content(self) -> list[Item]:
        draft = self.draft
        note = "A card gives no curve to limit." if draft.source == "card" else _UPR
        content: list[Item] = [Label(f"{_HOW_TO_WRITE} {note}", "muted", wrap=True)]
        for heading, keys in _OF_A_SHAFT.items():
            if offered := [key for key in keys if draft.applies(key)]:
                title = heading if draft.source == "lobes" else heading.partition(",")[0]
                content += [Label(title, "strong"), *self._lines(offered)]
        choices = shared_row(*map(self._field, filter(draft.applies, _CHOICES)), places=len(_CHOICES))
        return [*content, choices, self._flags(filter(draft.applies, _FLAGS))]


class ZonePage(Page[CamDraft]):
    def content(self) -> list[Item]:
        unit = self.draft.values["unit"]
        limits = {f"Lift,\n{unit}": 5, f"Change,\n{unit}/deg": 3, "Velocity,\n%": 2, "Accel.,\n%": 2}
        grid = table({"Name": 3, "From, °": 2, "To, °": 2, **limits, "": 0})
        for number, segment in enumerate(self.draft.segments if self.draft.source == "segments" else [], 1):
            name = f"segment {number}"
            title = self.entry(f"Name of {name}", segment, "name", hint=segment["kind"])
            add_row(grid, title, None, None, *self._limits(name, segment))
            grid.addWidget(Label(name, "muted"), grid.rowCount() - 1, 1, 1, 2)
        for index, zone in enumerate(self.draft.zones):
            name = f"zone {index + 1}"
            place = (
                self.entry(f"{key.capitalize()} of {name}", zone, key) for key in ("name", "start", "end")
            )
            add_row(grid, *place, *self._limits(name, zone), self.remover(name, self.draft.zones, index))
        return [
            Label(f"An empty field keeps the limit of the whole cam. {_HOW_TO_WRITE}", "muted", wrap=True),
            grid,
            row(self.action("Add a zone", self.draft.add_zone), STRETCH),
        ]

    def _limits(self, name: str, owner: Values) -> list[QWidget]:
        limits = owner.setdefault("tolerance", {})
        return [
            self.entry(f"Limit on {key.replace('_', ' ')} in {name}", limits, key, typed_limit)
            for key in LOCAL_LIMITS
        ]
