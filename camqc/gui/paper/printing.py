"""Asking where to print, and saying how a page came out."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from camqc.gui.context import Context
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.worker import Worker
from camqc.reports.outputs import Target

_REMEMBERED = "print.printer"
_NO_PRINTER = "No printer is set up on this computer. Add one in the system's settings, or save a PDF."


class PrinterChooser(Worker):
    """Printers are listed off the window's thread, since a print server may be slow to answer."""

    def __init__(self, parent: QObject, context: Context, banner: Banner) -> None:
        super().__init__(parent, banner.error)
        self._context, self._banner = context, banner

    def choose(self, chosen: Callable[[Target], object], save: Callable[[], object]) -> None:
        """Calls `chosen` unless the user cancels. With no printer, it offers to `save` a PDF."""

        def ask(names: list[str]) -> None:
            if not names:
                self._banner.warn(_NO_PRINTER, {"Save as PDF…": save})
            elif printer := _from_dialog(self._context, self._banner, names):
                chosen(printer)

        self.run(printer_names, ask)


def set_up_shop(parent: QWidget) -> None:
    from camqc.gui.paper.shop_dialog import ShopDialog

    ShopDialog(parent).open()


def printer_names() -> list[str]:
    from PySide6.QtPrintSupport import QPrinterInfo

    return QPrinterInfo.availablePrinterNames()


def confirm_output(banner: Banner, what: str, target: Target, warning: str) -> None:
    if isinstance(target, Path) and not warning:
        banner.confirm_saved(what, target)
        return
    done = f"Saved {what} as {target}." if isinstance(target, Path) else f"Sent {what} to {target.name}."
    (banner.warn if warning else banner.confirm)(f"{done} {warning}".strip())


def _from_dialog(context: Context, banner: Banner, names: list[str]) -> "Target | None":
    from PySide6.QtPrintSupport import QPrintDialog, QPrinter

    from camqc.reports.pdf.paper import PAGE_SIZES
    from camqc.reports.pdf.printer import Printer
    from camqc.reports.pdf.stationery import stored_paper

    device = QPrinter(QPrinter.PrinterMode.HighResolution)
    if (name := context.settings.get(_REMEMBERED, "")) in names:
        device.setPrinterName(name)
    device.setPageSize(PAGE_SIZES[stored_paper()])
    dialog = QPrintDialog(device, banner.window())
    is_accepted = dialog.exec()
    dialog.deleteLater()
    if not is_accepted:
        return None
    if name := device.printerName():
        context.settings.set(_REMEMBERED, name)
        context.settings.save()
    return Printer(device)
