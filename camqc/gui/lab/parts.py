"""The Data menu of the pages that simulate a part."""

from collections.abc import Callable

from camqc.errors import InputError
from camqc.files.part_file import load_part
from camqc.gui.kit import dialogs
from camqc.gui.kit.worker import Worker
from camqc.gui.lab.page import Page
from camqc.inspection.part import Part
from camqc.inspection.result import Inspection


def offer_parts(
    page: Page, use_part: Callable[[Part], object], use_rig: Callable[[Inspection], object]
) -> None:
    """`use_rig` takes the noise and the resolution that an inspection found, before its part is used."""
    worker = Worker(page, page.banner.error)

    def open_part() -> None:
        if path := dialogs.file_to_open(page, "Open a part", "Parts (*.toml)"):
            worker.run(lambda: load_part(path), use_part)

    def take_part() -> None:
        if page.context.part is None:
            raise InputError("Inspect has no part yet. Choose one there, or open a part file here.")
        use_part(page.context.part)

    def take_inspection() -> None:
        if page.context.inspection is None:
            raise InputError("Inspect has judged no cam yet. Measure one there, or try its demo.")
        use_rig(page.context.inspection)
        use_part(page.context.inspection.part)

    page.offer_data("Open a part…", open_part)
    page.offer_data("The part in Inspect", take_part)
    page.offer_data("The part in Inspect, with the noise found there", take_inspection)
