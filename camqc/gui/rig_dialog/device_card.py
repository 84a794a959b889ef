"""The port, the driver and the keys of one role of a rig."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox

from camqc.errors import InputError
from camqc.gui.kit.controls import Choice, button
from camqc.gui.kit.layout import STRETCH, Card, captioned, column, empty, panel, scrolling, set_tab_order
from camqc.gui.kit.text import Label
from camqc.gui.rig_dialog.option_form import OptionForm
from camqc.rig.config import Connection, options_of
from camqc.rig.drivers import MANUAL, all_drivers, driver_names
from camqc.rig.options import Role, Value
from camqc.rig.port import PortInfo, list_ports

_WHEEL = (
    "Set the degree wheel to each angle asked for. Then press Enter, a foot switch or the gauge's DATA key."
)


class PortChoice(Choice):
    """Lists the ports afresh each time it drops down. Any other name or address may be typed."""

    def __init__(self) -> None:
        super().__init__()
        self._ports: dict[str, str] = {}
        self.setEditable(True)
        self.setInsertPolicy(Choice.InsertPolicy.NoInsert)
        self.allow_narrow()
        if editor := self.lineEdit():
            editor.setPlaceholderText("Choose or type a port")

    def port(self) -> str:
        return self._ports.get(self.currentText(), self.currentText().strip())

    def set_port(self, port: str) -> None:
        self.setEditText(next((caption for caption, each in self._ports.items() if each == port), port))
        if editor := self.lineEdit():
            editor.setCursorPosition(0)

    def offer(self, ports: list[PortInfo]) -> None:
        chosen = self.port()
        self.blockSignals(True)
        self._ports = {f"{port.device} – {port.description}": port.device for port in ports}
        self.set_choices({device: caption for caption, device in self._ports.items()})
        self.set_port(chosen)
        self.blockSignals(False)

    def showPopup(self) -> None:
        self.offer(list_ports())
        super().showPopup()


class DeviceCard(Card):
    edited = Signal()
    driver_changed = Signal()
    search_requested = Signal(object)

    def __init__(self, role: Role, heading: str, driver: str) -> None:
        super().__init__(heading=heading)
        self.role = role
        self._heading = heading
        self.ports = PortChoice()
        self.ports.editTextChanged.connect(self.edited)
        self.ports.activated.connect(lambda: self.ports.set_port(self.ports.port()))
        self.find_button = button("Find driver", lambda: self.search_requested.emit(self))
        self.find_button.setToolTip("Asks this one port what it is. Nothing moves and nothing is changed.")
        titles = {name: each.title for name, each in all_drivers().items()} | {MANUAL: "degree wheel"}
        self.drivers = Choice({name: f"{name} – {titles[name]}" for name in driver_names(role)})
        self.drivers.allow_narrow()
        self.drivers.chosen.connect(self.choose_driver)
        self.more = QCheckBox("More settings")
        self._forms: list[OptionForm] = []
        self._usual, self._seldom = column(), column()
        seldom = panel(self._seldom)
        self.more.toggled.connect(seldom.setVisible)
        keys = column(self._usual, self.more, seldom, STRETCH, spacing=10)
        keys.setContentsMargins(0, 0, 4, 0)
        self.body.addLayout(captioned("Port", self.ports, self.find_button))
        self.body.addLayout(captioned("Driver", self.drivers))
        self.body.addWidget(scrolling(panel(keys)), 1)
        seldom.hide()
        self._driver = ""
        self._build(driver, {})

    def connection(self) -> Connection:
        """Raises InputError, naming this card, while something on it is wrong."""
        if self._driver == MANUAL:
            return Connection(self.role, MANUAL)
        try:
            if not self.ports.port():
                raise InputError("choose the port that it is plugged into.")
            keys = {key: value for form in self._forms for key, value in form.values().items()}
            return Connection(self.role, self._driver, self.ports.port(), keys)
        except InputError as error:
            raise InputError(f"{self._heading}: {error}") from error

    def set_connection(self, connection: Connection) -> None:
        self.ports.set_port(connection.port)
        self._build(connection.driver, connection.keys)

    def set_keys(self, keys: Mapping[str, Value]) -> None:
        for form in self._forms:
            form.set_values(keys)

    def choose_driver(self, driver: str) -> None:
        if driver != self._driver:
            self._build(driver, {})
            self.driver_changed.emit()
            self.edited.emit()

    def _build(self, driver: str, keys: Mapping[str, Value]) -> None:
        self._driver = driver
        self.drivers.set_value(driver)
        empty(self._usual)
        empty(self._seldom)
        self.more.setVisible(driver != MANUAL)
        if driver == MANUAL:
            self._forms = []
            self._usual.addWidget(Label(_WHEEL, "muted", wrap=True))
            return
        own = all_drivers()[driver].options[self.role]
        others = [option for option in options_of(driver, self.role) if option not in own]
        if self.role == "angle":  # its zero is chosen beside the calibration that needs it
            others = [option for option in others if option.key != "zero"]
        self._forms = [OptionForm(own, keys), OptionForm(others, keys)]
        for layout, form in zip((self._usual, self._seldom), self._forms, strict=True):
            form.edited.connect(self.edited)
            layout.addWidget(form)
        usual, seldom = (form.fields.values() for form in self._forms)
        set_tab_order(self.drivers, *usual, self.more, *seldom)
