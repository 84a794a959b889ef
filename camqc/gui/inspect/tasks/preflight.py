"""Questions that are better put before a turn than after it."""

from functools import partial

from PySide6.QtCore import Signal

from camqc.bench.job import Job
from camqc.bench.part_step import step_within
from camqc.gui.inspect.tasks.task import Task
from camqc.gui.kit.banner import Offers

Waived = frozenset[str]


class Preflight(Task):
    """An answer asks for the start afresh, since the fields may have changed while the question stood."""

    step_accepted = Signal(float)
    mark_confirmed = Signal()
    start_wanted = Signal(object)  # with the questions that are waived for this turn

    def clears(self, job: Job, asks_for_mark: bool, waived: Waived) -> bool:
        """If not, the question is on the banner."""
        step_deg, context = step_within(self._context.part, job.step_deg), self._context
        offers: Offers
        if step_deg < job.step_deg and "step" not in waived:
            question = f"A {job.step_deg:g}° step is wider than this part allows."
            offers = {
                f"Start at {step_deg:g}°": partial(self._start_finer, step_deg, waived),
                "Start anyway": partial(self.start_wanted.emit, waived | {"step"}),
            }
            if not context.operator_mode:
                offers = {
                    **offers,
                    "Edit the part": lambda: context.edit_part(context.part, context.part_path),
                }
        elif asks_for_mark and not job.at_mark and "mark" not in waived:
            question = (
                "Turn the spindle forwards to its mark. A calibration applies only to a turn from there."
            )
            offers = {
                "It is at the mark: start": partial(self._start_at_mark, waived),
                "Start from elsewhere": partial(self.start_wanted.emit, waived | {"mark"}),
            }
        else:
            return True
        self._banner.warn(question, offers)
        return False

    def tell_of_step(self, step_deg: float) -> None:
        if not self._banner.text():
            self._banner.inform(f"The step is now {step_deg:g}°, the widest that this part allows.")

    def _start_finer(self, step_deg: float, waived: Waived) -> None:
        self.step_accepted.emit(step_deg)
        self.start_wanted.emit(waived)

    def _start_at_mark(self, waived: Waived) -> None:
        self.mark_confirmed.emit()
        self.start_wanted.emit(waived)
