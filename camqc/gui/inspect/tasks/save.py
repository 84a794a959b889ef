"""Saving what Inspect shows: the readings, a report, tables, the outline and pictures."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from camqc.bench.flow import Flow
from camqc.files.names import file_stem
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.kit.dialogs import decimal_comma, file_to_save
from camqc.gui.kit.plot_stack import picture_of, save_png
from camqc.gui.kit.worker import run_to_end
from camqc.reports.outputs import Output, save_output

# Each one's command, what a message calls it, and the end of its file's name.
OUTPUTS: dict[Output, tuple[str, str, str]] = {
    "report": ("Report as PDF…", "the report", ".pdf"),
    "curves": ("Curves as CSV…", "the curves", "-curves.csv"),
    "checks": ("Checks as CSV…", "the checks", "-checks.csv"),
    "outline": ("Outline as DXF…", "the outline", ".dxf"),
    "dfq": ("Checks as Q-DAS DFQ…", "the checks", ".dfq"),
}


class Saver(Task):
    def save_readings(self, flow: Flow | None) -> None:
        """A turn that was cut short has no flow, and keeps its journal so that it can still be resumed."""
        assert self._context.trace is not None
        flow = flow or Flow.measured(self._context.trace, None)
        write = partial(flow.save_readings, decimal_comma=decimal_comma())
        self._save("the readings", ".csv", write, whole=len(flow.workpiece) > 1)

    def save(self, output: Output, shown: Shown) -> None:
        assert shown.record is not None
        record = shown.record.only(shown.lobe) if output in ("curves", "outline") else shown.record
        write = partial(
            save_output, output, [record], units=self._context.units, decimal_comma=decimal_comma()
        )
        self._save(*OUTPUTS[output][1:], write, whole=record.is_shaft)

    def save_picture(self, view: QWidget, name: str) -> None:
        self._save("the picture", f"-{name.lower()}.png", partial(save_png, picture_of(view)))

    def _save(self, what: str, ending: str, write: Callable[[Path], object], *, whole: bool = False) -> None:
        assert self._context.trace is not None
        trace, suffix, banner = self._context.trace, ending.rpartition(".")[2], self._banner
        name = file_stem(replace(trace.info, lobe="") if whole else trace.info) + ending
        what += f" of {trace.info.lobe}" * bool(trace.info.lobe and not whole)
        if path := file_to_save(banner.window(), f"Save {what}", name, f"{suffix.upper()} (*.{suffix})"):
            run_to_end(self, partial(write, path), lambda _: banner.confirm_saved(what, path), banner.error)
