"""What the tests of the Lab's pages share."""

import csv

import numpy as np

from camqc.gui.lab.workspace import LabWorkspace
from camqc.inspection.evaluate import evaluate
from camqc.readings.trace import Trace, TraceInfo


def open_page(show, context, name):
    context.settings.set("lab.page", name)
    return show(LabWorkspace(context)).page


def choose(choice, value):
    choice.set_value(value)
    choice.activated.emit(choice.currentIndex())


def trigger(page, start):
    next(
        each for each in (*page.data_actions, *page.export_actions) if each.text().startswith(start)
    ).trigger()


def exported(page, answers, folder, start="Table"):
    answers.append(path := folder / "table.csv")
    trigger(page, start)
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def measure(context, part, noise_mm=0.003):
    """Puts a turn at 1° steps into Inspect."""
    angle = np.arange(360.0)
    lift = (part.motion(angle).lift + np.random.default_rng(0).normal(0, noise_mm, 360)).round(3)
    trace = Trace(angle, lift, info=TraceInfo(serial="<b>A&1"))
    context.set_part(part)
    context.set_readings(trace, evaluate(trace, part))
    return trace
