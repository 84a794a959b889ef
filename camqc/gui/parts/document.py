"""A draft and its file. No Qt here."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from operator import is_
from pathlib import Path

from camqc.bundled import resource
from camqc.errors import InputError
from camqc.files.limit_tables import LOCAL_LIMITS, WHOLE_CAM_LIMITS
from camqc.files.part_file import AnyMaster, load_part
from camqc.files.part_writer import save_part
from camqc.gui.parts.cam_draft import CamDraft
from camqc.gui.parts.draft import Draft, copied
from camqc.gui.parts.shaft_draft import ShaftDraft
from camqc.gui.parts.shaft_rows import LobePart
from camqc.parts.control import fingerprint
from camqc.parts.master import MasterShaft
from camqc.parts.shaft import AnyPart, Shaft

_ALIKE = ("name", "number", "revision", "speed_rpm", "base_radius", "height", "follower", "valve", "service")
_LIMITS_ALIKE = [key for key in (*LOCAL_LIMITS, *WHOLE_CAM_LIMITS) if key != "timing"]


@dataclass
class Document:
    draft: Draft
    path: Path | None = None
    saved: AnyPart | None = None  # what leaving would not lose
    in_inspect: AnyPart | None = None  # the version that may be judging cams, which saving must replace
    _other: Draft | None = None  # the cam that became a shaft, or the reverse

    @classmethod
    def of(cls, part: AnyPart | None, path: Path | None = None, *, is_kept: bool = True) -> "Document":
        """A part that `is_kept` nowhere else, such as one found from readings, is work that could be lost."""
        draft = ShaftDraft(part) if isinstance(part, Shaft) else CamDraft(part, new=not is_kept)
        return cls(draft, path, draft.part() if is_kept else None, part)

    @property
    def modified(self) -> bool:
        try:
            return self.draft.part() != self.saved
        except InputError:
            return not self.draft.is_blank

    @property
    def own_path(self) -> Path | None:
        """Where Save goes without asking."""
        return None if self.path is None or is_example(self.path) else self.path

    def use_master(self, master: AnyMaster | None) -> None:
        """A whole shaft makes a shaft of the part, and one of its lobes a cam. Both keep what they share."""
        old, unit = self.draft, self.draft.values["unit"]
        if master and isinstance(master, MasterShaft) != isinstance(old, ShaftDraft):
            fresh = CamDraft() if isinstance(old, ShaftDraft) else ShaftDraft(source="master")
            other = self._other if self._other and self._other.values["unit"] == unit else fresh.in_unit(unit)
            for to, source, keys in (
                (other.values, old.values, _ALIKE),
                (other.values["tolerance"], old.values["tolerance"], _LIMITS_ALIKE),
            ):
                for key in keys:
                    to.pop(key, None)
                to.update({key: copied(source[key]) for key in keys if key in source})
            if isinstance(other, CamDraft):
                other.source = "master"
            self.draft, self._other = other, old
        self.draft.use_master(master)

    def changes_revision_in(self, path: Path) -> bool:
        """Whether saving there would give one revision another nominal or other limits."""
        try:
            old, new = load_part(path), self.draft.part()
        except InputError:
            return False
        is_same_issue = (old.number, old.revision) == (new.number, new.revision)
        return bool(new.revision) and is_same_issue and fingerprint(old) != fingerprint(new)

    def save(self, path: Path) -> AnyPart:
        if isinstance(self.draft, ShaftDraft):
            for held in self.draft.lobe_parts:
                if held.file and is_same_file(held.file, path):
                    raise InputError(f"{path.name} is the part of a lobe. Give the shaft another name.")
                if held.file and is_example(Path(held.file)):  # which moves when camqc is installed again
                    self.draft.replace_part(partial(is_, held), replace(held, file=""))
        part = self.draft.part()
        save_part(part, path)
        self.path, self.saved = path, part
        return part

    def take_part(self, new: LobePart) -> None:
        """Every lobe that has that file follows what was just read from it, or saved in it."""

        def is_that(file: str) -> bool:
            return bool(file and new.file) and is_same_file(file, new.file)

        assert isinstance(self.draft, ShaftDraft)
        self.draft.replace_part(lambda held: is_that(held.file), new)
        if isinstance(saved := self.saved, Shaft):  # its own file names that one, so it is not changed
            listed = (
                replace(each, part=new.part, file=new.file) if is_that(each.file) else each
                for each in saved.listed
            )
            with suppress(InputError):
                self.saved = replace(saved, listed=tuple(listed))


def is_example(path: Path) -> bool:
    return path.resolve().is_relative_to(resource())


def is_same_file(one: str | Path, other: str | Path) -> bool:
    return Path(one).resolve() == Path(other).resolve()
