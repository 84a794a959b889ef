"""Turns whose readings are still only in their journals: after a crash, a fault or Stop, or not yet saved."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from camqc.bench.job import Job
from camqc.errors import InputError
from camqc.files.journal import STATE_SUFFIX, delete_journal, is_in_use, read_state
from camqc.files.part_file import cam_from_text
from camqc.files.part_writer import part_to_text
from camqc.files.readings import readings_from_text
from camqc.files.rig_file import rig_from_text, rig_to_text
from camqc.files.text import read_text
from camqc.places import data_folder
from camqc.readings.trace import Trace
from camqc.rig.config import RigConfig


@dataclass(frozen=True)
class Unfinished:
    path: Path
    trace: Trace
    job: Job
    rig: RigConfig | None  # None for typed entry
    origin_deg: float = 0.0  # the angle source's own reading at the turn's 0°
    typed_unit: str = "mm"
    angles_lost: bool = False
    part_change: str = ""  # for the record, where it goes on with another issue of its part

    @property
    def resumable(self) -> bool:
        return not (self.trace.info.complete or self.angles_lost)

    @property
    def summary(self) -> str:
        info = self.trace.info
        cam = " ".join(filter(None, [info.part or "A cam", info.serial]))
        when = f", measured {info.measured_at:%Y-%m-%d %H:%M}" if info.measured_at else ""
        if info.complete:
            return f"{cam}{when}: a whole turn, not yet saved."
        return f"{cam}{when}: {self.trace.as_taken()[0].size} of {self.job.readings} readings."

    def discard(self) -> None:
        delete_journal(self.path)


def unfinished_folder() -> Path:
    return data_folder() / "unfinished"


def journal_beside(out: Path) -> Path:
    return out.with_name(f"{out.stem}.incomplete.csv")


def find_unfinished(beside: Path | None = None) -> list[Unfinished]:
    """Newest first: those of the window, or those that were meant to become the file `beside`."""
    folder, start = (beside.parent, journal_beside(beside).stem) if beside else (unfinished_folder(), "")
    found = []
    for state_path in folder.glob(f"*{STATE_SUFFIX}"):
        path = state_path.with_suffix(".csv")
        if path.name.startswith(start) and not is_in_use(path):
            with suppress(InputError, OSError):  # an empty, damaged or newer journal is left where it is
                if len((turn := load_unfinished(path)).trace):
                    found.append((path.stat().st_mtime_ns, turn))
    return [turn for _, turn in sorted(found, key=lambda pair: -pair[0])]


def load_unfinished(path: Path) -> Unfinished:
    state = read_state(path)
    stored = readings_from_text(read_text(path), str(path))
    angle_deg, lift_mm = stored.as_taken()
    order = np.argsort(angle_deg, kind="stable")  # a missed station is written when it is caught
    info = stored.info
    try:
        part = cam_from_text(state["part"]) if state["part"] else None
        job = Job(
            state["step_deg"],
            state["turns"],
            part=part,
            serial=info.serial,
            operator=info.operator,
            batch=info.batch,
            remark=info.remark,
        )
        if angle_deg.size > job.readings:
            raise ValueError("more readings than stations")
        return Unfinished(
            path,
            Trace(angle_deg[order], lift_mm[order], info=info),
            job,
            rig_from_text(state["rig"]) if state["rig"] else None,
            float(state.get("origin_deg", 0.0)),
            state.get("typed_unit", "mm"),
            bool(state.get("angles_lost")),
        )
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"The turn in {path} cannot be resumed: its {STATE_SUFFIX} file is damaged."
        ) from error


def job_state(job: Job, rig: RigConfig | None) -> dict[str, Any]:
    return {
        "step_deg": job.step_deg,
        "turns": job.turns,
        "part": part_to_text(job.part) if job.part and not job.lobe else "",  # a shaft's job holds it
        "rig": rig_to_text(rig) if rig else "",
    }
