"""Readings, parts and rigs that reach Inspect from a file or from another workspace."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from camqc.gui.inspect.controls import Controls
from camqc.gui.inspect.judge import Judge
from camqc.gui.inspect.opening import Opened, Opener
from camqc.gui.inspect.turn import TurnTaker
from camqc.gui.workspace import Workspace
from camqc.inspection.result import Inspection


class Intake(QObject):
    def __init__(
        self, workspace: Workspace, opener: Opener, controls: Controls, judge: Judge, turn: TurnTaker
    ) -> None:
        super().__init__(workspace)
        self._context, self._banner = workspace.context, workspace.banner
        self._opener, self._controls, self._judge, self._turn = opener, controls, judge, turn
        opener.opened.connect(self._take)
        opener.refused.connect(controls.part.show_current)
        controls.part.file_chosen.connect(self.open_files)
        controls.open_part.clicked.connect(opener.ask_for_part)
        controls.open_rig.clicked.connect(opener.ask_for_rig)
        judge.misfiled.connect(self._offer_part)
        turn.began.connect(opener.cancel)
        self._context.inspection_requested.connect(self._show_inspection)

    def open_files(self, *paths: Path) -> None:
        if self._is_free():
            self._opener.open(*paths)

    def _is_free(self) -> bool:
        if self._turn.job is not None:
            self._banner.warn("A turn is being measured. Let it finish, or stop it, and try again.")
        return self._turn.job is None

    def _take(self, opened: Opened) -> None:
        self._banner.clear()
        if opened.rig_path is not None:
            self._controls.rig.choose(opened.rig_path)
        if opened.traces:
            self._judge.clear()  # or the part that came with them would first judge the old readings
        if opened.part is not None:
            self._context.set_part(opened.part, opened.part_path)
        if opened.traces:
            self._controls.forget_turn()
            self._judge.open(opened.traces)
            if remarks := opened.remarks():
                source = opened.source
                offers = (
                    {"Read it differently…": partial(self._opener.preview, source)}
                    if source and source.series
                    else {}
                )
                self._banner.inform(remarks, offers)

    def _offer_part(self, name: str, path: Path) -> None:
        message = f'These are readings of "{name}", which is not the chosen part.'
        self._banner.warn(message, {"Use that part": lambda: self.open_files(path)})

    def _show_inspection(self, inspection: Inspection) -> None:
        if self._is_free():
            self._banner.clear()
            self._controls.forget_turn()
            self._judge.open_stored(inspection)
