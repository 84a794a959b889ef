"""Finding the driver for a port by asking only questions that change nothing."""

import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress

from camqc.rig.config import options_of
from camqc.rig.driver import Driver
from camqc.rig.drivers import all_drivers
from camqc.rig.line import Line, Stopped
from camqc.rig.options import Settings
from camqc.rig.port import LineSettings, Port, Traffic

_LISTEN_S = 2.5  # opening the port restarts an Arduino, which then takes two seconds
_TURN_S = 0.25


def find_driver(
    port_name: str,
    stop: threading.Event | None = None,
    log: Callable[[Traffic], None] | None = None,
    listen_s: float = _LISTEN_S,
) -> str | None:
    """The name of the first driver whose device answers, or None. Only this one port is opened.

    Every line setting gets a quick try before any gets a patient one. `stop` gives None at once.
    """
    by_line: dict[LineSettings, dict[str, Driver]] = {}
    for name, driver in all_drivers().items():
        if driver.greeting is not None:
            by_line.setdefault(driver.line, {})[name] = driver
    with suppress(Stopped):
        for patience_s in (0.0, listen_s):
            for settings, drivers in by_line.items():
                with closing(Port(port_name, settings, log)) as port:
                    if found := _try_drivers(port, drivers, patience_s, stop):
                        return found
    return None


def _try_drivers(
    port: Port, drivers: dict[str, Driver], patience_s: float, stop: threading.Event | None
) -> str | None:
    give_up = time.monotonic() + patience_s
    while True:
        for name, driver in drivers.items():
            role = next(iter(driver.options))
            defaults = Settings({option.key: option.default for option in options_of(name, role)})
            line = Line(port, driver.parser(defaults), driver.title, _TURN_S, stop)
            for _ in range(2):  # the first may be glued to what is left of another driver's greeting
                line.send(driver.greeting or b"")
                if line.wait_for(object, _TURN_S / 2, driver.recognises):
                    return name
        if time.monotonic() >= give_up:
            return None
