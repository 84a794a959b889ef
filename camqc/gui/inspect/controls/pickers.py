"""Choosing the part and the rig, from those used before."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeyEvent

from camqc.bench.rig_choice import RigChoice, Simulated, Typed
from camqc.bundled import DEMO_PART, DEMO_SHAFT, example_parts, example_shafts
from camqc.errors import CamqcError
from camqc.files.part_file import load_part
from camqc.files.toml_tables import read_toml
from camqc.gui.context import Context
from camqc.gui.kit.controls import Choice, is_typing
from camqc.gui.kit.text import plain_tip
from camqc.gui.kit.worker import Failed, Worker
from camqc.gui.settings import Settings
from camqc.parts.control import designation
from camqc.parts.shaft import AnyPart

_MOST_RECENT = 60  # an operator can choose no others
_UNSAVED = "unsaved"
_TYPED = "typed"  # as the settings remember it; a rig file is remembered by its path
_BENCHES = {
    "ideal": "Simulated: ideal",
    "motor": "Simulated: motor, encoder",
    "hand": "Simulated: hand-turned",
    "belt": "Simulated: stepper, belt",
}
_CAMS = {
    "good": "with a good cam",
    "dent": "with a dented cam",
    "waviness": "with a wavy cam",
    "eccentricity": "with a cam off centre",
    "wrong-lift": "with the wrong lift",
    "wear": "with a worn nose",
}


class _Named(NamedTuple):
    name: str
    number: str
    revision: str


class _Picker(Choice):
    def __init__(self) -> None:
        super().__init__()
        self.allow_narrow()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_typing(event):
            event.ignore()  # or a scanned "S-001" would choose the first entry that begins with S
        else:
            super().keyPressEvent(event)


class PartPicker(_Picker):
    file_chosen = Signal(object)

    def __init__(self, context: Context, failed: Failed) -> None:
        super().__init__()
        self._context = context
        self._names: dict[Path, _Named] = {}
        self._worker, self._reopener = Worker(self, failed), Worker(self, failed)
        self.chosen.connect(self._choose)
        context.part_changed.connect(self._remember)
        context.operator_mode_changed.connect(self.show_current)
        self.show_current()

    def reopen(self) -> None:
        """Chooses the part that was current when the window last closed, unless one is chosen first."""
        path = Path(self._context.settings.get("inspect.part", ""))

        def load() -> AnyPart | None:
            return load_part(path) if path.is_file() else None

        def choose(part: AnyPart | None) -> None:
            if part is not None and self._context.part is None:
                self._context.set_part(part, path, chosen=False)

        if self._context.part is None:
            self._reopener.run(load, choose)
        self._look_up_names()

    def _look_up_names(self) -> None:
        paths = [*map(Path, self._context.settings.get("parts.recent", [])), *_examples()]
        self._worker.run(lambda: _names_in(paths), self._take_names)

    def other_part_named(self, name: str) -> Path | None:
        """The file of a listed part with this name, unless the current part has it too."""
        if self._context.part is not None and self._context.part.name == name:
            return None
        return next((path for path, each in self._names.items() if each.name == name), None)

    def lists(self, path: Path) -> bool:
        return path in self._offered()

    def show_current(self) -> None:
        part, path, offered = self._context.part, self._context.part_path, self._offered()
        captions: dict[Path | str | None, str] = {None: "No part"}
        current = None if part is None else path or _UNSAVED
        named = designation(part.name, part.number, part.revision) if part else ""
        if part is not None:
            captions[current] = named if path else f"Not saved: {named}"
        alike = list(offered.values())
        for each, caption in offered.items():
            captions.setdefault(each, f"{caption} ({each.name})" if alike.count(caption) > 1 else caption)
        in_order = dict.fromkeys([None, *([] if current in offered else [current]), *offered])
        self.set_choices({each: captions[each] for each in in_order}, current)
        self.setToolTip(plain_tip(f"{named}\n{path or ''}".strip()))

    def _offered(self) -> dict[Path, str]:
        """An operator gets the shop's own parts alone."""
        left_out = _examples() if self._context.operator_mode else []
        return {path: designation(*named) for path, named in self._names.items() if path not in left_out}

    def _take_names(self, names: dict[Path, _Named]) -> None:
        self._names = names
        self.show_current()

    def _choose(self, choice: Path | str | None) -> None:
        if choice is None:
            self._context.set_part(None)
        elif isinstance(choice, Path):
            self.file_chosen.emit(choice)

    def _remember(self) -> None:
        path, settings = self._context.part_path, self._context.settings
        # A look at the demo must not change what the bench starts with tomorrow.
        if path not in (DEMO_PART, DEMO_SHAFT):
            settings.set("inspect.part", str(path or ""))
        if path is not None and path not in self._names and path not in _examples():
            _put_first(settings, "parts.recent", path)
        self.show_current()
        self._look_up_names()


class RigPicker(_Picker):
    """`cam` says what a simulated bench holds, and shows only for one."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings = settings
        self._benches = {name: Simulated(bench=name) for name in _BENCHES}
        self.cam = _Picker()
        self.cam.setAccessibleName("Simulated cam")
        self.cam.set_choices(_CAMS)
        self.cam.hide()
        self.chosen.connect(self._remember)
        self._list(settings.get("inspect.rig", _TYPED))

    @property
    def rig(self) -> RigChoice:
        if bench := self._benches.get(self.value()):
            return replace(bench, defect="" if self.cam.value() == "good" else self.cam.value())
        return Typed() if self.value() == _TYPED else Path(self.value())

    def keep(self, bench: Simulated) -> None:
        """With its calibration, until the window closes."""
        self._benches[bench.bench] = bench

    def choose(self, rig: str | Path, cam: str = "good") -> None:
        """By its file, or as "typed", or by the name of a bench."""
        self.cam.set_value(cam)
        if isinstance(rig, Path):
            _put_first(self._settings, "rigs.recent", rig)
        self._list(str(rig))
        self.chosen.emit(self.value())

    def _list(self, current: str) -> None:
        files = {each: Path(each).stem for each in self._settings.get("rigs.recent", [])}
        self.set_choices(files | {_TYPED: "Dial gauge, typed in"} | _BENCHES, current)

    def _remember(self) -> None:
        self.cam.setVisible(self.value() in _BENCHES)
        if self.value() not in _BENCHES:
            self._settings.set("inspect.rig", self.value())


def _examples() -> list[Path]:
    return [*example_parts(), *example_shafts()]


def _put_first(settings: Settings, name: str, path: Path) -> None:
    settings.set(name, list(dict.fromkeys([str(path), *settings.get(name, [])]))[:_MOST_RECENT])


def _names_in(paths: Iterable[Path]) -> dict[Path, _Named]:
    """A file that has gone is left out; it may be back tomorrow, so it is not forgotten."""
    names = {}
    for path in paths:
        with suppress(CamqcError):
            top = read_toml(path)
            names[path] = _Named(top.label("name") or path.stem, top.label("number"), top.label("revision"))
    return names
