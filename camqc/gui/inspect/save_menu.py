"""The commands of Inspect that print or save what is on show."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from camqc.gui.inspect.screen import Screen
from camqc.gui.inspect.tasks.judge import Judge
from camqc.gui.inspect.tasks.save import OF_A_SHAFT, OUTPUTS, PRINTS, Saver, can_copy, can_correct, can_save
from camqc.gui.paper.printing import set_up_shop
from camqc.gui.workspace import Workspace
from camqc.reports.outputs import ON_PAPER, Output


class SaveMenu:
    """They stand under the Save button, and those with keys in the window's menu too."""

    def __init__(self, workspace: Workspace, view: Screen, judge: Judge, saver: Saver) -> None:
        self._context, self._judge = workspace.context, judge
        command, tabs = workspace.command, view.tabs

        def saving(output: Output, *, on_printer: bool = False) -> Callable[[], None]:
            return lambda: saver.save(output, judge.shown, tabs.card_request, on_printer=on_printer)

        self._prints = {
            output: command(
                text, saving(output, on_printer=True), "Ctrl+P" * (output == "report"), for_operator=True
            )
            for output, text in PRINTS.items()
        }
        readings = command(
            "Save readings…", lambda: saver.save_readings(judge.flow), "Ctrl+S", for_operator=True
        )
        self._outputs = {
            output: command(
                text, saving(output), "Ctrl+Shift+P" * (output == "report"), for_operator=output in ON_PAPER
            )
            for output, (text, *_) in OUTPUTS.items()
        }
        picture = command(
            "This view as PNG…", lambda: saver.save_picture(tabs.current, tabs.name, judge.shown)
        )
        self._correct = command("Grinder correction…", lambda: saver.correct_grinder(judge.shown))
        self._replace = command("Outline for a replacement…", lambda: saver.make_outline(judge.shown))
        shop = command("Shop and paper…", partial(set_up_shop, workspace))
        self._need_readings = readings, picture
        view.save.setMenu(menu := QMenu(view.save))
        menu.addActions(
            [
                *self._prints.values(),
                readings,
                *self._outputs.values(),
                picture,
                self._correct,
                self._replace,
                shop,
            ]
        )
        workspace.unlisted += [
            each for each in menu.actions() if each.shortcut().isEmpty() and each is not shop
        ]

    def allow(self, *, is_idle: bool) -> None:
        shown = self._judge.shown
        for command in self._need_readings:
            command.setEnabled(self._context.trace is not None or bool(shown.workpiece))
        for output, command in (*self._prints.items(), *self._outputs.items()):
            command.setEnabled(can_save(output, shown))
            command.setVisible(output not in OF_A_SHAFT or can_save(output, shown))
        for command, allowed in ((self._correct, can_correct(shown)), (self._replace, can_copy(shown))):
            command.setEnabled(is_idle and allowed)
            command.setVisible(allowed)
