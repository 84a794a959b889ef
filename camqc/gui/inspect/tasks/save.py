"""Printing and saving what Inspect shows: readings, reports, tables, pictures and a grinder's correction."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtWidgets import QWidget

from camqc.analysis.card_request import CardRequest
from camqc.bench.flow import Flow
from camqc.errors import InputError
from camqc.files.names import file_stem
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.kit.dialogs import decimal_comma, file_to_save
from camqc.gui.kit.plot_stack import picture_of
from camqc.gui.kit.worker import run_to_end
from camqc.gui.paper.printing import PrinterChooser, confirm_output
from camqc.inspection.grinding.path import why_no_table
from camqc.readings.trace import TraceInfo
from camqc.reports.outputs import ON_PAPER, Output, Target, save_output

if TYPE_CHECKING:
    from camqc.bench.grinding import Cams

Where = TypeVar("Where", bound=Target)

# Each one's command, what a message calls it, and the end of its file's name.
OUTPUTS: dict[Output, tuple[str, str, str]] = {
    "report": ("Report as PDF…", "the report", ".pdf"),
    "full_report": ("Report with every lobe as PDF…", "the report", "-full.pdf"),
    "card": ("Cam card as PDF…", "the cam card", "-card.pdf"),
    "curves": ("Curves as CSV…", "the curves", "-curves.csv"),
    "checks": ("Checks as CSV…", "the checks", "-checks.csv"),
    "outline": ("Outline as DXF…", "the outline", ".dxf"),
    "dfq": ("Checks as Q-DAS DFQ…", "the checks", ".dfq"),
}
PRINTS: dict[Output, str] = {
    "report": "Print the report…",
    "full_report": "Print the report with every lobe…",
    "card": "Print the cam card…",
}
OF_A_SHAFT = ("full_report", "card")
_OF_ONE_LOBE = ("curves", "outline")


def can_save(output: Output, shown: Shown) -> bool:
    if output in OF_A_SHAFT:
        return bool(shown.record and shown.record.is_shaft)
    return (shown.curves.inspection if output in _OF_ONE_LOBE else shown.record) is not None


def can_correct(shown: Shown) -> bool:
    inspection = shown.curves.inspection
    return inspection is not None and not why_no_table(inspection.part)


def _cams(shown: Shown) -> "Cams":
    from camqc.bench.grinding import Cams

    return Cams.of_records([shown.whole]) if shown.whole else Cams([shown.workpiece])


def can_copy(shown: Shown) -> bool:
    return shown.curves.trace is not None and not shown.is_journal


class Saver(Task):
    @cached_property
    def _printers(self) -> PrinterChooser:
        return PrinterChooser(self, self._context, self._banner)

    def save_readings(self, flow: Flow | None) -> None:
        """A turn that was cut short has no flow, and keeps its journal so that it can still be resumed."""
        if flow is None:
            assert self._context.trace is not None
            flow = Flow.measured(self._context.trace, None)
        write, info = (
            partial(flow.save_readings, decimal_comma=decimal_comma()),
            Shown(workpiece=flow.workpiece).info,
        )
        self._save("the readings", ".csv", write, info, whole=len(flow.workpiece) > 1)

    def save(
        self, output: Output, shown: Shown, asked: Callable[[], CardRequest], *, on_printer: bool = False
    ) -> None:
        assert shown.record is not None
        try:
            request = asked() if output in ON_PAPER else None
        except InputError as error:
            self._banner.error(error)
            return
        record = shown.record.only(shown.lobe) if output in _OF_ONE_LOBE else shown.record
        units, comma = self._context.units, decimal_comma()

        def write(target: Target) -> str:
            current = shown.for_paper() if output in ON_PAPER else record
            return save_output(output, [current], target, units, request=request, decimal_comma=comma)

        _, what, ending = OUTPUTS[output]
        info = replace(shown.info, serial=record.serial)
        as_file = partial(self._save, what, ending, write, info, whole=record.is_shaft)
        if on_printer:
            self._printers.choose(partial(self._write, what, write), as_file)
        else:
            as_file()

    def save_picture(self, view: QWidget, name: str, shown: Shown) -> None:
        """Under its verdict and marks, or the words that it has none."""
        trace, picture = self._context.trace, picture_of(view)
        judged = (
            shown.record
            or [each.info for each in shown.workpiece.values()]
            or [trace.info if trace else shown.info]
        )

        def write(path: Path) -> None:
            from camqc.reports.pdf.picture import write_view

            write_view(judged, shown.lobe, picture, path)

        info = replace(shown.info, lobe=shown.lobe) if trace is None else trace.info
        self._save("the picture", f"-{name.lower()}.png", write, info)

    def correct_grinder(self, shown: Shown) -> None:
        from camqc.gui.grinding.correction import CorrectionDialog

        CorrectionDialog(self._banner, self._context, lambda: _cams(shown), shown.lobe).open()

    def make_outline(self, shown: Shown) -> None:
        from camqc.gui.grinding.replacement import ReplacementDialog

        ReplacementDialog(self._banner, self._context, lambda: _cams(shown), shown.lobe).open()

    def _save(
        self,
        what: str,
        ending: str,
        write: Callable[[Path], str | None],
        info: TraceInfo,
        *,
        whole: bool = False,
    ) -> None:
        suffix, banner = ending.rpartition(".")[2], self._banner
        name = file_stem(replace(info, lobe="") if whole else info) + ending
        what += f" of {info.lobe}" * bool(info.lobe and not whole)
        if path := file_to_save(banner.window(), f"Save {what}", name, f"{suffix.upper()} (*.{suffix})"):
            self._write(what, write, path)

    def _write(self, what: str, write: Callable[[Where], str | None], target: Where) -> None:
        def done(warning: str | None) -> None:
            confirm_output(self._banner, what, target, warning or "")
            self._context.history_changed.emit()  # a verdict on paper has been stored

        run_to_end(self, partial(write, target), done, self._banner.error)
