"""A serial port whose every failure is one clear message."""

import errno
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import serial

from camqc.errors import RigError
from camqc.rig.parsing import escaped

if sys.platform == "win32":
    _PORT_ERRORS: tuple[type[Exception], ...] = (OSError,)
else:
    import termios

    _PORT_ERRORS = (OSError, termios.error)  # which is not an OSError
_OPEN_ERRORS: tuple[type[Exception], ...] = (*_PORT_ERRORS, ValueError, OverflowError, NotImplementedError)

TICK_S = 0.02  # the longest a read blocks, and so how soon Stop is noticed
FRAMINGS = tuple(f"{bits}{parity}{stop}" for bits in "87" for parity in "NEO" for stop in "12")
_WRITE_TIMEOUT_S = 2.0
_LARGEST_READ = 1 << 16


@dataclass(frozen=True)
class LineSettings:
    baud: int
    framing: str = "8N1"
    dtr: bool = True
    rts: bool = True


class Traffic(NamedTuple):
    port: str
    sent: bool
    data: bytes

    def __str__(self) -> str:
        return f"{self.port} {'>' if self.sent else '<'} {escaped(self.data)}"


class PortInfo(NamedTuple):
    device: str
    description: str


def list_ports() -> list[PortInfo]:
    """USB adapters first, since that is where a gauge usually is. No port is opened."""
    from serial.tools.list_ports import comports

    ports = []
    for port in sorted(comports(), key=lambda port: (port.vid is None, port)):
        words = [port.manufacturer, port.description if port.description != "n/a" else "serial port"]
        if port.vid is not None:
            words.append(f"(USB {port.vid:04x}:{port.pid or 0:04x})")
        ports.append(PortInfo(port.device, " ".join(word for word in words if word)))
    return ports


class Port:
    def __init__(
        self, name: str, settings: LineSettings, log: Callable[[Traffic], None] | None = None
    ) -> None:
        self.name = name
        self._log = log
        try:
            self._serial = _open(name, settings)
        except _OPEN_ERRORS as error:
            raise RigError(open_failure(name, error)) from error

    def read(self, *, wait: bool) -> bytes:
        """What has arrived. With `wait`, blocks for a tick if nothing has."""
        try:
            data: bytes = self._serial.read(1) if wait else b""
            if data or not wait:
                data += self._read_waiting()
        except _PORT_ERRORS as error:
            raise self._lost() from error
        if data and self._log:
            self._log(Traffic(self.name, False, data))
        return data

    def _read_waiting(self) -> bytes:
        if not self.name.startswith("socket://"):
            # After a slow write to disk there may be more than the 4 kB that in_waiting admits to.
            data = b""
            while len(data) < _LARGEST_READ and (waiting := self._serial.in_waiting):
                data += self._serial.read(waiting)
            return data
        self._serial.timeout = 0  # a socket's in_waiting never says more than 1
        try:
            return bytes(self._serial.read(_LARGEST_READ))
        finally:
            self._serial.timeout = TICK_S

    def write(self, data: bytes) -> None:
        if self._log:
            self._log(Traffic(self.name, True, data))
        try:
            self._serial.write(data)
        except _PORT_ERRORS as error:
            raise self._lost() from error

    def set_dtr(self, on: bool) -> None:
        with suppress(*_PORT_ERRORS):  # a pseudo-terminal has no control lines
            self._serial.dtr = on

    def set_rts(self, on: bool) -> None:
        with suppress(*_PORT_ERRORS):
            self._serial.rts = on

    def close(self) -> None:
        with suppress(*_PORT_ERRORS):
            self._serial.close()

    def _lost(self) -> RigError:
        return RigError(f"The connection to {self.name} was lost. Check the cable and the power.")


def _open(name: str, settings: LineSettings) -> serial.Serial:
    port: serial.Serial = serial.serial_for_url(name, do_not_open=True, timeout=TICK_S)
    bits, parity, stop = tuple(settings.framing)
    port.stopbits = int(stop)
    port.dtr, port.rts = settings.dtr, settings.rts
    # A pseudo-terminal is always eight bits without parity, and refuses to be opened twice as anything else.
    device = name if sys.platform == "win32" else os.path.realpath(name)  # which there would open the port
    if not device.startswith(("/dev/pts/", "/dev/ttys")):
        port.bytesize, port.parity = int(bits), parity
    if not device.startswith("/dev/ttys"):  # nor will one on macOS take every speed
        port.baudrate = settings.baud
    if not name.startswith("rfc2217://"):
        port.write_timeout = _WRITE_TIMEOUT_S
    port.exclusive = True
    port.open()
    # Windows, whose 4 kB would hold only a tenth of a second of a stream.
    if hasattr(port, "set_buffer_size"):
        port.set_buffer_size(rx_size=1 << 18)
    return port


def open_failure(name: str, error: Exception) -> str:
    """Why a port did not open, and the cure. On Windows pyserial gives the cause only as text."""
    code, text = getattr(error, "errno", None), str(error)
    if "://" in name:
        return f"Cannot reach {name}: {error.__context__ or error}. Check the address, and that it is served."
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError(13" in text:
        return (
            f"{name} is in use. Close the program that has it open, such as a serial monitor, "
            "the gauge maker's software or another camqc."
        )
    if sys.platform != "win32" and code in (errno.EACCES, errno.EPERM):
        try:
            group = Path(name).group()
        except (OSError, KeyError):
            group = "root"
        group = "dialout" if group == "root" else group  # never advise joining root's group
        return f'You may not use {name}. Run "sudo usermod -aG {group} $USER", then log out and in again.'
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in text:
        return f'There is no port {name}. Plug the device in, or choose one that "camqc ports" lists.'
    return f'Cannot use {name} as a serial port: {text}. Check baud and framing, and see "camqc ports".'
