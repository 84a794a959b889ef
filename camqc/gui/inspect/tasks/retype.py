"""Correcting typed readings once their turn has ended."""

from functools import partial

from camqc.bench.flow import Flow
from camqc.bench.opened import name_in
from camqc.bench.retyping import Retyping, may_retype, retyped_flow
from camqc.gui.context import Context
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.tasks.judge import Judge
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.kit.banner import Banner
from camqc.gui.typed.dialog import RetypeDialog
from camqc.inspection.findings.typed import suspect_readings


class Retyper(Task):
    def __init__(self, context: Context, banner: Banner, judge: Judge) -> None:
        super().__init__(context, banner)
        self._judge = judge
        self.dialog: RetypeDialog | None = None

    def lead_to(self, finding_deg: float) -> None:
        """To the reading that a finding at that angle of the part blames, if one does."""
        inspection = self._judge.shown.curves.inspection
        if inspection and (suspects := suspect_readings(inspection, finding_deg)):
            self.ask(suspects)

    def ask(self, suspects: list[int] | None = None) -> None:
        """For the cam or lobe on show."""
        flow, shown = self._judge.flow, self._judge.shown
        if flow is None or self.dialog or not may_retype(shown.curves.trace, shown.whole):
            return
        name = name_in(flow.workpiece, shown.lobe, shown.part) if shown.part else shown.lobe
        retyping = Retyping(flow.workpiece[name], shown.curves.part)
        rows = retyping.rows
        at_row = max(suspects, key=lambda at: rows[at].is_doubted) if suspects else None
        whose = " ".join(filter(None, [shown.record.serial if shown.record else shown.info.serial, name]))
        self.dialog = dialog = RetypeDialog(self._banner.window(), retyping, whose, at_row)
        dialog.finished.connect(partial(self._closed, flow, shown, name, retyping))
        dialog.open()

    def _closed(self, flow: Flow, shown: Shown, name: str, retyping: Retyping, is_accepted: int) -> None:
        assert self.dialog
        self.dialog.deleteLater()
        self.dialog = None
        if is_accepted:
            self._judge.judge_anew(retyped_flow(flow, name, retyping.trace(), shown.whole), shown)
