"""Entering and leaving operator mode, from the window's menu."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from camqc.bench.operator_mode import OperatorMode
from camqc.errors import InputError
from camqc.gui.context import Context

_WHAT_IT_DOES = (
    "In operator mode the window only measures and prints, even after a restart. "
    "This PIN is needed to leave it."
)


class OperatorSwitch:
    """`is_ready` may ask about unsaved work, which an operator could not save."""

    def __init__(
        self,
        window: QWidget,
        context: Context,
        is_ready: Callable[[], bool],
        failed: Callable[[Exception], None],
    ) -> None:
        self._window, self._context, self._is_ready, self._failed = window, context, is_ready, failed
        self.toggle, self.change_pin = QAction(window), QAction("Change its PIN…", window)
        self.toggle.triggered.connect(
            lambda: self._ask_to_leave() if context.operator_mode else self._enter()
        )
        self.change_pin.triggered.connect(lambda: self._ask_for_new_pin("Change the PIN", is_on=False))
        self._show(OperatorMode.load())

    def _enter(self) -> None:
        if not self._is_ready():
            return
        if not (mode := OperatorMode.load()).pin_hash:
            self._ask_for_new_pin("Enter operator mode", is_on=True)
            return
        try:
            self._keep(replace(mode, is_on=True))
        except InputError as error:
            self._failed(error)

    def _ask_for_new_pin(self, action: str, *, is_on: bool) -> None:
        def take(pin: str, again: str) -> None:
            self._keep(OperatorMode(is_on).with_pin(pin, again))

        self._ask(action, _WHAT_IT_DOES, ["New PIN", "The same again"], take)

    def _ask_to_leave(self) -> None:
        def take(pin: str) -> None:
            self._keep(OperatorMode.load().left_with(pin))

        if (mode := OperatorMode.load()).is_on or mode.pin_hash:
            self._ask("Leave operator mode", "Parts, rigs and records can then be changed.", ["PIN"], take)
        else:  # an administrator has deleted the file
            self._show(mode)

    def _ask(self, action: str, detail: str, captions: list[str], take: Callable[..., object]) -> None:
        from camqc.gui.pin_dialog import PinDialog

        PinDialog(self._window, action, detail, captions, take).open()

    def _keep(self, mode: OperatorMode) -> None:
        mode.save()
        self._show(mode)

    def _show(self, mode: OperatorMode) -> None:
        self.toggle.setText("Leave operator mode…" if mode.is_on else "Enter operator mode")
        self.change_pin.setVisible(bool(mode.pin_hash) and not mode.is_on)
        self._context.set_operator_mode(mode.is_on)
