"""Choosing a part's master, and how its table or its drawing is read."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QLayout

from camqc.errors import CamqcError, InputError
from camqc.files.lift_tables.question import without_flag
from camqc.files.part_file import AnyMaster, read_master
from camqc.files.traces import Source
from camqc.gui.context import Context
from camqc.gui.kit import dialogs
from camqc.gui.kit.banner import Banner
from camqc.gui.kit.controls import Choice, NumberField, button
from camqc.gui.kit.layout import STRETCH, captioned, column, row
from camqc.gui.kit.text import Label
from camqc.gui.kit.worker import Worker
from camqc.gui.parts.page import Page, shared_row
from camqc.gui.parts.shaft_draft import ShaftDraft
from camqc.kinematics.follower import Follower
from camqc.parts.drawing import Choices, Drawing
from camqc.parts.master import Master, MasterShaft
from camqc.units import MM_PER_UNIT

_UNITS = {None: "As in the file", "mm": "mm", "um": "µm", "m": "metres", "in": "inches"}
_ANGLES = {
    None: "As in the file",
    "deg": "Cam degrees",
    "crank": "Crank degrees",
    "rad": "Radians",
    "index": "Equal steps",
}
_PROBES: dict[str | None, str] = {
    None: "The follower itself",
    "flat": "A flat tip",
    "roller": "A ball or roller",
    "knife": "A knife edge",
}
_USUAL_BALL_MM = 1.5  # a dial gauge's
_MOST_NOTES = 4  # each of a shaft's lobes may have its own
_WHOLE = ""  # in place of a lobe
_SAME_RIG = "Its errors then cancel for a cam that is clamped alike. Readings that name the rig need no tick."


class MasterChooser(QObject):
    chosen = Signal(object)  # a cam, a whole shaft, or None while the file cannot be read

    def __init__(self, parent: QObject, context: Context, banner: Banner) -> None:
        super().__init__(parent)
        self._context, self._banner = context, banner
        self._worker = Worker(self, banner.error)
        self._opener = Worker(self, banner.error)
        self._probe: Follower | None = None
        self._settings: dict[str, str | None] = {}
        self._lobes: list[str] | None = None  # of the file, once it is being read
        self.reset(None, allows_shaft=True)

    def reset(self, master: AnyMaster | None, *, allows_shaft: bool) -> None:
        self._allows_shaft = allows_shaft
        if isinstance(master, Drawing):
            self._start(None)
            return
        self._start(Path(master.file) if master and master.file else None)
        self._settings = {key: getattr(master, key, None) for key in self._settings}
        self._probe = master.probe if master else None
        if isinstance(master, MasterShaft):
            self._settings["lobe"] = _WHOLE

    def controls(self, page: Page[Any]) -> QLayout:
        is_shaft = isinstance(page.draft, ShaftDraft)
        offers = {
            "Choose a file…": partial(self._choose_file, page),
            "Use the readings in Inspect": partial(
                self._take_shaft if is_shaft else self._take_readings, page
            ),
        }
        if isinstance(master := page.draft.master, Drawing) and master.file:
            offers["Check the drawing…"] = partial(self._open, page, Path(master.file))
        buttons = [button(text, run) for text, run in offers.items()]
        for text, made in zip(offers, buttons, strict=True):
            page.named(text, made)
        layout = column(
            row(*buttons, STRETCH), Label(self._description(page.draft.master), wrap=True), spacing=10
        )
        if self._path:
            if self._lobes is None:
                self._lobes, path = [], self._path
                self._worker.run(partial(Source.from_file, path), partial(self._list_lobes, page))
            lobes: dict[str | None, str] = {}
            if self._settings["lobe"] is None or not self._holds_shaft:
                lobes[None] = "Choose…" if self._holds_shaft else "The only one"
            if is_shaft or (self._holds_shaft and self._allows_shaft):
                lobes[_WHOLE] = "Whole shaft"
            lobes |= {name: name for name in (*self._lobes, self._settings["lobe"]) if name}
            settings = (("Lobe", "lobe", lobes), ("Lift unit", "unit", _UNITS), ("Angles", "angle", _ANGLES))
            layout.addLayout(row(*(self._setting(page, *each) for each in settings), spacing=10))
        if isinstance(master, Master | MasterShaft):
            if (
                self._path
                and (master.probe or _lacks_probe(master))
                and page.draft.values["follower"]["kind"]
            ):
                layout.addLayout(self._probe_fields(page))
            same_rig = page.tick(
                "Same rig",
                f"Taken on the same rig as the {'shafts' if is_shaft else 'cams'}",
                master.same_rig,
                lambda ticked: page.draft.use_master(replace(master, same_rig=ticked)),
            )
            layout.addLayout(column(same_rig, Label(_SAME_RIG, "caption", wrap=True), spacing=1))
        return layout

    def _start(self, path: Path | None) -> None:
        self._worker.cancel()
        self._opener.cancel()
        self._path, self._holds_shaft = path, False
        self._settings = dict.fromkeys(("lobe", "unit", "angle"))
        self._lobes = None
        self._probe = None

    def _description(self, master: AnyMaster | None) -> str:
        if master is None:
            return (
                f"{self._path.name}: say below how to read it." if self._path else "No master is chosen yet."
            )
        if isinstance(master, Drawing):
            kept = "" if master.file else ", kept inside the part file"
            return " ".join((f"{master.description}{kept}.", *master.notes, *master.rests_on(None)))
        cams = list(master.masters.values()) if isinstance(master, MasterShaft) else [master]
        turn = max((each.turn for each in cams), key=lambda each: each.step_deg)
        where = f"Read from {Path(master.file).name}" if master.file else "Kept inside the part file"
        notes = dict.fromkeys(without_flag(note) for each in cams for note in each.trace.info.notes)
        return " ".join(
            (
                f"{where}: {turn.angle_deg.size} stations, {turn.step_deg:.4g}° apart.",
                *list(notes)[:_MOST_NOTES],
            )
        )

    def _setting(self, page: Page[Any], caption: str, key: str, captions: dict[str | None, str]) -> QLayout:
        field = Choice(captions, self._settings[key])
        field.allow_narrow()
        field.chosen.connect(partial(self._change, page, key))
        page.named(caption, field)
        return captioned(caption, field)

    def _probe_fields(self, page: Page[Any]) -> QLayout:
        """A table seldom says what read it, and another tip than the follower's reads another curve."""
        probe, unit = self._probe, page.draft.values["unit"]
        scale, kind = MM_PER_UNIT[unit], probe and ("lever" if probe.lever else probe.kind)
        tips = Choice(_PROBES | ({"lever": "A gauge on the arm"} if kind == "lever" else {}), kind)
        radius = NumberField(
            probe.radius_mm / scale if probe and kind == "roller" else None, minimum=1e-3, maximum=1e3
        )
        radius.setEnabled(kind == "roller")

        def choose(chosen: Any) -> None:
            if chosen != kind:
                self._probe = chosen and Follower(chosen, _USUAL_BALL_MM * (chosen == "roller"))
                self._read(page)

        def resize() -> None:
            with suppress(InputError):  # the field marks itself
                if probe and radius.isModified():
                    radius.setModified(False)
                    self._probe = replace(probe, radius_mm=radius.number() * scale)
                    self._read(page)

        tips.chosen.connect(choose)
        radius.editingFinished.connect(resize)
        page.named("Read by", tips)
        page.named("Tip radius", radius)
        return shared_row(captioned("Read by", tips), captioned(f"Tip radius, {unit}", radius), places=3)

    def _list_lobes(self, page: Page[Any], source: Source) -> None:
        self._lobes, self._holds_shaft = source.lobes, source.is_shaft
        if page.draft.master is None and isinstance(page.draft, ShaftDraft):
            self._settings["lobe"] = _WHOLE
            self._read(page)
        elif page.draft.master is None and len(source.lobes) == 1 and not source.is_shaft:
            self._read(page)
        page.show_draft(page.draft)

    def _choose_file(self, page: Page[Any]) -> None:
        if path := dialogs.file_to_open(page, "Choose the master", dialogs.READINGS):
            self._open(page, path)

    def _open(self, page: Page[Any], path: Path) -> None:
        self._opener.run(partial(Source.from_file, path), partial(self._take_file, page, path))

    def _take_file(self, page: Page[Any], path: Path, source: Source) -> None:
        if source.drawing is None:
            self._start(path)
            self._lobes = source.lobes
            self._use(page, None)
            self._list_lobes(page, source)
        elif isinstance(page.draft, ShaftDraft):
            self._banner.error(f"{path.name} is a drawing of one cam. Make it the master of a lobe's part.")
        else:
            from camqc.gui.drawing_dialog import ask_for_master

            was, file, unit = page.draft.master, str(path.absolute()), page.draft.values["unit"]
            choices = Choices()
            if isinstance(was, Drawing) and was.file == file:
                choices = was.choices_in(unit)
            if drawing := ask_for_master(source.drawing, file, choices, page.window(), unit):
                self._start(None)
                self._use(page, drawing)

    def _take_readings(self, page: Page[Any]) -> None:
        if (trace := self._context.trace) is None:
            self._banner.warn("Inspect holds no readings. Measure or open a known good cam there first.")
            return
        self._start(None)
        self._worker.run(lambda: Master(trace), partial(self._use, page))

    def _take_shaft(self, page: Page[Any]) -> None:
        if len(traces := self._context.workpiece) < 2:
            self._banner.warn("Inspect holds no shaft. Measure or open a known good one there first.")
            return
        self._start(None)
        self._worker.run(lambda: MasterShaft(traces).checked(), partial(self._use, page))

    def _change(self, page: Page[Any], key: str, value: str | None) -> None:
        self._settings[key] = value
        if self._settings["lobe"] is not None or not self._holds_shaft:
            self._read(page)

    def _read(self, page: Page[Any]) -> None:
        def refuse(error: CamqcError) -> None:
            self._use(page, None)
            self._banner.error(getattr(error, "cause", error))  # its cure would name a flag

        assert self._path is not None
        work = partial(_master_in, self._path, page.draft.values["unit"], self._probe, **self._settings)
        self._worker.run(work, partial(self._use, page), refuse)

    def _use(self, page: Page[Any], master: AnyMaster | None) -> None:
        self._banner.clear()
        was = page.draft.master
        if isinstance(master, Master | MasterShaft) and master.file and isinstance(was, Master | MasterShaft):
            # Only another lobe or unit of the same file keeps it.
            master = replace(master, same_rig=was.same_rig and was.file == master.file)
        self.chosen.emit(master)


def _master_in(
    path: Path, part_unit: str, probe: Follower | None, lobe: str | None, unit: str | None, angle: str | None
) -> AnyMaster:
    master = read_master(path, part_unit, lobe=lobe or None, unit=unit, angle=angle)
    if lobe == _WHOLE and not (isinstance(master, MasterShaft) and master.checked()):
        raise InputError(f"{path.name} holds only one cam. Choose a file with every lobe of the shaft.")
    return master.read_by(probe) if probe else master


def _lacks_probe(master: Master | MasterShaft) -> bool:
    traces = master.traces.values() if isinstance(master, MasterShaft) else [master.trace]
    return not any(each.info.probe for each in traces)
