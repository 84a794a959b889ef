"""What was given for a file's readings and not used, since the file says otherwise."""

from collections.abc import Iterator

from camqc.inspection.story import serial_key
from camqc.readings.trace import Workpiece


def overruled(workpiece: Workpiece, serial: str, batch: str) -> Iterator[str]:
    infos = [trace.info for trace in workpiece.values()]
    for what, given, owns in (
        ("serial number", serial, [info.serial for info in infos]),
        ("batch", batch, [info.batch for info in infos]),
    ):
        if given and (
            own := next((each for each in owns if serial_key(each) not in ("", serial_key(given))), "")
        ):
            yield f'The file gives the {what} "{own}", so "{given}" was not used.'
