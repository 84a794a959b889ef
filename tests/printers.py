"""A printer that writes to a file. Once this is imported, Qt can find no real one, here or in a child."""

import os
from pathlib import Path

from PySide6.QtPrintSupport import QPrinter

_NOWHERE = Path(__file__).with_name("no-such-socket")
os.environ["CUPS_SERVER"] = str(_NOWHERE)
os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = f"unix:path={_NOWHERE}"  # over which CUPS browses the network


def into_file(path, device=None):
    device = device or QPrinter(QPrinter.PrinterMode.HighResolution)
    device.setOutputFormat(QPrinter.OutputFormat.PdfFormat)
    device.setOutputFileName(str(path))
    return device
