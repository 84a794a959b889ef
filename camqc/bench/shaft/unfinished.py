"""Shafts that were left in their folders: by a crash, a fault or Stop, or because they were not yet saved."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path

from camqc.bench.job import Job
from camqc.bench.shaft.folder import ShaftFolder
from camqc.bench.shaft.job import InHand, ShaftJob
from camqc.bench.unfinished import journal_beside, unfinished_folder
from camqc.errors import InputError
from camqc.files.part_file import part_from_text
from camqc.files.rig_file import rig_from_text
from camqc.parts.shaft import Shaft


def find_unfinished_shafts(beside: Path | None = None) -> list[ShaftJob]:
    """Newest first: those of the window, or those that were meant to become the file `beside`."""
    found = []
    for folder in shaft_folders(beside):
        with suppress(InputError, OSError):  # an empty, damaged or newer one is left where it is
            if (job := load_shaft_job(folder)).has_news:
                found.append(job)
    return found


def shaft_folders(beside: Path | None) -> list[ShaftFolder]:
    if beside is None:
        return ShaftFolder.idle_ones(unfinished_folder())
    return ShaftFolder.idle_ones(beside.parent, journal_beside(beside).stem)


def load_shaft_job(folder: ShaftFolder) -> ShaftJob:
    """It writes nothing until its `start`."""
    state = folder.state()
    try:
        if not isinstance(shaft := part_from_text(state["part"]), Shaft):
            raise TypeError("not a shaft")
        job = ShaftJob(
            shaft,
            Job(
                state["step_deg"],
                state["turns"],
                serial=str(state["serial"]),
                operator=str(state["operator"]),
                batch=str(state.get("batch", "")),
                remark=str(state.get("remark", "")),
                at_mark=bool(state.get("at_mark")),
            ),
            rig_from_text(state["rig"]) if state["rig"] else None,
            "in" if state["typed_unit"] == "in" else "mm",
        )
        job.began_at = datetime.fromisoformat(state["began_at"])
        job.ledger.entries = [folder.entry(each) for each in state["entries"]]
        job.ledger.carried_deg = float(state["carried_deg"])
        job.questioned = folder.entry(state["questioned"]) if state["questioned"] else None
        job.skipped = set(map(job.named, state["skipped"]))
        job.chosen = list(map(job.named, state["chosen"]))
        job.micrometer_mm = {name: float(size_mm) for name, size_mm in state["micrometer_mm"].items()}
        job.resumptions = {
            name: list(map(str, notes)) for name, notes in state.get("resumptions", {}).items()
        }
        if state.get("finished"):
            job.pick_up_finished()
        if in_hand := state["in_hand"]:
            zero_deg = None if in_hand["zero_deg"] is None else float(in_hand["zero_deg"])
            job.pick_up(InHand(job.named(in_hand["name"]), in_hand["turn"], zero_deg), folder)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        why = f" {error}" if isinstance(error, InputError) else ""
        raise InputError(
            f"The shaft in {folder.path} cannot be resumed, as its files are damaged.{why} "
            "Each of its turns is still an ordinary file of readings."
        ) from error
    job.folder = folder
    return job
