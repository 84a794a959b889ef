"""The byte transcripts of firmware_protocols/, and a port that plays the device's side of one."""

import time
import tomllib
from collections import deque
from dataclasses import dataclass, field
from pathlib import Path

from camqc.rig.config import options_of
from camqc.rig.options import ROLES, Settings
from camqc.rig.parsing import escaped, unescaped

FOLDER = Path(__file__).resolve().parents[2] / "firmware_protocols"


@dataclass
class Call:
    line: int
    method: str
    arguments: list[float]
    expected: str
    traffic: list[tuple[str, bytes]] = field(default_factory=list)


@dataclass
class Scene:
    """One device, from one group of `set` lines to the next."""

    driver: str
    keys: dict[str, dict] = field(default_factory=dict)
    calls: list[Call] = field(default_factory=list)

    def settings(self):
        """The indicator's and the angle's."""
        return [
            Settings.checked(self.keys[role], options_of(self.driver, role))
            if role in self.keys
            else Settings()
            for role in ROLES
        ]

    def frames(self):
        return [data for call in self.calls for mark, data in call.traffic if mark == "<"]


def scenes(driver):
    found = []
    text = (FOLDER / f"{driver}.transcript").read_text(encoding="utf-8")
    for number, line in enumerate(text.splitlines(), 1):
        word, _, rest = line.partition(" ")
        if word == "set":
            if not found or found[-1].calls:
                found.append(Scene(driver))
            for role, keys in (tomllib.loads(rest) if "=" in rest else {rest.strip(): {}}).items():
                found[-1].keys.setdefault(role, {}).update(keys)
        elif word == "do":
            call, _, expected = rest.partition("->")
            method, *arguments = call.split()
            found[-1].calls.append(
                Call(number, method, [float(each) for each in arguments], expected.strip())
            )
        elif word in ("<", ">"):
            found[-1].calls[-1].traffic.append((word, unescaped(rest)))
        else:
            assert not line.strip() or line.startswith("#"), f"{driver}.transcript, line {number}: {line}"
    return found


class ScriptedPort:
    """Hands over the device's next frame when the host waits, and checks every byte the host sends."""

    name = "script"

    def __init__(self, piece):
        self.script = deque()
        self.arriving = b""  # the rest of a frame
        self._piece = piece

    def read(self, *, wait):
        if wait and not self.arriving:
            if self.script and self.script[0][0] == "<":
                self.arriving = self.script.popleft()[1]
            else:
                time.sleep(0.002)
        data, self.arriving = self.arriving[: self._piece], self.arriving[self._piece :]
        return data

    def write(self, data):
        while self.script and self.script[0][0] == "<":  # the host did not wait for these
            self.arriving += self.script.popleft()[1]
        while data:
            assert self.script, f"the host sent {escaped(data)}, which the transcript lacks"
            mark, wanted = self.script.popleft()
            size = min(len(data), len(wanted))
            assert (mark, wanted[:size]) == (">", data[:size]), f"the host sent {escaped(data)}"
            if wanted[size:]:
                self.script.appendleft((mark, wanted[size:]))
            data = data[size:]

    def set_dtr(self, on):
        pass

    set_rts = set_dtr
