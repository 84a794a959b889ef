"""Choosing a part's master, and how its table is read."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QLayout

from camqc.errors import CamqcError
from camqc.files.lift_tables.question import without_flag
from camqc.files.part_file import read_master
from camqc.files.traces import Source
from camqc.gui.context import Context
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice, button
from camqc.gui.kit.layout import STRETCH, captioned, column, row
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Worker
from camqc.gui.parts.page import Page
from camqc.parts.master import Master

_UNITS = {None: "As in the file", "mm": "mm", "um": "µm", "m": "metres", "in": "inches"}
_ANGLES = {
    None: "As in the file",
    "deg": "Cam degrees",
    "crank": "Crank degrees",
    "rad": "Radians",
    "index": "Equal steps",
}
_SAME_RIG = "Its errors then cancel for a cam that is clamped alike. Readings that name the rig need no tick."


class MasterChooser(QObject):
    def __init__(self, parent: QObject, context: Context, banner: Banner) -> None:
        super().__init__(parent)
        self._context, self._banner = context, banner
        self._worker = Worker(self, banner.error)
        self.reset(None)

    def reset(self, master: Master | None) -> None:
        self._worker.cancel()
        self._path = Path(master.file) if master and master.file else None
        self._settings = {key: getattr(master, key, None) for key in ("lobe", "unit", "angle")}
        self._lobes: list[str] | None = None

    def controls(self, page: Page) -> QLayout:
        offers = {
            "Choose a file…": partial(self._choose_file, page),
            "Use the readings in Inspect": partial(self._take_readings, page),
        }
        buttons = [button(text, run) for text, run in offers.items()]
        for text, made in zip(offers, buttons, strict=True):
            page.named(text, made)
        layout = column(
            row(*buttons, STRETCH), Label(self._description(page.draft.master), wrap=True), spacing=10
        )
        if self._path:
            path, chosen = self._path, self._settings["lobe"]
            if self._lobes is None:
                self._lobes = []
                self._worker.run(lambda: Source.from_file(path).lobes, partial(self._list_lobes, page))
            lobes: dict[str | None, str] = {None: "Choose…" if len(self._lobes) > 1 else "The only one"}
            lobes |= {name: name for name in (*self._lobes, chosen) if name}
            settings = (("Lobe", "lobe", lobes), ("Lift unit", "unit", _UNITS), ("Angles", "angle", _ANGLES))
            layout.addLayout(row(*(self._setting(page, *each) for each in settings), spacing=10))
        if master := page.draft.master:
            same_rig = page.tick(
                "Same rig",
                "Taken on the same rig as the cams",
                master.same_rig,
                lambda ticked: page.draft.use_master(replace(master, same_rig=ticked)),
            )
            layout.addLayout(column(same_rig, Label(_SAME_RIG, "caption", wrap=True), spacing=1))
        return layout

    def _description(self, master: Master | None) -> str:
        if master is None:
            return (
                f"{self._path.name}: say below how to read it." if self._path else "No master is chosen yet."
            )
        turn = master.turn
        where = f"Read from {Path(master.file).name}" if master.file else "Kept inside the part file"
        return " ".join(
            (
                f"{where}: {turn.angle_deg.size} stations, {turn.step_deg:.4g}° apart.",
                *map(without_flag, master.trace.info.notes),
            )
        )

    def _setting(self, page: Page, caption: str, key: str, captions: dict[str | None, str]) -> QLayout:
        field = Choice(captions, self._settings[key])
        field.allow_narrow()
        field.chosen.connect(partial(self._change, page, key))
        page.named(caption, field)
        return captioned(caption, field)

    def _list_lobes(self, page: Page, lobes: list[str]) -> None:
        self._lobes = lobes
        if page.draft.master is None and len(lobes) == 1:
            self._read(page)
        page.show_draft(page.draft)

    def _choose_file(self, page: Page) -> None:
        if path := dialogs.file_to_open(page, "Choose the master", dialogs.READINGS):
            self.reset(None)
            self._path = path
            self._use(page, None)

    def _take_readings(self, page: Page) -> None:
        if (trace := self._context.trace) is None:
            self._banner.warn("Inspect holds no readings. Measure or open a known good cam there first.")
            return
        self.reset(None)
        self._worker.run(lambda: Master(trace), partial(self._use, page))

    def _change(self, page: Page, key: str, value: str | None) -> None:
        self._settings[key] = value
        self._read(page)

    def _read(self, page: Page) -> None:
        def refuse(error: CamqcError) -> None:
            self._use(page, None)
            self._banner.error(getattr(error, "cause", error))  # its cure would name a flag

        assert self._path is not None
        work = partial(read_master, self._path, page.draft.values["unit"], **self._settings)
        self._worker.run(work, partial(self._use, page), refuse)

    def _use(self, page: Page, master: Master | None) -> None:
        self._banner.clear()
        if master and (was := page.draft.master) and was.file and was.file == master.file:
            master = replace(master, same_rig=was.same_rig)  # only another lobe or unit of the same file
        page.restructure(partial(page.draft.use_master, master))
