"""Connect a rig: choose its ports and drivers, watch it, check it and save its file."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QTabWidget, QWidget

from camqc.bench.rig_accuracy import edited, proof
from camqc.bundled import resource
from camqc.errors import CamqcError, InputError
from camqc.files.rig_file import load_check_cam, load_rig, save_rig
from camqc.gui.context import Context
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import button
from camqc.gui.kit.layout import GAP, column, fit_screen, panel, row
from camqc.gui.rig_dialog.accuracy_card import AccuracyCard
from camqc.gui.rig_dialog.byte_log import ByteLog
from camqc.gui.rig_dialog.calibration_card import CalibrationCard
from camqc.gui.rig_dialog.check_card import CheckCard
from camqc.gui.rig_dialog.device_card import DeviceCard
from camqc.gui.rig_dialog.driver_search import DriverSearch
from camqc.gui.rig_dialog.identity import Identity
from camqc.gui.rig_dialog.live_card import LiveCard
from camqc.gui.rig_dialog.port_user import PortUser
from camqc.gui.rig_dialog.probe_card import ProbeCard
from camqc.rig.config import RigConfig
from camqc.rig.drivers import MANUAL
from camqc.rig.port import list_ports

_REFRESH_MS = 60
_SIDE_WIDTH = 340
_LAPSES = "With this change the calibration will no longer be applied. Take it back, or calibrate again."


class RigDialog(QDialog):
    """Opens no port until asked to, and has let go of them all when it closes."""

    saved = Signal(object)
    calibration_wanted = Signal(bool)  # once it is saved and closed; True for the daily check

    def __init__(self, parent: QWidget | None, context: Context, path: Path | None = None) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self._part = context.cam and replace(context.cam, unit=context.units.length)  # for its words
        self._source = path
        self._loaded: RigConfig | None = None  # which supplies whatever the dialog does not edit
        self.banner = Banner()
        self.ports = PortUser(self, self.banner.error)
        self.log = ByteLog()
        self.indicator = DeviceCard("indicator", "Indicator", "mitutoyo")
        self.angle = DeviceCard("angle", "Angle", MANUAL)
        self.live = LiveCard(self._rig, self.ports, self.banner, context.units, self.log.add)
        self.probe = ProbeCard(context.units)
        self.check = CheckCard(self._rig, self.ports, self.banner, context.units, self.log.add)
        self.accuracy, self.calibration = AccuracyCard(context.units), CalibrationCard()
        self.calibration.offer_zeros(MANUAL)
        self.identity = Identity()
        self.name = self.identity.name
        self.save_button = button("Save", self._save, "primary")
        self.save_as_button = button("Save as…", partial(self._save, ask=True))
        self._cards = (self.indicator, self.angle)
        self._search = DriverSearch(self._cards, self.ports, self.banner, self.log.add, self.live.open_rig)
        self._lay_out()
        self._load(path)
        self._unsaved = False
        self._wire()

    def shut_down(self) -> None:
        self._timer.stop()
        self.ports.release()

    def done(self, result: int) -> None:
        self.shut_down()
        super().done(result)

    def reject(self) -> None:
        """Esc and closing halt the motor first, whatever is answered afterwards."""
        if self.check.measurement:
            self.ports.stop()
        answer = "Discard"
        if self._unsaved and self.isVisible():
            answer = dialogs.ask(self, "Save this rig?", "It has been changed.", "Save", "Discard") or ""
        if answer == "Save":
            self._save()
        elif answer:
            super().reject()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and (self.check.measurement or self._search.running):
            self.banner.clear()
            self.ports.stop()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not event.isAutoRepeat():
            self.check.confirm()
        else:
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        devices = row(*self._cards, spacing=GAP)
        left = column(devices, self.log, spacing=GAP)
        left.setStretch(0, 5)
        left.setStretch(1, 2)
        accuracy = row(self.accuracy, self.calibration, spacing=GAP)
        self.tabs = QTabWidget()
        for title, page in (("Devices", left), ("Accuracy and calibration", accuracy)):
            page.setContentsMargins(0, GAP, 0, 0)
            self.tabs.addTab(panel(page), title)
        for place in range(2):
            accuracy.setStretch(place, 1)
        side = panel(column(self.live, self.probe, self.check, spacing=GAP))
        side.setFixedWidth(_SIDE_WIDTH)
        cancel = button("Cancel", self.reject)
        foot = row(self.identity, cancel, self.save_as_button, self.save_button)
        foot.setStretch(0, 1)
        # The banner is below, so that a message never moves a Stop button from under the pointer.
        self.setLayout(whole := column(row(self.tabs, side, spacing=GAP), self.banner, foot, spacing=GAP))
        whole.setStretch(0, 1)
        whole.setContentsMargins(GAP, GAP, GAP, GAP)
        self.setWindowTitle("Connect a rig")
        fit_screen(self, QSize(1100, 660))

    def _wire(self) -> None:
        for card in self._cards:
            card.edited.connect(self.live.close_rig)  # what it shows would no longer be this rig
            card.driver_changed.connect(self._forget_check)
        self.live.adjusted.connect(self._adopt)
        self.angle.driver_changed.connect(lambda: self.calibration.offer_zeros(self.angle.drivers.value()))
        self.calibration.edited.connect(self.live.close_rig)
        self.calibration.calibrate.clicked.connect(lambda: self._calibrate(daily=False))
        self.calibration.daily_check.clicked.connect(lambda: self._calibrate(daily=True))
        self.tabs.currentChanged.connect(self._show_accuracy)
        for part in (*self._cards, self.probe, self.check, self.accuracy, self.calibration, self.identity):
            part.edited.connect(self._note_change)
        self.ports.changed.connect(self._refresh)
        if app := QCoreApplication.instance():
            app.aboutToQuit.connect(self.shut_down)
        self._timer = QTimer(self, interval=_REFRESH_MS)
        self._timer.timeout.connect(self._refresh)
        self._timer.start()
        self._refresh()

    def _load(self, path: Path | None) -> None:
        ports = list_ports()
        for card in self._cards:
            card.ports.offer(ports)
        if path is None:
            self.banner.inform(
                "Choose each device's port and press Find driver."
                if ports
                else "No serial port was found. Plug the gauge in and open the list of ports again. "
                "A gauge that types like a keyboard needs no rig: use typed entry."
            )
        else:
            try:
                rig = load_rig(path)
            except CamqcError as error:
                self.banner.error(error)
            else:
                self._show_rig(rig)
                self.path = (
                    None if path.resolve().is_relative_to(resource()) else path
                )  # examples stay as shipped
        self.save_as_button.setVisible(self.path is not None)

    def _show_rig(self, rig: RigConfig) -> None:
        self.indicator.set_connection(rig.indicator)
        self.angle.set_connection(rig.angle)
        self._loaded = rig
        self.calibration.offer_zeros(rig.angle.driver, rig.angle.keys.get("zero"))
        self.accuracy.set_accuracy(rig.accuracy)
        self.identity.set_rig(rig)
        self.probe.set_probe(rig.probe)
        self.check.set_check(rig.check)

    def _rig(self) -> RigConfig | None:
        try:
            return self._as_edited()
        except InputError as error:
            self.banner.error(error)
            return None

    def _as_edited(self) -> RigConfig:
        indicator, angle = self.indicator.connection(), self.calibration.with_zero(self.angle.connection())
        was = self._loaded or RigConfig(indicator, angle)
        return edited(
            was,
            indicator=indicator,
            angle=angle,
            name=self.name.text().strip(),
            id=self.identity.id.text().strip(),
            probe=self.probe.probe(),
            check=self.check.check,
            simulated=was.simulated and indicator.port == was.indicator.port,
            accuracy=self.accuracy.accuracy(),
        )

    def _show_accuracy(self) -> None:
        card, part = self.calibration, self._part
        calibration = saved = self._loaded.calibration if self._loaded else None
        with suppress(InputError):  # Save says what is wrong
            calibration = self._as_edited().calibration
        if calibration != saved and not self.tabs.currentIndex():
            self.banner.warn(_LAPSES)
        elif self.banner.text() == _LAPSES:
            self.banner.clear()
        card.show_state(saved, calibration)
        if part is None:
            card.show_proof("", "That depends on the cam. Choose a part in Inspect, and look here again.")
        elif self.tabs.currentIndex():
            try:
                accuracy, probe, check = self.accuracy.accuracy(), self.probe.probe(), self.check.check
            except InputError as error:
                card.show_proof(part.name, str(error))
            else:
                rig = partial(proof, has_zero=card.has_zero, probe=probe, check=check)
                card.show_proof(part.name, partial(rig, part, accuracy, calibration))

    def _calibrate(self, *, daily: bool) -> None:
        self._save()
        if self.result() == QDialog.DialogCode.Accepted:
            self.calibration_wanted.emit(daily)

    def _adopt(self, rig: RigConfig) -> None:
        self.indicator.set_keys(rig.indicator.keys)
        self.angle.set_keys(rig.angle.keys)
        self._note_change()

    def _note_change(self) -> None:
        self._unsaved = True
        self._show_accuracy()

    def _forget_check(self) -> None:
        self.check.set_check(None)

    def _refresh(self) -> None:
        turn = self.check.measurement
        self.live.refresh(turn.progress.live if turn and turn.progress else None)
        self.check.refresh()
        self.log.refresh()
        self._search.refresh()
        for part in (
            *self._cards,
            self.calibration,
            self.live.connect_button,
            self.save_button,
            self.save_as_button,
        ):
            part.setEnabled(turn is None)

    def _save(self, *, ask: bool = False) -> None:
        try:  # only here, so that a date half typed does not hold up the live values
            rig = replace(self._as_edited(), calibration_due=self.identity.due_date())
        except InputError as error:
            self.banner.error(error)
            return
        path = None if ask else self.path
        path = path or dialogs.file_to_save(self, "Save the rig", f"{rig.name or 'rig'}.toml", dialogs.RIGS)
        if path is None:
            return
        try:
            elsewhere = rig.calibration and self._source and path != self._source and self._source.exists()
            save_rig(rig, path, load_check_cam(self._source) if self._source and elsewhere else None)
        except CamqcError as error:
            self.banner.error(error, {"Save elsewhere…": partial(self._save, ask=True)})
            return
        self.path = path
        self.ports.release()  # whoever takes the rig may open it at once
        self.saved.emit(path)
        self.accept()
