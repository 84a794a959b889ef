"""Shahe-type indicators that answer Modbus RTU."""

from camqc.rig.driver import Driver, Indicator
from camqc.rig.options import Option, Settings
from camqc.rig.parsing import Complaint, Lift, Rubbish
from camqc.rig.port import LineSettings
from camqc.rig.simulator.emulator import Emulator

_READ, _READ_REFUSED = 0x03, 0x83
_READING_BYTES, _REFUSAL_BYTES = 9, 5
_DEVICE_FAILURE = 4


def sealed(body: bytes) -> bytes:
    """The frame, with its CRC-16/MODBUS."""
    crc = 0xFFFF
    for byte in body:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return body + crc.to_bytes(2, "little")


def _read_request(address: int) -> bytes:
    return sealed(bytes([address, _READ, 0, 0, 0, 2]))


class ReplyParser:
    """Modbus parts frames by silence, which USB does not keep. A frame ends where a checksum comes right."""

    def __init__(self, settings: Settings) -> None:
        self._address = int(settings.number("address"))
        self._resolution_mm = settings.number("resolution")
        self._held = bytearray()

    @property
    def buffered(self) -> int:
        return len(self._held)

    def feed(self, data: bytes) -> list[object]:
        events: list[object] = []
        for byte in data:
            self._held.append(byte)
            for length in (_READING_BYTES, _REFUSAL_BYTES):
                if len(self._held) >= length and (event := self._decode(bytes(self._held[-length:]))):
                    if len(self._held) > length:
                        events.append(Rubbish(bytes(self._held[:-length])))
                    events.append(event)
                    self._held.clear()
            if len(self._held) == 2 * _READING_BYTES:
                events.append(Rubbish(bytes(self._held[:_READING_BYTES])))
                del self._held[:_READING_BYTES]
        return events

    def _decode(self, frame: bytes) -> Lift | Complaint | None:
        if frame[0] != self._address or sealed(frame[:-2]) != frame:
            return None
        match list(frame[1:-2]):
            case [0x03, 4, 0 | 1 as minus, *magnitude]:  # sign and magnitude, not two's complement
                counts = int.from_bytes(magnitude, "big") * (-1 if minus else 1)
                return Lift(round(counts * self._resolution_mm, 9), self._resolution_mm)
            case [0x83, code]:
                return Complaint(f"Modbus exception {code}. Check that the gauge is on, and is a Shahe type")
        return None


class Gauge(Indicator):
    def read_lift(self) -> Lift:
        return self.line.ask(_read_request(int(self.indicator.number("address"))), Lift)


class Emulated(Emulator):
    _heard = b""

    def receive(self, data: bytes) -> None:
        request = _read_request(int(self.indicator.number("address")))
        *answered, rest = (self._heard + data).split(request)
        self._heard = rest[-len(request) :]
        for _ in answered:
            counts = round(self.stand.lift_mm() / self.indicator.number("resolution"))
            reading = bytes([_READ, 4, counts < 0]) + abs(counts).to_bytes(3, "big")
            refusal = bytes([_READ_REFUSED, _DEVICE_FAILURE])
            self.send(sealed(request[:1] + (refusal if self.stand.gauge_error else reading)))


DRIVER = Driver(
    title="Shahe gauge",
    line=LineSettings(38400, "8N2"),
    options={
        "indicator": (
            Option("address", 1, "the gauge's Modbus address", whole=True, most=247),
            Option("resolution", 0.001, "one count in mm, which the gauge does not send", least=1e-5, most=1),
            Option("unit", "mm", "the gauge is read in mm only", choices=("mm",)),
        )
    },
    parser=ReplyParser,
    device=Gauge,
    emulator=Emulated,
    greeting=_read_request(1),
)
