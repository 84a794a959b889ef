"""What an operator can say to a step."""

from queue import Empty, SimpleQueue
from time import monotonic
from typing import Literal, NamedTuple

from camqc.bench.shaft.job import ShaftJob
from camqc.bench.shaft.steps import Step

Word = Literal["go", "choose", "skip", "keep", "finish"]


class Answer(NamedTuple):
    word: Word
    name: str = ""  # that is chosen; none is the last


class Answers:
    """From the window's thread to the rig's. With `pause_s`, a simulated operator says "go" after so long."""

    def __init__(self, pause_s: float | None = None) -> None:
        self._pause_s = pause_s
        self._given: SimpleQueue[tuple[Step, Answer]] = SimpleQueue()
        self._step: Step | None = None
        self._since = 0.0

    def give(self, step: Step, answer: Answer) -> None:
        self._given.put((step, answer))

    def ask(self, step: Step) -> Answer | None:
        """An answer to an earlier step is dropped, so one press too many cannot answer the next."""
        if step is not self._step:
            self._step, self._since = step, monotonic()
        try:
            while True:
                asked, answer = self._given.get_nowait()
                if asked is step or answer.name:
                    return answer
        except Empty:
            is_due = self._pause_s is not None and monotonic() >= self._since + self._pause_s
            return Answer("go") if is_due else None


def refusal(step: Step, answer: Answer) -> str:
    """Why that is no answer to this step, or ""."""
    if answer.word == "skip" and not step.can_skip:
        return "No further lobe can be tied to the others until the angle zero is found again."
    if answer.word == "keep" and not step.can_keep:
        return "No turn is in question, so there is nothing to keep."
    if answer == Answer("choose") and not step.last:
        return "Nothing has been measured yet, so there is nothing to take again."
    return ""


def obey(job: ShaftJob, answer: Answer) -> None:
    """Any answer but "go"."""
    if (step := job.step) is None or refusal(step, answer):
        return
    if answer.word == "choose":
        job.choose(answer.name or step.last)
    else:
        {"skip": job.skip, "keep": job.keep, "finish": job.finish}[answer.word]()
