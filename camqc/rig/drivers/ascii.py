"""Any gauge that sends its reading as a line of text, described wholly in the rig file."""

import re
from dataclasses import replace
from typing import ClassVar

from camqc.errors import InputError
from camqc.rig.driver import Driver, Indicator
from camqc.rig.options import Option, Role, Settings, Value
from camqc.rig.parsing import Complaint, Lift, LineParser, escaped, unescaped
from camqc.rig.port import LineSettings
from camqc.rig.simulator.emulator import Emulator

_ESCAPED = re.compile(r"([\x00-\x5b\x5d-\xff]|\\[rnt\\]|\\x[0-9a-fA-F]{2})*")
_NUMBER = re.compile(r"[+-]? *([0-9]{1,12}|[0-9]{0,12}\.[0-9]{1,12})")
_UNITS = {"mm": "mm", "um": "um", "µm": "um", "in": "in", "inch": "in", '"': "in"}
_STREAM_INTERVAL_S = 0.005


def _check_bytes(text: str) -> None:
    if not _ESCAPED.fullmatch(text):
        raise InputError(
            f'"{text}" cannot be sent as bytes. Write them as letters, \\r, \\n, \\t, \\\\ or \\x1b.'
        )


def _compiled(pattern: str) -> re.Pattern[str]:
    try:
        return re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(f"{pattern} is not a regular expression: {error}.") from error


def _value_group(pattern: re.Pattern[str]) -> int:
    """The group named `value`, or else the first without a name, or else the whole line."""
    unnamed = (n for n in range(1, pattern.groups + 1) if n not in pattern.groupindex.values())
    return pattern.groupindex.get("value") or next(unnamed, 0)


def _check_pattern(text: str) -> None:
    if unknown := set(_compiled(text).groupindex) - {"value", "sign", "unit"}:
        raise InputError(f'pattern has a group "{min(unknown)}". Name groups value, sign or unit.')


class Format:
    def __init__(self, settings: Settings) -> None:
        self._reading = _compiled(settings.text("pattern"))
        self._value = _value_group(self._reading)
        self._error = _compiled(settings.text("error")) if settings.text("error") else None
        self._unit = settings.text("unit")
        self._scale = settings.number("scale")

    def decode(self, frame: bytes) -> Lift | Complaint | None:
        line = frame.decode("latin-1").strip("\r\n")
        if self._error and self._error.search(line):
            return Complaint(f'"{escaped(frame.strip())}". See the gauge\'s manual')
        if not (match := self._reading.fullmatch(line)):
            return None
        groups = {name: (text or "").strip() for name, text in match.groupdict().items()}
        number = groups.get("sign", "") + (match[self._value] or "").strip().replace(",", ".")
        unit = _UNITS.get(groups["unit"].lower()) if groups.get("unit") else self._unit
        if unit is None or not _NUMBER.fullmatch(number):
            return None
        lift = Lift.from_text(number, unit, stated=bool(groups.get("unit")))
        return replace(
            lift, mm=round(lift.mm * self._scale, 9), resolution_mm=lift.resolution_mm * self._scale
        )


def parser(settings: Settings) -> LineParser:
    terminator = unescaped(settings.text("terminator"))
    ends = re.compile(re.escape(terminator)) if terminator else b"\r\n"
    # Nothing is known of this format: what follows noise may be a number that has lost its first digits.
    return LineParser(Format(settings).decode, ends, skip_noise=False)


class Gauge(Indicator):
    def start(self) -> None:
        self.line.port.set_dtr(self.indicator.flag("dtr"))
        self.line.port.set_rts(self.indicator.flag("rts"))

    def read_lift(self) -> Lift:
        if request := unescaped(self.indicator.text("request")):
            return self.line.ask(request, Lift)
        self.line.ask(b"", Lift)  # was on its way already, and may have lost its beginning
        return self.line.wait_for(Lift, self.line.timeout_s) or self.line.ask(b"", Lift)

    def pushed_lift(self) -> Lift | None:
        lift = super().pushed_lift()
        return lift if self.indicator.text("request") else None


class Emulated(Emulator):
    """A multiplexer that sends the `MW` line, as an example of a gauge without a driver of its own."""

    rig_keys: ClassVar[dict[Role, dict[str, Value]]] = {
        "indicator": {
            "request": r"1\r",
            "pattern": r"1 MW ?(?P<value>[+-]\d+\.\d+) (?P<unit>\w+) *",
            "error": "^1 TO",
        }
    }
    _due = 0.0

    def answer(self, request: bytes) -> None:
        if request == b"1":
            self.press_data()

    def tick(self) -> None:
        if not self.indicator.text("request") and self.stand.now() >= self._due:
            self._due = self.stand.now() + _STREAM_INTERVAL_S
            self.press_data()

    def press_data(self) -> None:
        value, decimals = self.stand.display()
        reading = b"1 MW%+09.*f %-6s\r\n" % (decimals, value, self.stand.unit.encode())
        self.send(b"1 TO 999999.99 mm    \r\n" if self.stand.gauge_error else reading)


DRIVER = Driver(
    title="text gauge",
    line=LineSettings(9600),
    options={
        "indicator": (
            Option(
                "request", "", r"what asks for a reading, such as ?\r; empty to listen", check=_check_bytes
            ),
            Option("terminator", "", "what ends a reply; empty for CR, LF or both", check=_check_bytes),
            Option(
                "pattern",
                r"\s*(?P<value>[+-]?\d+[.,]\d+)\s*",
                "a regular expression for the whole reply, with the number in a group",
                check=_check_pattern,
            ),
            Option("error", "", "a regular expression found in error replies", check=_compiled),
            Option("scale", 1.0, "multiplies the number"),
            Option("unit", "mm", "the unit, where the reply names none", choices=("mm", "um", "in")),
            Option("dtr", True, "the DTR line, which powers some cables"),
            Option("rts", True, "the RTS line, which powers some cables"),
        )
    },
    parser=parser,
    device=Gauge,
    emulator=Emulated,
    greeting=None,
)
