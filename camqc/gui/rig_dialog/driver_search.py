"""Find driver: asks one port what it is, and fills in the cards that the answer suits."""

import threading
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject

from camqc.gui.kit.banner import Banner
from camqc.gui.rig_dialog.device_card import DeviceCard
from camqc.gui.rig_dialog.port_user import PortUser
from camqc.rig.driver_search import find_driver
from camqc.rig.drivers import all_drivers
from camqc.rig.port import Traffic


class DriverSearch(QObject):
    def __init__(
        self,
        cards: Sequence[DeviceCard],
        ports: PortUser,
        banner: Banner,
        log: Callable[[Traffic], None],
        connect: Callable[[], object],
    ) -> None:
        super().__init__(banner)
        self._cards, self._ports, self._banner, self._log, self._connect = cards, ports, banner, log, connect
        for card in cards:
            card.search_requested.connect(self._start_or_stop)

    @property
    def running(self) -> bool:
        return self._ports.job in self._cards

    def refresh(self) -> None:
        for card in self._cards:
            card.find_button.setText("Stop" if self._ports.job is card else "Find driver")

    def _start_or_stop(self, card: DeviceCard) -> None:
        if self._ports.job is card:
            self._banner.clear()
            self._ports.stop()
        elif port := card.ports.port():
            stop = threading.Event()
            work = partial(find_driver, port, stop, self._log)
            self._ports.start(card, work, stop.set, partial(self._found, card, port))
            self._banner.inform(f"Asking {port} what it is. That can take half a minute.")
        else:
            self._banner.warn("Choose a port first. Only that port is asked.")

    def _found(self, asked: DeviceCard, port: str, name: str | None) -> None:
        if name is None:
            self._banner.warn(
                f"Nothing that camqc knows answers on {port}. Switch the device on and try again. If it uses "
                "another baud rate, choose its driver and set that under More settings. For another make, "
                "choose ascii."
            )
            return
        driver = all_drivers()[name]
        fitting = [card for card in self._cards if card.role in driver.options]
        for card in fitting:
            if card is asked or asked not in fitting or card.ports.port() in ("", port):
                card.ports.set_port(port)
                card.choose_driver(name)
        if asked not in fitting:
            asked.ports.set_port("")
        self._banner.confirm(
            f"Found a {driver.title} on {port}. Check its settings, then connect.",
            {"Connect": self._connect},
        )
