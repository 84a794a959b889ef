"""From the verdict on show to the cam's other records, and to amending its own."""

from collections.abc import Callable
from contextlib import closing
from functools import partial

from camqc.bench.amending import Amended
from camqc.gui.context import Context
from camqc.gui.inspect.shown import Shown
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.kit.banner import Banner
from camqc.inspection.record import Record


class StoryFollower(Task):
    def __init__(self, context: Context, banner: Banner, operator: Callable[[], str]) -> None:
        super().__init__(context, banner)
        self._operator = operator
        context.readings_changed.connect(self.cancel)  # a slow answer must not replace the next cam

    def open(self, record_id: str) -> None:
        self._worker.run(partial(_stored, record_id), self._context.show_record)

    def amend(self, shown: Shown) -> None:
        from camqc.gui.history.amend_dialog import AmendDialog

        if (record := shown.record) and record.story.id:
            story, label = record.story, shown.caption.partition("\n")[0]
            amended = Amended(story.id, label, record.serial, record.batch, story.is_void)
            # Anything but a note may well be added by someone other than who measured.
            who = self._operator() if self._context.operator_mode else ""
            AmendDialog(self._banner, self._context, [amended], who).open()


def _stored(record_id: str) -> Record:
    from camqc.history.history import History

    with closing(History()) as history:
        history.sync()
        return history.open(record_id)
