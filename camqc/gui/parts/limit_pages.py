"""Tolerances for the whole cam, and those that segments and zones override."""

from functools import partial
from operator import setitem

from PySide6.QtWidgets import QWidget

from camqc.files.limit_tables import LOCAL_LIMITS
from camqc.files.toml_writer import Values
from camqc.gui.kit.layout import STRETCH, Item, captioned, column, row
from camqc.gui.kit.text import Label
from camqc.gui.parts.draft import typed_limit
from camqc.gui.parts.page import Page, add_row, table
from camqc.kinematics.lowpass import Filter
from camqc.parts.tolerance import Rule, Tolerance

_HOW_TO_WRITE = "One number is ±; unequal limits are written -0.01/0.03."
_RULES = {Rule.GUARDED.value: "Guarded (allows for uncertainty)", Rule.SIMPLE.value: "Simple (U = 0)"}
_FILTERS = {Filter.BUTTERWORTH.value: "Butterworth", Filter.GAUSSIAN.value: "Gaussian"}
_FLAGS = {
    "remove_eccentricity": ("Remove eccentricity", "Remove mounting eccentricity before judging"),
    "form_at_datum": ("Form at the datum", "Judge form at the datum, with no phase fitted"),
    "calibrated_rig": ("Calibrated rig", "Pass only on a calibrated rig"),
}


class TolerancePage(Page):
    def content(self) -> list[Item]:
        limits, unit = self.draft.values["tolerance"], self.draft.values["unit"]

        def limit(caption: str, key: str) -> Item:
            return captioned(caption, self.entry(caption, limits, key, typed_limit, "not checked"))

        def setting(caption: str, values: Values, key: str, hint: str) -> Item:
            return captioned(caption, self.entry(caption, values, key, hint=hint))

        def choice(caption: str, key: str, captions: dict[str, str]) -> Item:
            field = self.choice(caption, captions, limits.get(key), partial(setitem, limits, key))
            return captioned(caption, field)

        lines = [
            (
                limit(f"Lift, {unit}", "lift"),
                limit(f"Lift change, {unit}/deg", "lift_change"),
                limit(f"Peak lift, {unit}", "peak_lift"),
            ),
            (
                limit("Velocity, % of peak", "velocity_percent"),
                limit("Acceleration, % of peak", "acceleration_percent"),
                setting("Their cut-off, UPR", limits, "cutoff_upr", "set by the step"),
            ),
            (
                limit(f"Base-circle runout, {unit}", "runout"),
                limit(f"Waviness, {unit}", "waviness"),
                setting("Waviness from, UPR", limits, "waviness_from_upr", str(Tolerance.waviness_from_upr)),
            ),
            (
                limit("Timing, °", "timing"),
                setting("Datum: rig angle of 0°", self.draft.values, "datum", "none"),
                setting("Widest step, °", limits, "widest_step", "any"),
            ),
            (choice("Decision rule", "rule", _RULES), choice("Filter", "filter", _FILTERS)),
        ]
        flags = (
            self.tick(name, caption, limits.get(key, False), partial(setitem, limits, key))
            for key, (name, caption) in _FLAGS.items()
        )
        return [
            Label(f"{_HOW_TO_WRITE} UPR is undulations per revolution.", "muted", wrap=True),
            *(row(*line, spacing=10) for line in lines),
            column(*flags),
        ]


class ZonePage(Page):
    def content(self) -> list[Item]:
        unit = self.draft.values["unit"]
        limits = {f"Lift,\n{unit}": 5, f"Change,\n{unit}/deg": 3, "Velocity,\n%": 2, "Accel.,\n%": 2}
        grid = table({"Name": 3, "From, °": 2, "To, °": 2, **limits, "": 0})
        for number, segment in enumerate([] if self.draft.from_master else self.draft.segments, 1):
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
