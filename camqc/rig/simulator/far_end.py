"""The far end of a simulated port: a pseudo-terminal, or a loopback socket where there is none."""

import os
import socket
import struct
import sys
from contextlib import suppress
from typing import Protocol


class FarEnd(Protocol):
    port: str  # what a rig file calls the near end
    openings: int  # times that a host has opened it

    def watched(self) -> list[int]:
        """Descriptors that become readable when there is something to `read`."""

    def read(self) -> bytes: ...

    def write(self, data: bytes) -> None:
        """Like a wire, loses what nobody takes."""

    def close(self) -> None: ...


class Loopback:
    def __init__(self) -> None:
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.setblocking(False)
        self._host: socket.socket | None = None
        self.port = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"
        self.openings = 0

    def watched(self) -> list[int]:
        return [(self._host or self._listener).fileno()]

    def read(self) -> bytes:
        with suppress(BlockingIOError):
            if self._host is None:
                self._host, _ = self._listener.accept()
                self._host.setblocking(False)
                self._host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self.openings += 1
            with suppress(ConnectionError):
                if data := self._host.recv(4096):
                    return data
            self._host.close()
            self._host = None
        return b""

    def write(self, data: bytes) -> None:
        if self._host:
            with suppress(OSError):
                self._host.send(data)

    def close(self) -> None:
        if self._host:
            self._host.close()
        self._listener.close()


if sys.platform == "win32":

    def far_end() -> FarEnd:
        return Loopback()

else:
    import fcntl
    import termios
    import tty

    class PseudoTerminal:
        def __init__(self) -> None:
            # The near end is held open too, or this end would fail whenever no host has the port.
            self._far, self._near = os.openpty()
            tty.setraw(self._near)
            os.set_blocking(self._far, False)
            # Packet mode reports the flush with which a host opens the port.
            fcntl.ioctl(self._far, termios.TIOCPKT, struct.pack("i", 1))
            self.port = os.ttyname(self._near)
            self.openings = 0

        def watched(self) -> list[int]:
            return [self._far]

        def read(self) -> bytes:
            try:
                packet = os.read(self._far, 4097)
            except BlockingIOError:
                return b""
            self.openings += bool(packet and packet[0] & termios.TIOCPKT_FLUSHREAD)
            return packet[1:]

        def write(self, data: bytes) -> None:
            with suppress(BlockingIOError):
                os.write(self._far, data)

        def close(self) -> None:
            os.close(self._far)
            os.close(self._near)

    def far_end() -> FarEnd:
        try:
            return PseudoTerminal()
        except OSError:
            return Loopback()
