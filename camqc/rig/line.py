"""A conversation over a port: ask, wait, ask again, and never take an old reply for a new one."""

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import TypeVar

from camqc.errors import RigError
from camqc.rig.parsing import Complaint, Parser, Rubbish, escaped
from camqc.rig.port import Port

Event = TypeVar("Event")
ATTEMPTS = 5
_SHOWN_BYTES = 24
_LONGEST_ASK_S = 10.0  # whatever the time-out, a dead rig is reported soon


class Stopped(Exception):
    """The operator asked to stop."""


class Line:
    def __init__(
        self, port: Port, parser: Parser, title: str, timeout_s: float, stop: threading.Event | None = None
    ) -> None:
        self.port = port
        self.timeout_s = timeout_s
        self.unheard = 0  # requests that drew no reply of any kind
        self.stop = stop or threading.Event()
        # Sees every event once, even those nobody waits for, and may raise: for alarms and resets.
        self.watch: Callable[[object], None] = lambda event: None
        self._parser = parser
        self._name = f"{title} on {port.name}"
        self._events: deque[object] = deque()
        self._given_up_at: list[float] = []
        self._unframed = b""  # the last of what has come since the last event

    @property
    def overdue(self) -> int:
        """Replies that were given up lately, and may yet come and pass for new ones."""
        self._given_up_at = [at for at in self._given_up_at if at > time.monotonic() - _LONGEST_ASK_S]
        return len(self._given_up_at)

    def fault(self, what: str) -> RigError:
        """An error to raise. `what` goes on from the device's name: "was reset. Measure again." """
        return RigError(f"The {self._name} {what}")

    def send(self, data: bytes) -> None:
        """Works even after Stop, so that a motor can be halted."""
        if data:
            self.port.write(data)

    def next_event(self) -> object | None:
        """The oldest event not yet taken, waiting one tick at most. Raises Stopped."""
        if self.stop.is_set():
            raise Stopped
        if not self._events:
            self._receive(wait=True)
        return self._events.popleft() if self._events else None

    def drain(self) -> list[object]:
        """Take every event that has already arrived."""
        self._receive(wait=False)
        events = list(self._events)
        self._events.clear()
        return events

    def wait_for(
        self, kind: type[Event], timeout_s: float, where: Callable[[Event], bool] | None = None
    ) -> Event | None:
        """The next such event, passing over all others, or None when the time is up."""
        deadline = time.monotonic() + timeout_s
        while True:
            event = self.next_event()
            if event is not None and isinstance(event, kind) and (where is None or where(event)):
                return event
            if time.monotonic() > deadline and not self._events:
                return None

    def ask(
        self,
        request: bytes | Callable[[], None],
        kind: type[Event],
        where: Callable[[Event], bool] | None = None,
        *,
        tagged: bool = False,
    ) -> Event:
        """Send a request that is safe to repeat, until it is answered. An empty one waits for a fresh frame.

        Unless replies are `tagged` with their request, so that `where` can tell them apart, replies still
        owed to earlier attempts are waited for and thrown away: they must not answer the next request.
        """
        self.drain()
        give_up = time.monotonic() + _LONGEST_ASK_S
        trouble: object = None
        owed = 0
        for _ in range(ATTEMPTS):
            if callable(request):
                request()
            else:
                self.send(request)
            reply = self._reply(kind, where)
            if isinstance(reply, kind):
                if request and not tagged:
                    while owed and self.wait_for(kind, self.timeout_s, where) is not None:
                        owed -= 1
                    self._given_up_at += [time.monotonic()] * owed
                return reply
            owed += not isinstance(reply, Complaint)
            self.unheard += reply is None and not self._unframed
            trouble = reply or trouble
            if time.monotonic() + self.timeout_s > give_up:
                break
        raise self.unanswered(trouble)

    def unanswered(self, trouble: object) -> RigError:
        """The error for a device that sent nothing better than `trouble`, which may be None."""
        if isinstance(trouble, Complaint):
            return self.fault(f"reports {trouble.meaning.rstrip('.')}.")
        if trouble is None and len(self._unframed) >= _SHOWN_BYTES:  # as at the wrong baud rate
            trouble = Rubbish(self._unframed)
        if isinstance(trouble, Rubbish):
            return self.fault(
                f'sends "{escaped(trouble.data[:_SHOWN_BYTES])}", which is not its protocol. '
                "Check the driver, the baud rate and the cable."
            )
        return self.fault(
            "does not answer. Check that it is on and awake, the cable, the port and the driver."
        )

    def _reply(self, kind: type[Event], where: Callable[[Event], bool] | None) -> object | None:
        """The answer, or else the worst thing heard in its place."""
        deadline = time.monotonic() + self.timeout_s
        trouble: object = None
        while True:
            event = self.next_event()
            if isinstance(event, kind) and (where is None or where(event)):
                return event
            if isinstance(event, Complaint | Rubbish) and not isinstance(trouble, Complaint):
                trouble = event
                if isinstance(event, Complaint):  # a short pause, in case the gauge was only busy
                    deadline = min(deadline, time.monotonic() + self.timeout_s / 4)
            if time.monotonic() > deadline and not self._events:
                return trouble

    def _receive(self, *, wait: bool) -> None:
        if data := self.port.read(wait=wait):
            self._unframed = (self._unframed + data)[-_SHOWN_BYTES:]
            for event in self._parser.feed(data):
                self._unframed = b""
                self.watch(event)
                self._events.append(event)
