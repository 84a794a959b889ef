"""Live angle and lift, and the settings that are made by watching them."""

import math

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout

from camqc.bench.live import LiveView
from camqc.errors import InputError
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import STRETCH, column, row
from camqc.gui.kit.text import Label
from camqc.gui.rig_dialog.rig_card import RigCard
from camqc.readings.trace import Reading
from camqc.rig.config import RigConfig
from camqc.rig.options import COUNTS_PER_TURN, Role
from camqc.units import Quantity


class LiveCard(RigCard):
    adjusted = Signal(object)

    def _build(self) -> None:
        self._counted: LiveView | None = None
        self._mark_deg = 0.0
        self.lift, self.angle = Label("–", "figure"), Label("–", "figure")
        self.state = Label(role="muted")
        self.connect_button = button("Connect", self._toggle)
        self.zero = button("Zero here", self._zero, tip="Makes the present lift read zero.")
        self.reverse_lift = button(
            "Reverse lift", lambda: self._reverse("indicator"), tip="Lift must grow as the follower rises."
        )
        self.count = button("Count a turn", self._toggle_count, tip="Finds the encoder's counts per turn.")
        self.reverse_angle = button(
            "Reverse angle",
            lambda: self._reverse("angle"),
            tip="The angle must grow as the cam turns forwards.",
        )
        grid = QGridLayout()
        grid.setSpacing(6)
        for place, (caption, figure, first, second) in enumerate(
            [
                (f"Lift, {self._units.length}", self.lift, self.zero, self.reverse_lift),
                ("Angle", self.angle, self.count, self.reverse_angle),
            ]
        ):
            figure.setMinimumWidth(1)  # a wild number must not widen the dialog
            grid.addLayout(column(Label(caption, "caption"), figure, spacing=0), 0, place)
            grid.addWidget(first, 1, place)
            grid.addWidget(second, 2, place)
            grid.setColumnStretch(place, 1)
        self.body.addLayout(
            row(Label("Live", "heading"), self.state, STRETCH, self.connect_button, spacing=10)
        )
        self.body.addLayout(grid)

    @property
    def _view(self) -> LiveView | None:
        return self._ports.job if isinstance(self._ports.job, LiveView) else None

    def open_rig(self) -> None:
        if rig := self._read_rig():
            self._watch(rig)

    def close_rig(self) -> None:
        if self._view:
            self._ports.stop()

    def refresh(self, measured: Reading | None = None) -> None:
        """`measured` is shown while the rig check has the ports."""
        view = self._view
        reading = view.reading if view else measured
        self.lift.setText(self._units.number(reading.lift_mm, Quantity.LENGTH) if reading else "–")
        has_angle = reading is not None and math.isfinite(reading.angle_deg)
        self.angle.setText(
            self._units.text(reading.angle_deg, Quantity.ANGLE) if reading and has_angle else "–"
        )
        self.state.setText("" if not view else "connected" if reading else "connecting…")
        self.connect_button.setText("Disconnect" if view else "Connect")
        counting = view is not None and view is self._counted
        self.count.setText("Turn is done" if counting else "Count a turn")
        self.count.setEnabled(bool(view and reading and COUNTS_PER_TURN.key in view.rig.angle.keys))
        for each in (self.zero, self.reverse_lift):
            each.setEnabled(bool(view and reading) and not counting)
        self.reverse_angle.setEnabled(bool(view) and has_angle and not counting)

    def _watch(self, rig: RigConfig) -> LiveView:
        view = LiveView(rig, self._log)
        self._ports.start(view, view.run, view.stop, self._banner.error)
        return view

    def _toggle(self) -> None:
        self._banner.clear()
        if self._view:
            self.close_rig()
        else:
            self.open_rig()

    def _adjust(self, rig: RigConfig) -> None:
        self.adjusted.emit(rig)
        self._watch(rig)

    def _zero(self) -> None:
        if (view := self._view) and view.reading:
            self._adjust(view.rig.zeroed(view.reading.lift_mm))

    def _reverse(self, role: Role) -> None:
        if view := self._view:
            self._adjust(view.rig.reversed(role))

    def _toggle_count(self) -> None:
        if not ((view := self._view) and view.reading):
            return
        if view is not self._counted:
            self._counted, self._mark_deg = view, view.reading.angle_deg
            self._banner.inform(
                "Mark where the cam stands. Turn it once forwards, to the mark. Press Turn is done."
            )
            return
        self._counted = None
        try:
            rig = view.rig.fitted_to_turn(view.reading.angle_deg - self._mark_deg)
        except InputError as error:
            self._banner.error(error)
            return
        self._adjust(rig)
        self._banner.confirm(
            f"That turn gave {rig.angle.keys[COUNTS_PER_TURN.key]} counts. A mark is never exact: "
            "if four times the encoder's lines, times any gearing, is close to that, type it instead."
        )
